//! The exits of each class, arranged for the walk.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::abstraction::{Kept, answered};
use super::classes::{ClassId, Classes, ShapeId};
use super::expand::Exit;
use super::extremes::{Extremes, merge_into};
use super::history::ShapeGroups;
use super::journals::{again, real_levels};
use super::shape::{Order, Shape};
use super::space::{Mode, Space};
use crate::collections::{FastMap, Interner};
use crate::history::Node;
use crate::system::judge;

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

/// The best routes to each of some ends.
pub type Ways<End> = BTreeMap<End, Extremes<Route>>;

fn add_way<End: Ord>(ways: &mut Ways<End>, end: End, rounds: &Extremes<Route>) {
    ways.entry(end).or_insert(*rounds).merge(rounds);
}

/// The routes that finish a level and give the leader one view.
#[derive(Default)]
pub struct Branch {
    /// Up to the finish, where a run may end.
    pub finish: Option<Extremes<Route>>,
    /// Those of them after which the leader's answer would break one of the user's claims.
    pub fails_by_answering: Option<Extremes<Route>>,
    /// Only if the leader announces its answer: to each class in which it could do so.
    pub announcing: Ways<ClassId>,
    /// Those that need no history of the new level, mostly because they undo it.
    pub forgetting: Ways<Target>,
    /// The others, for each sorted shape, with the order of its IDs.
    pub keeping: Vec<Ways<(Order, Target)>>,
    /// The classes that the routes pass through.
    pub through: BTreeSet<ClassId>,
}

#[derive(Default)]
pub struct Routes {
    /// Without it they end at each finish.
    goes_on: bool,
    /// The number of the class's [`ShapeGroups`], whose groups are the `branches`.
    pub groups: u32,
    pub branches: Vec<Branch>,
    /// The levels that any route which keeps the new one keeps.
    pub kept: Kept,
    /// If the class is an anchor, the one that a reset to the stub leads to.
    pub again: Option<ClassId>,
    /// Every exit that is no finish.
    pub others: Vec<(Exit<ClassId, ShapeId>, Extremes<Route>)>,
}

/// The routes of every class that the walk has visited.
#[derive(Default)]
pub struct RouteTable {
    routes: FastMap<ClassId, Routes>,
    shape_groups: Interner<ShapeGroups>,
    /// For each shape of the classes, [`Shape::sorted`].
    sorted: Vec<(Shape, Order)>,
    /// For each class at a finish, the class in which the leader announces its answer instead.
    announcing: FastMap<ClassId, ClassId>,
}

impl RouteTable {
    pub fn routes(&self, class: ClassId) -> &Routes {
        &self.routes[&class]
    }

    pub fn groups(&self, routes: &Routes) -> &ShapeGroups {
        &self.shape_groups[routes.groups as usize]
    }

    /// Makes [`RouteTable::routes`] ready for the `present` classes, or returns false at a pause or a stop.
    /// `goes_on` says that runs continue past a finish.
    pub fn prepare(
        &mut self,
        space: &Space,
        classes: &mut Classes,
        present: &[ClassId],
        goes_on: bool,
        pause: Instant,
    ) -> bool {
        if !classes.expand_all(space, present.iter().copied(), pause) {
            return false;
        }
        let is_stale = |class: &ClassId| self.routes.get(class).is_none_or(|old| goes_on && !old.goes_on);
        let stale: Vec<ClassId> = present.iter().copied().filter(is_stale).collect();
        if space.mode == Mode::Layered {
            let exits = stale.iter().flat_map(|&class| &classes.expansion(class).exits);
            let behind =
                |(exit, _): &(_, _)| if let Exit::Finish { class, .. } = *exit { Some(class) } else { None };
            let behind: BTreeSet<ClassId> = exits.filter_map(behind).collect();
            let failing: Vec<_> =
                behind.iter().copied().filter(|&class| goes_on && classes.has_error(class)).collect();
            if !classes.expand_all(space, failing.into_iter(), pause) {
                return false;
            }
            for class in behind.into_iter().filter(|_| space.setup.rules.simultaneous) {
                self.announcing.entry(class).or_insert_with(|| classes.add(answered(classes.world(class))));
            }
        }
        self.sorted.extend(classes.shapes[self.sorted.len()..].iter().map(Shape::sorted));
        let arranged: Vec<_> =
            stale.par_iter().map(|&class| self.arrange(space, classes, class, goes_on)).collect();
        for (class, (routes, groups)) in stale.into_iter().zip(arranged) {
            let groups = self.shape_groups.insert_full(groups).0 as u32;
            // A broadcast of n - 1 rounds reaches all, so no reset follows. If one does, the walk gives up layering.
            let world = classes.world(class);
            let may_reset =
                space.mode == Mode::Layered && world.leader().estimate.0 as usize + 1 < space.setup.n;
            let again =
                again(world, &space.setup.rules).filter(|_| may_reset).map(|(world, _)| classes.add(world));
            self.routes.insert(class, Routes { groups, again, ..routes });
        }
        true
    }

    fn arrange(
        &self,
        space: &Space,
        classes: &Classes,
        class: ClassId,
        goes_on: bool,
    ) -> (Routes, ShapeGroups) {
        type Shapes<'a> = BTreeMap<&'a Shape, Ways<(Order, Target)>>;
        let mut branches = BTreeMap::<Option<&Node>, (Branch, Shapes)>::new();
        let mut routes = Routes { goes_on, ..Routes::default() };
        let new_level = real_levels(classes.world(class));
        let mut onward = FastMap::default();
        for (number, (exit, rounds)) in (0..).zip(&classes.expansion(class).exits) {
            let rounds = rounds.step(0, Route { exit: number, onward: None });
            let Exit::Finish { class: next, kept, shape } = *exit else {
                routes.others.push((exit.clone(), rounds));
                continue;
            };
            let sorted = shape.map(|shape| &self.sorted[shape as usize]);
            let (branch, shapes) = branches.entry(sorted.map(|sorted| sorted.0.leader_node())).or_default();
            let mut keeping = sorted.map(|(shape, order)| (shapes.entry(shape).or_default(), *order));
            merge_into(&mut branch.finish, &rounds);
            if shape.is_some() && judge::breaks_a_claim_by_answering(&space.setup, classes.world(next)) {
                merge_into(&mut branch.fails_by_answering, &rounds);
            }
            self.announcing.get(&next).inspect(|&&class| add_way(&mut branch.announcing, class, &rounds));
            if !goes_on {
                continue;
            }
            let mut add = |target: Target, rounds: &Extremes<Route>| match &mut keeping {
                Some((ways, order)) if target.kept >> new_level & 1 == 1 => {
                    routes.kept |= target.kept;
                    add_way(ways, (*order, target), rounds);
                }
                _ => add_way(&mut branch.forgetting, target, rounds),
            };
            // Most finishes leave an error on its way to the leader, and lead to a class that can only reset.
            // Composing the two steps spares the walk a vertex for each such class and each history.
            let is_failing = || space.mode == Mode::Layered && classes.has_error(next);
            match onward
                .entry(next)
                .or_insert_with(|| is_failing().then(|| only_resets(classes, next)).flatten())
            {
                None => add(Target { class: next, kept, resets: false }, &rounds),
                Some(resets) => {
                    for (target, onward) in resets {
                        let both = rounds.then(onward, |route, exit| Route { onward: Some(exit), ..route });
                        add(Target { kept: select(kept, target.kept), ..*target }, &both);
                    }
                    branch.through.insert(next);
                }
            }
        }
        let mut groups = ShapeGroups::new();
        for (branch, shapes) in branches.into_values() {
            groups.push(shapes.keys().copied().cloned().collect());
            routes.branches.push(Branch { keeping: shapes.into_values().collect(), ..branch });
        }
        (routes, groups)
    }
}

/// The exits of a class, with their numbers, if all of them are resets.
fn only_resets(classes: &Classes, class: ClassId) -> Option<Vec<(Target, Extremes<u32>)>> {
    let reset = |(number, (exit, rounds)): (u32, &(Exit<ClassId, ShapeId>, Extremes<_>))| match *exit {
        Exit::Reset { class, kept } => Some((Target { class, kept, resets: true }, rounds.step(0, number))),
        _ => None,
    };
    (0..).zip(&classes.expansion(class).exits).map(reset).collect()
}

/// Of the levels that `first` keeps, those that `second` keeps in turn.
fn select(first: Kept, second: Kept) -> Kept {
    let kept_first = (0..Kept::BITS - first.leading_zeros()).filter(|depth| first >> depth & 1 == 1);
    kept_first.enumerate().filter(|(index, _)| second >> index & 1 == 1).map(|(_, depth)| 1 << depth).sum()
}
