//! The library: typed questions in, typed answers out.
//!
//! What `lib.rs` exports is promised for ever, so those types wrap the internal ones. The command asks the same
//! questions, and through the `pub(crate)` items adds checkpoints, clusters and narration.

mod adversary;
pub mod check;
mod choices;
mod control;
mod error;
pub mod every_n;
mod model;
mod progress;
pub mod replay;
mod resuming;
pub mod run;
pub mod search;
pub mod source;
pub mod table;
mod trace;
mod verdict;

pub use adversary::{Adversary, Graph, ProcessView, SystemView};
pub use choices::{Engine, Objective, Strategy, Topology};
pub use control::{CancelToken, Control, MAX_THREADS, Membership};
pub use error::Error;
pub use model::Model;
pub use progress::{Progress, Stage};
pub use resuming::job_to_name;
pub use trace::Trace;
pub use verdict::{Verdict, Violation};
