//! The adversary that draws a new graph in every round.

use rand::SeedableRng;

use super::adversary::{Adversary, Choice};
use super::instance::Instance;
use super::rng::Rng;
use super::shapes::RandomGraphs;
use crate::network::Graph;
use crate::system::Run;

pub struct RandomAdversary<'a> {
    instance: &'a Instance,
    family: RandomGraphs,
    rng: Rng,
}

impl<'a> RandomAdversary<'a> {
    pub fn new(instance: &'a Instance, seed: u64) -> Self {
        let mut rng = Rng::seed_from_u64(seed);
        Self { instance, family: RandomGraphs::any(instance.setup().n, &mut rng), rng }
    }
}

impl Adversary for RandomAdversary<'_> {
    fn choose(&mut self, _: &Run) -> Choice {
        Choice::once(Graph::new(self.instance.random_links(self.family, &mut self.rng)))
    }
}
