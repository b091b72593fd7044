use proptest::prelude::*;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::history::samples::{Tree, answer, leader_views, true_tree};
use crate::history::{Counter, Seed};
use crate::network::random::{connected_networks, seeded};
use crate::network::{Network, json};

/// The leader has the label 0.
fn leader(levels: &[&[Node]]) -> usize {
    levels[0].iter().position(|node| node.parent == 0).unwrap()
}

fn count(counter: &mut PublishedCounter, levels: &[&[Node]]) -> Option<(Cut, Vec<u32>)> {
    let cut = counter.count(levels[0], leader(levels), &levels[1..])?;
    Some((cut, counter.level_zero_sizes().collect()))
}

fn slices(levels: &[Vec<Node>]) -> Vec<&[Node]> {
    levels.iter().map(Vec::as_slice).collect()
}

/// The first level at which `count` gives an answer on `network`, and that answer.
fn first_answer(network: &Network, mut count: impl FnMut(&[&[Node]]) -> Option<Cut>) -> Option<(u64, u64)> {
    let mut views = (1..).zip(leader_views(network));
    views.find_map(|(level, view)| Some((level, answer(count(&view.levels().collect::<Vec<_>>()))?)))
}

fn by_steps(network: &Network, skip_division: bool) -> Option<(u64, u64)> {
    let mut counter = PublishedCounter { skip_division, ..Default::default() };
    first_answer(network, |levels| Some(count(&mut counter, levels)?.0))
}

fn by_rules(network: &Network, skip_division: bool) -> Option<(u64, u64)> {
    let mut counter = Counter::default();
    counter.skip_division = skip_division;
    first_answer(network, |levels| counter.count(&Seed::level_zero(levels[0].len(), 0), &levels[1..]))
}

/// The true tree of `network`, whose processes have up to `inputs` different inputs.
fn tree_with_inputs(network: &Network, inputs: u32) -> Tree {
    let labels: Vec<u32> = (0..network.n() as u32).map(|p| if p == 0 { 0 } else { 1 + p % inputs }).collect();
    true_tree(network, &labels)
}

/// The same tree, with each level stored in a random order.
fn shuffled(levels: &[&[Node]], rng: &mut ChaCha8Rng) -> Vec<Vec<Node>> {
    let mut moved: Vec<u32> = Vec::new();
    let shuffle = |level: &&[Node]| {
        let to = |at: u32| moved.get(at as usize).copied().unwrap_or(at);
        let mut places: Vec<u32> = (0..level.len() as u32).collect();
        places.shuffle(rng);
        let mut nodes = level.to_vec();
        for (node, &place) in level.iter().zip(&places) {
            nodes[place as usize] = Node::new(to(node.parent), node.red.iter().map(|e| (to(e.0), e.1)));
        }
        moved = places;
        nodes
    };
    levels.iter().map(shuffle).collect()
}

/// Levels with arbitrary edges, which reach up to `overshoot` positions past the level above.
fn junk(seed: u64, overshoot: u32, multiplicities: &[u32]) -> Vec<Vec<Node>> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut levels = vec![(0..rng.random_range(1..4)).map(|label| Node::new(label, [])).collect::<Vec<_>>()];
    for remaining in (0..rng.random_range(0..12)).rev() {
        let above = levels[levels.len() - 1].len() as u32 + overshoot * u32::from(rng.random_bool(0.05));
        let width = if remaining == 0 { 1 } else { rng.random_range(1..6) };
        let node = |at| {
            // The leader keeps a line of nodes, or few of these would get as far as a guess.
            let parent = if at == 0 { 0 } else { rng.random_range(u32::from(above > 1)..above) };
            let edges = 0..rng.random_range(0..5);
            let edge =
                |_| (rng.random_range(0..above), multiplicities[rng.random_range(0..multiplicities.len())]);
            Node::new(parent, edges.map(edge))
        };
        levels.push((0..width).map(node).collect());
    }
    levels
}

#[test]
fn every_recorded_network_answers_at_its_level() {
    let vectors = include_str!("../../../tests/data/published.jsonl");
    assert_eq!(vectors.lines().count(), 100);
    for (at, line) in vectors.lines().enumerate() {
        let vector: serde_json::Value = serde_json::from_str(line).unwrap();
        let (network, expected) =
            (json::parse(line).unwrap(), vector["level"].as_u64().zip(vector["count"].as_u64()));
        assert_eq!(by_steps(&network, false), expected, "line {}", at + 1);
        assert_eq!(by_rules(&network, false) != expected, at < 70, "line {}", at + 1);
    }
}

#[test]
fn without_the_division_both_formulations_miscount() {
    // The rules guess 2 for the leader itself, who hears the others' node twice.
    let star = json::parse(r#"{"n":3,"rounds":[[[0,1],[0,2]]]}"#).unwrap();
    assert_eq!([false, true].map(|skip| by_rules(&star, skip)), [Some((4, 3)), Some((5, 4))]);
    // The schedule never guesses the leader, so it takes double links to mislead it.
    let doubled = json::parse(r#"{"n":3,"rounds":[[[0,1],[0,1],[0,2],[0,2]]]}"#).unwrap();
    assert_eq!([false, true].map(|skip| by_steps(&doubled, skip)), [Some((4, 3)), Some((6, 5))]);
}

#[test]
fn what_has_no_leader_or_an_edge_to_nowhere_has_no_cut() {
    let (roots, mut counter) = ([Node::new(0, []), Node::new(1, [])], PublishedCounter::default());
    assert_eq!(counter.count(&roots, 0, &[]), Some(Cut { size: 1, age: 0 }));
    assert!(counter.level_zero_sizes().eq([1, 0]));
    assert_eq!(counter.count(&[], 0, &[]), None);
    assert_eq!(counter.count(&roots, usize::MAX, &[]), None);
    assert_eq!(counter.count(&roots, 0, &[&[], &[Node::new(0, [])]]), None);
    for last in [&[][..], &[Node::new(1, [])], &[Node::new(2, [])], &[Node::new(0, [(2, 1)])]] {
        assert_eq!(counter.count(&roots, 0, &[last]), None);
        assert!(counter.level_zero_sizes().eq([0, 0]));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_counter_agrees_with_the_steps_as_written(network in connected_networks(7), inputs in 1..4u32) {
        let (tree, mut counter) = (tree_with_inputs(&network, inputs), PublishedCounter::default());
        for last in 1..tree.levels.len() {
            let levels = tree.up_to(last);
            prop_assert_eq!(count(&mut counter, &levels), naive::count(&levels));
        }
    }

    #[test]
    fn the_stored_order_does_not_matter(network in connected_networks(9), inputs in 1..4u32, seed: u64) {
        let (tree, mut counter) = (tree_with_inputs(&network, inputs), PublishedCounter::default());
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut outcome = |levels: &[&[Node]]| {
            let cut = counter.count(levels[0], leader(levels), &levels[1..]);
            let mut shares: Vec<_> = levels[0].iter().map(|node| node.parent).zip(counter.level_zero_sizes()).collect();
            shares.sort_unstable();
            (cut, shares, counter.cells.iter().map(|cell| (cell.size, cell.guess)).collect::<Vec<_>>())
        };
        for last in 1..tree.levels.len() {
            let levels = tree.up_to(last);
            prop_assert_eq!(outcome(&slices(&shuffled(&levels, &mut rng))), outcome(&levels));
        }
    }

    #[test]
    fn every_answer_is_right(network in connected_networks(12), inputs in 1..4u32) {
        let (tree, mut counter) = (tree_with_inputs(&network, inputs), PublishedCounter::default());
        let found = (1..tree.levels.len()).filter_map(|last| count(&mut counter, &tree.up_to(last)));
        let answers: Vec<_> = found.filter_map(|(cut, shares)| Some((answer(Some(cut))?, shares))).collect();
        prop_assert!(!answers.is_empty());
        for found in answers {
            prop_assert_eq!(found, (network.n() as u64, tree.sizes[0].clone()));
        }
    }

    #[test]
    fn the_answer_comes_by_level_3n_minus_3_and_never_before_that_of_the_rules(network in connected_networks(9)) {
        let level = by_steps(&network, false).unwrap().0;
        prop_assert!(level <= (3 * network.n() as u64 - 3).max(1));
        prop_assert!(level >= by_rules(&network, false).unwrap().0);
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn the_steps_are_followed_on_trees_of_no_network(seed: u64) {
        let levels = junk(seed, 0, &[1, 1, 2]);
        prop_assert_eq!(count(&mut PublishedCounter::default(), &slices(&levels)), naive::count(&slices(&levels)));
    }

    #[test]
    fn junk_ends_without_a_panic_in_a_cut_that_adds_up(seed: u64, skip_division: bool) {
        let levels = junk(seed, 2, &[0, 1, 1, 2, u32::MAX]);
        let mut counter = PublishedCounter { skip_division, ..Default::default() };
        let found = count(&mut counter, &slices(&levels));
        prop_assert!(found.is_none_or(|(cut, shares)| cut.size == shares.iter().sum::<u32>()));
    }
}
