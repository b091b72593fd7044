//! A genome of decisions, keyed by estimate, level and phase.
//!
//! A list of graphs does not survive mutation, because one early change shifts every later phase. Here the
//! graphs of begin rounds, which alone shape the VHT, are keyed by level, and the sabotage of broadcasts by
//! estimate. Changing one decision leaves the meaning of the others as it was.

mod director;
mod layout;
mod sabotage;
mod variation;

use serde::{Deserialize, Serialize};

pub use director::Director;
pub use layout::Layout;
pub use sabotage::Sabotage;

use crate::system::Setup;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Script {
    /// The begin rounds of levels 1, 2, ... The last one serves all deeper levels too.
    pub layouts: Vec<Layout>,
    /// For the estimates 1, 2, 4, ..., as long as a broadcast can fail.
    pub sabotages: Vec<Sabotage>,
}

impl Script {
    pub fn layout(&self, level: u32) -> &Layout {
        &self.layouts[(level as usize).clamp(1, self.layouts.len()) - 1]
    }

    /// The deepest level that a run can begin.
    fn deepest_level(setup: &Setup) -> usize {
        setup.bounds.levels.unwrap_or(u32::MAX).min(setup.answering_level()) as usize
    }

    /// How many of the estimates 1, 2, 4, ... are too small for a path.
    fn short_estimates(n: usize) -> usize {
        n.saturating_sub(1).next_power_of_two().ilog2() as usize
    }
}
