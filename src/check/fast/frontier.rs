//! The places that the walk has reached but not yet visited, and the runs that have ended.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::classes::ClassId;
use super::extremes::Extremes;
use super::history::History;
use super::routes::Route;
use crate::collections::FastMap;
use crate::system::Ending;

pub type HistoryList = SmallVec<[History; 2]>;

/// A class, with the history up to each level that it keeps. Flat classes hold their own.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Place {
    pub class: ClassId,
    pub histories: HistoryList,
}

/// A place, with the fewest and the most rounds to it.
pub type Reached = (Place, Extremes<Link>);

/// A visited place, by its number, and a route out of its class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Link {
    pub place: u32,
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
    layers: BTreeMap<Stage, FastMap<Place, Extremes<Link>>>,
}

impl Frontier {
    pub fn new(levels: u32, cutoff: u32) -> Self {
        Self { levels, cutoff, layers: BTreeMap::new() }
    }

    pub fn insert(&mut self, stage: Stage, place: Place, reach: &Extremes<Link>) {
        self.layers.entry(stage).or_default().entry(place).or_insert(*reach).merge(reach);
    }

    /// Takes out the earliest stage that has places of interest, sorted.
    pub fn pop(&mut self) -> Option<(Stage, Vec<Reached>)> {
        loop {
            let (stage, layer) = self.layers.pop_first()?;
            let mut places: Vec<_> =
                layer.into_iter().filter(|(_, reach)| reach.fewest.0 + 1 < self.cutoff).collect();
            if !places.is_empty() {
                places.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
                return Some((stage, places));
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
