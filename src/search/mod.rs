//! Adversaries that hunt for slow runs and for violations.
//!
//! An [`adversary::Adversary`] picks the graphs of one run. A genome describes an adversary, a strategy
//! proposes genomes, a hunt evaluates them for one n, and a [`Campaign`] keeps its hunts safe on disk.

mod adversary;
mod ambush;
mod baselines;
mod campaign;
mod classic;
mod dice;
mod exchange;
mod genome;
mod hunt;
mod limits;
mod objective;
mod play;
mod question;
mod record;
mod schedule;
mod script;
mod shapes;
mod strategy;
#[cfg(test)]
mod tests;

pub use baselines::Baselines;
pub use campaign::{Campaign, Findings, Progress, SizeResult};
pub use classic::Classic;
pub use exchange::{Neighbours, News};
pub use limits::Limits;
pub use objective::{Objective, Score};
pub use question::{Question, Sizes};
pub use record::Counterexample;
pub use strategy::StrategyName;

/// Its output for a seed is the same on every platform and in every version.
type Rng = rand_chacha::ChaCha8Rng;
