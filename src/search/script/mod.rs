//! A genome of decisions, keyed by estimate, level and phase.
//!
//! A list of graphs does not survive mutation, because one early change shifts every later phase. Here the
//! graphs of begin rounds, which alone shape the VHT, are keyed by level, and the failing broadcasts by
//! estimate. Changing one decision leaves the meaning of the others as it was.

mod adversary;
mod decisions;
mod forced_reset;
mod layout;
mod tactics;
mod timing;
mod two_errors;
mod variation;

pub use adversary::ScriptAdversary;
pub use decisions::Script;
pub use forced_reset::{Extent, ForcedReset, Trigger};
pub use layout::Layout;
