//! Where new scripts come from: founders, mutation and crossover.

use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedMutRandom;

use super::layout::Edit;
use super::{Layout, Sabotage, Script};
use crate::search::Rng;
use crate::system::Setup;

impl Script {
    /// Every begin round is a path from the leader.
    pub fn plain(setup: &Setup) -> Self {
        let sabotages = vec![Sabotage::latest(setup.n); Self::short_estimates(setup.n)];
        Self { layouts: vec![Layout::comet(setup.n, setup.n)], sabotages }
    }

    /// An opening, then a comet whose tail grows at its root until it is a path.
    ///
    /// A guess is exact unless its class splits. So while the hub's neighbours lose a process to the tail in
    /// every level, nobody is counted; and along the final path, counting gains only one process a level.
    pub fn founder(setup: &Setup, rng: &mut Rng) -> Self {
        let (n, mut script) = (setup.n, Self::plain(setup));
        let first_tail;
        (script.layouts, first_tail) = if rng.random() {
            (vec![Layout::comet(n, 1), Layout::fork(n)], 3)
        } else {
            ((0..rng.random_range(0..=3)).map(|_| Layout::random(n, rng)).collect(), rng.random_range(1..=n))
        };
        let tails = (first_tail..n).step_by(rng.random_range(1..=2)).chain([n]);
        script.layouts.extend(tails.map(|tail| Layout::comet(n, tail)));
        script.layouts.truncate(Self::deepest_level(setup));
        for sabotage in &mut script.sabotages {
            while rng.random_bool(0.3) {
                sabotage.mutate(setup, rng);
            }
        }
        script
    }

    pub fn mutated(mut self, setup: &Setup, rng: &mut Rng) -> Self {
        loop {
            match self.sabotages.choose_mut(rng).filter(|_| rng.random_bool(0.25)) {
                Some(sabotage) => sabotage.mutate(setup, rng),
                None => self.mutate_layouts(setup, rng),
            }
            if rng.random_bool(0.6) {
                return self;
            }
        }
    }

    /// The early levels of one parent and the later ones of the other, with each sabotage from either.
    pub fn crossed(&self, other: &Self, rng: &mut Rng) -> Self {
        let cut = rng.random_range(0..=self.layouts.len().min(other.layouts.len()));
        let pairs = self.sabotages.iter().zip(&other.sabotages);
        Self {
            layouts: [&self.layouts[..cut], &other.layouts[cut..]].concat(),
            sabotages: pairs.map(|(own, others)| if rng.random() { own } else { others }.clone()).collect(),
        }
    }

    /// A graph that might do for `level`, in place of the one that it has.
    pub fn candidate_layout(&self, level: u32, setup: &Setup, rng: &mut Rng) -> Layout {
        let n = setup.n;
        match rng.random_range(0..8) {
            0 | 1 => Layout::random(n, rng),
            2 => Layout::comet(n, rng.random_range(1..=n)),
            _ => self.layout(level).edited(Edit::random(setup, rng), n),
        }
    }

    /// Lists the layouts of exactly so many levels.
    pub fn spell_out(&mut self, levels: usize) {
        self.layouts.resize(levels, self.layout(levels as u32).clone());
    }

    fn mutate_layouts(&mut self, setup: &Setup, rng: &mut Rng) {
        let (n, deepest) = (setup.n, Self::deepest_level(setup));
        let at = rng.random_range(0..deepest.min(self.layouts.len() + 2));
        self.spell_out(self.layouts.len().max(at + 2));
        let span = span(at, self.layouts.len(), rng);
        match rng.random_range(0..16) {
            0 => self.layouts.insert(at, self.candidate_layout(at as u32 + 1, setup, rng)),
            1 => drop(self.layouts.remove(at)),
            2 => self.layouts[at] = self.candidate_layout(at as u32 + 1, setup, rng),
            3 => {
                let layout = self.layouts[at].clone();
                self.layouts[span].fill(layout);
            }
            _ => {
                let edit = Edit::random(setup, rng);
                self.layouts[span].iter_mut().for_each(|layout| *layout = layout.edited(edit, n));
            }
        }
        self.layouts.truncate(deepest);
        while matches!(&self.layouts[..], [.., before, last] if before == last) {
            self.layouts.pop();
        }
    }
}

/// Some levels around `at`. A process stays hidden only if it keeps its place for many levels.
fn span(at: usize, levels: usize, rng: &mut Rng) -> Range<usize> {
    match rng.random_range(0..6) {
        0 | 1 => at..at + 1,
        2 => at..rng.random_range(at + 1..=levels),
        3 => 0..at + 1,
        _ => at..levels,
    }
}
