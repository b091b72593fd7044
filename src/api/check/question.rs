//! Which runs are checked, and for which properties.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use crate::api::{self, Error, Model, Trace};
use crate::budget::Budget;
use crate::check::{Engine, Job};
use crate::network::{Family, Graph, MAX_MULTI_LINKS, MAX_PROCESSES, Network, Topology};
use crate::system::{Bounds, Claim, Kind, Properties, Property};
use crate::text::{excerpt, suggestion};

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
    pub(crate) all_violations: bool,
    /// The rounds with which every run begins.
    pub(crate) opening: Option<Arc<Network>>,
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
            all_violations: false,
            opening: None,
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

    /// Checks only the properties named by such calls, such as `count` or an invariant of the model, in place
    /// of all that apply. The model's goals are looked for in any case.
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

    /// Limits the adversary to the graphs in this graph6 or sparse6 file, under every labelling.
    #[must_use]
    pub fn graphs_file(self, path: impl Into<PathBuf>) -> Self {
        Self { graphs: Some(Graphs::File(path.into())), ..self }
    }

    /// What explores the runs, in place of the fast engine.
    #[must_use]
    pub fn engine(self, engine: api::Engine) -> Self {
        Self { engine: engine.inner(), ..self }
    }

    /// Goes on past a violation, to find the earliest of every property.
    #[must_use]
    pub fn all_violations(self) -> Self {
        Self { all_violations: true, ..self }
    }

    /// Checks only the runs that begin with the first `rounds` rounds of `trace`. Fails if it has fewer.
    pub fn continuing(self, trace: &Trace, rounds: u64) -> Result<Self, Error> {
        Ok(Self { opening: Some(trace.0.opening(rounds).map_err(Error)?.into()), ..self })
    }

    pub(crate) fn goals(&self) -> impl Iterator<Item = &Claim> {
        self.model.0.claims.of(Kind::Goal)
    }

    pub(crate) fn selects(&self, name: &str) -> bool {
        self.properties.is_empty() || self.properties.iter().any(|selected| selected == name)
    }

    /// Fails if the question may take the engine more than one pass, which `what` cannot do.
    pub(crate) fn ensure_one_pass(&self, what: &str) -> Result<()> {
        ensure!(
            self.goals().next().is_none() && !self.all_violations,
            "{what} does not go with --reach or --all-violations"
        );
        Ok(())
    }

    /// The job of the properties. Those of the goals follow from it.
    pub(crate) fn job(&self, budget: Budget) -> Result<Job> {
        let model = self.model.validated()?;
        // A huge n is left for the family to refuse, because that message points to `mc search`.
        let setup = model.setup(self.n.min(MAX_PROCESSES), self.topology, self.bounds)?;
        let family = self.family(setup.round_topology())?;
        let asked = self.asked()?;
        let invariants =
            model.claims.only(|claim| claim.kind == Kind::Invariant && self.selects(&claim.name));
        let setup = setup.judging(asked).claiming(invariants)?.opening_with(self.opening.clone())?;
        let selected = match self.properties.is_empty() {
            true => setup.applicable,
            false => (asked | Property::Invariant) & setup.applicable,
        };
        ensure!(
            !selected.is_empty() || asked.is_empty(),
            "no selected property applies to the model {} under --topology {}",
            model.name,
            self.topology
        );
        // An opening brings its own inputs.
        let alphabet = model.inputs.clone().filter(|_| self.opening.is_none());
        let mut job = Job::new(setup, family, alphabet, selected, budget)?;
        job.needs_earliest = self.all_violations;
        Ok(job)
    }

    /// The built-in properties that the question names.
    pub(crate) fn asked(&self) -> Result<Properties> {
        let model = &self.model.0;
        let mut asked = Properties::empty();
        for name in self.properties.iter().filter(|name| model.claims.named(name).is_none()) {
            let Some(property) = Property::built_in(name) else {
                let known = Property::all()
                    .map(|property| -> &str { property.into() })
                    .chain(model.claims.iter().map(|claim| &*claim.name));
                bail!("there is no property {}; {}", excerpt(name), suggestion(name, known));
            };
            asked |= property;
        }
        Ok(asked)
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
