//! One process as a pure state machine: no I/O, no process numbers, no knowledge of n.
//!
//! The listings block in `SendAndReceive`. Here [`Process::message`] is what a process sends,
//! [`Process::step`] runs from one `SendAndReceive` to the next, and [`Phase`] is the program counter.
//!
//! | Listing | Subject | File |
//! | --- | --- | --- |
//! | 1 | Variables | `process.rs` |
//! | 2 | Main loop | `main_loop.rs` |
//! | 3 | Priorities and broadcasts | `message.rs`, `broadcast.rs` |
//! | 4 | Observations | `observe.rs` |
//! | 5 | The virtual history tree | `vht.rs`, `temp_vht.rs` |
//! | 6 | Errors and resets | `reset.rs` |
//!
//! The variants of sections 5 and 6 are in `extensions/`.

mod answer;
mod broadcast;
mod context;
mod departures;
mod extensions;
mod main_loop;
mod message;
mod observe;
mod process;
mod reset;
mod rules;
mod temp_vht;
#[cfg(test)]
mod tests;
mod uncongested;
mod vht;

pub use answer::Answer;
pub use broadcast::Hearing;
pub use context::Context;
pub use extensions::{Announcement, Block, Journal, Label, MAX_INPUT};
pub use message::{Message, ResetOrder};
pub use process::{Event, Phase, Process, Undefined};
pub use rules::*;
pub use temp_vht::TempVht;
pub use vht::{Ledger, Level, Update};

/// The temporary ID of a class of processes, and of its node in the VHT.
pub type Id = u32;
