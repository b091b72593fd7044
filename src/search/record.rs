//! Turns trials into trace files. Nothing is saved or reported until a replay has confirmed it.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::genome::Trial;
use super::instance::Instance;
use super::question::Question;
use crate::budget::Budget;
use crate::network::Network;
use crate::system::{Outcome, Property, Run};
use crate::trace::shrink::{Scope, shrink};
use crate::trace::{Trace, describe};

pub struct Counterexample {
    pub run: Run,
    pub network: Network,
    /// `None` if it could not be saved.
    pub trace: Option<PathBuf>,
    /// The same violation with fewer processes, and how many.
    pub smaller: Option<(PathBuf, usize)>,
}

pub fn trace_of(trial: &Trial, question: &Question, instance: &Instance) -> Result<Trace> {
    // What was found must be saved even when the time is up.
    let (run, network) = trial.record(instance, &Budget::unlimited()).map_err(anyhow::Error::msg)?;
    run.ensure_evaluated()?;
    let description = match run.outcome().findings().next() {
        Some(first) => format!("{}, found by mc search", describe(first)),
        None => format!("The best run that mc search found for the objective {}", question.objective),
    };
    let mut trace = Trace::of(&run, network, &question.model, description);
    trace.header.seed = Some(question.seed);
    ensure!(question.objective.score(run.outcome()) == trial.score, "a run went differently the second time");
    replay(&trace)?;
    Ok(trace)
}

/// The outcome of the trace at `path`, if it is there and sound.
pub fn saved_outcome(path: &Path) -> Option<Outcome> {
    let trace = Trace::load(path).ok()?;
    replay(&trace).ok().map(|_| trace.header.outcome)
}

fn replay(trace: &Trace) -> Result<Run> {
    let mut run = Run::new(&trace.setup()?);
    run.play(&trace.network, trace.header.outcome.rounds, &Budget::unlimited())
        .map_err(anyhow::Error::msg)?;
    ensure!(*run.outcome() == trace.header.outcome, "a run that the search found does not replay");
    Ok(run)
}

impl Counterexample {
    pub(super) fn unsaved(trace: &Trace) -> Result<Self> {
        Ok(Self { run: replay(trace)?, network: trace.network.clone(), trace: None, smaller: None })
    }

    /// Saves `trace` at once, and again when it is shrunk.
    pub(super) fn save(
        &mut self,
        trace: &Trace,
        path: PathBuf,
        smaller_path: PathBuf,
        opening_rounds: u64,
        budget: &Budget,
    ) -> Result<()> {
        trace.save(&path)?;
        self.trace = Some(path.clone());
        // A wrong count says more than the disagreement that led to it.
        let findings = trace.header.outcome.findings();
        let Some(property) =
            findings.min_by_key(|found| found.property != Property::Count).map(|found| found.name())
        else {
            return Ok(());
        };
        // The effort is fixed, so only Ctrl-C ends it early: the result must not depend on the clock.
        let budget = budget.overtime();
        let shrunk = shrink(trace, property, Scope::After(opening_rounds), &budget);
        let confirmed = Self::unsaved(&shrunk)?;
        shrunk.save(&path)?;
        *self = Self { trace: Some(path), ..confirmed };
        if opening_rounds > 0 {
            return Ok(());
        }
        let smaller = shrink(&shrunk, property, Scope::Everything, &budget);
        if smaller.network.n() < shrunk.network.n() {
            replay(&smaller)?;
            smaller.save(&smaller_path)?;
            self.smaller = Some((smaller_path, smaller.network.n()));
        }
        Ok(())
    }
}
