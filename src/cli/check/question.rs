//! The flags that say which runs are checked, and for which properties.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, value_parser};

use crate::api::check::{Check, Graphs, MAX_MULTI_LINKS};
use crate::check::Engine;
use crate::cli::claims::{ClaimFlags, OpeningFlags};
use crate::cli::flags::{BoundFlags, ModelFlags, process_count, unless_from};
use crate::cli::values::PropertyName;
use crate::network::Topology;

#[derive(Args, Clone)]
#[command(mut_arg("model", unless_from), mut_arg("topology", unless_from))]
pub struct Question {
    /// The number of processes, at most 6
    #[arg(long, required_unless_present = "from", value_parser = process_count)]
    n: Option<usize>,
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
    /// Limit the adversary to the graphs in this graph6 file, under every labelling
    #[arg(long, value_name = "FILE")]
    graphs: Option<PathBuf>,
}

impl Question {
    pub fn check(&self, engine: Engine) -> Result<Check> {
        let (opening, header) = self.opening.load()?;
        let mut model = self.model.load_or(header.as_ref())?;
        let (invariants, mut properties) = (self.claims.add_to(&mut model.0.claims)?, self.property.clone());
        if !properties.is_empty() {
            properties.extend(invariants);
        }
        Ok(Check {
            model,
            n: self.n.or(opening.as_ref().map(|opening| opening.n())).context("this process needs --n")?,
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
