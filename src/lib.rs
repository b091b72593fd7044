//! An exhaustive model checker and adversary search tool for the counting algorithm of Di Luna and
//! Viglietta's "Efficient Computation in Congested Anonymous Dynamic Networks".
//!
//! The stable interface is the `mc` command, with its JSON output, exit codes and files. This library
//! exports only the command's entry point.

mod budget;
mod check;
mod checkpoint;
mod cli;
#[cfg_attr(not(feature = "cluster"), allow(dead_code, reason = "only the dataflow calls some of it"))]
mod cluster;
mod collections;
mod files;
mod history;
mod memory;
mod model;
mod network;
mod protocol;
mod report;
mod search;
mod system;
mod text;
mod trace;

pub use cli::main;

/// The release of `mc`, which every JSON answer, trace and export records.
const VERSION: &str = env!("CARGO_PKG_VERSION");
