//! The flags with which users ask their own questions.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Args;

use crate::network::Network;
use crate::system::{Claim, Claims, Kind};
use crate::trace::{Header, Trace};

#[derive(Args, Clone)]
pub struct ClaimFlags {
    /// A property of your own, in CEL, such as 'processes.all(p, p.estimate <= n)'; may be repeated. See
    /// docs/questions.md
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    invariant: Vec<String>,
    /// Whether, and how soon, a state like this comes about, such as 'leader.estimate == 2'
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    reach: Option<String>,
}

impl ClaimFlags {
    pub fn add_to(&self, claims: &mut Claims) -> Result<()> {
        self.invariant.iter().try_for_each(|text| claims.add_unnamed(Kind::Invariant, text))?;
        self.reach.iter().try_for_each(|text| claims.add_unnamed(Kind::Goal, text))
    }

    /// The names of `--property`, which never leave out an invariant that is on the command line.
    pub fn selection(&self, named: &[String], claims: &Claims) -> Vec<String> {
        let is_given = |claim: &&Claim| {
            !named.is_empty() && self.invariant.iter().any(|text| text == claim.expression.text())
        };
        let given = claims.of(Kind::Invariant).filter(is_given).map(|claim| claim.name.to_string());
        named.iter().cloned().chain(given).collect()
    }
}

#[derive(Args, Clone)]
pub struct OpeningFlags {
    /// Take only runs that begin as this trace does. It gives the defaults for n, the model and the bounds
    #[arg(long, value_name = "TRACE")]
    from: Option<PathBuf>,
    /// With --from: keep this many of its rounds [default: all]
    #[arg(long, value_name = "R", requires = "from")]
    at: Option<u64>,
}

impl OpeningFlags {
    /// The rounds to begin with, and the settings of their trace, whose goals have been answered already.
    pub fn load(&self) -> Result<(Option<Arc<Network>>, Option<Header>)> {
        let Some(path) = &self.from else { return Ok((None, None)) };
        let mut trace = Trace::load(path)?;
        let rounds = self.at.unwrap_or(trace.header.outcome.rounds);
        let opening = trace.opening(rounds).with_context(|| path.display().to_string())?;
        let model = &mut trace.header.model;
        model.claims = model.claims.only(|claim| claim.kind == Kind::Invariant);
        model.inputs = model.inputs.take().or(opening.inputs.clone().filter(|_| model.rules.inputs));
        Ok((Some(opening.into()), Some(trace.header)))
    }
}
