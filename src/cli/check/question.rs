//! The flags that say which runs are checked, and for which properties.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};

use crate::budget::Budget;
use crate::check::Job;
use crate::cli::flags::{BoundFlags, ModelFlags, process_count};
use crate::model::Model;
use crate::network::{Family, Graph, MAX_PROCESSES, Topology};
use crate::system::{Properties, Property};

#[derive(Args, Clone)]
pub struct Question {
    /// The number of processes, at most 6
    #[arg(long, required = true, value_parser = process_count)]
    n: Option<usize>,
    #[command(flatten)]
    bounds: BoundFlags,
    #[command(flatten)]
    pub model: ModelFlags,
    /// Check only this property; may be repeated [default: all that apply]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    property: Vec<Property>,
    /// The graphs among which the adversary chooses; `any` needs --max-estimate
    #[arg(long, value_enum, default_value_t)]
    topology: Topology,
    /// Allow up to K parallel links between two processes
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u32).range(1..=8))]
    multi_links: u32,
    /// Limit the adversary to the graphs in this graph6 file, under every labelling
    #[arg(long, value_name = "FILE")]
    pub graphs: Option<PathBuf>,
}

impl Question {
    pub fn job(&self, budget: Budget) -> Result<(Model, Job)> {
        self.job_of(self.model.load()?, None, budget)
    }

    /// With a checkpoint's `model` and `graphs`, no file is read.
    pub fn job_of(&self, model: Model, graphs: Option<Vec<Graph>>, budget: Budget) -> Result<(Model, Job)> {
        let n = self.n.context("this process needs --n")?;
        // A huge n is left for the family to refuse, because that message points to `mc search`.
        let setup = model.setup(n.min(MAX_PROCESSES), self.topology, self.bounds.bounds())?;
        let family = match &self.graphs {
            Some(path) => {
                ensure!(
                    self.multi_links == 1,
                    "--multi-links does not go with --graphs, whose graphs are simple"
                );
                match graphs {
                    Some(graphs) => Family::of(graphs, n, setup.round_topology())?,
                    None => Family::from_graphs(path, n, setup.round_topology())?,
                }
            }
            None => Family::new(n, setup.round_topology(), self.multi_links)?,
        };
        let asked: Properties = self.property.iter().copied().collect();
        let selected = if asked.is_empty() { setup.applicable } else { asked & setup.applicable };
        ensure!(
            !selected.is_empty(),
            "no selected property applies to the model {} under --topology {}",
            model.name,
            self.topology
        );
        let job = Job::new(setup, family, model.inputs.clone(), selected, budget)?;
        Ok((model, job))
    }
}
