//! Follows the routes out of vertices of the walk, counting for the leader where a level is finished.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::abstraction::Kept;
use super::classes::{ClassId, Classes};
use super::expand::Exit;
use super::extremes::{Extremes, merge_into};
use super::frontier::{Ends, Frontier, HistoryList, Link, Reached, Stage, Vertex};
use super::history::{Counted, Histories, History, PastId, Precision};
use super::journals::is_at_stub;
use super::routes::{Branch, Route, RouteTable, Routes, Target};
use super::space::{Mode, Space};
use crate::budget::Stop;
use crate::collections::{FastHasher, Interner};
use crate::system::{Ending, Property, property};

pub struct Visitor<'a> {
    pub space: &'a Space<'a>,
    pub classes: &'a Classes,
    pub table: &'a RouteTable,
    pub stage: Stage,
    pub frontier: &'a mut Frontier,
    pub ends: &'a mut Ends,
    pub entered: &'a mut BTreeSet<ClassId>,
    /// A measure of the work done, which no cache changes.
    pub steps: &'a mut u64,
}

/// The histories and the anchor of a vertex.
type Carried = (HistoryList, Option<u32>);

/// A vertex from which runs go on through a branch.
struct Onward {
    reach: Extremes<u32>,
    /// The number of the list of its histories that can still be kept.
    older: u32,
    past: PastId,
}

fn along(reach: &Extremes<u32>, rounds: &Extremes<Route>) -> Extremes<Link> {
    reach.then(rounds, |vertex, route| Link { vertex, route })
}

fn last_past(vertex: &Vertex) -> PastId {
    vertex.histories.last().map_or(Histories::UNBUILT, |last| last.past)
}

impl Visitor<'_> {
    /// Visits `vertices` of one class, numbered from `first`. After a stop nothing has been done.
    pub fn visit(&mut self, histories: &mut Histories, vertices: &[Reached], first: u32) -> Result<(), Stop> {
        let routes = self.table.routes(vertices[0].0.class);
        let key = (routes.groups, self.stage.1 < self.frontier.levels);
        let counts = self.space.mode == Mode::Layered && !routes.branches.is_empty();
        if counts {
            let pasts = vertices.iter().map(|(vertex, _)| last_past(vertex));
            histories.prepare(self.space, pasts, self.table.groups(routes), key)?;
        }
        let mut older_lists = Interner::<Carried>::default();
        let mut onward: Vec<Vec<Onward>> = routes.branches.iter().map(|_| Vec::new()).collect();
        for (number, (vertex, reach)) in (first..).zip(vertices) {
            let (reach, past) = (reach.step(0, number), last_past(vertex));
            let again =
                routes.again.map(|class| Vertex { class, histories: vertex.histories.clone(), anchor: None });
            let anchor =
                again.map(|again| self.frontier.anchors.insert_full(again).0 as u32).or(vertex.anchor);
            let carried = (vertex.histories.clone(), anchor);
            self.leave_unfinished(routes, &carried, &reach);
            let row = counts.then(|| histories.row(past, key));
            let older = older_lists.insert_full((masked(&vertex.histories, routes.kept), anchor)).0 as u32;
            for (index, branch) in routes.branches.iter().enumerate() {
                if self.finish(branch, row.map(|row| (row.counted[index], histories.precision)), &reach) {
                    for (target, rounds) in &branch.forgetting {
                        self.enter(&carried, None, *target, &along(&reach, rounds));
                    }
                    onward[index].push(Onward { reach, older, past });
                }
            }
        }
        let mut first_shape = 0;
        for (branch, onward) in routes.branches.iter().zip(onward) {
            if !onward.is_empty() {
                self.entered.extend(&branch.through);
            }
            // The new level often makes up for a difference in the old ones, so each shape has few arrivals.
            let mut arrivals = vec![IndexMap::<_, _, FastHasher>::default(); branch.keeping.len()];
            for Onward { reach, older, past } in onward.into_iter().filter(|_| counts) {
                let next = &histories.row(past, key).next[first_shape..];
                for (arrivals, &past) in arrivals.iter_mut().zip(next) {
                    arrivals.entry((older, past)).or_insert(reach).merge(&reach);
                }
                *self.steps += arrivals.len() as u64;
            }
            for (ways, arrivals) in branch.keeping.iter().zip(arrivals) {
                for ((older, past), reach) in arrivals {
                    for (&(order, target), rounds) in ways {
                        let new =
                            History { level: self.stage.1 as u8, past: histories.reordered(past, order) };
                        self.enter(&older_lists[older as usize], Some(new), target, &along(&reach, rounds));
                    }
                }
            }
            first_shape += branch.keeping.len();
        }
        Ok(())
    }

    fn leave_unfinished(&mut self, routes: &Routes, carried: &Carried, reach: &Extremes<u32>) {
        for (exit, rounds) in &routes.others {
            let reach = along(reach, rounds);
            match *exit {
                Exit::Reset { class, kept } => {
                    self.enter(carried, None, Target { class, kept, resets: true }, &reach);
                }
                Exit::End(ending) => self.ends.end(ending, &reach),
                Exit::Violation => merge_into(&mut self.ends.violation, &reach),
                Exit::Unsupported | Exit::Finish { .. } => merge_into(&mut self.ends.unsupported, &reach),
            }
        }
    }

    /// Judges what the leader has `counted`, unless flat classes do that. Says whether runs go on.
    fn finish(
        &mut self,
        branch: &Branch,
        counted: Option<(Counted, Precision)>,
        reach: &Extremes<u32>,
    ) -> bool {
        let Some(finish) = branch.finish.map(|rounds| along(reach, &rounds)) else { return false };
        let (setup, level) = (&self.space.job.setup, self.stage.1);
        *self.steps += 1;
        if let Some((counted, precision)) = counted {
            let (is_exact, is_late) = (precision == Precision::Exact, level >= setup.answering_level());
            if counted == Counted::Right || !is_exact && level > self.space.silent_levels() {
                self.answer(branch, reach, &finish);
            }
            match counted {
                Counted::Right => {}
                Counted::Wrong => self.breach(Property::Count, &finish),
                Counted::NotAView => merge_into(&mut self.ends.unsupported, &finish),
                Counted::Unknown if is_late && is_exact => self.breach(Property::Termination, &finish),
                Counted::Unknown if is_late => merge_into(&mut self.ends.unanswered, &finish),
                Counted::Unknown => {}
            }
            if counted != Counted::Unknown || is_late {
                return false;
            }
        }
        if level >= self.frontier.levels {
            self.ends.end(Ending::LevelBound, &finish);
            self.ends.reached_bound |= finish.fewest.0 + 1 < self.frontier.cutoff;
        }
        level < self.frontier.levels
    }

    fn answer(&mut self, branch: &Branch, reach: &Extremes<u32>, finish: &Extremes<Link>) {
        branch
            .fails_by_answering
            .inspect(|rounds| merge_into(&mut self.ends.violation, &along(reach, rounds)));
        if branch.announcing.is_empty() {
            self.ends.end(Ending::Output, finish);
        }
        for (&class, rounds) in &branch.announcing {
            let vertex = Vertex { class, histories: HistoryList::new(), anchor: None };
            self.frontier.insert((self.stage.0, self.stage.1 + 1), vertex, &along(reach, rounds));
        }
    }

    /// A violation that only the walk can see. If it is not selected, the flat engine knows how to go on.
    fn breach(&mut self, property: Property, reach: &Extremes<Link>) {
        let selected = self.space.job.selected.contains(property);
        merge_into(if selected { &mut self.ends.violation } else { &mut self.ends.unsupported }, reach);
    }

    fn enter(
        &mut self,
        (older, anchor): &Carried,
        new: Option<History>,
        target: Target,
        reach: &Extremes<Link>,
    ) {
        let mut vertex = Vertex {
            class: target.class,
            histories: HistoryList::new(),
            anchor: anchor.filter(|_| !target.resets),
        };
        let levels = older.iter().chain(&new).enumerate();
        levels
            .filter(|(depth, _)| target.kept >> depth & 1 == 1)
            .for_each(|(_, &kept)| vertex.histories.push(kept));
        if target.kept == 0 && is_at_stub(self.classes.world(target.class)) {
            let estimate = |class| self.classes.world(class).leader().estimate;
            match anchor.map(|anchor| &self.frontier.anchors[anchor as usize]) {
                Some(again) if estimate(again.class) == estimate(target.class) => vertex = again.clone(),
                _ => return merge_into(&mut self.ends.unsupported, reach),
            }
        }
        let level = vertex.histories.last().map_or_else(
            || self.classes.world(vertex.class).leader().level().0,
            |last| u32::from(last.level) + 1,
        );
        let resets = self.stage.0 + u32::from(target.resets);
        if resets > property::most_resets(&self.space.setup) {
            return self.breach(Property::Termination, reach);
        }
        *self.steps += 1;
        self.frontier.insert((resets, level), vertex, reach);
    }
}

/// Blanks the histories that are not `kept`, so that they set no two lists apart.
fn masked(histories: &[History], kept: Kept) -> HistoryList {
    let blank = History { level: 0, past: Histories::UNBUILT };
    (0..)
        .zip(histories)
        .map(|(depth, &history)| if kept >> depth & 1 == 1 { history } else { blank })
        .collect()
}
