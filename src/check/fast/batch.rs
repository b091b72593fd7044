//! Shares out the expansion of many classes.

use std::time::Instant;

use rayon::prelude::*;

use super::expand::{Expansion, expand};
use super::part::Part;
use super::space::Space;
use crate::system::World;

/// Other processes that expand classes.
pub trait Workers: Send + Sync {
    /// Takes each part with the index of its class, and does for it what [`expand_in_turn`] does.
    fn expand(
        &self,
        space: &Space,
        parts: &[(usize, &Part<&World>)],
        pause: Instant,
    ) -> Vec<Option<Expansion>>;
}

/// Expands classes in parallel. `None` stands for one that was not done, because of a pause or a stop.
pub fn expand_batch(
    space: &Space,
    workers: Option<&dyn Workers>,
    classes: &[&World],
    pause: Instant,
) -> Vec<Option<Expansion>> {
    let parts: Vec<_> = classes.iter().map(|class| Part::all(space, class)).collect();
    let Some(workers) = workers else {
        let whole = |(index, parts): (usize, &Vec<Part<&World>>)| {
            let expansions = parts.par_iter().with_max_len(1).map(|part| expand(space, part).ok());
            is_in_time(index, pause).then(|| expansions.collect::<Option<_>>().map(Expansion::joined))?
        };
        return parts.par_iter().with_max_len(1).enumerate().map(whole).collect();
    };
    let indexed =
        parts.iter().enumerate().flat_map(|(index, parts)| parts.iter().map(move |part| (index, part)));
    let mut expansions = workers.expand(space, &indexed.collect::<Vec<_>>(), pause).into_iter();
    let by_class: Vec<Vec<_>> =
        parts.iter().map(|parts| expansions.by_ref().take(parts.len()).collect()).collect();
    by_class
        .into_par_iter()
        .map(|parts| parts.into_iter().collect::<Option<_>>().map(Expansion::joined))
        .collect()
}

/// Expands a part of the class with this `index` in its batch, unless a pause or a stop comes first.
pub fn expand_in_turn(space: &Space, part: &Part<World>, index: usize, pause: Instant) -> Option<Expansion> {
    is_in_time(index, pause).then(|| expand(space, &part.borrowed()).ok())?
}

/// Past `pause` only the first class of a batch is started.
fn is_in_time(index: usize, pause: Instant) -> bool {
    index == 0 || Instant::now() < pause
}
