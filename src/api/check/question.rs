//! Which runs are checked, and for which properties.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::api::{self, Model};
use crate::budget::Budget;
use crate::check::{Engine, Job};
use crate::network::{Family, Graph, MAX_PROCESSES, Topology};
use crate::system::{Bounds, Properties, Property};

pub const MAX_MULTI_LINKS: u32 = 8;

/// The question for [`check`](crate::check()): does every run within these bounds keep the properties?
#[derive(Clone, Debug)]
pub struct Check {
    pub(crate) model: Model,
    pub(crate) n: usize,
    pub(crate) bounds: Bounds,
    /// By name. None at all stands for those that apply.
    pub(crate) properties: Vec<String>,
    pub(crate) topology: Topology,
    pub(crate) multi_links: u32,
    pub(crate) graphs: Option<Graphs>,
    pub(crate) engine: Engine,
}

/// The only graphs that the adversary may choose, under any labelling.
#[derive(Clone, Debug)]
pub enum Graphs {
    File(PathBuf),
    Stored(Vec<Graph>),
}

impl Check {
    /// Every run of `n` processes, at most 6, on connected simple graphs, until the leader answers.
    pub fn new(model: Model, n: usize) -> Self {
        Self {
            model,
            n,
            bounds: Bounds::default(),
            properties: Vec::new(),
            topology: Topology::Connected,
            multi_links: 1,
            graphs: None,
            engine: Engine::Fast,
        }
    }

    /// Ends each run when the leader first finishes this level.
    #[must_use]
    pub fn levels(mut self, levels: u32) -> Self {
        self.bounds.levels = Some(levels);
        self
    }

    /// Ends each run where the leader would begin a reset to a larger estimate.
    #[must_use]
    pub fn max_estimate(mut self, estimate: u32) -> Self {
        self.bounds.max_estimate = Some(estimate);
        self
    }

    /// Checks only the properties named by such calls, such as `count`, in place of all that apply.
    #[must_use]
    pub fn property(mut self, name: &str) -> Self {
        self.properties.push(name.to_owned());
        self
    }

    /// The graphs among which the adversary chooses.
    #[must_use]
    pub fn topology(self, topology: api::Topology) -> Self {
        Self { topology: topology.inner(), ..self }
    }

    /// Allows up to so many parallel links between two processes, at most 8.
    #[must_use]
    pub fn multi_links(self, multi_links: u32) -> Self {
        Self { multi_links, ..self }
    }

    /// Limits the adversary to the graphs in this graph6 file, under every labelling.
    #[must_use]
    pub fn graphs_file(self, path: impl Into<PathBuf>) -> Self {
        Self { graphs: Some(Graphs::File(path.into())), ..self }
    }

    /// What explores the runs, in place of the fast engine.
    #[must_use]
    pub fn engine(self, engine: api::Engine) -> Self {
        Self { engine: engine.inner(), ..self }
    }

    pub(crate) fn job(&self, budget: Budget) -> Result<Job> {
        let model = self.model.validated()?;
        // A huge n is left for the family to refuse, because that message points to `mc search`.
        let setup = model.setup(self.n.min(MAX_PROCESSES), self.topology, self.bounds)?;
        let family = self.family(setup.round_topology())?;
        let known = |name: &String| named(name).with_context(|| format!("there is no property `{name}`"));
        let asked: Properties = self.properties.iter().map(known).collect::<Result<_>>()?;
        let setup = setup.judging(asked);
        let selected = if asked.is_empty() { setup.applicable } else { asked & setup.applicable };
        ensure!(
            !selected.is_empty(),
            "no selected property applies to the model {} under --topology {}",
            model.name,
            self.topology
        );
        Job::new(setup, family, model.inputs.clone(), selected, budget)
    }

    fn family(&self, topology: Topology) -> Result<Family> {
        ensure!(
            (1..=MAX_MULTI_LINKS).contains(&self.multi_links),
            "--multi-links must be from 1 to {MAX_MULTI_LINKS}"
        );
        ensure!(
            self.graphs.is_none() || self.multi_links == 1,
            "--multi-links does not go with --graphs, whose graphs are simple"
        );
        match &self.graphs {
            Some(Graphs::File(path)) => Family::from_graphs(path, self.n, topology),
            Some(Graphs::Stored(graphs)) => Family::of(graphs.clone(), self.n, topology),
            None => Family::new(self.n, topology, self.multi_links),
        }
    }
}

pub fn named(name: &str) -> Option<Property> {
    Property::all().find(|property| property.to_string() == name)
}
