//! Strategies propose genomes a generation at a time, and learn from how they did.
//!
//! A proposal depends only on earlier generations and on its own random numbers, so a generation can be
//! evaluated in parallel, or in parts, with the same result.

mod genetic;
mod greedy;
mod island;

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::genome::{Genome, Trial};
use super::instance::Instance;
use super::objective::Objective;
use super::rng::Rng;
use crate::system::Setup;
pub use genetic::Genetic;
pub use greedy::Greedy;
pub use island::Island;

/// The genomes in a generation. It must not depend on the number of threads.
pub const GENERATION: usize = 32;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum StrategyName {
    /// Evolves populations of adversaries
    Genetic,
    /// Fixes one decision at a time, looking ahead over the candidates
    Greedy,
    /// Draws a random graph for every round: the baseline
    Random,
}

pub enum Strategy {
    Genetic(Genetic),
    Greedy(Greedy),
    Random,
}

impl Strategy {
    pub fn new(name: StrategyName, setup: &Setup, objective: Objective) -> Self {
        match name {
            StrategyName::Genetic => Self::Genetic(Genetic::new(objective, setup)),
            StrategyName::Greedy => Self::Greedy(Greedy::new(setup)),
            StrategyName::Random => Self::Random,
        }
    }

    /// The genome for one `slot` of the coming generation.
    pub fn propose(&self, slot: usize, objective: Objective, instance: &Instance, rng: &mut Rng) -> Genome {
        match self {
            Self::Genetic(genetic) => genetic.propose(slot, objective, instance, rng),
            Self::Greedy(greedy) => Genome::Script(greedy.propose(slot, instance, rng)),
            Self::Random => Genome::Random(rng.random()),
        }
    }

    /// Takes in a whole generation, in the order of its slots.
    pub fn learn(&mut self, generation: Vec<Trial>, setup: &Setup) {
        match self {
            Self::Genetic(genetic) => genetic.learn(generation, setup),
            Self::Greedy(greedy) => greedy.learn(generation, setup),
            Self::Random => {}
        }
    }
}
