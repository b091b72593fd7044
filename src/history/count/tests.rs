use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::*;
use crate::history::samples::{answer, leader_views, true_tree};
use crate::network::json;
use crate::network::random::{connected_networks, seeded};

fn count(counter: &mut Counter, levels: &[&[Node]]) -> Option<Cut> {
    counter.count(&Seed::level_zero(levels[0].len(), 0), &levels[1..])
}

/// The rules as written, applied to a whole view until nothing changes.
fn naive_count(levels: &[&[Node]]) -> Option<Cut> {
    type At = (usize, usize);
    let all: Vec<At> = (0..levels.len()).flat_map(|t| (0..levels[t].len()).map(move |i| (t, i))).collect();
    let parent = |(t, i): At| (t > 0).then(|| (t - 1, levels[t][i].parent as usize));
    let children = |u: At| all.iter().copied().filter(|&c| parent(c) == Some(u)).collect::<Vec<_>>();
    let m = |u: At, (t, i): At| if t == u.0 + 1 { levels[t][i].multiplicity(u.1 as u32) } else { 0 };
    let mut low: BTreeMap<At, u32> = all.iter().map(|&v| (v, 1)).collect();
    let mut guesses = BTreeSet::<(At, u32)>::new();
    let mut counted = BTreeSet::from([(0, 0)]);
    loop {
        let before = (low.clone(), guesses.clone(), counted.clone());
        for &(c, guess) in &before.1 {
            let p = parent(c).unwrap();
            low.insert(p, low[&p].max(guess.min(low[&c] + 1)));
            counted.extend((low[&c] == guess).then_some(c));
        }
        for &u in &all {
            let sum = children(u).iter().map(|c| low[c]).sum();
            low.insert(u, low[&u].max(sum));
            if counted.contains(&u) && sum == low[&u] {
                counted.extend(children(u));
                for &v in all.iter().filter(|&&v| m(u, v) > 0 && parent(v) != Some(u)) {
                    let links: u32 = children(u).iter().map(|&c| low[&c] * m(parent(v).unwrap(), c)).sum();
                    guesses.insert((v, links.div_ceil(m(u, v))));
                }
            }
        }
        if before == (low.clone(), guesses.clone(), counted.clone()) {
            break;
        }
    }
    let covered = |v: Option<At>| std::iter::successors(v, |&v| parent(v)).any(|v| counted.contains(&v));
    let cut: Vec<At> = counted.iter().copied().filter(|&v| !covered(parent(v))).collect();
    all.iter().all(|&v| covered(Some(v)) || !children(v).is_empty()).then(|| Cut {
        size: cut.iter().map(|v| low[v]).sum(),
        age: (levels.len() - 1 - cut.iter().map(|v| v.0).max().unwrap()) as u32,
    })
}

#[test]
fn every_vector_answers_at_its_level_and_ever_after() {
    let vectors = include_str!("../../../tests/data/counting-vectors.jsonl");
    assert_eq!(vectors.lines().count(), 225);
    for line in vectors.lines() {
        let vector: serde_json::Value = serde_json::from_str(line).unwrap();
        for (level, view) in (1..).zip(leader_views(&json::parse(line).unwrap())) {
            let cut = count(&mut Counter::default(), &view.levels().collect::<Vec<_>>());
            let expected = vector["count"].as_u64().filter(|_| level >= vector["level"].as_u64().unwrap());
            assert_eq!(answer(cut), expected, "{} at level {level}", vector["name"]);
        }
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_sweeps_agree_with_the_rules_as_written(network in connected_networks(6)) {
        for view in leader_views(&network) {
            let levels: Vec<_> = view.levels().collect();
            prop_assert_eq!(count(&mut Counter::default(), &levels), naive_count(&levels));
        }
    }

    #[test]
    fn bounds_never_exceed_the_true_class_sizes(network in connected_networks(8)) {
        let labels: Vec<u32> = (0..network.n()).map(|p| u32::from(p > 0)).collect();
        let (tree, mut counter) = (true_tree(&network, &labels), Counter::default());
        for last in 1..tree.levels.len() {
            count(&mut counter, &tree.up_to(last));
            for (depth, sizes) in tree.sizes[..last].iter().enumerate() {
                for (seed, &size) in counter.knowledge(depth).zip(sizes) {
                    prop_assert!(seed.is_none_or(|seed| seed.low == size || seed.low < size && !seed.counted));
                }
            }
        }
    }
}
