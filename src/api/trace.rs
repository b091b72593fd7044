//! Recorded runs.

use std::path::Path;

use super::adversary::Graph;
use super::error::Error;
use super::model::Model;
use super::verdict::Violation;
use crate::trace;

/// A run: its model, its graphs, and what it is recorded to do. [`replay`](crate::replay()) tests the record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace(pub(crate) trace::Trace);

impl Trace {
    /// Reads a trace that this or any earlier release has saved.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        trace::Trace::load(path.as_ref()).map(Self).map_err(Error)
    }

    /// Replaces the file in one step, creating its folder if need be.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.0.save(path.as_ref()).map_err(Error)
    }

    /// What the run is, in a line.
    pub fn description(&self) -> &str {
        &self.0.header.description
    }

    /// The model under which it was played.
    pub fn model(&self) -> Model {
        Model(self.0.header.model.clone())
    }

    /// The number of processes.
    pub fn n(&self) -> usize {
        self.0.network.n()
    }

    /// The number of rounds played.
    pub fn rounds(&self) -> u64 {
        self.0.header.outcome.rounds
    }

    /// The links of a round from 1 to [`rounds`](Self::rounds), and `None` for any other.
    pub fn graph(&self, round: u64) -> Option<Graph> {
        let links = || self.0.network.graph(round).links().map(|(a, b)| (a as usize, b as usize));
        (1..=self.rounds()).contains(&round).then(|| Graph::new(links()))
    }

    /// The leader's count, if it has output one.
    pub fn output(&self) -> Option<u32> {
        self.0.header.outcome.output
    }

    /// The leader's largest `DiamEstimate`.
    pub fn max_estimate(&self) -> u32 {
        self.0.header.outcome.max_estimate
    }

    /// The round after which it first reaches the goal with this name, if it does.
    pub fn reached(&self, goal: &str) -> Option<u64> {
        self.0.header.outcome.goals.iter().find(|arrival| arrival.name() == goal).map(|arrival| arrival.round)
    }

    /// The properties that it breaks, the earliest first.
    pub fn violations(&self) -> Vec<Violation> {
        Violation::list(&self.0.header.outcome.violations)
    }
}
