//! Walks to ever deeper levels, so that shallow bugs are found first and a check that is cut short has
//! still covered something. Each walk is only as precise about the leader's answer as it has to be.

use std::time::Instant;

use enumset::enum_set;
use serde::{Deserialize, Serialize};

use super::classes::{ClassId, Classes};
use super::classify::classify;
use super::concretise::concretise;
use super::extremes::Extreme;
use super::history::{Histories, Precision};
use super::routes::RouteTable;
use super::space::{Mode, Space};
use super::summary::{OF_ANSWERS, Summary};
use super::walk::{Path, Walk};
use super::witness::Witnesses;
use crate::budget::Stop;
use crate::check::job::{Between, Conclusion, Covered, Findings};
use crate::check::verdict::{is_counterexample, play_unreduced};
use crate::network::Network;
use crate::system::{Ending, Properties, Property, World};

/// While each walk is this many times the last, all the earlier ones together cost little.
const WORTHWHILE_GROWTH: u64 = 3;
const SMALL_WALK: u64 = 1000;
/// A violation that has been found is not held back longer than this for a shorter one on deeper levels.
const VERTICES_FOR_SHORTER: u64 = 20_000;
/// Once the verdict is known, no more is spent on the exact worst case.
const STEPS_FOR_WORST_CASE: u64 = 500_000_000;
/// Beyond this, turning a path into graphs is too slow to be left until the check is stopped.
const STATES_OF_A_QUICK_PATH: u64 = 1_000_000;
/// These may speak of the leader's answer.
const ABOUT_ANSWER: Properties =
    enum_set!(OF_ANSWERS | Property::Termination | Property::Invariant | Property::Reach);
/// The last two fail in a run that goes on for ever, whatever classes it enters.
const NEED_ANSWER: Properties = enum_set!(ABOUT_ANSWER | Property::RedEdges | Property::MessageSize);

pub enum Turn {
    Unfinished,
    Concluded(Box<Findings>),
    /// An assumption of layering has failed.
    Unsupported,
}

/// Where a check stands, besides its classes. Only the build of mc that saved it reads it again.
#[derive(Serialize, Deserialize)]
pub struct Cursor {
    starts: Vec<ClassId>,
    walk: Walk,
    histories: Histories,
    /// The vertices and the classes of the walk before.
    previous: (u64, usize),
    /// Lesser ones have failed to give the answer.
    least_precision: Precision,
    /// An exact walk has been given up.
    has_too_many_histories: bool,
    witnesses: Witnesses,
    /// No run has more rounds.
    upper_bound: Option<u64>,
    /// A pass, of which only the worst case is still open.
    pass: Option<Summary>,
    /// The shortest violation so far, and its rounds.
    violation: Option<(u32, Path)>,
}

impl Cursor {
    pub fn new(space: &Space, classes: &mut Classes) -> Option<Self> {
        let start = |world| Some(classes.add(classify(world, space)?.world));
        let starts: Vec<ClassId> =
            space.job.start_worlds(World::new).into_iter().map(start).collect::<Option<_>>()?;
        let mut cursor = Self {
            walk: Walk::new(space, &starts, 1, u32::MAX),
            starts,
            histories: Histories::new(Precision::Blind),
            previous: (0, 0),
            least_precision: if space.foresees() { Precision::Blind } else { Precision::Exact },
            has_too_many_histories: false,
            witnesses: Witnesses::default(),
            upper_bound: None,
            pass: None,
            violation: None,
        };
        cursor.set_out(
            space,
            1 + space.job.opened.as_ref().map_or(0, |opened| opened.outcome.finished.len() as u32),
        );
        Some(cursor)
    }

    /// Begins a walk. Wherever that is cheap, an answer that is asked about is counted and not only foreseen.
    fn set_out(&mut self, space: &Space, levels: u32) {
        self.walk = Walk::new(space, &self.starts, levels, self.shortest_violation());
        let mut precision = self.least_precision;
        let is_asked = !space.job.selected.is_disjoint(ABOUT_ANSWER);
        if precision < Precision::Exact
            && levels > space.silent_levels()
            && is_asked
            && !self.has_too_many_histories
        {
            (precision, self.walk.most_steps) = (Precision::Exact, space.job.counting_steps);
        } else if precision == Precision::Exact && self.pass.is_some() {
            self.walk.most_steps = STEPS_FOR_WORST_CASE;
        }
        if precision != self.histories.precision {
            self.histories = Histories::new(precision);
        }
    }

    fn shortest_violation(&self) -> u32 {
        self.violation.as_ref().map_or(u32::MAX, |violation| violation.0)
    }
}

pub struct Deepening<'a> {
    pub space: &'a Space<'a>,
    pub classes: &'a mut Classes,
    pub table: &'a mut RouteTable,
    pub covered: &'a mut Vec<Covered>,
    pub cursor: &'a mut Cursor,
}

impl Deepening<'_> {
    /// Works on until about `pause`, or until the budget is spent.
    pub fn advance(&mut self, pause: Instant) -> Turn {
        let Cursor { walk, histories, .. } = self.cursor;
        let is_over = walk.advance(self.space, self.classes, self.table, histories, pause);
        self.note_violation();
        let (walk, levels) = (&self.cursor.walk, self.cursor.walk.frontier.levels);
        let is_last = levels >= self.last_level() || !walk.ends.reached_bound;
        if walk.ends.unsupported.is_some_and(|reach| reach.fewest.0 < self.cursor.shortest_violation()) {
            self.refine()
        } else if walk.is_given_up() {
            self.cursor.has_too_many_histories = true;
            self.report_pass().map_or_else(|| self.walk_to(levels), concluded)
        } else if !is_over {
            Turn::Unfinished
        } else if self.cursor.violation.is_none() {
            self.take_stock(is_last).unwrap_or_else(|| self.refine())
        } else if is_last || walk.vertices() > VERTICES_FOR_SHORTER && !self.space.job.needs_earliest {
            self.report_violation(is_last).map_or_else(|| self.refine(), concluded)
        } else {
            self.walk_to(levels + 1)
        }
    }

    /// What can be said of a check that has to stop.
    pub fn cut_short(&mut self, stop: Stop) -> Findings {
        self.report_violation(false).or_else(|| self.report_pass()).unwrap_or_else(|| {
            let mut findings = self.findings(Conclusion::CutShort(stop.to_string()), self.summary());
            findings.effort.states = findings.effort.states.max(self.space.job.progress.read().0);
            Findings { between: self.between(), ..findings }
        })
    }

    fn last_level(&self) -> u32 {
        self.space.job.setup.bounds.levels.unwrap_or(u32::MAX)
    }

    /// Whether the walk in hand has only real runs.
    fn is_exact(&self) -> bool {
        let Cursor { histories, walk, .. } = &self.cursor;
        histories.precision == Precision::Exact || walk.frontier.levels <= self.space.silent_levels()
    }

    fn walk_to(&mut self, levels: u32) -> Turn {
        self.cursor.set_out(self.space, levels);
        Turn::Unfinished
    }

    /// Walks again with more precision, if there is any.
    fn refine(&mut self) -> Turn {
        if self.is_exact() {
            return Turn::Unsupported;
        }
        let is_blind = self.cursor.histories.precision == Precision::Blind;
        self.cursor.least_precision = if is_blind { Precision::Deadlines } else { Precision::Exact };
        self.cursor.violation = None;
        self.walk_to(self.cursor.walk.frontier.levels)
    }

    /// After a walk without a violation. `None` if it has not shown enough.
    fn take_stock(&mut self, is_last: bool) -> Option<Turn> {
        let summary = Some(self.summary()).filter(|summary| summary.forgotten_bounds_hold)?;
        let (levels, (rounds, last)) = (self.cursor.walk.frontier.levels, self.cursor.walk.ends.longest()?);
        let (rounds, path) =
            (u64::from(rounds), self.cursor.walk.path_to(self.classes, last, Extreme::Longest));
        if is_last && self.is_exact() {
            let network = concretise(self.space, self.classes, path[0].0, &path, Extreme::Longest)?;
            let is_whole = network.rounds() == rounds;
            return is_whole.then(|| concluded(self.findings(Conclusion::Explored(network), summary)));
        }
        if self.is_exact() {
            self.cursor.witnesses.trust(&summary);
        }
        let is_attained = if self.is_exact() && summary.effort.states < STATES_OF_A_QUICK_PATH {
            self.cursor.witnesses.unplayed = Some(path);
            true
        } else {
            self.play(&path).is_some_and(|network| self.is_whole_run(&network))
        };
        if is_last {
            return self.settle(summary, rounds, is_attained);
        }
        let is_deeper = self.covered.last().is_none_or(|covered| covered.levels < levels);
        if is_attained && is_deeper && !summary.endings.contains(&Ending::Stalled) {
            self.covered.push(Covered { levels, worst_rounds: rounds });
        }
        let size = (self.cursor.walk.vertices(), self.cursor.walk.entered.len());
        let (vertices, classes) = std::mem::replace(&mut self.cursor.previous, size);
        let is_counting = self.cursor.histories.precision == Precision::Exact;
        let has_grown = size.1 > classes
            || is_counting && (size.0 < SMALL_WALK || size.0 >= WORTHWHILE_GROWTH * vertices);
        Some(self.walk_to(if has_grown { levels + 1 } else { self.last_level() }))
    }

    /// After a last walk that had all real runs and more. `None` unless real runs bear out all that it found.
    fn settle(&mut self, summary: Summary, rounds: u64, is_attained: bool) -> Option<Turn> {
        let walk = &self.cursor.walk;
        let needs_answer =
            !self.space.job.selected.is_disjoint(NEED_ANSWER) || self.space.setup.rules.simultaneous;
        if walk.ends.unanswered.is_none() {
            self.cursor.upper_bound = Some(self.cursor.upper_bound.map_or(rounds, |known| known.min(rounds)));
        } else if needs_answer || !walk.is_closed(self.classes) {
            return None;
        }
        // The densest graphs tend to bring the earliest answer.
        self.play(&Path::new());
        for (ending, reach) in self.cursor.walk.ends.complete.clone() {
            if !self.cursor.witnesses.has_seen(ending) {
                self.play(&self.cursor.walk.path_to(self.classes, reach.most.1, Extreme::Longest));
            }
        }
        self.cursor.pass = Some(Some(summary).filter(|summary| self.cursor.witnesses.bear_out(summary))?);
        (is_attained && self.cursor.upper_bound.is_some()).then(|| self.report_pass().map(concluded))?
    }

    /// Whether the leader lets a run last for all of `network`, and no longer, under the bound of the walk in hand.
    fn is_whole_run(&self, network: &Network) -> bool {
        let mut setup = self.space.job.setup.clone();
        setup.bounds.levels = Some(self.cursor.walk.frontier.levels);
        let run = play_unreduced(&setup, network);
        run.is_over() && run.outcome().rounds == network.rounds()
    }

    fn play(&mut self, path: &Path) -> Option<Network> {
        self.cursor.witnesses.play(self.space, self.classes, self.cursor.starts[0], path)
    }

    fn between(&mut self) -> Option<Between> {
        let longest = self.cursor.witnesses.longest(self.space, self.classes, self.cursor.starts[0])?;
        Some(Between { longest, upper_bound: self.cursor.upper_bound })
    }

    fn report_pass(&mut self) -> Option<Findings> {
        let pass = self.cursor.pass.clone().filter(|_| self.cursor.walk.ends.violation.is_none());
        let (summary, between) = (pass?, self.between()?);
        let findings = self.findings(Conclusion::Explored(between.longest.clone()), summary);
        let is_open = between.upper_bound != Some(between.longest.rounds());
        Some(Findings { between: is_open.then_some(between), answers_foreseen: true, ..findings })
    }

    fn note_violation(&mut self) {
        let (known, walk) = (self.cursor.shortest_violation(), &self.cursor.walk);
        let found = walk.ends.violation.map(|reach| reach.fewest);
        if let Some((rounds, last)) = found.filter(|&(rounds, last)| rounds < known && walk.has_visited(last))
        {
            self.cursor.violation = Some((rounds, walk.path_to(self.classes, last, Extreme::Shortest)));
        }
    }

    fn report_violation(&self, shortest: bool) -> Option<Findings> {
        let (job, path) = (self.space.job, &self.cursor.violation.as_ref()?.1);
        let network = concretise(self.space, self.classes, path[0].0, path, Extreme::Shortest)?;
        // The leader might have answered before the breach.
        let is_real = is_counterexample(job, &network, &play_unreduced(&job.setup, &network));
        is_real.then(|| self.findings(Conclusion::Violated { network, shortest }, self.summary()))
    }

    fn summary(&self) -> Summary {
        Summary::of(&self.cursor.walk, self.cursor.histories.precision, self.space, self.classes)
    }

    fn findings(
        &self,
        conclusion: Conclusion,
        Summary { observed, endings, effort, .. }: Summary,
    ) -> Findings {
        let (bits_are_bound, covered) = (self.space.mode == Mode::Layered, self.covered.clone());
        let answers_foreseen = match conclusion {
            Conclusion::Explored(_) => self.cursor.histories.precision != Precision::Exact,
            Conclusion::CutShort(_) => self.space.foresees() && !covered.is_empty(),
            Conclusion::Violated { .. } => false,
        };
        Findings {
            observed,
            bits_are_bound,
            endings,
            effort,
            covered,
            answers_foreseen,
            ..Findings::of(conclusion)
        }
    }
}

fn concluded(findings: Findings) -> Turn {
    Turn::Concluded(Box::new(findings))
}
