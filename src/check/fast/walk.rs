//! Walks the graph of classes together with the history, in order of (resets, level).

use std::collections::BTreeSet;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::classes::{ClassId, Classes};
use super::expand::Exit;
use super::extremes::{Extreme, Extremes};
use super::frontier::{Ends, Frontier, HistoryList, Link, Reached, Stage, Vertex};
use super::history::{Histories, History, Precision};
use super::routes::RouteTable;
use super::space::{Mode, Space};
use super::visit::Visitor;

/// The most vertices visited between two chances to save.
const VERTICES_PER_TURN: usize = 1 << 12;
/// Working out a new past takes as long as so many steps along the graph.
const STEPS_PER_PAST: u64 = 20;

/// The classes of a run, each with the number of the exit taken.
pub type Path = Vec<(ClassId, u32)>;

#[derive(Serialize, Deserialize)]
pub struct Walk {
    pub frontier: Frontier,
    stage: Stage,
    /// The vertices of this stage, their classes, and how many of the vertices have been visited.
    layer: Vec<Reached>,
    present: Vec<ClassId>,
    visited: usize,
    /// For each vertex of an earlier stage, its class and the links into it on a shortest and a longest run.
    trail: Vec<(ClassId, [Link; 2])>,
    starts: usize,
    pub ends: Ends,
    /// The classes that some run has entered.
    pub entered: BTreeSet<ClassId>,
    pub deepest: u32,
    steps: u64,
    /// It is given up after so many steps.
    pub most_steps: u64,
}

impl Walk {
    pub fn new(space: &Space, starts: &[ClassId], levels: u32, cutoff: u32) -> Self {
        let first_level = space.setup.rules.first_level().0;
        let has_history = space.mode == Mode::Layered && first_level > 0;
        let histories =
            HistoryList::from_iter(has_history.then_some(History { level: 0, past: Histories::PLAIN }));
        let given = Extremes::start(()).step(space.setup.opening_rounds() as u32, Link::default());
        let start = |&class| (Vertex { class, histories: histories.clone(), anchor: None }, given);
        Self {
            frontier: Frontier::new(levels, cutoff),
            stage: (
                0,
                space.job.opened.as_ref().map_or(first_level, |opened| opened.world.leader().level().0),
            ),
            layer: starts.iter().map(start).collect(),
            present: starts.to_vec(),
            visited: 0,
            trail: Vec::new(),
            starts: starts.len(),
            ends: Ends::default(),
            entered: BTreeSet::new(),
            deepest: 0,
            steps: 0,
            most_steps: u64::MAX,
        }
    }

    pub fn vertices(&self) -> u64 {
        self.trail.len() as u64
    }

    /// Never once it has seen a violation, which a less precise walk might miss.
    pub fn is_given_up(&self) -> bool {
        self.steps > self.most_steps && self.ends.violation.is_none()
    }

    /// Works until a layer is finished, the time is past `pause`, the budget is spent or the walk is given up.
    /// Says whether it is over. Where it pauses has no effect on its result.
    pub fn advance(
        &mut self,
        space: &Space,
        classes: &mut Classes,
        table: &mut RouteTable,
        histories: &mut Histories,
        pause: Instant,
    ) -> bool {
        let ((resets, level), levels) = (self.stage, self.frontier.levels);
        let goal = if levels == u32::MAX { "the end".to_owned() } else { format!("level {levels}") };
        let progress = &space.job.progress;
        progress.set_stage(format!("checking to {goal}, now at level {level} with {resets} resets"));
        if !table.prepare(space, classes, &self.present, level < levels, pause) {
            return false;
        }
        self.entered.extend(&self.present);
        while self.visited < self.layer.len() {
            let (first, rest) = ((self.trail.len() + self.visited) as u32, &self.layer[self.visited..]);
            let of_one_class =
                rest.iter().take(VERTICES_PER_TURN).take_while(|next| next.0.class == rest[0].0.class);
            let turn = &rest[..of_one_class.count()];
            let Self { frontier, ends, entered, steps, .. } = self;
            let known = histories.count();
            let mut visitor =
                Visitor { space, classes, table, stage: self.stage, frontier, ends, entered, steps };
            let visited = visitor.visit(histories, turn, first);
            self.steps += STEPS_PER_PAST * (histories.count() - known);
            if visited.is_err() {
                return false;
            }
            self.visited += turn.len();
            if space.mode == Mode::Layered && histories.precision != Precision::Blind {
                progress.add_histories(turn.len() as u64);
            }
            let must_pause = || Instant::now() >= pause || space.job.budget.check().is_err();
            if self.is_given_up() || self.visited < self.layer.len() && must_pause() {
                return false;
            }
        }
        !self.start_next_layer()
    }

    fn start_next_layer(&mut self) -> bool {
        let visited = std::mem::take(&mut self.layer).into_iter();
        self.trail.extend(visited.map(|(vertex, reach)| (vertex.class, [reach.fewest.1, reach.most.1])));
        self.deepest = self.deepest.max(self.stage.1);
        if let Some(violation) = self.ends.violation {
            self.frontier.cutoff = self.frontier.cutoff.min(violation.fewest.0);
        }
        let Some((stage, layer)) = self.frontier.pop() else { return false };
        self.present = layer.iter().map(|(vertex, _)| vertex.class).collect();
        self.present.dedup();
        (self.stage, self.layer, self.visited) = (stage, layer, 0);
        true
    }

    /// Whether the layer of `link` is finished, so that [`Walk::path_to`] can follow it.
    pub fn has_visited(&self, link: Link) -> bool {
        (link.vertex as usize) < self.trail.len()
    }

    /// The run that ends with `last`.
    pub fn path_to(&self, classes: &Classes, last: Link, extreme: Extreme) -> Path {
        let earlier = |link: &Link| {
            let is_start = (link.vertex as usize) < self.starts;
            (!is_start).then(|| self.trail[link.vertex as usize].1[usize::from(extreme == Extreme::Longest)])
        };
        let mut path = Vec::new();
        for Link { vertex, route } in std::iter::successors(Some(last), earlier) {
            let class = self.trail[vertex as usize].0;
            if let (Some(onward), Exit::Finish { class: through, .. }) =
                (route.onward, &classes.expansion(class).exits[route.exit as usize].0)
            {
                path.push((*through, onward));
            }
            path.push((class, route.exit));
        }
        path.reverse();
        path
    }

    /// Whether no exit leads out of the classes entered, so that no run of any length can enter another.
    pub fn is_closed(&self, classes: &Classes) -> bool {
        let mut exits = self.entered.iter().flat_map(|&class| &classes.expansion(class).exits);
        exits.all(|(exit, _)| match exit {
            Exit::Finish { class, .. } | Exit::Reset { class, .. } => self.entered.contains(class),
            _ => true,
        })
    }
}
