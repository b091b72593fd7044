//! The vertices that the walk has reached but not yet visited, and the runs that have ended.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::classes::ClassId;
use super::extremes::Extremes;
use super::history::History;
use super::routes::Route;
use crate::collections::{FastMap, Interner};
use crate::system::Ending;

pub type HistoryList = SmallVec<[History; 2]>;

/// A vertex of the product graph: a class, with the history up to each level that it keeps. Flat classes hold their own.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Vertex {
    pub class: ClassId,
    pub histories: HistoryList,
    /// The number of the vertex to which a reset to the stub leads: see [`super::journals`].
    pub anchor: Option<u32>,
}

/// A vertex, with the fewest and the most rounds to it.
pub type Reached = (Vertex, Extremes<Link>);

/// A visited vertex, by its number, and a route out of its class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Link {
    pub vertex: u32,
    pub route: Route,
}

/// The number of resets so far, and the level under construction.
pub type Stage = (u32, u32);

#[derive(Serialize, Deserialize)]
pub struct Frontier {
    /// Runs end when they finish this level.
    pub levels: u32,
    /// Runs of this many rounds or more are of no interest.
    pub cutoff: u32,
    layers: BTreeMap<Stage, FastMap<Vertex, Extremes<Link>>>,
    pub anchors: Interner<Vertex>,
}

impl Frontier {
    pub fn new(levels: u32, cutoff: u32) -> Self {
        Self { levels, cutoff, layers: BTreeMap::new(), anchors: Interner::default() }
    }

    pub fn insert(&mut self, stage: Stage, vertex: Vertex, reach: &Extremes<Link>) {
        self.layers.entry(stage).or_default().entry(vertex).or_insert(*reach).merge(reach);
    }

    /// Takes out the earliest stage that has vertices of interest, sorted.
    pub fn pop(&mut self) -> Option<(Stage, Vec<Reached>)> {
        loop {
            let (stage, layer) = self.layers.pop_first()?;
            let mut vertices: Vec<_> =
                layer.into_iter().filter(|(_, reach)| reach.fewest.0 < self.cutoff).collect();
            if !vertices.is_empty() {
                vertices.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
                return Some((stage, vertices));
            }
        }
    }
}

/// How the runs seen so far have ended.
#[derive(Default, Serialize, Deserialize)]
pub struct Ends {
    pub complete: BTreeMap<Ending, Extremes<Link>>,
    /// The runs that finished the level by which the leader must answer, where the walk cannot tell if it did.
    pub unanswered: Option<Extremes<Link>>,
    pub violation: Option<Extremes<Link>>,
    pub unsupported: Option<Extremes<Link>>,
    /// Some run reached this walk's bound on levels.
    pub reached_bound: bool,
}

impl Ends {
    pub fn end(&mut self, ending: Ending, reach: &Extremes<Link>) {
        self.complete.entry(ending).or_insert(*reach).merge(reach);
    }

    /// The rounds and the last link of a longest run.
    pub fn longest(&self) -> Option<(u32, Link)> {
        self.complete.values().chain(&self.unanswered).map(|reach| reach.most).max()
    }
}
