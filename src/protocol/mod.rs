//! One process as a pure state machine: no I/O, no process numbers, no knowledge of n.
//!
//! The listings block in `SendAndReceive`. Here [`Process::message`] is what a process sends,
//! [`Process::step`] runs from one `SendAndReceive` to the next, and [`Phase`] is the program counter.
//!
//! | Listing | Subject | File |
//! | --- | --- | --- |
//! | 1 | Variables | `agreement/process.rs`, `tree/mod.rs` |
//! | 2 | Main loop | `agreement/main_loop.rs` |
//! | 3 | Priorities and broadcasts | `agreement/message.rs`, `agreement/broadcast.rs`, `tree/proposal.rs` |
//! | 4 | Observations | `tree/observe.rs` |
//! | 5 | The virtual history tree | `tree/vht.rs`, `tree/temp_vht.rs` |
//! | 6 | Errors and resets | `agreement/reset.rs` |
//!
//! The extensions of sections 5 and 6 either build another tree, in `tree/`, or wrap the step, in `wrappers/`.

pub mod agreement;
mod answer;
mod fact;
mod size;
pub mod switches;
#[cfg(test)]
mod tests;
mod tree;
mod units;
mod wrappers;

pub use agreement::{Announcement, Block, Event, Hearing, Undefined};
pub use answer::Answer;
pub use fact::{Fact, Facts};
pub use size::Size;
pub use switches::Rules;
pub use switches::values::*;
pub use tree::{
    Counters, Entry, Journal, Label, Ledger, MAX_INPUT, Proposal, TempVht, Tree, VhtLevel, fewest_proposals,
};
pub use units::{Estimate, Id, Level, Mark, Rounds};

/// A process of the real algorithm.
pub type Process = agreement::Process<Tree>;
pub type Phase = agreement::Phase<Proposal>;
pub type Message = agreement::Message<Proposal>;
pub type Context = agreement::Context<Tree>;
