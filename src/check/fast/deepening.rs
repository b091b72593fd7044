//! Walks to ever deeper levels, so that shallow bugs are found first and a check that is cut short has
//! still covered something.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::abstraction::classify;
use super::classes::{ClassId, Classes};
use super::concretise::concretise;
use super::expand::Growth;
use super::extremes::Extreme;
use super::frontier::Link;
use super::space::{Mode, Space};
use super::walk::Walk;
use crate::budget::Stop;
use crate::check::job::{Conclusion, Covered, Effort, Findings};
use crate::check::verdict::{is_counterexample, play_unreduced};
use crate::protocol::{Id, Message, Proposal};
use crate::system::judge::Observed;
use crate::system::{Ending, Property, World};

/// While each walk is this many times the last, all the earlier ones together cost little.
const WORTHWHILE_GROWTH: u64 = 3;
const SMALL_WALK: u64 = 1000;
/// A violation that has been found is not held back longer than this for a shorter one on deeper levels.
const PLACES_FOR_SHORTER: u64 = 20_000;

pub enum Turn {
    Unfinished,
    Concluded(Findings),
    /// An assumption of layering has failed.
    Unsupported,
}

/// The whole state of a check, as a checkpoint stores it.
#[derive(Serialize, Deserialize)]
pub struct Deepening {
    pub mode: Mode,
    classes: Classes,
    starts: Vec<ClassId>,
    walk: Walk,
    previous_places: u64,
    covered: Vec<Covered>,
    /// The shortest violation so far: its rounds, and its classes and exits.
    violation: Option<(u32, Vec<(ClassId, u32)>)>,
}

impl Deepening {
    pub fn new(space: &Space) -> Option<Self> {
        let mut classes = Classes::default();
        let start = |world| Some(classes.add(classify(world, space.mode)?.world));
        let starts: Vec<ClassId> =
            space.job.start_worlds(World::new).into_iter().map(start).collect::<Option<_>>()?;
        let finished = space.job.opened.as_ref().map_or(0, |opened| opened.outcome.finished.len() as u32);
        let walk = Walk::new(space, &starts, finished + 1, u32::MAX);
        Some(Self {
            mode: space.mode,
            classes,
            starts,
            walk,
            previous_places: 0,
            covered: Vec::new(),
            violation: None,
        })
    }

    /// Works on until about `pause`, or until the budget is spent.
    pub fn advance(&mut self, space: &Space, pause: Instant) -> Turn {
        let is_over = self.walk.advance(space, &mut self.classes, pause);
        self.note_violation();
        let shortest = self.violation.as_ref().map_or(u32::MAX, |violation| violation.0);
        let (levels, last_level) =
            (self.walk.frontier.levels, space.job.setup.bounds.levels.unwrap_or(u32::MAX));
        let is_last = levels >= last_level || !self.walk.ends.reached_bound;
        let concluded = |findings: Option<Findings>| findings.map_or(Turn::Unsupported, Turn::Concluded);
        if self.walk.ends.unsupported.is_some_and(|reach| reach.fewest.0 < shortest) {
            return Turn::Unsupported;
        } else if !is_over {
            return Turn::Unfinished;
        } else if self.violation.is_some() {
            if is_last || self.walk.places() > PLACES_FOR_SHORTER && !space.job.needs_earliest {
                return concluded(self.report_violation(space, is_last));
            }
            self.walk = Walk::new(space, &self.starts, levels + 1, shortest);
            return Turn::Unfinished;
        }
        let Some(longest) = self.walk.ends.complete.filter(|_| self.forgotten_bounds_hold(space)) else {
            return Turn::Unsupported;
        };
        if is_last {
            return concluded(self.report_worst_case(space, longest.most));
        }
        if !self.walk.ends.endings.contains(&Ending::Stalled) {
            self.covered.push(Covered { levels, worst_rounds: u64::from(longest.most.0) });
        }
        let places = self.walk.places();
        let step_by_step = places < SMALL_WALK || places >= WORTHWHILE_GROWTH * self.previous_places;
        self.previous_places = places;
        self.walk =
            Walk::new(space, &self.starts, if step_by_step { levels + 1 } else { last_level }, u32::MAX);
        Turn::Unfinished
    }

    /// What can be said of a check that has to stop.
    pub fn cut_short(&self, space: &Space, stop: Stop) -> Findings {
        self.report_violation(space, false)
            .unwrap_or_else(|| self.findings(space, Conclusion::CutShort(stop.to_string())))
    }

    fn report_worst_case(&self, space: &Space, (rounds, last): (u32, Link)) -> Option<Findings> {
        let exits = self.walk.exits_to(&self.classes, last, Extreme::Longest);
        let network = concretise(space, &self.classes, &exits, Extreme::Longest)?;
        (network.rounds() == u64::from(rounds)).then(|| self.findings(space, Conclusion::Explored(network)))
    }

    fn note_violation(&mut self) {
        let known = self.violation.as_ref().map_or(u32::MAX, |violation| violation.0);
        let found = self.walk.ends.violation.map(|reach| reach.fewest);
        if let Some((rounds, last)) =
            found.filter(|&(rounds, last)| rounds < known && self.walk.has_visited(last))
        {
            self.violation = Some((rounds, self.walk.exits_to(&self.classes, last, Extreme::Shortest)));
        }
    }

    fn report_violation(&self, space: &Space, shortest: bool) -> Option<Findings> {
        let network = concretise(space, &self.classes, &self.violation.as_ref()?.1, Extreme::Shortest)?;
        // A layered class cannot know that the leader would have answered just before the breach.
        let is_real = is_counterexample(space.job, &network, &play_unreduced(&space.job.setup, &network));
        is_real.then(|| self.findings(space, Conclusion::Violated { network, shortest }))
    }

    fn growth(&self) -> Growth {
        let mut growth = Growth::default();
        self.walk.entered.iter().for_each(|&class| growth.absorb(self.classes.expansion(class).growth));
        growth
    }

    /// A message at least as large as any of a layered walk, where real IDs and levels are not known.
    fn largest_message(&self) -> Message {
        let largest_id = Id(1 + self.growth().fresh_ids * self.walk.deepest);
        Message::Proposal(Proposal::Edge(largest_id, largest_id, 1))
    }

    /// Layered classes judge only the level in hand. Even if every level were the worst, the sums must fit.
    fn forgotten_bounds_hold(&self, space: &Space) -> bool {
        let (setup, per_level) = (&space.setup, self.growth().red_edges);
        let edges_fit =
            (1..=self.walk.deepest as usize).all(|levels| per_level * levels <= setup.red_edge_bound(levels));
        let numbers_fit = u64::from(self.largest_message().size().largest_number) >> setup.number_bits() == 0;
        space.mode == Mode::Flat || edges_fit && numbers_fit
    }

    fn findings(&self, space: &Space, conclusion: Conclusion) -> Findings {
        let (mut observed, mut effort) = (Observed::default(), Effort::default());
        for &class in &self.walk.entered {
            let expansion = self.classes.expansion(class);
            observed.absorb(expansion.observed);
            effort.states += expansion.states;
            effort.classes += 1;
        }
        let (layered, endings) = (space.mode == Mode::Layered, self.walk.ends.endings.clone());
        if layered {
            effort.histories = self.walk.places();
            observed.message_bits = observed.message_bits.max(self.largest_message().size().bits);
            if endings.contains(&Ending::Output) {
                observed.exercised.insert(Property::Count);
            }
        }
        if matches!(conclusion, Conclusion::CutShort(_)) {
            effort.states = effort.states.max(space.job.progress.read().0);
        }
        Findings {
            conclusion,
            observed,
            bits_are_bound: layered,
            endings,
            effort,
            covered: self.covered.clone(),
        }
    }
}
