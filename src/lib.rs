//! An exhaustive model checker and adversary search tool for the counting algorithm of Di Luna and
//! Viglietta's "Efficient Computation in Congested Anonymous Dynamic Networks".
//!
//! Ask [`check()`], [`check_every_n()`], [`search()`], [`run()`] or [`replay()`] a question about a [`Model`], under a [`Control`] that
//! limits and watches the work. [`main`] is the `mc` command.
//!
//! ```
//! let question = mc::Check::new(mc::Model::load("paper")?, 3).levels(2);
//! let answer = mc::check(&question, &mc::Control::new())?;
//! assert_eq!(answer.verdict(), mc::Verdict::Pass);
//! # Ok::<(), mc::Error>(())
//! ```

#![warn(missing_docs)]

mod api;
mod budget;
mod check;
mod checkpoint;
mod cli;
#[cfg_attr(not(feature = "cluster"), allow(dead_code, reason = "only the dataflow calls some of it"))]
mod cluster;
mod collections;
mod expression;
mod files;
mod history;
mod memory;
mod model;
mod network;
mod protocol;
mod report;
mod search;
mod stored;
mod system;
mod text;
mod trace;

pub use api::check::{Check, CheckAnswer, check};
pub use api::every_n::{EveryN, EveryNAnswer, check_every_n};
pub use api::replay::{Replay, ReplayAnswer, replay};
pub use api::run::{Run, RunAnswer, run};
pub use api::search::{Search, SearchAnswer, search};
pub use api::{
    Adversary, CancelToken, Control, Engine, Error, Graph, Model, Objective, ProcessView, Progress, Strategy,
    SystemView, Topology, Trace, Verdict, Violation,
};
pub use cli::main;

/// Makes the code in the manual a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/architecture.md")]
struct Manual;

/// The release of `mc`, which every JSON answer, trace and export records.
const VERSION: &str = env!("CARGO_PKG_VERSION");
