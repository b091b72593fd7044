//! Shares out the expansion of many classes, and splits the large ones.

use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::choices::Row;
use super::expand::{Expansion, expand};
use super::space::{Mode, Space};
use crate::protocol::Phase;
use crate::system::World;

/// With fewer graphs than this, no class is worth splitting.
const MANY_GRAPHS: usize = 100;

/// The runs of a class that begin with some of the graphs. Parts are explored apart, so they may share states.
#[derive(Serialize, Deserialize)]
pub struct Part<W> {
    pub class: W,
    number: usize,
    count: usize,
}

impl<'a> Part<&'a World> {
    /// The same however many threads there are, so that the count of states is.
    pub fn all(space: &Space, class: &'a World) -> Vec<Self> {
        let is_large = space.mode == Mode::Layered
            && space.setup.promise().is_none()
            && space.choices.graphs().len() >= MANY_GRAPHS
            && class.processes().all(|process| process.phase == Phase::Begin);
        let width = class.leader().ledger().last_level().ids.len();
        let count = if is_large && width > 1 { (1 << (width - 1)) - 1 } else { 1 };
        (0..count).map(|number| Self { class, number, count }).collect()
    }

    /// Its share of the `graphs`. They are told apart by the nodes that are linked to the node with the least
    /// ID: those links are accepted first and never pruned, so runs that differ in them seldom meet.
    pub(super) fn first_graphs(&self, space: &Space, graphs: Arc<[Row]>) -> Arc<[Row]> {
        if self.count == 1 {
            return graphs;
        }
        let level = self.class.leader().ledger().last_level();
        let nodes: Vec<_> = self.class.processes().map(|p| level.position(p.id()).unwrap_or(0)).collect();
        let is_own = |graph: &&Row| {
            let least = (0..nodes.len()).filter(|&p| nodes[p] == 0);
            let linked =
                least.flat_map(|p| space.choices.senders(graph[p])).fold(0, |set, q| set | 1 << nodes[q]);
            (linked >> 1) % self.count == self.number
        };
        graphs.iter().filter(is_own).copied().collect()
    }
}

/// Other processes that expand classes.
pub trait Workers: Send + Sync {
    /// Takes each part with the index of its class, and does for it what [`expand_in_turn`] does.
    fn expand(
        &self,
        space: &Space,
        parts: &[(usize, &Part<&World>)],
        pause: Instant,
    ) -> Vec<Option<Expansion>>;
}

/// Expands classes in parallel. `None` stands for one that was not done, because of a pause or a stop.
pub fn expand_batch(space: &Space, classes: &[&World], pause: Instant) -> Vec<Option<Expansion>> {
    let parts: Vec<_> = classes.iter().map(|class| Part::all(space, class)).collect();
    let Some(workers) = &space.job.workers else {
        let whole = |(index, parts): (usize, &Vec<Part<&World>>)| {
            let expansions = parts.par_iter().with_max_len(1).map(|part| expand(space, part).ok());
            is_in_time(index, pause).then(|| expansions.collect::<Option<_>>().map(Expansion::joined))?
        };
        return parts.par_iter().with_max_len(1).enumerate().map(whole).collect();
    };
    let indexed =
        parts.iter().enumerate().flat_map(|(index, parts)| parts.iter().map(move |part| (index, part)));
    let mut expansions = workers.expand(space, &indexed.collect::<Vec<_>>(), pause).into_iter();
    let by_class: Vec<Vec<_>> =
        parts.iter().map(|parts| expansions.by_ref().take(parts.len()).collect()).collect();
    by_class
        .into_par_iter()
        .map(|parts| parts.into_iter().collect::<Option<_>>().map(Expansion::joined))
        .collect()
}

/// Expands a part of the class with this `index` in its batch, unless a pause or a stop comes first.
pub fn expand_in_turn(space: &Space, part: &Part<World>, index: usize, pause: Instant) -> Option<Expansion> {
    let Part { ref class, number, count } = *part;
    is_in_time(index, pause).then(|| expand(space, &Part { class, number, count }).ok())?
}

/// Past `pause` only the first class of a batch is started.
fn is_in_time(index: usize, pause: Instant) -> bool {
    index == 0 || Instant::now() < pause
}
