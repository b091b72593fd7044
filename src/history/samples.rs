//! Views and whole history trees of given networks, for the tests of both counters.

use std::collections::BTreeSet;

use super::{Cut, Node, View};
use crate::network::Network;

/// The count, if the wait is over.
pub fn answer(cut: Option<Cut>) -> Option<u64> {
    cut.filter(|cut| cut.age >= cut.size).map(|cut| u64::from(cut.size))
}

/// The leader's view after each of the first 3n rounds.
pub fn leader_views(network: &Network) -> Vec<View> {
    let mut views: Vec<View> = (0..network.n()).map(|p| View::initial(u32::from(p > 0))).collect();
    let play = |round| {
        let graph = network.graph(round);
        let next = |p: usize| views[p].extended(&graph.neighbours(p).map(|q| &views[q]).collect::<Vec<_>>());
        views = (0..network.n()).map(next).collect();
        views[0].clone()
    };
    (1..=3 * network.n() as u64).map(play).collect()
}

/// A whole history tree. The leader's node is the first of each level.
#[derive(Default)]
pub struct Tree {
    pub levels: Vec<Vec<Node>>,
    /// The processes in each node.
    pub sizes: Vec<Vec<u32>>,
}

impl Tree {
    /// The whole levels above `last`, and then the leader's node in that one.
    pub fn up_to(&self, last: usize) -> Vec<&[Node]> {
        self.levels[..last].iter().map(Vec::as_slice).chain([&self.levels[last][..1]]).collect()
    }

    /// Adds the level in which the processes have these `nodes`, and returns their positions in it.
    fn push(&mut self, nodes: Vec<Node>) -> Vec<u32> {
        let level: Vec<Node> = nodes.iter().cloned().collect::<BTreeSet<_>>().into_iter().collect();
        let classes = nodes.iter().map(|node| level.binary_search(node).unwrap() as u32).collect();
        self.sizes.push(level.iter().map(|a| nodes.iter().filter(|b| a == *b).count() as u32).collect());
        self.levels.push(level);
        classes
    }
}

/// The tree of the first 3n rounds. Of the processes' `labels`, only the leader's is 0.
pub fn true_tree(network: &Network, labels: &[u32]) -> Tree {
    let mut tree = Tree::default();
    let mut classes = tree.push(labels.iter().map(|&label| Node::new(label, [])).collect());
    for round in 1..=3 * network.n() as u64 {
        let heard = |p| network.graph(round).neighbours(p).map(|q| (classes[q], 1));
        classes = tree.push((0..network.n()).map(|p| Node::new(classes[p], heard(p))).collect());
    }
    tree
}
