//! Checks and searches on several machines. docs/cluster.md is the manual.
//!
//! Each process runs one timely worker, which only carries messages; the computing stays on rayon.
//! `dataflow` is all that touches timely, `peers` turns it into a group that cannot hang, `workers` is what a
//! check does with that group, and `islands` is what a search does.

mod cost;
#[cfg_attr(not(feature = "cluster"), path = "absent.rs")]
mod dataflow;
mod hosts;
mod islands;
mod peers;
mod roster;
mod terms;
mod workers;

pub use cost::Cost;
pub use dataflow::ensure_available;
pub use hosts::Hosts;
pub use islands::Islands;
pub use peers::Peers;
pub use terms::Terms;
pub use workers::{Dealer, serve};
