//! Walks the graph of classes together with the history, in order of (resets, level).

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;
use std::time::Instant;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::classes::{ClassId, Classes};
use super::expand::Exit;
use super::extremes::{Extreme, Extremes};
use super::frontier::{Ends, Frontier, Link, Place, Reached, Stage};
use super::history::History;
use super::space::{Mode, Space};
use super::visit::Visitor;

const PLACES_PER_TASK: usize = 64;
/// The places visited between two chances to save.
const PLACES_PER_TURN: usize = 1 << 13;

#[derive(Serialize, Deserialize)]
pub struct Walk {
    pub frontier: Frontier,
    stage: Stage,
    /// The places of this stage, their classes, and how many of the places have been visited.
    layer: Vec<Reached>,
    present: Vec<ClassId>,
    visited: usize,
    /// For each place of an earlier stage, its class and the links into it on a shortest and a longest run.
    trail: Vec<(ClassId, [Link; 2])>,
    starts: usize,
    pub ends: Ends,
    /// The classes that some run has entered.
    pub entered: BTreeSet<ClassId>,
    pub deepest: u32,
}

impl Walk {
    pub fn new(space: &Space, starts: &[ClassId], levels: u32, cutoff: u32) -> Self {
        let histories: SmallVec<_> =
            (space.mode == Mode::Layered).then(History::initial).into_iter().collect();
        let given = Extremes::start(()).step(space.setup.opening_rounds() as u32, Link::default());
        let start = |&class| (Place { class, histories: histories.clone() }, given);
        let first_level = space.setup.rules.first_level();
        Self {
            frontier: Frontier::new(levels, cutoff),
            stage: (
                0,
                space.job.opened.as_ref().map_or(first_level, |opened| opened.world.leader().level()).0,
            ),
            layer: starts.iter().map(start).collect(),
            present: starts.to_vec(),
            visited: 0,
            trail: Vec::new(),
            starts: starts.len(),
            ends: Ends::default(),
            entered: BTreeSet::new(),
            deepest: 0,
        }
    }

    pub fn places(&self) -> u64 {
        self.trail.len() as u64
    }

    /// Works until a layer is finished, the time is past `pause` or the budget is spent. Says whether the
    /// walk is over. Where it pauses has no effect on its result.
    pub fn advance(&mut self, space: &Space, classes: &mut Classes, pause: Instant) -> bool {
        let ((resets, level), levels) = (self.stage, self.frontier.levels);
        let goal = if levels == u32::MAX { "the end".to_owned() } else { format!("level {levels}") };
        space
            .job
            .progress
            .set_stage(format!("checking to {goal}, now at level {level} with {resets} resets"));
        if !classes.prepare(space, &self.present, level < levels, pause) {
            return false;
        }
        self.frontier.open_after(self.stage);
        loop {
            self.visit_some(space, classes);
            if self.visited == self.layer.len()
                || Instant::now() >= pause
                || space.job.budget.check().is_err()
            {
                break;
            }
        }
        self.note_entered(classes);
        self.visited == self.layer.len() && !self.start_next_layer()
    }

    /// A stop abandons the turn. Visiting a place again changes nothing, so the turn can be repeated later.
    fn visit_some(&mut self, space: &Space, classes: &Classes) {
        let turn = &self.layer[self.visited..self.layer.len().min(self.visited + PLACES_PER_TURN)];
        let first = self.trail.len() + self.visited;
        let task = |(index, places): (usize, &[Reached])| {
            let mut visitor = Visitor::new(space, classes, &self.frontier, self.stage);
            for (number, (place, reach)) in ((first + index * PLACES_PER_TASK) as u32..).zip(places) {
                space.job.budget.check().ok()?;
                visitor.visit(place, &reach.step(0, number));
            }
            Some(visitor.ends)
        };
        let tasks = turn.par_chunks(PLACES_PER_TASK).enumerate().map(task);
        let Some(ends) = tasks.try_reduce(Ends::default, |all, more| Some(all.absorb(more))) else { return };
        space.job.progress.add_histories(if space.mode == Mode::Layered { turn.len() as u64 } else { 0 });
        self.visited += turn.len();
        self.ends = std::mem::take(&mut self.ends).absorb(ends);
    }

    fn note_entered(&mut self, classes: &Classes) {
        for &class in &self.present {
            self.entered.insert(class);
            let branches = classes.routes(class).finishes.iter().map(|(_, branch)| branch);
            // Clearing the mark keeps one walk's runs out of the next one's figures.
            let continued = branches.filter(|branch| branch.continued.swap(false, Ordering::Relaxed));
            self.entered.extend(continued.flat_map(|branch| &branch.through));
        }
    }

    fn start_next_layer(&mut self) -> bool {
        let visited = std::mem::take(&mut self.layer).into_iter();
        self.trail.extend(visited.map(|(place, reach)| (place.class, [reach.fewest.1, reach.most.1])));
        self.deepest = self.deepest.max(self.stage.1);
        if let Some(violation) = self.ends.violation {
            self.frontier.cutoff = self.frontier.cutoff.min(violation.fewest.0);
        }
        let Some((stage, layer)) = self.frontier.pop() else { return false };
        self.present = layer.iter().map(|(place, _)| place.class).collect();
        self.present.dedup();
        (self.stage, self.layer, self.visited) = (stage, layer, 0);
        true
    }

    /// Whether the layer of `link` is finished, so that [`Walk::exits_to`] can follow it.
    pub fn has_visited(&self, link: Link) -> bool {
        (link.place as usize) < self.trail.len()
    }

    /// The classes of the run that ends with `last`, each with the number of the exit taken.
    pub fn exits_to(&self, classes: &Classes, last: Link, extreme: Extreme) -> Vec<(ClassId, u32)> {
        let earlier = |link: &Link| {
            let is_start = (link.place as usize) < self.starts;
            (!is_start).then(|| self.trail[link.place as usize].1[usize::from(extreme == Extreme::Longest)])
        };
        let mut exits = Vec::new();
        for Link { place, route } in std::iter::successors(Some(last), earlier) {
            let class = self.trail[place as usize].0;
            if let (Some(onward), Exit::Finish { class: through, .. }) =
                (route.onward, &classes.expansion(class).exits[route.exit as usize].0)
            {
                exits.push((*through, onward));
            }
            exits.push((class, route.exit));
        }
        exits.reverse();
        exits
    }
}
