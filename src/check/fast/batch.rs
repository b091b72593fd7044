//! Shares out the expansion of many classes.

use std::time::Instant;

use rayon::prelude::*;

use super::expand::{Expansion, expand};
use super::space::Space;
use crate::system::World;

/// Expands classes in parallel. Past `pause` only the first is started, and a stop abandons them all.
pub fn expand_batch(space: &Space, classes: &[&World], pause: Instant) -> Vec<Option<Expansion>> {
    let start = |(index, class): (usize, &&World)| {
        (index == 0 || Instant::now() < pause).then(|| expand(space, class).ok())?
    };
    classes.par_iter().with_max_len(1).enumerate().map(start).collect()
}
