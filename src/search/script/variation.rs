//! Where new scripts come from: founders, mutation and crossover.

use std::ops::Range;

use rand::RngExt;
use rand::seq::{IndexedMutRandom, IndexedRandom};

use super::decisions::Script;
use super::forced_reset::{Extent, ForcedReset};
use super::layout::{Edit, Layout};
use crate::search::instance::Instance;
use crate::search::rng::Rng;
use crate::system::Setup;

/// Divided by n, the share of mutations that are fine moves. They gain a few rounds, which only small runs notice.
const FINE_SHARE: f64 = 2.0;

impl Script {
    /// Every begin round is a path from the leader.
    pub fn of_paths(setup: &Setup) -> Self {
        let resets = vec![ForcedReset::after_first_level(setup.n); Self::short_estimates(setup)];
        Self { layouts: vec![Layout::comet(setup.n, setup.n)], resets, keeps_first_error: false }
    }

    /// An opening, then a comet whose tail grows at its root until it is a path.
    ///
    /// A guess is exact unless its class splits. So while the hub's neighbours lose a process to the tail in
    /// every level, nobody is counted; and along the final path, counting gains only one process a level.
    pub fn founder(instance: &Instance, rng: &mut Rng) -> Self {
        let (n, mut script) = (instance.setup().n, Self::of_paths(instance.setup()));
        let first_tail;
        (script.layouts, first_tail) = if rng.random() {
            (vec![Layout::comet(n, 1), Layout::fork(n)], 3)
        } else {
            let opening = (0..rng.random_range(0..=3)).map(|_| Layout::random(instance, rng)).collect();
            (opening, rng.random_range(1..=n))
        };
        let tails = (first_tail..n).step_by(rng.random_range(1..=2)).chain([n]);
        script.layouts.extend(tails.map(|tail| Layout::comet(n, tail)));
        script.layouts.truncate(Self::deepest_level(instance.setup()));
        if instance.fine_moves {
            script.time_resets(instance.setup(), rng);
        }
        for forced in &mut script.resets {
            while rng.random_bool(0.3) {
                forced.mutate(instance, rng);
            }
        }
        script
    }

    /// Times all resets together, since a change to one of them seldom pays by itself.
    fn time_resets(&mut self, setup: &Setup, rng: &mut Rng) {
        let (n, count) = (setup.n, self.resets.len());
        if count == 0 {
            return;
        }
        let (early, late) = (ForcedReset::after_first_level(n), ForcedReset::at_last_moment(n));
        self.resets.fill(early);
        self.resets[0].levels_before = Extent::Exactly([0, 0, 0, 1, 1, 2][rng.random_range(0..6)]);
        // Levels that are built at a small estimate are cheap, so waiting pays only if they are lost or the run ends.
        let waiting_can_pay = setup.rules.reset_ceiling || setup.bounds != Default::default();
        match rng.random_range(0..6) {
            // Whoever misses this reset owns up in the next, and every level is lost.
            2 | 4 if setup.rules.own_up && count > 1 => {
                self.resets[count - 2] = ForcedReset { slow_reset: true, ..late }
            }
            0..=2 if waiting_can_pay => self.resets[rng.random_range(0..count)..].fill(late),
            4 | 5 if setup.rules.optimized => {
                self.resets[..=rng.random_range(0..count)].fill(ForcedReset::at_once(n))
            }
            3 => self.resets[rng.random_range(0..count)].slow_reset = true,
            _ => {}
        }
        if !setup.is_connected() {
            self.resets.iter_mut().for_each(|forced| forced.hiding = Extent::Utmost);
        }
        self.keeps_first_error = rng.random_bool(0.3);
    }

    pub fn mutated(mut self, instance: &Instance, rng: &mut Rng) -> Self {
        loop {
            if instance.fine_moves && rng.random_bool((FINE_SHARE / instance.setup().n as f64).min(0.4)) {
                self.refine(instance, rng);
            } else {
                match self.resets.choose_mut(rng).filter(|_| rng.random_bool(0.25)) {
                    Some(forced) => forced.mutate(instance, rng),
                    None => self.mutate_layouts(instance, rng),
                }
            }
            if rng.random_bool(0.6) {
                return self;
            }
        }
    }

    fn refine(&mut self, instance: &Instance, rng: &mut Rng) {
        let level =
            rng.random_range(1..=Self::deepest_level(instance.setup()).min(self.layouts.len() + 2)) as u32;
        let layout = self.layout(level).clone();
        let other = self.resets.choose(rng).cloned();
        match (rng.random_range(0..32), self.resets.choose_mut(rng).zip(other)) {
            (_, None) => self.mutate_layouts(instance, rng),
            (0, _) => self.keeps_first_error ^= true,
            (1 | 2, _) => self.time_resets(instance.setup(), rng),
            (3 | 4, Some((forced, other))) => *forced = other,
            (_, Some((forced, _))) => forced.refine((level, &layout), instance, rng),
        }
    }

    /// The early levels of one parent and the later ones of the other, with each reset from either.
    pub fn crossed(&self, other: &Self, rng: &mut Rng) -> Self {
        let cut = rng.random_range(0..=self.layouts.len().min(other.layouts.len()));
        let pairs = self.resets.iter().zip(&other.resets);
        Self {
            layouts: [&self.layouts[..cut], &other.layouts[cut..]].concat(),
            resets: pairs.map(|(own, others)| if rng.random() { own } else { others }.clone()).collect(),
            keeps_first_error: self.keeps_first_error,
        }
    }

    /// A graph that might do for `level`, in place of the one that it has.
    pub fn candidate_layout(&self, level: u32, instance: &Instance, rng: &mut Rng) -> Layout {
        let n = instance.setup().n;
        match rng.random_range(0..8) {
            0 | 1 => Layout::random(instance, rng),
            2 => Layout::comet(n, rng.random_range(1..=n)),
            _ => self.layout(level).edited(Edit::random(instance, rng), instance),
        }
    }

    fn mutate_layouts(&mut self, instance: &Instance, rng: &mut Rng) {
        let deepest = Self::deepest_level(instance.setup());
        let at = rng.random_range(0..deepest.min(self.layouts.len() + 2));
        self.spell_out(self.layouts.len().max(at + 2));
        let span = span(at, self.layouts.len(), rng);
        match rng.random_range(0..16) {
            0 => self.layouts.insert(at, self.candidate_layout(at as u32 + 1, instance, rng)),
            1 => drop(self.layouts.remove(at)),
            2 => self.layouts[at] = self.candidate_layout(at as u32 + 1, instance, rng),
            3 => {
                let layout = self.layouts[at].clone();
                self.layouts[span].fill(layout);
            }
            _ => {
                let edit = Edit::random(instance, rng);
                self.layouts[span].iter_mut().for_each(|layout| *layout = layout.edited(edit, instance));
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
