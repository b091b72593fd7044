//! The graph of the states that stateright visits, by 128-bit fingerprint. It gives the longest run,
//! and its size shows whether a collision of stateright's own 64-bit fingerprints hid a state.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::State;
use crate::collections::Interner;
use crate::system::Ending;
use crate::system::judge::Observed;

/// The initial states have the first numbers.
#[derive(Default)]
pub(super) struct StateGraph {
    fingerprints: Interner<u128>,
    starts: u32,
    successors: Vec<SmallVec<[u32; 4]>>,
    /// The state from which each was first reached.
    parents: Vec<u32>,
    first_violation: Option<u32>,
    pub observed: Observed,
    pub endings: BTreeSet<Ending>,
}

impl StateGraph {
    pub fn len(&self) -> usize {
        self.fingerprints.len()
    }

    pub fn add_start(&mut self, state: &State) {
        self.starts += u32::from(self.number(state, 0).1);
    }

    /// Records a transition, and says whether its target is new.
    pub fn add(&mut self, from: &State, to: &State) -> bool {
        let (from, _) = self.number(from, 0);
        let (to, is_new) = self.number(to, from);
        if !self.successors[from as usize].contains(&to) {
            self.successors[from as usize].push(to);
        }
        is_new
    }

    fn number(&mut self, state: &State, parent: u32) -> (u32, bool) {
        let (number, is_new) = self.fingerprints.insert_full(state.fingerprint);
        if is_new {
            self.successors.push(SmallVec::new());
            self.parents.push(parent);
            self.observed.absorb(state.observed);
            self.endings.extend(state.ending);
            if !state.violated.is_empty() {
                self.first_violation.get_or_insert(number as u32);
            }
        }
        (number as u32, is_new)
    }

    pub fn counterexample(&self) -> Option<Vec<u128>> {
        Some(self.path_to(self.first_violation?, &self.parents))
    }

    /// The graph has no cycle, because the judge ends every run that stops making progress.
    pub fn longest_path(&self) -> Vec<u128> {
        let mut unvisited_sources = vec![0u32; self.len()];
        self.successors.iter().flatten().for_each(|&to| unvisited_sources[to as usize] += 1);
        let (mut depths, mut parents, mut ready) =
            (vec![0u32; self.len()], vec![0; self.len()], Vec::from_iter(0..self.starts));
        while let Some(from) = ready.pop() {
            for &to in &self.successors[from as usize] {
                let (to, depth) = (to as usize, depths[from as usize] + 1);
                if depth > depths[to] {
                    (depths[to], parents[to]) = (depth, from);
                }
                unvisited_sources[to] -= 1;
                if unvisited_sources[to] == 0 {
                    ready.push(to as u32);
                }
            }
        }
        assert!(unvisited_sources.iter().all(|&sources| sources == 0), "the state graph has a cycle");
        let deepest = (0..self.len()).max_by_key(|&state| depths[state]).unwrap_or(0);
        self.path_to(deepest as u32, &parents)
    }

    fn path_to(&self, last: u32, parents: &[u32]) -> Vec<u128> {
        let backwards = std::iter::successors(Some(last), |&state| {
            (state >= self.starts).then(|| parents[state as usize])
        });
        let mut path: Vec<u128> = backwards.map(|state| self.fingerprints[state as usize]).collect();
        path.reverse();
        path
    }
}
