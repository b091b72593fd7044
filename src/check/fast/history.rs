//! The part of the finished levels on which the leader's count can still depend.
//!
//! Once the lower bounds of a level add up to n, no rule can change that level or any above it. They are
//! then replaced by what the counter knows of that one level, and many histories become one.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::classes::ShapeId;
use crate::history::{Counter, Cut, Node, Seed};
use crate::network::MAX_CHECKED_PROCESSES as MOST;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct History {
    /// The deepest finished level.
    pub level: u8,
    /// Once the cut is final, how many levels lie below it. Nothing else is kept then.
    waited: Option<u8>,
    /// The [`Seed`] of each node in the shallowest level kept, packed; 0 where there is no node.
    base: [u8; MOST],
    /// The finished levels below the base.
    window: SmallVec<[ShapeId; 4]>,
}

/// A final bound rose, so the levels were not those of a network of n processes.
#[derive(Debug)]
pub struct NotAView;

fn pack(seeds: impl Iterator<Item = Seed>) -> [u8; MOST] {
    let mut packed =
        seeds.map(|seed| (seed.low as u8) << 2 | u8::from(seed.counted) << 1 | u8::from(seed.covered));
    std::array::from_fn(|_| packed.next().unwrap_or(0))
}

impl History {
    pub fn initial() -> Self {
        Self {
            level: 0,
            waited: None,
            base: pack(Seed::level_zero(2, 0).into_iter()),
            window: SmallVec::new(),
        }
    }

    /// Counts for a leader whose node in the next level is `leader`. Returns the cut, if there is one, and
    /// the history that [`History::with_level`] completes.
    pub fn advance<'a>(
        &self,
        leader: &'a [Node],
        shape: impl Fn(ShapeId) -> &'a [Node],
        n: u32,
        counter: &mut Counter,
    ) -> Result<(Option<Cut>, Self), NotAView> {
        let level = self.level + 1;
        let waiting =
            |age: u32| Self { level, waited: Some(age as u8), base: [0; MOST], window: SmallVec::new() };
        if let Some(waited) = self.waited {
            let age = u32::from(waited) + 1;
            return Ok((Some(Cut { size: n, age }), waiting(age)));
        }
        let unpack =
            |&byte: &u8| Seed { low: u32::from(byte >> 2), counted: byte & 2 != 0, covered: byte & 1 != 0 };
        let base: SmallVec<[Seed; MOST]> =
            self.base.iter().take_while(|&&byte| byte != 0).map(unpack).collect();
        let levels: SmallVec<[&[Node]; 20]> =
            self.window.iter().map(|&id| shape(id)).chain([leader]).collect();
        let cut = counter.count(&base, &levels);
        if counter.knowledge(0).flatten().map(|seed| seed.low).sum::<u32>() > n {
            return Err(NotAView);
        }
        let is_final = |&depth: &usize| {
            counter.knowledge(depth).map(|seed| Some(seed?.low)).sum::<Option<u32>>() == Some(n)
        };
        let Some(depth) = (0..levels.len()).rev().find(is_final) else {
            return Ok((cut, Self { level, ..self.clone() }));
        };
        let seeds = counter.knowledge(depth).flatten();
        Ok(match cut {
            Some(found) if seeds.clone().all(|seed| seed.covered) => (cut, waiting(found.age)),
            _ => (cut, Self { level, waited: None, base: pack(seeds), window: self.window[depth..].into() }),
        })
    }

    /// For a history that is never shortened: the levels from level 1, and what [`History::with_level`] completes.
    pub fn advance_whole(&self) -> (&[ShapeId], Self) {
        (&self.window, Self { level: self.level + 1, ..self.clone() })
    }

    /// Adds the whole of the level whose leader node [`History::advance`] was given.
    pub fn with_level(&self, shape: ShapeId) -> Self {
        let mut history = self.clone();
        if history.waited.is_none() {
            history.window.push(shape);
        }
        history
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::{connected_networks, seeded};

    proptest! {
        #![proptest_config(seeded(1000))]
        #[test]
        fn a_shortened_history_finds_the_cut_of_the_whole_one(network in connected_networks(MOST)) {
            let n = network.n();
            let mut classes: Vec<u32> = (0..n).map(|p| u32::from(p > 0)).collect();
            let (mut tree, mut history, mut counter) = (Vec::<Vec<Node>>::new(), History::initial(), Counter::default());
            for round in 1..=3 * n as u64 {
                let heard = |p| network.graph(round).neighbours(p).map(|q| (classes[q], 1));
                let nodes: Vec<Node> = (0..n).map(|p| Node::new(classes[p], heard(p))).collect();
                let levels: Vec<&[Node]> = tree.iter().map(Vec::as_slice).chain([&nodes[..1]]).collect();
                let whole = counter.count(&Seed::level_zero(2, 0), &levels);
                let (cut, advanced) = history.advance(&nodes[..1], |id| &tree[id as usize], n as u32, &mut counter).unwrap();
                prop_assert_eq!(cut, whole);
                history = advanced.with_level(tree.len() as ShapeId);
                let mut level = nodes.clone();
                level.sort();
                level.dedup();
                classes = nodes.iter().map(|node| level.binary_search(node).unwrap() as u32).collect();
                tree.push(level);
            }
        }
    }
}
