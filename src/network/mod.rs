//! Graphs, sequences and families of graphs, and their file formats.

mod family;
pub mod files;
mod graph;
pub mod graph6;
pub mod json;
#[cfg(test)]
pub mod random;
mod reshape;
mod sparse6;
mod stored;

use std::sync::Arc;

use anyhow::{Result, bail};

use crate::text::printable;
pub use family::{Family, MAX_CHECKED_PROCESSES, MAX_MULTI_LINKS, Topology};
pub use graph::Graph;

pub const MAX_PROCESSES: usize = 10_000;
/// The most rounds of a network, repeat counts included.
pub const MAX_ROUNDS: u64 = 1_000_000_000_000;
/// The most links or lines of a file that is not mc's JSON, and the most rounds that a file spells out.
const MAX_ENTRIES: usize = 10_000_000;
const MAX_NAME_BYTES: usize = 256;
const MAX_NESTING: usize = 32;

/// A graph that is held for one or more rounds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Stretch {
    graph: Arc<Graph>,
    last_round: u64,
}

/// A dynamic network: a graph for each round, counted from 1. Process 0 is the leader.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Network {
    n: usize,
    stretches: Vec<Stretch>,
    /// What the user calls each process, if not by its number.
    names: Option<Arc<[String]>>,
    /// Each process's input, for the models that take one.
    pub inputs: Option<Vec<u32>>,
}

impl Network {
    pub fn new(n: usize) -> Self {
        Self { n, stretches: Vec::new(), names: None, inputs: None }
    }

    pub fn from_rounds(n: usize, rounds: impl IntoIterator<Item = Graph>) -> Self {
        let mut network = Self::new(n);
        rounds.into_iter().for_each(|graph| network.push(graph, 1));
        network
    }

    /// The same processes, with their names and inputs, and these (graph, number of rounds) instead.
    pub fn with_rounds<G: Into<Arc<Graph>>>(&self, stretches: impl IntoIterator<Item = (G, u64)>) -> Self {
        let mut network =
            Self { names: self.names.clone(), inputs: self.inputs.clone(), ..Self::new(self.n) };
        stretches.into_iter().for_each(|(graph, repeat)| network.push(graph, repeat));
        network
    }

    /// The network among the `kept` processes, in which `kept[p]` becomes process `p` and keeps its input and
    /// any name that it was given.
    pub fn with_processes(&self, kept: &[usize]) -> Self {
        let mut numbers = vec![None; self.n];
        (0..).zip(kept).for_each(|(new, &old)| numbers[old] = Some(new));
        let mut network = Self {
            names: self.names.as_ref().map(|names| kept.iter().map(|&p| names[p].clone()).collect()),
            inputs: self.inputs.as_ref().map(|inputs| kept.iter().map(|&p| inputs[p]).collect()),
            ..Self::new(kept.len())
        };
        for (_, graph, repeat) in self.stretches() {
            let links = graph.links().filter_map(|(a, b)| numbers[a as usize].zip(numbers[b as usize]));
            network.push(Graph::new(links), repeat);
        }
        network
    }

    /// Appends `repeat` rounds of `graph`.
    pub fn push(&mut self, graph: impl Into<Arc<Graph>>, repeat: u64) {
        let (graph, last_round) = (graph.into(), self.rounds() + repeat);
        match self.stretches.last_mut() {
            Some(last) if repeat == 0 || last.graph == graph => last.last_round = last_round,
            None if repeat == 0 => {}
            _ => self.stretches.push(Stretch { graph, last_round }),
        }
    }

    pub fn n(&self) -> usize {
        self.n
    }

    /// What reports call a process. It is safe on a terminal, but may hold any markup.
    pub fn name(&self, process: usize) -> String {
        self.names.as_ref().map_or_else(|| process.to_string(), |names| printable(&names[process]))
    }

    pub fn rounds(&self) -> u64 {
        self.stretches.last().map_or(0, |last| last.last_round)
    }

    /// The graph of `round`, repeating the rounds as often as needed. The network must have a round.
    pub fn graph(&self, round: u64) -> &Graph {
        let round = (round - 1) % self.rounds() + 1;
        &self.stretches[self.stretches.partition_point(|stretch| stretch.last_round < round)].graph
    }

    /// Each run of equal rounds, as (first round, graph, number of rounds).
    pub fn stretches(&self) -> impl Iterator<Item = (u64, &Arc<Graph>, u64)> {
        self.stretches.iter().scan(0, |before, stretch| {
            let before = std::mem::replace(before, stretch.last_round);
            Some((before + 1, &stretch.graph, stretch.last_round - before))
        })
    }

    /// The first round that is not connected, and its graph.
    pub fn first_disconnected(&self) -> Option<(u64, &Graph)> {
        self.stretches()
            .map(|(round, graph, _)| (round, &**graph))
            .find(|(_, graph)| !graph.is_connected(self.n))
    }

    /// Fails at the first round that is not connected, naming it and its components.
    pub fn ensure_connected(&self) -> Result<()> {
        match self.first_disconnected() {
            Some((round, graph)) => {
                bail!("round {round} is not connected: its components are {}", self.list_components(graph))
            }
            None => Ok(()),
        }
    }

    /// The components of `graph`, abridged, in this network's names.
    pub fn list_components(&self, graph: &Graph) -> String {
        const SHOWN: usize = 8;
        let abridge = |mut items: Vec<String>, total: usize| {
            if total > SHOWN {
                items.push(format!("and {} more", total - SHOWN));
            }
            items.join(", ")
        };
        let describe = |component: &Vec<usize>| {
            let members = component.iter().take(SHOWN).map(|&p| self.name(p)).collect();
            format!("{{{}}}", abridge(members, component.len()))
        };
        let components = graph.components(self.n);
        abridge(components.iter().take(SHOWN).map(describe).collect(), components.len())
    }
}
