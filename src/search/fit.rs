//! Fits the graph that an adversary wants to the topology, and to the blocks of `union`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::instance::Instance;
use super::shapes::{Link, by_priority};
use crate::network::{Graph, Topology};
use crate::system::Run;

/// Adversaries keep their graphs connected where they must, so that needs no test.
pub fn fits(graph: &Graph, instance: &Instance) -> bool {
    match instance.setup().topology {
        Topology::Connected | Topology::Any => true,
        topology => topology.admits(graph, instance.setup().n),
    }
}

/// Each round takes as many of a link's remaining copies as it may. So the first round of every block
/// is connected, and with it every window, while the others need be so only among trees and paths.
pub fn rounds_of_block(wanted: &Graph, run: &Run, instance: &Instance) -> impl Iterator<Item = Graph> {
    let mut left: BTreeMap<Link, usize> =
        wanted.links().dedup_with_count().map(|(n, link)| (link, n)).collect();
    let is_spanning_tree = matches!(run.setup().topology, Topology::Trees | Topology::Paths);
    (0..run.setup().rules.block_length()).map(move |_| {
        let pairs = if fits(wanted, instance) {
            left.keys().copied().collect()
        } else {
            nearest_tree(wanted, &left, run)
        };
        Graph::new(pairs.into_iter().flat_map(|link| {
            let copies = left.get_mut(&link).map_or(0, |left| {
                let taken = (*left).min(instance.multi_links as usize);
                *left -= taken;
                taken
            });
            std::iter::repeat_n(link, copies.max(is_spanning_tree.into()))
        }))
    })
}

/// For each process, the best rank that it holds after a round of `graph`.
fn best_heard(graph: &Graph, ranks: &[usize]) -> Vec<usize> {
    let mut heard = ranks.to_vec();
    for &(to, from) in graph.arcs() {
        heard[to as usize] = heard[to as usize].max(ranks[from as usize]);
    }
    heard
}

/// A spanning tree or path in which, as far as a greedy choice can tell, each process hears the same best message
/// as in `wanted`. Where that leaves a choice, it takes the links that have copies `left`.
fn nearest_tree(wanted: &Graph, left: &BTreeMap<Link, usize>, run: &Run) -> Vec<Link> {
    let (n, ranks) = (run.setup().n, priority_ranks(run));
    let heard = best_heard(wanted, &ranks);
    let most_links = if run.setup().topology == Topology::Paths { 2 } else { n };
    let mut forest = Forest { links: Vec::new(), component: (0..n).collect(), room: vec![most_links; n] };
    for p in (0..n).filter(|&p| heard[p] > ranks[p]) {
        wanted.neighbours(p).chain(0..n).any(|q| ranks[q] == heard[p] && forest.join(p, q));
    }
    let cost = |&(p, q): &(usize, usize)| {
        let too_much =
            usize::from(ranks[q] > heard[p]) * (1 + usize::from(p == 0)) + usize::from(ranks[p] > heard[q]);
        // Holders of good messages close ranks first, or they would use up the links that lead past them.
        (too_much, Reverse(ranks[p].min(ranks[q])), Reverse(left.get(&(p as u32, q as u32))))
    };
    let pairs = (0..n).flat_map(|q| (0..q).map(move |p| (p, q)));
    for (p, q) in pairs.filter(|&(p, q)| forest.can_join(p, q)).sorted_by_cached_key(cost) {
        forest.join(p, q);
    }
    forest.links
}

/// For each process, a number that rises with the priority of its message.
fn priority_ranks(run: &Run) -> Vec<usize> {
    let sent: Vec<_> = run.world().processes().map(|process| process.message()).collect();
    let mut ranks = vec![0; sent.len()];
    for (lower, higher) in by_priority(run, 0).into_iter().rev().map(|p| p as usize).tuple_windows() {
        let is_better = sent[higher].compare_priority(&sent[lower], &run.setup().rules).is_gt();
        ranks[higher] = ranks[lower] + usize::from(is_better);
    }
    ranks
}

struct Forest {
    links: Vec<Link>,
    component: Vec<usize>,
    /// How many more links each process may have.
    room: Vec<usize>,
}

impl Forest {
    fn can_join(&self, p: usize, q: usize) -> bool {
        self.component[p] != self.component[q] && self.room[p] > 0 && self.room[q] > 0
    }

    fn join(&mut self, p: usize, q: usize) -> bool {
        let can_join = self.can_join(p, q);
        if can_join {
            let (kept, merged) = (self.component[p], self.component[q]);
            self.component.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
            (self.room[p], self.room[q]) = (self.room[p] - 1, self.room[q] - 1);
            self.links.push((p.min(q) as u32, p.max(q) as u32));
        }
        can_join
    }
}
