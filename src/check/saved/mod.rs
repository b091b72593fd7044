//! Converts the state of a check to and from its stored form, and decides how much of a stored one is still of use.

mod world;

use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::fast::{Classes, Exit, Expansion, Extremes, Growth, Mode, Shape, Snapshot};
use super::job::{Covered, Job};
use super::reduction::Reduction;
use crate::files::own_build;
use crate::stored::check::latest as stored;
use crate::stored::convert::{Convert, convert};
use crate::system::judge::Observed;
use crate::system::{Ending, Properties, Property};
use world::recast;

static BUILD: LazyLock<Option<String>> = LazyLock::new(|| own_build().ok());

convert! {
    enum Mode, stored::Mode { Layered, Flat }
    enum Ending, stored::Ending { Output, LevelBound, EstimateBound, Undefined, Stalled }
    struct Covered, stored::Covered { levels, worst_rounds }
}

/// A list whose items are made as they are written: a check at its memory limit has no room for a copy.
struct Streamed<F>(F);

impl<F: Fn() -> I, I: ExactSizeIterator<Item: Serialize>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// All that a checkpoint holds, given the stored `question` and the passes that are `settled`.
pub fn store<'a>(
    question: String,
    settled: Vec<stored::Settled>,
    job: &Job,
    snapshot: &'a Snapshot,
) -> impl Serialize + use<'a> {
    let Snapshot {
        mode,
        classes: Classes { worlds, expansions, unnumbered, shapes, workers: _ },
        covered,
        cursor,
    } = snapshot;
    let numbered = |expansion: &Option<_>| Some(store_expansion(expansion.as_ref()?, u32::clone, u32::clone));
    let ahead =
        |(&class, expansion): (&u32, _)| (class, store_expansion(expansion, world::store, store_shape));
    let checkpoint = stored::Checkpoint {
        question,
        settled,
        judged: job.setup.applicable.iter().map(|property| property.to_string()).collect(),
        reductions: job.reductions.iter().map(|reduction| reduction.to_string()).collect(),
        mode: mode.convert(),
        covered: covered.convert(),
        worlds: Streamed(move || worlds.iter().map(world::store)),
        expansions: Streamed(move || expansions.iter().map(numbered)),
        unnumbered: Streamed(move || unnumbered.iter().map(ahead)),
        shapes: shapes.iter().map(store_shape).collect(),
        build: BUILD.clone(),
    };
    (checkpoint, cursor)
}

/// A checkpoint that has been read, but not yet held against its job.
pub struct Saved {
    judged: Vec<String>,
    reductions: Vec<String>,
    snapshot: Snapshot,
}

impl Saved {
    /// `rest` is what follows `checkpoint` in its file.
    pub fn new(checkpoint: stored::Checkpoint, rest: &[u8]) -> Result<Self> {
        let stored::Checkpoint {
            question: _,
            settled: _,
            judged,
            reductions,
            mode,
            covered,
            worlds,
            expansions,
            unnumbered,
            shapes,
            build,
        } = checkpoint;
        let numbered = |expansion: Option<_>| Some(restore_expansion(expansion?, u32::clone, u32::clone));
        let ahead = |(class, expansion)| (class, restore_expansion(expansion, world::restore, restore_shape));
        let classes = Classes {
            worlds: worlds.into_iter().map(|class| world::restore(&class)).collect(),
            expansions: expansions.into_iter().map(numbered).collect(),
            unnumbered: unnumbered.into_iter().map(ahead).collect(),
            shapes: shapes.iter().map(restore_shape).collect(),
            workers: None,
        };
        ensure!(classes.worlds.len() == classes.expansions.len(), "its classes do not fit together");
        let is_own = build.is_some() && build == *BUILD;
        let cursor =
            if is_own { postcard::from_bytes(rest).context("its walk cannot be read")? } else { None };
        let snapshot = Snapshot { mode: mode.convert(), classes, covered: covered.convert(), cursor };
        Ok(Self { judged, reductions, snapshot })
    }

    /// What `job` can go on from. It `warn`s of all work that has to be done again.
    pub fn resume(self, job: &mut Job, warn: impl Fn(&str)) -> Snapshot {
        let Self { judged, reductions, snapshot } = self;
        let is_new = |property: &Property| !judged.contains(&property.to_string());
        let new: Properties = job.selected.iter().filter(is_new).collect();
        if !new.is_empty() {
            job.selected -= new;
            warn(&format!(
                "the check was begun before mc knew {}, and goes on without it",
                new.iter().join(" or ")
            ));
        }
        let (mode, count) = (Mode::best_for(job), snapshot.classes.expanded_count());
        let layering = Reduction::LayeredClasses.to_string();
        // Format 1 does not say whether layering was allowed, only whether it was not.
        let is_used = |name: &&String| **name != layering || snapshot.mode == Mode::Layered;
        let is_allowed =
            |name: &String| job.reductions.iter().any(|reduction| reduction.to_string() == *name);
        if let Some(lost) = reductions.iter().filter(is_used).find(|name| !is_allowed(name)) {
            warn(&format!(
                "the checkpoint rests on the reduction `{lost}`, which this mc does not allow here; starting again"
            ));
            return Snapshot::new(mode, Vec::new());
        } else if mode == Mode::Layered && !reductions.contains(&layering) {
            warn(&format!(
                "this mc checks the model with far fewer classes, so the checkpoint's {count} are set aside; \
                 the levels that it has covered are kept"
            ));
            return Snapshot::new(mode, snapshot.covered);
        } else if snapshot.cursor.is_none() {
            warn(&format!(
                "another build of mc saved the checkpoint: its {count} expanded classes and the levels that it has \
                 covered are kept, and the walk over them starts again"
            ));
        }
        snapshot
    }
}

fn store_shape(Shape { nodes, leader, sizes }: &Shape) -> stored::Shape {
    stored::Shape { nodes: recast(nodes), leader: *leader, sizes: sizes.clone() }
}

fn restore_shape(stored::Shape { nodes, leader, sizes }: &stored::Shape) -> Shape {
    Shape { nodes: recast(nodes), leader: *leader, sizes: sizes.clone() }
}

fn store_expansion<C, S, D, T>(
    Expansion { exits, states, observed, growth }: &Expansion<C, S>,
    class_of: fn(&C) -> D,
    shape_of: fn(&S) -> T,
) -> stored::Expansion<D, T> {
    let exit = |exit: &Exit<C, S>| match *exit {
        Exit::Finish { ref class, kept, ref shape } => {
            stored::Exit::Finish { class: class_of(class), kept, shape: shape.as_ref().map(shape_of) }
        }
        Exit::Reset { ref class, kept } => stored::Exit::Reset { class: class_of(class), kept },
        Exit::End(ending) => stored::Exit::End(ending.convert()),
        Exit::Violation => stored::Exit::Violation,
        Exit::Unsupported => stored::Exit::Unsupported,
    };
    let (Observed { exercised, max_estimate, message_bits }, Growth { fresh_ids, red_edges }) =
        (*observed, *growth);
    stored::Expansion {
        exits: exits.iter().map(|(own, rounds)| (exit(own), rounds.fewest.0, rounds.most.0)).collect(),
        states: *states,
        observed: stored::Observed { exercised: exercised.as_repr(), max_estimate, message_bits },
        fresh_ids,
        red_edges,
    }
}

fn restore_expansion<C, S, D, T>(
    stored::Expansion { exits, states, observed, fresh_ids, red_edges }: stored::Expansion<C, S>,
    class_of: fn(&C) -> D,
    shape_of: fn(&S) -> T,
) -> Expansion<D, T> {
    let exit = |exit| match exit {
        stored::Exit::Finish { class, kept, shape } => {
            Exit::Finish { class: class_of(&class), kept, shape: shape.as_ref().map(shape_of) }
        }
        stored::Exit::Reset { class, kept } => Exit::Reset { class: class_of(&class), kept },
        stored::Exit::End(ending) => Exit::End(ending.convert()),
        stored::Exit::Violation => Exit::Violation,
        stored::Exit::Unsupported => Exit::Unsupported,
    };
    let rounds =
        |fewest, most| Extremes { fewest: (fewest, Default::default()), most: (most, Default::default()) };
    let stored::Observed { exercised, max_estimate, message_bits } = observed;
    Expansion {
        exits: exits.into_iter().map(|(own, fewest, most)| (exit(own), rounds(fewest, most))).collect(),
        states,
        observed: Observed {
            exercised: Properties::from_repr_truncated(exercised),
            max_estimate,
            message_bits,
        },
        growth: Growth { fresh_ids, red_edges },
    }
}
