//! What a script says.

use serde::{Deserialize, Serialize};

use super::forced_reset::ForcedReset;
use super::layout::Layout;
use crate::system::Setup;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Script {
    /// The begin rounds of levels 1, 2, ... The last one serves all deeper levels too.
    pub layouts: Vec<Layout>,
    /// For the estimates 1, 2, 4, ..., as long as a broadcast can fail.
    pub resets: Vec<ForcedReset>,
    /// Whether the first error is kept at large, to outrank later resets: see `two_errors.rs`.
    pub keeps_first_error: bool,
}

impl Script {
    pub fn layout(&self, level: u32) -> &Layout {
        &self.layouts[(level as usize).clamp(1, self.layouts.len()) - 1]
    }

    /// Lists the layouts of exactly so many levels.
    pub fn spell_out(&mut self, levels: usize) {
        self.layouts.resize(levels, self.layout(levels as u32).clone());
    }

    /// The deepest level that a run can begin.
    pub(super) fn deepest_level(setup: &Setup) -> usize {
        let unanswered = if setup.is_connected() { setup.answering_level() } else { MOST_UNCOUNTED_LEVELS };
        setup.bounds.levels.unwrap_or(u32::MAX).min(unanswered) as usize
    }

    /// How many of the estimates 1, 2, 4, ... are too small to be sure that a broadcast reaches everyone.
    pub(super) fn short_estimates(setup: &Setup) -> usize {
        match setup.bounds.max_estimate {
            Some(most) if !setup.is_connected() => most.ilog2() as usize + 1,
            _ => setup.n.saturating_sub(1).next_power_of_two().ilog2() as usize,
        }
    }
}

/// Under `--topology any` no answer ends a run. Deeper levels than these share one layout.
const MOST_UNCOUNTED_LEVELS: u32 = 3000;
