//! Follows the routes out of a place of the walk, counting for the leader where a level is finished.

use std::sync::atomic::Ordering;

use smallvec::SmallVec;

use super::classes::{Classes, Finished, Route, ShapeId, Target};
use super::expand::Exit;
use super::extremes::{Extremes, merge_into};
use super::frontier::{Ends, Frontier, Link, Place, Stage};
use super::history::History;
use super::space::Space;
use crate::check::reduction::Reduction;
use crate::history::{Counter, Node};
use crate::protocol::{Counters, Label};
use crate::system::{Ending, Property, property};

pub struct Visitor<'a> {
    space: &'a Space<'a>,
    classes: &'a Classes,
    frontier: &'a Frontier,
    stage: Stage,
    counter: Counter,
    counters: Counters,
    pub ends: Ends,
}

impl<'a> Visitor<'a> {
    pub fn new(space: &'a Space<'a>, classes: &'a Classes, frontier: &'a Frontier, stage: Stage) -> Self {
        Self {
            space,
            classes,
            frontier,
            stage,
            counter: Counter::default(),
            counters: Counters::default(),
            ends: Ends::default(),
        }
    }

    pub fn visit(&mut self, place: &Place, reach: &Extremes<u32>) {
        let along = |rounds: &Extremes<Route>| reach.then(rounds, |place, route| Link { place, route });
        let routes = self.classes.routes(place.class);
        for (exit, rounds) in &routes.others {
            match *exit {
                Exit::Reset { class, kept } => {
                    self.enter(place, None, Target { class, kept, resets: true }, &along(rounds))
                }
                Exit::End(ending) => self.ends.end(ending, &along(rounds)),
                Exit::Violation => merge_into(&mut self.ends.violation, &along(rounds)),
                Exit::Unsupported | Exit::Finish { .. } => {
                    merge_into(&mut self.ends.unsupported, &along(rounds))
                }
            }
        }
        let mut counted: Option<(ShapeId, Counted)> = None;
        for (finished, branch) in &routes.finishes {
            let Some(finish) = branch.finish.as_ref().map(along) else { continue };
            let mut history = None;
            if let Some(Finished { leader, level }) = *finished {
                counted.take_if(|(known, _)| *known != leader);
                match &counted.get_or_insert_with(|| (leader, self.count(place, leader))).1 {
                    Counted::Unknown(advanced) => history = Some((advanced, level)),
                    Counted::Right => {
                        self.ends.end(Ending::Output, &finish);
                        branch
                            .fails_by_answering
                            .inspect(|rounds| merge_into(&mut self.ends.violation, &along(rounds)));
                    }
                    Counted::Breaks(property) => self.breach(*property, &finish),
                    Counted::NotAView => merge_into(&mut self.ends.unsupported, &finish),
                }
                if history.is_none() {
                    continue;
                }
            }
            if self.stage.1 >= self.frontier.levels {
                self.ends.end(Ending::LevelBound, &finish);
                self.ends.reached_bound |= finish.fewest.0 + 1 < self.frontier.cutoff;
                continue;
            }
            if !branch.continued.load(Ordering::Relaxed) {
                branch.continued.store(true, Ordering::Relaxed);
            }
            let history = history.map(|(advanced, level)| advanced.with_level(level));
            branch
                .hops
                .iter()
                .for_each(|(target, rounds)| self.enter(place, history.as_ref(), *target, &along(rounds)));
        }
    }

    /// Does the leader's counting, and the judging that goes with it, in a layered walk.
    fn count(&mut self, place: &Place, leader: ShapeId) -> Counted {
        let (setup, shape) = (&self.space.job.setup, |id| self.classes.shape(id));
        let n = setup.n as u32;
        let Some(last) = place.histories.last() else { return Counted::NotAView };
        let (count, advanced) = if self.space.job.reductions.contains(Reduction::ShortenedHistories) {
            let Ok((cut, advanced)) = last.advance(shape(leader), shape, n, &mut self.counter) else {
                return Counted::NotAView;
            };
            (cut.and_then(|cut| setup.rules.counting.decide(cut)), advanced)
        } else {
            let (level_zero, (finished, advanced)) = (Label::plain_level_zero(), last.advance_whole());
            let below = finished.iter().chain([&leader]).map(|&id| shape(id));
            let levels: SmallVec<[&[Node]; 20]> = std::iter::once(&level_zero[..]).chain(below).collect();
            (self.counters.count_from_view(&levels, &setup.rules).and_then(|answer| answer.count), advanced)
        };
        match count {
            Some(count) if count == n => Counted::Right,
            Some(_) => Counted::Breaks(Property::Count),
            None if self.stage.1 >= setup.answering_level() => Counted::Breaks(Property::Termination),
            None => Counted::Unknown(advanced),
        }
    }

    /// A violation that only the walk can see. If it is not selected, the flat engine knows how to go on.
    fn breach(&mut self, property: Property, reach: &Extremes<Link>) {
        let selected = self.space.job.selected.contains(property);
        merge_into(if selected { &mut self.ends.violation } else { &mut self.ends.unsupported }, reach);
    }

    fn enter(&mut self, from: &Place, finished: Option<&History>, target: Target, reach: &Extremes<Link>) {
        let levels = from.histories.iter().chain(finished).enumerate();
        let histories: SmallVec<_> =
            levels.filter(|(depth, _)| target.kept >> depth & 1 == 1).map(|(_, kept)| kept.clone()).collect();
        let level = histories.last().map_or_else(
            || self.classes.world(target.class).leader().level().0,
            |last: &History| u32::from(last.level) + 1,
        );
        let resets = self.stage.0 + u32::from(target.resets);
        if resets > property::most_resets(&self.space.setup) {
            return self.breach(Property::Termination, reach);
        }
        self.frontier.insert((resets, level), Place { class: target.class, histories }, reach);
    }
}

enum Counted {
    Unknown(History),
    Right,
    Breaks(Property),
    NotAView,
}
