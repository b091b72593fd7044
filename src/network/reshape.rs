//! The changes that a user may ask for, to make a network fit the algorithm.

use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::{Graph, Network};

/// Which processes have been joined so far: a union-find forest.
struct Groups {
    parents: Vec<u32>,
    count: usize,
}

impl Groups {
    fn new(n: usize) -> Self {
        Self { parents: (0..n as u32).collect(), count: n }
    }

    fn root(&mut self, mut p: u32) -> u32 {
        while self.parents[p as usize] != p {
            self.parents[p as usize] = self.parents[self.parents[p as usize] as usize];
            p = self.parents[p as usize];
        }
        p
    }

    fn join(&mut self, graph: &Graph) {
        for (a, b) in graph.links() {
            let (a, b) = (self.root(a), self.root(b));
            self.parents[a.max(b) as usize] = a.min(b);
            self.count -= usize::from(a != b);
        }
    }
}

/// One link between any two processes that some graph links.
fn union<'a>(graphs: impl IntoIterator<Item = &'a Arc<Graph>>) -> Graph {
    let mut links: Vec<_> = graphs.into_iter().flat_map(|graph| graph.links()).collect();
    links.sort_unstable();
    links.dedup();
    Graph::new(links)
}

impl Network {
    /// The links of all rounds together.
    pub fn footprint(&self) -> Graph {
        union(self.stretches().map(|(_, graph, _)| graph))
    }

    /// Merges each round with as few of the following as make it connected. Also returns how many rounds
    /// at the end never became connected, and are left out.
    pub fn merged_until_connected(&self) -> (Self, u64) {
        let mut merged = self.with_rounds::<Graph>([]);
        let (mut groups, mut pending, mut used) = (Groups::new(self.n), Vec::new(), 0);
        for (first, graph, repeat) in self.stretches() {
            let end = first + repeat;
            let mut round = first;
            while round < end {
                if pending.is_empty() && graph.is_connected(self.n) {
                    merged.push(Arc::clone(graph), end - round);
                    used = end - 1;
                    break;
                }
                groups.join(graph);
                pending.push(graph);
                if groups.count > 1 {
                    // More rounds of the same graph join nothing further.
                    break;
                }
                merged.push(union(pending.drain(..)), 1);
                (groups, used, round) = (Groups::new(self.n), round, round + 1);
            }
        }
        (merged, self.rounds() - used)
    }

    /// The same network, in which a process without a name is called by its present number from now on.
    pub fn named(mut self) -> Self {
        self.names.get_or_insert_with(|| (0..self.n).map(|p| p.to_string()).collect());
        self
    }

    /// The process with this name, as given or as reports print it.
    pub fn process_named(&self, name: &str) -> Option<usize> {
        let given = self.names.as_ref().and_then(|names| names.iter().position(|given| given == name));
        given.or_else(|| (0..self.n).find(|&p| self.name(p).nfc().eq(name.nfc())))
    }

    /// The same network with `leader` as process 0, and the others in their order.
    pub fn led_by(self, leader: usize) -> Self {
        if leader == 0 {
            return self;
        }
        let order: Vec<_> = [leader].into_iter().chain((0..self.n).filter(|&p| p != leader)).collect();
        self.named().with_processes(&order)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::network::MAX_ROUNDS;
    use crate::network::random::seeded;

    fn sparse_networks() -> impl Strategy<Value = Network> {
        (1..6u32).prop_flat_map(|n| {
            vec((vec((0..n, 0..n), 0..5).prop_map(Graph::new), 1..4u64), 1..12)
                .prop_map(move |stretches| Network::new(n as usize).with_rounds(stretches))
        })
    }

    fn merged_round_by_round(network: &Network) -> (Network, u64) {
        let (mut merged, mut pending) = (Network::new(network.n()), Vec::new());
        for round in 1..=network.rounds() {
            pending.push(Arc::new(network.graph(round).clone()));
            let graph = if let [only] = &pending[..] { Graph::clone(only) } else { union(&pending) };
            if graph.components(network.n()).len() == 1 {
                merged.push(graph, 1);
                pending.clear();
            }
        }
        (merged, pending.len() as u64)
    }

    proptest! {
        #![proptest_config(seeded(1000))]
        #[test]
        fn merging_agrees_with_its_naive_twin(network in sparse_networks()) {
            prop_assert_eq!(network.merged_until_connected(), merged_round_by_round(&network));
        }
    }

    #[test]
    fn repeated_rounds_are_merged_without_being_counted_out() {
        let half = MAX_ROUNDS / 2;
        let network =
            Network::new(3).with_rounds([(Graph::new([(0, 1)]), half), (Graph::new([(1, 2)]), half)]);
        let path = Network::from_rounds(3, [Graph::new([(0, 1), (1, 2)])]);
        assert_eq!(network.merged_until_connected(), (path, half - 1));
    }

    #[test]
    fn a_new_leader_takes_its_number_input_and_links_along() {
        let path = Network::from_rounds(3, [Graph::new([(0, 1), (1, 2)])]);
        let network = Network { inputs: Some(vec![5, 6, 7]), ..path }.led_by(2);
        assert_eq!([0, 1, 2].map(|p| network.name(p)), ["2", "0", "1"]);
        assert_eq!(network.graph(1), &Graph::new([(1, 2), (2, 0)]));
        assert_eq!(network.inputs, Some(vec![7, 5, 6]));
    }
}
