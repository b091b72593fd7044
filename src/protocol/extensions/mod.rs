//! The extensions of sections 5 and 6, a file to each. The listings call them where they differ.
//!
//! docs/extensions.md gives the choices that the paper's sketches leave open.

mod announce;
mod block;
mod inputs;
mod journal;
mod leaderless;
mod wide;

pub use announce::Announcement;
pub use block::Block;
pub use inputs::{Label, MAX_INPUT};
pub use journal::Journal;
