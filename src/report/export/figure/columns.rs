//! Where the nodes of a tree stand from left to right. Black edges never cross, and siblings are ordered so
//! that red edges are short.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::excerpt::ShownNode;

/// The orders tried, unless the nodes and edges that they visit in all would be more than `MOST_WORK`.
const MOST_TRIALS: usize = 6000;
const MOST_WORK: usize = 50_000_000;
/// At first an order is kept even if it is worse by this factor, so that the search can leave a local minimum.
const TOLERANCE: f64 = 0.15;

/// Nodes are numbered level by level from 1, under a root 0.
#[derive(Clone)]
struct Order {
    children: Vec<Vec<usize>>,
}

/// For each node of each level, its column. Leaves are one apart, and a parent is amid its children.
pub fn columns(levels: &[Vec<ShownNode>]) -> Vec<Vec<f64>> {
    let (mut order, mut edges) = (Order { children: vec![Vec::new()] }, Vec::new());
    let mut numbers: Vec<Range<usize>> = Vec::new();
    for level in levels {
        let (above, start) = (numbers.last().map_or(0, |above| above.start), order.children.len());
        for (number, node) in (start..).zip(level) {
            order.children.push(Vec::new());
            order.children[node.parent.map_or(0, |parent| above + parent)].push(number);
            let sources = node.red.iter().map(|edge| edge.0).filter(|&source| Some(source) != node.parent);
            edges.extend(sources.chain(node.parent).map(|source| (above + source, number)));
        }
        numbers.push(start..order.children.len());
    }
    let mut columns = order.improved(&edges).columns();
    let leader = levels.first().and_then(|level| level.iter().position(|node| node.is_leader));
    if leader.is_some_and(|leader| columns[1 + leader] > columns[0]) {
        columns.iter_mut().for_each(|column| *column = -*column);
    }
    numbers.into_iter().map(|level| columns[level].to_vec()).collect()
}

impl Order {
    fn columns(&self) -> Vec<f64> {
        let mut columns = vec![0.0; self.children.len()];
        let (mut stack, mut leaves) = (vec![0], 0.0);
        while let Some(node) = stack.pop() {
            stack.extend(self.children[node].iter().rev());
            if self.children[node].is_empty() {
                (columns[node], leaves) = (leaves, leaves + 1.0);
            }
        }
        for (node, children) in self.children.iter().enumerate().rev() {
            if let (Some(&first), Some(&last)) = (children.first(), children.last()) {
                columns[node] = f64::midpoint(columns[first], columns[last]);
            }
        }
        columns
    }

    fn cost(&self, edges: &[(usize, usize)]) -> f64 {
        let columns = self.columns();
        edges.iter().map(|&(a, b)| (columns[a] - columns[b]).powi(2)).sum()
    }

    /// The best order that a seeded search finds, and never one worse than this.
    fn improved(mut self, edges: &[(usize, usize)]) -> Self {
        let forks: Vec<usize> =
            (0..self.children.len()).filter(|&node| self.children[node].len() > 1).collect();
        let trials = if forks.is_empty() {
            0
        } else {
            MOST_TRIALS.min(MOST_WORK / (self.children.len() + edges.len()))
        };
        let (mut dice, mut cost) = (ChaCha8Rng::seed_from_u64(0), self.cost(edges));
        let mut best = (cost, self.clone());
        for trial in 0..trials {
            let fork = forks[dice.random_range(0..forks.len())];
            let ends = [0; 2].map(|_| dice.random_range(0..self.children[fork].len()));
            let (span, deeply) = (ends[0].min(ends[1])..ends[0].max(ends[1]) + 1, dice.random());
            self.reverse(fork, span.clone(), deeply);
            let tried = self.cost(edges);
            if tried <= cost * (1.0 + TOLERANCE * (1.0 - trial as f64 / trials as f64).powi(3)) {
                cost = tried;
            } else {
                self.reverse(fork, span, deeply);
            }
            if cost < best.0 {
                best = (cost, self.clone());
            }
        }
        best.1
    }

    /// Reverses some children of `fork`, and if `deeply` mirrors all under them too. It is its own inverse.
    fn reverse(&mut self, fork: usize, span: Range<usize>, deeply: bool) {
        self.children[fork][span.clone()].reverse();
        let mut stack = if deeply { self.children[fork][span].to_vec() } else { Vec::new() };
        while let Some(node) = stack.pop() {
            self.children[node].reverse();
            stack.extend(&self.children[node]);
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::seeded;

    fn node(parent: Option<usize>, sources: impl IntoIterator<Item = usize>) -> ShownNode {
        ShownNode {
            label: String::new(),
            parent,
            red: sources.into_iter().map(|source| (source, 1)).collect(),
            note: Vec::new(),
            size: None,
            is_leader: false,
            is_finished: true,
            goes_on: false,
        }
    }

    #[test]
    fn a_shuffled_path_is_put_in_order() {
        let path = [3, 0, 5, 1, 6, 2, 4];
        let neighbours = |own| path.windows(2).filter(move |link| link.contains(&own)).flatten().copied();
        let upper = (0..7).map(|_| node(None, [])).collect();
        let columns = columns(&[upper, (0..7).map(|own| node(Some(own), neighbours(own))).collect()]);
        assert!(path.windows(2).all(|link| (columns[1][link[0]] - columns[1][link[1]]).abs() == 1.0));
    }

    proptest! {
        #![proptest_config(seeded(16))]
        #[test]
        fn nodes_keep_apart_and_black_edges_never_cross(
            picks in prop::collection::vec(prop::collection::vec((0..60usize, 0..60usize), 1..6), 1..5),
        ) {
            let mut levels: Vec<Vec<ShownNode>> = Vec::new();
            for level in picks {
                let above = |pick: usize| levels.last().map(|above| pick % above.len());
                levels.push(level.into_iter().map(|(parent, source)| node(above(parent), above(source))).collect());
            }
            let columns = columns(&levels);
            for (depth, level) in levels.iter().enumerate() {
                for (a, b) in (0..level.len()).cartesian_product(0..level.len()).filter(|(a, b)| a < b) {
                    let apart = columns[depth][a] - columns[depth][b];
                    let parents = level[a].parent.zip(level[b].parent);
                    prop_assert!(apart.abs() >= 1.0);
                    prop_assert!(parents.is_none_or(|(a, b)| (columns[depth - 1][a] - columns[depth - 1][b]) * apart >= 0.0));
                }
            }
        }
    }
}
