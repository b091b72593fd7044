//! Walks the graph of classes together with the history, in order of (resets, level).

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::classes::{ClassId, Classes, Finished, Route, ShapeId, Target};
use super::expand::Exit;
use super::extremes::{Extreme, Extremes, merge_into};
use super::history::History;
use super::space::{Mode, Space};
use crate::budget::Stop;
use crate::collections::{FastHasher, FastMap};
use crate::history::Counter;
use crate::system::{Ending, Property, judge};

const SHARDS: usize = 256;
const CHUNK: usize = 512;

/// A class, with the history up to each level that it keeps. Flat classes hold their own.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
struct Place {
    class: ClassId,
    histories: SmallVec<[History; 1]>,
}

/// A visited place, by its number, and a route out of its class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Link {
    place: u32,
    route: Route,
}

/// The number of resets so far, and the level under construction.
type Stage = (u32, u32);

#[derive(Serialize, Deserialize)]
struct Layer(Vec<Mutex<FastMap<Place, Extremes<Link>>>>);

impl Default for Layer {
    fn default() -> Self {
        Self((0..SHARDS).map(|_| Mutex::default()).collect())
    }
}

impl Layer {
    fn insert(&self, place: Place, reach: &Extremes<Link>) {
        // The tables themselves use the lowest and the highest bits.
        let shard = (FastHasher::default().hash_one(&place) >> 40) as usize % SHARDS;
        self.0[shard].lock().expect("no thread panics").entry(place).or_insert(*reach).merge(reach);
    }

    /// Sorted, so that places get the same numbers on any number of threads.
    fn into_sorted(self) -> Vec<(Place, Extremes<Link>)> {
        let shards = self.0.into_par_iter().map(|shard| shard.into_inner().expect("no thread panics"));
        let mut places: Vec<_> = shards.flatten_iter().collect();
        places.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
        places
    }
}

/// How the runs seen so far have ended.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Ends {
    pub complete: Option<Extremes<Link>>,
    pub violation: Option<Extremes<Link>>,
    pub unsupported: Option<Extremes<Link>>,
    pub endings: BTreeSet<Ending>,
    /// Some run reached this walk's bound on levels.
    pub reached_bound: bool,
}

impl Ends {
    fn end(&mut self, ending: Ending, reach: &Extremes<Link>) {
        self.endings.insert(ending);
        merge_into(&mut self.complete, reach);
    }

    fn absorb(mut self, other: Self) -> Self {
        other.complete.inspect(|reach| merge_into(&mut self.complete, reach));
        other.violation.inspect(|reach| merge_into(&mut self.violation, reach));
        other.unsupported.inspect(|reach| merge_into(&mut self.unsupported, reach));
        self.endings.extend(other.endings);
        self.reached_bound |= other.reached_bound;
        self
    }
}

#[derive(Serialize, Deserialize)]
pub struct Walk {
    /// Runs end when they finish this level.
    pub levels: u32,
    /// Runs of this many rounds or more are of no interest.
    cutoff: u32,
    /// The layer that is being visited, and how many of its places have been.
    current: (Stage, Vec<(Place, Extremes<Link>)>, usize),
    layers: BTreeMap<Stage, Layer>,
    /// For each place visited, its class and the links into it on a shortest and a longest run.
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
        let start =
            |&class| (Place { class, histories: histories.clone() }, Extremes::start(Link::default()));
        Self {
            levels,
            cutoff,
            current: ((0, space.setup.rules.first_level()), starts.iter().map(start).collect(), 0),
            layers: BTreeMap::new(),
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

    /// Visits the next layer, and says whether any is left. After a stop it can be called again.
    pub fn advance(&mut self, space: &Space, classes: &mut Classes) -> Result<bool, Stop> {
        let ((resets, level), places, _) = &self.current;
        let (resets, level) = (*resets, *level);
        let bound =
            if self.levels == u32::MAX { "the end".to_owned() } else { format!("level {}", self.levels) };
        space.job.progress.set_stage(format!("checking to {bound}: at level {level} after {resets} resets"));
        let mut present: Vec<ClassId> = places.iter().map(|(place, _)| place.class).collect();
        present.dedup();
        classes.prepare(space, &present, level < self.levels)?;

        let stages = (0..=level + 1).map(|level| (resets + 1, level)).chain([(resets, level + 1)]);
        stages.for_each(|stage| _ = self.layers.entry(stage).or_default());
        let first = self.trail.len() as u32;
        while self.current.2 < self.current.1.len() {
            space.job.budget.check()?;
            let (_, places, done) = &self.current;
            let part = &places[*done..places.len().min(done + CHUNK * 64)];
            let visit_chunk = |(index, chunk): (usize, &[(Place, Extremes<Link>)])| {
                let mut visitor = Visitor::new(space, classes, self, (resets, level));
                let numbers = first + (done + index * CHUNK) as u32..;
                numbers
                    .zip(chunk)
                    .for_each(|(number, (place, reach))| visitor.visit(place, &reach.step(0, number)));
                visitor.ends
            };
            let ends =
                part.par_chunks(CHUNK).enumerate().map(visit_chunk).reduce(Ends::default, Ends::absorb);
            space.job.progress.add_histories(if space.mode == Mode::Layered { part.len() as u64 } else { 0 });
            self.current.2 += part.len();
            self.ends = std::mem::take(&mut self.ends).absorb(ends);
            self.note_entered(classes, &present);
        }

        let visited = std::mem::take(&mut self.current.1);
        self.trail.extend(visited.iter().map(|(place, reach)| (place.class, [reach.fewest.1, reach.most.1])));
        drop(visited);
        self.deepest = self.deepest.max(level);
        self.cutoff = self.cutoff.min(self.ends.violation.map_or(u32::MAX, |violation| violation.fewest.0));
        while let Some((stage, layer)) = self.layers.pop_first() {
            let mut places = layer.into_sorted();
            places.retain(|(_, reach)| reach.fewest.0 + 1 < self.cutoff);
            if !places.is_empty() {
                self.current = (stage, places, 0);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn note_entered(&mut self, classes: &Classes, present: &[ClassId]) {
        for &class in present {
            self.entered.insert(class);
            let branches = classes.routes(class).finishes.iter().map(|(_, branch)| branch);
            // Clearing the mark keeps one walk's runs out of the next one's figures.
            let continued = branches.filter(|branch| branch.continued.swap(false, Ordering::Relaxed));
            self.entered.extend(continued.flat_map(|branch| &branch.through));
        }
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

/// Follows every route out of some places of one layer.
struct Visitor<'a> {
    space: &'a Space<'a>,
    classes: &'a Classes,
    walk: &'a Walk,
    stage: Stage,
    counter: Counter,
    ends: Ends,
}

impl<'a> Visitor<'a> {
    fn new(space: &'a Space<'a>, classes: &'a Classes, walk: &'a Walk, stage: Stage) -> Self {
        Self { space, classes, walk, stage, counter: Counter::default(), ends: Ends::default() }
    }

    fn visit(&mut self, place: &Place, reach: &Extremes<u32>) {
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
                    Counted::Right => self.ends.end(Ending::Output, &finish),
                    Counted::Breaks(property) => self.breach(*property, &finish),
                    Counted::NotAView => merge_into(&mut self.ends.unsupported, &finish),
                }
                if history.is_none() {
                    continue;
                }
            }
            if self.stage.1 >= self.walk.levels {
                self.ends.end(Ending::LevelBound, &finish);
                self.ends.reached_bound |= finish.fewest.0 + 1 < self.walk.cutoff;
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
        let Some(Ok((cut, advanced))) =
            place.histories.last().map(|last| last.advance(shape(leader), shape, n, &mut self.counter))
        else {
            return Counted::NotAView;
        };
        match cut.and_then(|cut| setup.rules.counting.decide(cut)) {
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
            || self.classes.world(target.class).leader().current_level,
            |last: &History| u32::from(last.level) + 1,
        );
        let resets = self.stage.0 + u32::from(target.resets);
        if resets > judge::most_resets(&self.space.setup) {
            return self.breach(Property::Termination, reach);
        }
        self.walk.layers[&(resets, level)].insert(Place { class: target.class, histories }, reach);
    }
}

enum Counted {
    Unknown(History),
    Right,
    Breaks(Property),
    NotAView,
}
