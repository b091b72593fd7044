//! The places that the walk has reached but not yet visited, and the runs that have ended.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::sync::Mutex;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::classes::{ClassId, Route};
use super::extremes::{Extremes, merge_into};
use super::history::History;
use crate::collections::{FastHasher, FastMap};
use crate::system::Ending;

const SHARDS: usize = 256;

/// A class, with the history up to each level that it keeps. Flat classes hold their own.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Place {
    pub class: ClassId,
    pub histories: SmallVec<[History; 1]>,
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
struct Layer(Vec<Mutex<FastMap<Place, Extremes<Link>>>>);

impl Default for Layer {
    fn default() -> Self {
        Self((0..SHARDS).map(|_| Mutex::default()).collect())
    }
}

impl Layer {
    fn insert(&self, place: Place, reach: &Extremes<Link>) {
        // The tables themselves use the lowest and the highest bits.
        let shard = (FastHasher::default().hash_one(&place) >> 40) as usize % SHARDS;
        self.0[shard].lock().expect("no thread panics").entry(place).or_insert(*reach).merge(reach);
    }

    /// Sorted, so that places get the same numbers on any number of threads.
    fn into_sorted(self) -> Vec<Reached> {
        let shards = self.0.into_par_iter().map(|shard| shard.into_inner().expect("no thread panics"));
        let mut places: Vec<_> = shards.flatten_iter().collect();
        places.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
        places
    }
}

#[derive(Serialize, Deserialize)]
pub struct Frontier {
    /// Runs end when they finish this level.
    pub levels: u32,
    /// Runs of this many rounds or more are of no interest.
    pub cutoff: u32,
    layers: BTreeMap<Stage, Layer>,
}

impl Frontier {
    pub fn new(levels: u32, cutoff: u32) -> Self {
        Self { levels, cutoff, layers: BTreeMap::new() }
    }

    /// Makes room for every stage that can follow this one, so that threads can then insert at once.
    pub fn open_after(&mut self, (resets, level): Stage) {
        let stages = (0..=level + 1).map(|level| (resets + 1, level)).chain([(resets, level + 1)]);
        stages.for_each(|stage| _ = self.layers.entry(stage).or_default());
    }

    pub fn insert(&self, stage: Stage, place: Place, reach: &Extremes<Link>) {
        self.layers[&stage].insert(place, reach);
    }

    /// Takes out the earliest stage that has places of interest.
    pub fn pop(&mut self) -> Option<(Stage, Vec<Reached>)> {
        loop {
            let (stage, layer) = self.layers.pop_first()?;
            let mut places = layer.into_sorted();
            places.retain(|(_, reach)| reach.fewest.0 + 1 < self.cutoff);
            if !places.is_empty() {
                return Some((stage, places));
            }
        }
    }
}

/// How the runs seen so far have ended.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Ends {
    pub complete: Option<Extremes<Link>>,
    pub violation: Option<Extremes<Link>>,
    pub unsupported: Option<Extremes<Link>>,
    pub endings: BTreeSet<Ending>,
    /// Some run reached this walk's bound on levels.
    pub reached_bound: bool,
}

impl Ends {
    pub fn end(&mut self, ending: Ending, reach: &Extremes<Link>) {
        self.endings.insert(ending);
        merge_into(&mut self.complete, reach);
    }

    pub fn absorb(mut self, other: Self) -> Self {
        other.complete.inspect(|reach| merge_into(&mut self.complete, reach));
        other.violation.inspect(|reach| merge_into(&mut self.violation, reach));
        other.unsupported.inspect(|reach| merge_into(&mut self.unsupported, reach));
        self.endings.extend(other.endings);
        self.reached_bound |= other.reached_bound;
        self
    }
}
