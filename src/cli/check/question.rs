//! The flags that say which runs are checked, and for which properties.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, value_parser};

use crate::api::check::{Check, Graphs, MAX_MULTI_LINKS};
use crate::check::Engine;
use crate::cli::flags::{BoundFlags, ModelFlags, process_count};
use crate::network::Topology;
use crate::system::Property;

#[derive(Args, Clone)]
pub struct Question {
    /// The number of processes, at most 6
    #[arg(long, required = true, value_parser = process_count)]
    n: Option<usize>,
    #[command(flatten)]
    bounds: BoundFlags,
    #[command(flatten)]
    model: ModelFlags,
    /// Check only this property; may be repeated [default: all that apply]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    property: Vec<Property>,
    /// The graphs among which the adversary chooses; `any` needs --max-estimate
    #[arg(long, value_enum, default_value_t)]
    topology: Topology,
    /// Allow up to K parallel links between two processes
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u32).range(1..=i64::from(MAX_MULTI_LINKS)))]
    multi_links: u32,
    /// Limit the adversary to the graphs in this graph6 file, under every labelling
    #[arg(long, value_name = "FILE")]
    graphs: Option<PathBuf>,
}

impl Question {
    pub fn check(&self, engine: Engine) -> Result<Check> {
        Ok(Check {
            model: self.model.load()?,
            n: self.n.context("this process needs --n")?,
            bounds: self.bounds.bounds(),
            properties: self.property.iter().map(Property::to_string).collect(),
            topology: self.topology,
            multi_links: self.multi_links,
            graphs: self.graphs.clone().map(Graphs::File),
            engine,
        })
    }
}
