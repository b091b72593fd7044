//! Splits a large class, so that several threads can expand it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::choices::Row;
use super::space::{Mode, Space};
use crate::protocol::Phase;
use crate::system::World;

/// A class is split if the graphs of the family, times the ways to link its nodes to one of them, come to this.
const MANY_BEGINNINGS: usize = 200;

/// The runs of a class that begin with some of the graphs. Parts are explored apart, so they may share states.
#[derive(Serialize, Deserialize)]
pub struct Part<W> {
    pub class: W,
    number: usize,
    count: usize,
}

impl Part<World> {
    pub fn borrowed(&self) -> Part<&World> {
        Part { class: &self.class, number: self.number, count: self.count }
    }
}

impl<'a> Part<&'a World> {
    /// The same however many threads there are, so that the count of states is.
    pub fn all(space: &Space, class: &'a World) -> Vec<Self> {
        let can_split = space.mode == Mode::Layered
            && space.setup.promise().is_none()
            && class.processes().all(|process| process.phase == Phase::Begin);
        let ways = (1 << class.leader().ledger().last_level().ids.len().saturating_sub(1)) - 1;
        let count =
            if can_split && ways * space.choices.graphs().len() >= MANY_BEGINNINGS { ways } else { 1 };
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
