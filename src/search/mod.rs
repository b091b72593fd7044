//! Adversaries that look for slow runs and for violations.
//!
//! An adversary picks the graphs of one run. A genome describes an adversary, a strategy proposes genomes, a
//! `SizeSearch` evaluates them for one n, and a [`Campaign`] runs one of those for each size and saves them.

mod adversary;
mod baselines;
mod campaign;
mod classic;
mod fit;
mod genome;
mod instance;
mod level_cache;
mod limits;
mod migration;
mod objective;
mod plan;
mod play;
mod question;
mod random;
mod record;
mod rng;
mod schedule;
mod script;
mod shapes;
mod size_search;
mod state;
mod strategy;
#[cfg(test)]
mod tests;

pub use campaign::{Campaign, Findings, Progress, SizeResult};
pub use classic::Classic;
pub use limits::Limits;
pub use migration::{Migrants, Neighbours};
pub use objective::{Objective, Score};
pub use question::{Question, Sizes};
pub use strategy::StrategyName;
