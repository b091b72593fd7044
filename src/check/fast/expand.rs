//! Explores one class: every state up to the leader's next finished level or reset.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::abstraction::Kept;
use super::classify::classify;
use super::extremes::{Extreme, Extremes};
use super::part::Part;
use super::shape::Shape;
use super::space::{Mode, Space};
use super::stepper::{State, Stepper};
use crate::budget::Stop;
use crate::collections::FastHasher;
use crate::protocol::{Event, Phase};
use crate::system::judge::{self, Observed};
use crate::system::{Ending, World};

/// How a run can leave a class. `C` is a class and `S` a shape, or else their numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Exit<C, S> {
    /// Flat classes have no use for the shape.
    Finish {
        class: C,
        kept: Kept,
        shape: Option<S>,
    },
    Reset {
        class: C,
        kept: Kept,
    },
    End(Ending),
    Violation,
    /// An assumption of layering failed.
    Unsupported,
}

impl<C, S> Exit<C, S> {
    pub fn map<D, T>(self, class_of: impl FnOnce(C) -> D, shape_of: impl FnOnce(S) -> T) -> Exit<D, T> {
        match self {
            Self::Finish { class, kept, shape } => {
                Exit::Finish { class: class_of(class), kept, shape: shape.map(shape_of) }
            }
            Self::Reset { class, kept } => Exit::Reset { class: class_of(class), kept },
            Self::End(ending) => Exit::End(ending),
            Self::Violation => Exit::Violation,
            Self::Unsupported => Exit::Unsupported,
        }
    }
}

/// The most that one level was seen to add, from which the walk bounds what a layered class has forgotten.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Growth {
    pub fresh_ids: u32,
    pub red_edges: usize,
}

impl Growth {
    pub fn absorb(&mut self, other: Self) {
        self.fresh_ids = self.fresh_ids.max(other.fresh_ids);
        self.red_edges = self.red_edges.max(other.red_edges);
    }
}

#[derive(Serialize, Deserialize)]
pub struct Expansion<C = World, S = Shape> {
    pub exits: Vec<(Exit<C, S>, Extremes<()>)>,
    pub states: u64,
    pub observed: Observed,
    pub growth: Growth,
}

impl Expansion {
    /// That of a class, from those of its parts.
    pub fn joined(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mut exits = IndexMap::<_, _, FastHasher>::default();
        let (mut states, mut observed, mut growth) = (0, Observed::default(), Growth::default());
        for part in parts {
            part.exits
                .into_iter()
                .for_each(|(exit, rounds)| exits.entry(exit).or_insert(rounds).merge(&rounds));
            states += part.states;
            observed.absorb(part.observed);
            growth.absorb(part.growth);
        }
        Self { exits: exits.into_iter().collect(), states, observed, growth }
    }
}

impl<C, S> Expansion<C, S> {
    pub fn map<D, T>(
        self,
        mut class_of: impl FnMut(C) -> D,
        mut shape_of: impl FnMut(S) -> T,
    ) -> Expansion<D, T> {
        let Self { exits, states, observed, growth } = self;
        let exits = exits
            .into_iter()
            .map(|(exit, rounds)| (exit.map(&mut class_of, &mut shape_of), rounds))
            .collect();
        Expansion { exits, states, observed, growth }
    }
}

/// A state's place in the order of visits.
type Visit = u32;
type Layer = IndexMap<State, Extremes<Visit>, FastHasher>;

/// The states that have been reached and not yet visited.
#[derive(Default)]
struct Pending {
    /// Every step moves to a later layer, so a state's extremes are final when its layer is reached.
    layers: BTreeMap<u64, Layer>,
    finishes: Layer,
    resets: Layer,
}

pub struct ClassSearch<'a> {
    space: &'a Space<'a>,
    pub stepper: Stepper<'a>,
    /// Every state visited and where it came from, if paths are wanted.
    visited: Option<Vec<(State, Extremes<Visit>)>>,
    visits: Visit,
    exits: IndexMap<Exit<World, Shape>, Extremes<Visit>, FastHasher>,
    observed: Observed,
    growth: Growth,
    /// The fewest rounds to a violation. Later states cannot matter.
    cutoff: u32,
}

pub fn expand(space: &Space, part: &Part<&World>) -> Result<Expansion, Stop> {
    let ClassSearch { stepper, exits, visits, observed, mut growth, .. } =
        ClassSearch::run(space, part, false)?;
    growth.fresh_ids = stepper.most_fresh_ids();
    let exits = exits.into_iter().map(|(exit, rounds)| (exit, rounds.step(0, ()))).collect();
    Ok(Expansion { exits, states: u64::from(visits), observed, growth })
}

impl<'a> ClassSearch<'a> {
    pub fn run(space: &'a Space<'a>, part: &Part<&World>, keep_paths: bool) -> Result<Self, Stop> {
        let mut search = Self {
            space,
            stepper: Stepper::new(space),
            visited: keep_paths.then(Vec::new),
            visits: 0,
            exits: IndexMap::default(),
            observed: Observed::default(),
            growth: Growth::default(),
            cutoff: u32::MAX,
        };
        let start = search.stepper.state(part.class);
        let start = Layer::from_iter([(search.stepper.sorted(start), Extremes::start(0))]);
        let mut pending = Pending { layers: BTreeMap::from([(0, start)]), ..Pending::default() };
        // A search for a path repeats finished work, and has to end for that work to be reported.
        let check_budget = || if keep_paths { Ok(()) } else { space.job.budget.check() };
        while let Some((time, layer)) = pending.layers.pop_first() {
            if !keep_paths {
                space.job.progress.add_states(layer.len() as u64);
            }
            // Many states fall together once they have been judged.
            let mut remains = Layer::default();
            for (mut state, reach) in layer {
                check_budget()?;
                let Some(reach) = search.visit(&state, reach) else { continue };
                if search.stepper.forget_once_judged(&mut state) {
                    remains.entry(search.stepper.sorted(state)).or_insert(reach).merge(&reach);
                } else {
                    search.step_from(&state, reach, time, part, &mut pending);
                }
            }
            for (state, reach) in remains {
                check_budget()?;
                search.step_from(&state, reach, time, part, &mut pending);
            }
        }
        for (layer, finished) in [(pending.finishes, true), (pending.resets, false)] {
            for (state, reach) in layer {
                if let Some(reach) = search.visit(&state, reach) {
                    let exit = search.cut(&state, finished).unwrap_or(Exit::Unsupported);
                    search.leave(exit, &reach);
                }
            }
        }
        Ok(search)
    }

    /// The fewest and the most rounds to this exit.
    pub fn rounds(&self, exit: &Exit<World, Shape>) -> Option<Extremes<()>> {
        Some(self.exits.get(exit)?.step(0, ()))
    }

    /// The sorted states from the start of the class to this exit.
    pub fn path(&self, exit: &Exit<World, Shape>, extreme: Extreme) -> Option<Vec<State>> {
        let visited = self.visited.as_ref()?;
        let last = self.exits.get(exit)?.how(extreme);
        let earlier = |&visit: &Visit| (visit > 0).then(|| visited[visit as usize].1.how(extreme));
        let mut path: Vec<State> =
            std::iter::successors(Some(last), earlier).map(|visit| visited[visit as usize].0).collect();
        path.reverse();
        Some(path)
    }

    fn step_from(
        &mut self,
        state: &State,
        reach: Extremes<Visit>,
        time: u64,
        part: &Part<&World>,
        pending: &mut Pending,
    ) {
        let (space, mut options) = (self.space, self.stepper.options(state));
        if time == 0 {
            options.rows = part.first_graphs(space, options.rows);
        }
        let (reach, earliest) =
            (reach.later(options.rounds() * space.stride), time + u64::from(options.rounds()));
        self.stepper.successors(state, &options, |stepper, _, next, event| {
            let phase = stepper.leader_phase(&next);
            let layer = match event {
                Event::Finished if !matches!(phase, Phase::Announce { .. }) => &mut pending.finishes,
                Event::Reset => &mut pending.resets,
                _ => pending
                    .layers
                    .entry(layer_of(phase, space.setup.rules.block_length(), earliest))
                    .or_default(),
            };
            layer.entry(stepper.sorted(next)).or_insert(reach).merge(&reach);
        });
    }

    /// Judges a state. Unless the run ends there, returns its rounds marked with this visit.
    fn visit(&mut self, state: &State, reach: Extremes<Visit>) -> Option<Extremes<Visit>> {
        if reach.fewest.0 >= self.cutoff {
            return None;
        }
        if let Some(visited) = &mut self.visited {
            visited.push((*state, reach));
        }
        let reach = reach.step(0, self.visits);
        self.visits += 1;
        let (setup, members) = (&self.space.setup, self.stepper.members(state));
        let (violated, observed) = judge::violated(setup, &members, state.tally);
        self.observed.absorb(observed);
        let exit = if !(violated & self.space.job.selected).is_empty() {
            self.cutoff = reach.fewest.0;
            Exit::Violation
        } else if !violated.is_empty() && self.space.mode == Mode::Layered {
            Exit::Unsupported
        } else if let Some(ending) =
            Ending::of(setup, members.iter().map(|member| member.process), state.tally)
        {
            Exit::End(ending)
        } else {
            return Some(reach);
        };
        drop(members);
        self.leave(exit, &reach);
        None
    }

    fn cut(&mut self, state: &State, finished: bool) -> Option<Exit<World, Shape>> {
        let world = self.stepper.world(state);
        let mut shape = None;
        if finished && self.space.mode == Mode::Layered {
            self.growth.red_edges =
                self.growth.red_edges.max(world.leader().ledger().last_level().red_edges());
            shape = Some(Shape::finished_in(&world)?);
        }
        let class = classify(world, self.space)?;
        let (class, kept) = (class.world, class.kept);
        Some(if finished { Exit::Finish { class, kept, shape } } else { Exit::Reset { class, kept } })
    }

    fn leave(&mut self, exit: Exit<World, Shape>, reach: &Extremes<Visit>) {
        self.exits.entry(exit).or_insert(*reach).merge(reach);
    }
}

/// A number that grows with every step. Waits and resets are numbered by the rounds that they have left,
/// so that runs which failed at different times meet in one layer.
fn layer_of(leader: &Phase, block: u32, earliest: u64) -> u64 {
    let stage: u64 = match leader {
        Phase::Wait { .. } => 1,
        Phase::Reset { .. } => 2,
        _ => return earliest,
    };
    earliest.max((stage << 40) - u64::from(leader.rounds_left().unwrap_or_default()) * u64::from(block))
}
