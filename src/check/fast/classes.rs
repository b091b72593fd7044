//! The graph of classes, expanded as far as the walk has needed it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::abstraction::Kept;
use super::batch::expand_batch;
use super::expand::{Exit, Expansion, Shape};
use super::extremes::{Extremes, merge_into};
use super::space::{Mode, Space};
use crate::check::canonical::sort_members;
use crate::collections::Interner;
use crate::history::Node;
use crate::protocol::Phase;
use crate::system::{World, judge};

/// Classes are expanded this many at a time, so that their exits do not pile up.
const BATCH: usize = 1024;

pub type ClassId = u32;
pub type ShapeId = u32;

/// A finished level. Levels with the same `leader` node give the leader the same view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Finished {
    /// The number of a shape that holds only the leader's node.
    pub leader: ShapeId,
    pub level: ShapeId,
}

/// An exit of a class, and perhaps an exit of the class behind it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Route {
    pub exit: u32,
    pub onward: Option<u32>,
}

/// Where a route leads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    pub class: ClassId,
    pub kept: Kept,
    pub resets: bool,
}

/// The routes that finish one shape of level.
#[derive(Default)]
pub struct Branch {
    /// Up to the finish, where a run may end.
    pub finish: Option<Extremes<Route>>,
    /// Those of them after which the leader's answer would break one of the user's claims.
    pub fails_by_answering: Option<Extremes<Route>>,
    pub hops: Vec<(Target, Extremes<Route>)>,
    /// The classes that the hops pass through.
    pub through: BTreeSet<ClassId>,
    /// Some run has gone on past the finish.
    pub continued: AtomicBool,
}

/// A class's exits, arranged for the walk.
#[derive(Default)]
pub struct Routes {
    composed: bool,
    pub finishes: Vec<(Option<Finished>, Branch)>,
    /// Every exit that is no finish.
    pub others: Vec<(Exit<ClassId, Finished>, Extremes<Route>)>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Classes {
    worlds: Interner<World>,
    expansions: Vec<Option<Expansion<ClassId, Finished>>>,
    /// Expanded ahead of their turn.
    unnumbered: BTreeMap<ClassId, Expansion>,
    shapes: Interner<Vec<Node>>,
    #[serde(skip)]
    routes: Vec<Option<Routes>>,
}

impl Classes {
    pub fn add(&mut self, world: World) -> ClassId {
        let id = self.worlds.insert_full(world).0;
        self.expansions.resize_with(self.worlds.len(), || None);
        id as ClassId
    }

    pub fn world(&self, class: ClassId) -> &World {
        &self.worlds[class as usize]
    }

    /// The class with its members in today's order, which a checkpoint of an earlier release need not have.
    pub fn canonical_world(&self, class: ClassId) -> World {
        let mut world = self.world(class).clone();
        sort_members(&mut world);
        world
    }

    /// The exit of this number, as a new expansion of the class would give it.
    pub fn exit(&self, class: ClassId, exit: u32) -> Exit<World, Shape> {
        let shape = |Finished { leader, level }| {
            let nodes = self.shape(level).to_vec();
            Shape { leader: nodes.iter().position(|node| *node == self.shape(leader)[0]).unwrap_or(0), nodes }
        };
        self.expansion(class).exits[exit as usize].0.clone().map(|class| self.canonical_world(class), shape)
    }

    pub fn shape(&self, shape: ShapeId) -> &[Node] {
        &self.shapes[shape as usize]
    }

    pub fn expansion(&self, class: ClassId) -> &Expansion<ClassId, Finished> {
        self.expansions[class as usize].as_ref().expect("the class has been expanded")
    }

    pub fn routes(&self, class: ClassId) -> &Routes {
        self.routes[class as usize].as_ref().expect("the class has been prepared")
    }

    /// Makes [`Classes::routes`] ready for these classes, or returns false at a pause or a stop.
    /// `go_on` says that runs continue past a finish.
    pub fn prepare(&mut self, space: &Space, classes: &[ClassId], go_on: bool, pause: Instant) -> bool {
        if !self.expand_all(space, classes.iter().copied(), pause) {
            return false;
        }
        self.routes.resize_with(self.worlds.len(), || None);
        let composed = go_on && space.mode == Mode::Layered;
        let is_stale = |&&class: &&ClassId| {
            self.routes[class as usize].as_ref().is_none_or(|old| old.composed != composed)
        };
        let stale: Vec<ClassId> = classes.iter().filter(is_stale).copied().collect();
        if composed {
            let exits = stale.iter().flat_map(|&class| &self.expansion(class).exits);
            let doomed: BTreeSet<ClassId> = exits
                .filter_map(
                    |(exit, _)| if let Exit::Finish { class, .. } = *exit { Some(class) } else { None },
                )
                .filter(|&class| self.has_error(class))
                .collect();
            if !self.expand_all(space, doomed.into_iter(), pause) {
                return false;
            }
        }
        let arranged: Vec<Routes> =
            stale.par_iter().map(|&class| self.arrange(space, class, composed)).collect();
        stale
            .into_iter()
            .zip(arranged)
            .for_each(|(class, routes)| self.routes[class as usize] = Some(routes));
        true
    }

    fn has_error(&self, class: ClassId) -> bool {
        self.world(class).processes().any(|process| matches!(process.phase, Phase::Error { .. }))
    }

    /// Says whether all are expanded. If not, those that were finished are kept for the next call.
    fn expand_all(&mut self, space: &Space, classes: impl Iterator<Item = ClassId>, pause: Instant) -> bool {
        let missing: Vec<ClassId> =
            classes.filter(|&class| self.expansions[class as usize].is_none()).collect();
        for (index, batch) in missing.chunks(BATCH).enumerate() {
            if index > 0 && Instant::now() >= pause {
                return false;
            }
            let needed: Vec<ClassId> =
                batch.iter().copied().filter(|class| !self.unnumbered.contains_key(class)).collect();
            let worlds: Vec<&World> = needed.iter().map(|&class| self.world(class)).collect();
            let expansions = expand_batch(space, &worlds, pause);
            self.unnumbered
                .extend(needed.into_iter().zip(expansions).filter_map(|(class, done)| Some((class, done?))));
            // In order, and none after a gap, so that classes get the same numbers however the work was shared.
            for &class in batch {
                let Some(expansion) = self.unnumbered.remove(&class) else { return false };
                self.expansions[class as usize] = Some(self.number_exits(expansion));
            }
        }
        true
    }

    fn number_exits(
        &mut self,
        Expansion { exits, states, observed, growth }: Expansion,
    ) -> Expansion<ClassId, Finished> {
        let Self { worlds, shapes, .. } = self;
        let mut number_shape = |Shape { nodes, leader }| Finished {
            leader: shapes.insert_full(vec![nodes[leader].clone()]).0 as ShapeId,
            level: shapes.insert_full(nodes).0 as ShapeId,
        };
        let number = |(exit, rounds): (Exit<World, Shape>, _)| {
            (exit.map(|class| worlds.insert_full(class).0 as ClassId, &mut number_shape), rounds)
        };
        let exits = exits.into_iter().map(number).collect();
        self.expansions.resize_with(self.worlds.len(), || None);
        Expansion { exits, states, observed, growth }
    }

    /// Most finishes leave an error on its way to the leader, and lead to a class that can only reset.
    /// Composing the two steps spares the walk a node for each such class and each history.
    fn arrange(&self, space: &Space, class: ClassId, composed: bool) -> Routes {
        type Hops = BTreeMap<Target, Option<Extremes<Route>>>;
        let mut branches = BTreeMap::<Option<Finished>, (Branch, Hops)>::new();
        let mut others = Vec::new();
        for (number, (exit, rounds)) in (0..).zip(&self.expansion(class).exits) {
            let rounds = rounds.step(0, Route { exit: number, onward: None });
            let Exit::Finish { class: next, kept, shape } = *exit else {
                others.push((exit.clone(), rounds));
                continue;
            };
            let (branch, hops) = branches.entry(shape).or_default();
            merge_into(&mut branch.finish, &rounds);
            if shape.is_some() && judge::breaks_a_claim_by_answering(&space.setup, self.world(next)) {
                merge_into(&mut branch.fails_by_answering, &rounds);
            }
            let Some(resets) = (composed && self.has_error(next)).then(|| self.only_resets(next)).flatten()
            else {
                merge_into(hops.entry(Target { class: next, kept, resets: false }).or_default(), &rounds);
                continue;
            };
            branch.through.insert(next);
            for (target, onward) in resets {
                let target = Target { kept: select(kept, target.kept), ..target };
                let both = rounds.then(&onward, |route, exit| Route { onward: Some(exit), ..route });
                merge_into(hops.entry(target).or_default(), &both);
            }
        }
        let finish = |(shape, (branch, hops)): (_, (Branch, Hops))| {
            let hops = hops.into_iter().filter_map(|(target, rounds)| Some((target, rounds?))).collect();
            (shape, Branch { hops, ..branch })
        };
        Routes { composed, finishes: branches.into_iter().map(finish).collect(), others }
    }

    /// The exits of a class, with their numbers, if all of them are resets.
    fn only_resets(&self, class: ClassId) -> Option<Vec<(Target, Extremes<u32>)>> {
        let reset = |(number, (exit, rounds)): (u32, &(Exit<ClassId, Finished>, Extremes<()>))| match *exit {
            Exit::Reset { class, kept } => {
                Some((Target { class, kept, resets: true }, rounds.step(0, number)))
            }
            _ => None,
        };
        (0..).zip(&self.expansion(class).exits).map(reset).collect()
    }
}

/// Of the levels that `first` keeps, those that `second` keeps in turn.
fn select(first: Kept, second: Kept) -> Kept {
    let kept_first = (0..Kept::BITS).filter(|depth| first >> depth & 1 == 1);
    kept_first.enumerate().filter(|(index, _)| second >> index & 1 == 1).map(|(_, depth)| 1 << depth).sum()
}
