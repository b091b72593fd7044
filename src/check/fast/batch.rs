//! Shares out the expansion of many classes.

use std::time::Instant;

use rayon::prelude::*;

use super::expand::{Expansion, expand};
use super::space::Space;
use crate::system::World;

/// Other processes that expand classes.
pub trait Crew: Send + Sync {
    /// Keeps the contract of [`expand_batch`].
    fn expand(&self, space: &Space, classes: &[&World], pause: Instant) -> Vec<Option<Expansion>>;
}

/// Expands classes in parallel. `None` stands for one that was not done, because of a pause or a stop.
pub fn expand_batch(space: &Space, classes: &[&World], pause: Instant) -> Vec<Option<Expansion>> {
    if let Some(crew) = &space.job.crew {
        return crew.expand(space, classes, pause);
    }
    let start = |(index, class): (usize, &&World)| expand_in_turn(space, class, index, pause);
    classes.par_iter().with_max_len(1).enumerate().map(start).collect()
}

/// Past `pause` only the first class of a batch is started, and a stop abandons them all.
pub fn expand_in_turn(space: &Space, class: &World, index: usize, pause: Instant) -> Option<Expansion> {
    (index == 0 || Instant::now() < pause).then(|| expand(space, class).ok())?
}
