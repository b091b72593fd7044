//! The adversary that draws a new graph in every round.

use std::sync::Arc;

use rand::SeedableRng;

use super::Rng;
use super::adversary::{Adversary, Choice};
use super::shapes::RandomGraphs;
use crate::network::Graph;
use crate::system::Run;

pub struct Dice {
    family: RandomGraphs,
    rng: Rng,
}

impl Dice {
    pub fn new(n: usize, seed: u64) -> Self {
        let mut rng = Rng::seed_from_u64(seed);
        Self { family: RandomGraphs::any(n, &mut rng), rng }
    }
}

impl Adversary for Dice {
    fn choose(&mut self, run: &Run) -> Choice {
        Choice::Once(Arc::new(Graph::new(self.family.links(run.setup().n, &mut self.rng))))
    }
}
