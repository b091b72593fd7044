//! Pasts that are shortened, reordered or foreseen, against the count from the whole view.

use proptest::prelude::*;

use super::*;
use crate::network::random::{connected_networks, seeded};
use crate::network::{MAX_CHECKED_PROCESSES as MOST, Network};
use crate::protocol::{Counters, Guesses, Label, Rules};

/// The first 3n levels, each with its nodes in the order of their first processes.
fn history_tree(network: &Network) -> Vec<Shape> {
    let n = network.n();
    let mut classes: Vec<u32> = (0..n).map(|p| u32::from(p > 0)).collect();
    let level = |round| {
        let heard = |p| network.graph(round).neighbours(p).map(|q| (classes[q], 1));
        let own: Vec<Node> = (0..n).map(|p| Node::new(classes[p], heard(p))).collect();
        let nodes: Vec<Node> = own.iter().unique().cloned().collect();
        classes = own.iter().map(|own| nodes.iter().position(|node| node == own).unwrap() as u32).collect();
        Shape { nodes, leader: 0, sizes: Vec::new() }
    };
    (1..=3 * n as u64).map(level).collect()
}

fn true_answering_level(tree: &[Shape], rules: &Rules) -> Option<usize> {
    let level_zero = Label::plain_level_zero();
    (0..tree.len()).position(|last| {
        let above = tree[..last].iter().map(|shape| &shape.nodes[..]);
        let levels = [&level_zero[..]].into_iter().chain(above).chain([&tree[last].nodes[..1]]).collect_vec();
        Counters::default().count_from_view(&levels, rules).is_some()
    })
}

fn answering_level(tree: &[Shape], rules: Rules, n: usize, precision: Precision) -> Option<usize> {
    let counter = WindowCounter::new(rules, n, rules.guesses == Guesses::All);
    let mut stepper = PastStepper { counter, counting: rules.counting, n: n as u32, precision };
    let mut past = Past::of(Window::plain(), UNCHANGED);
    tree.iter().position(|shape| {
        let (sorted, back) = shape.sorted();
        let Row { counted, mut next } = stepper.row(&past, &vec![vec![sorted]], true);
        past = match next.remove(0) {
            Past::Levels(bytes) => Past::of(unpack(&bytes), back),
            other => other,
        };
        assert!(matches!(counted[0], Counted::Unknown | Counted::Right), "{counted:?}");
        counted[0] == Counted::Right
    })
}

proptest! {
    #![proptest_config(seeded(600))]
    #[test]
    fn a_past_answers_with_the_whole_view_and_no_deadline_is_missed(network in connected_networks(MOST), published: bool) {
        prop_assume!(network.n() > 1);
        let rules = Rules { guesses: if published { Guesses::Published } else { Guesses::All }, ..Rules::default() };
        let tree = history_tree(&network);
        let truth = true_answering_level(&tree, &rules);
        // Levels count from 1 and positions from 0, so no leader answers before level n + 1.
        prop_assert!(truth >= Some(network.n()));
        prop_assert_eq!(answering_level(&tree, rules, network.n(), Precision::Exact), truth);
        let deadline = answering_level(&tree, rules, network.n(), Precision::Deadlines);
        prop_assert!(deadline >= truth, "{:?} is before {:?}", deadline, truth);
    }
}
