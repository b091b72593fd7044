//! Foretells the end of a run from levels that earlier evaluations have played.
//!
//! A run is *settled* once all processes are in the leader's begin round, with an estimate of at least n - 1. On
//! connected graphs every later broadcast then reaches everyone, and no error can arise. Building a level reads only
//! the begin round's graph and the order of the processes' IDs, since fresh IDs exceed all others. So a level that
//! starts with the same order and graph as one that was played under the judge takes as many rounds, and has the
//! same nodes. What depends on earlier levels is worked out anew: `CountFromView`, the number of red edges and the
//! size of IDs. If any of them might break a property, or a level is not in the cache, the run is played on.
//!
//! A settled level that is played needs the judge only once between its begin round and End. All processes accept the
//! same messages, so a difference between their VHTs would last, as would a false node, a cycle in `LevelGraph`, an
//! undefined step and a stall. The largest ID is sent again in the next begin round. That leaves `obs-list` and
//! `same-build`, under which every state is judged.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::shapes::Link;
use crate::collections::{FastMap, Shared};
use crate::protocol::{Counters, Estimate, Event, Phase, Rules, VhtLevel};
use crate::system::{Ending, Outcome, Property, Run, Setup};

pub struct LevelCache {
    /// The processes and links of all its levels together, at which it is emptied.
    capacity: usize,
    /// Whether the states inside a settled level may go unjudged.
    judges_whole_levels: bool,
    contents: Mutex<Contents>,
}

#[derive(Default)]
struct Contents {
    levels: FastMap<LevelStart, BuiltLevel>,
    size: usize,
}

/// For each process, the position of its node in the last finished level.
type Classes = Arc<[u32]>;

#[derive(PartialEq, Eq, Hash)]
struct LevelStart {
    estimate: Estimate,
    classes: Classes,
    links: Arc<[Link]>,
}

#[derive(Clone)]
struct BuiltLevel {
    level: Shared<VhtLevel>,
    classes: Classes,
    rounds: u64,
    fresh_ids: u64,
}

impl LevelCache {
    /// `None` unless the argument above covers `setup`. Switches and properties are listed, so that it covers no
    /// new one by default.
    pub fn new(setup: &Setup, capacity: usize) -> Option<Self> {
        use Property::*;
        let Rules { reset_ceiling, own_up, guesses, optimized, union, block, .. } = setup.rules;
        let rules = Rules { reset_ceiling, own_up, guesses, optimized, union, block, ..Rules::default() };
        let within_a_level = EstimateAgreement | PhaseAgreement | VhtAgreement | View | SameBuild | ObsList;
        let unchanged = EstimateBound | LeaderNeverErrs | Defined;
        let worked_out = Count | RedEdges | MessageSize | Termination;
        let is_judged = setup.applicable.is_subset(within_a_level | unchanged | worked_out);
        let judges_whole_levels =
            setup.applicable.is_disjoint(ObsList | SameBuild) && rules.block_length() == 1;
        (setup.is_connected() && rules == setup.rules && is_judged).then(|| Self {
            capacity,
            judges_whole_levels,
            contents: Mutex::default(),
        })
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn insert(&self, start: LevelStart, built: BuiltLevel) {
        let mut contents = self.contents();
        if contents.size > self.capacity {
            *contents = Contents::default();
        }
        let size = start.classes.len() + start.links.len();
        if contents.levels.insert(start, built).is_none() {
            contents.size += size;
        }
    }
}

/// Follows one run, whose begin rounds in a settled state are given by `links_of` their level.
pub struct Forecaster<'a, F> {
    cache: &'a LevelCache,
    links_of: F,
    /// The settled level that is being played, with the round and the `NextFreshID` at its start.
    building: Option<(LevelStart, u64, u64)>,
    /// The level at which the last forecast failed. Another is of no use until that one is finished.
    unknown_level: u32,
    counters: Counters,
}

impl<'a, F: Fn(u32) -> Arc<[Link]>> Forecaster<'a, F> {
    pub fn new(cache: &'a LevelCache, links_of: F) -> Self {
        Self { cache, links_of, building: None, unknown_level: 0, counters: Counters::default() }
    }

    /// Plays most of a settled level at once, if its begin round was the last step.
    pub fn hasten(&self, run: &mut Run) {
        let have_begun = || run.events().iter().all(|&event| event == Event::Began);
        if self.cache.judges_whole_levels && self.building.is_some() && have_begun() {
            run.play_until_end_is_proposed();
        }
    }

    /// Takes note of the state after a step, and gives the run's outcome if that is now known. Only its
    /// `message_bits` stays as it is so far.
    pub fn watch(&mut self, run: &Run) -> Option<Outcome> {
        if !matches!(run.events()[0], Event::Finished | Event::Reset) {
            return None;
        }
        let (leader, building) = (run.world().leader(), self.building.take());
        let (classes, ledger) = (settled_classes(run)?, leader.ledger());
        let (now, next_fresh_id) = (run.outcome().rounds, u64::from(ledger.next_fresh_id));
        if let Some((start, round, fresh_id)) = building {
            let (level, classes) = (ledger.levels.last()?.clone(), classes.clone());
            let built =
                BuiltLevel { level, classes, rounds: now - round, fresh_ids: next_fresh_id - fresh_id };
            self.cache.insert(start, built);
        }
        self.building = Some((self.start(run, classes.clone(), leader.level().0), now, next_fresh_id));
        if run.is_over() || leader.level().0 <= self.unknown_level {
            return None;
        }
        self.forecast(run, classes).inspect_err(|&level| self.unknown_level = level).ok()
    }

    fn start(&self, run: &Run, classes: Classes, level: u32) -> LevelStart {
        LevelStart { estimate: run.world().leader().estimate, classes, links: (self.links_of)(level) }
    }

    /// Fails with the first level that has to be played.
    fn forecast(&mut self, run: &Run, mut classes: Classes) -> Result<Outcome, u32> {
        let (setup, ledger, mut outcome) =
            (run.setup(), run.world().leader().ledger(), run.outcome().clone());
        let mut levels: Vec<_> = ledger.levels.iter().cloned().collect();
        let mut red_edges: usize = levels.iter().map(|level| level.red_edges()).sum();
        let mut next_fresh_id = u64::from(ledger.next_fresh_id);
        while outcome.ending.is_none() {
            let number = levels.len() as u32;
            let start = self.start(run, classes, number);
            let built = self.cache.contents().levels.get(&start).cloned().ok_or(number)?;
            classes = built.classes;
            outcome.rounds += built.rounds;
            if number as usize > outcome.finished.len() {
                outcome.finished.push(outcome.rounds);
            }
            red_edges += built.level.red_edges();
            next_fresh_id += built.fresh_ids;
            if red_edges > setup.red_edge_bound(levels.len()) || next_fresh_id >> setup.number_bits() > 0 {
                return Err(number);
            }
            let own = std::slice::from_ref(&built.level.nodes[classes[0] as usize]);
            let view: Vec<_> = levels.iter().map(|level| level.nodes.as_slice()).chain([own]).collect();
            outcome.output =
                self.counters.count_from_view(&view, &setup.rules).and_then(|answer| answer.count);
            outcome.ending = match outcome.output {
                Some(count) if count as usize == setup.n => Some(Ending::Output),
                None if number < setup.answering_level() => {
                    setup.bounds.levels.is_some_and(|bound| number >= bound).then_some(Ending::LevelBound)
                }
                _ => return Err(number),
            };
            levels.push(built.level);
        }
        Ok(outcome)
    }
}

/// `None` unless the run is settled, or has just ended from a settled state.
fn settled_classes(run: &Run) -> Option<Classes> {
    let leader = run.world().leader();
    if (leader.estimate.0 as usize + 1) < run.setup().n || !run.outcome().violations.is_empty() {
        return None;
    }
    let class = |process: &crate::protocol::Process| {
        let is_between_levels = matches!(process.phase, Phase::Begin | Phase::Output(_));
        let position = leader.ledger().last_level().position(process.id());
        position.filter(|_| is_between_levels).map(|position| position as u32)
    };
    run.world().processes().map(class).collect()
}
