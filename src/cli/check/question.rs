//! The flags that say which runs are checked, and for which properties.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};

use crate::api::check::{Check, Graphs};
use crate::api::every_n::EveryN;
use crate::check::Engine;
use crate::cli::claims::{ClaimFlags, OpeningFlags};
use crate::cli::flags::{BoundFlags, ModelFlags, process_count, unless_from};
use crate::cli::values::PropertyName;
use crate::network::{MAX_MULTI_LINKS, Topology};

#[derive(Args, Clone)]
#[expect(clippy::duplicated_attributes, reason = "these are two different flags")]
#[command(mut_arg("model", unless_from), mut_arg("topology", unless_from))]
pub struct Question {
    /// The number of processes, at most 6; or `any`, to check agreement for every number at once
    #[arg(long, required_unless_present = "from", value_parser = size)]
    n: Option<Size>,
    #[command(flatten)]
    bounds: BoundFlags,
    #[command(flatten)]
    model: ModelFlags,
    /// Check only this property, built in or the model's, and any --invariant; may be repeated [default: all that apply]
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = PropertyName)]
    property: Vec<String>,
    #[command(flatten)]
    claims: ClaimFlags,
    /// Go on past a violation, to find the earliest of every property
    #[arg(long)]
    all_violations: bool,
    #[command(flatten)]
    opening: OpeningFlags,
    /// The graphs among which the adversary chooses; `any` needs --max-estimate
    #[arg(long, value_enum, default_value = "connected")]
    topology: Option<Topology>,
    /// Allow up to K parallel links between two processes
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u32).range(1..=i64::from(MAX_MULTI_LINKS)))]
    multi_links: u32,
    /// Limit the adversary to the graphs in this graph6 or sparse6 file, under every labelling
    #[arg(long, value_name = "FILE")]
    graphs: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Any,
    Exactly(usize),
}

impl Size {
    fn exactly(self) -> Option<usize> {
        if let Self::Exactly(n) = self { Some(n) } else { None }
    }
}

fn size(text: &str) -> Result<Size, String> {
    if text == "any" { Ok(Size::Any) } else { process_count(text).map(Size::Exactly) }
}

impl Question {
    pub fn default_engine(&self) -> Engine {
        if self.n == Some(Size::Any) { Engine::Crowd } else { Engine::Fast }
    }

    pub fn every_n(&self) -> Result<EveryN> {
        Ok(EveryN { check: self.check(Engine::Crowd)?, most: self.n.and_then(Size::exactly) })
    }

    pub fn check(&self, engine: Engine) -> Result<Check> {
        ensure!(
            self.n != Some(Size::Any) || engine == Engine::Crowd,
            "only the crowd engine takes --n any; leave out --engine {engine}"
        );
        let (opening, header) = self.opening.load()?;
        let mut model = self.model.load_or(header.as_ref())?;
        self.claims.add_to(&mut model.0.claims)?;
        let properties = self.claims.selection(&self.property, &model.0.claims);
        Ok(Check {
            model,
            n: self
                .n
                .map(|size| size.exactly().unwrap_or(2))
                .or(opening.as_ref().map(|opening| opening.n()))
                .context("this process needs --n")?,
            bounds: self.bounds.bounds_or(header.as_ref()),
            properties,
            topology: self.topology.or(header.map(|header| header.topology)).unwrap_or_default(),
            all_violations: self.all_violations,
            opening,
            multi_links: self.multi_links,
            graphs: self.graphs.clone().map(Graphs::File),
            engine,
        })
    }
}
