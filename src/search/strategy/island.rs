//! A small population whose members all differ in fitness.

use rand::RngExt;

use crate::search::genome::{Genome, Trial};
use crate::search::objective::Score;
use crate::search::rng::Rng;

const CAPACITY: usize = 8;

#[derive(Default)]
pub struct Island {
    /// The fittest first.
    pub members: Vec<Trial>,
    /// The arrivals since the best fitness last rose.
    pub stale: u64,
}

impl Island {
    pub fn best(&self) -> Option<Score> {
        self.fittest().map(|trial| trial.fitness)
    }

    pub fn fittest(&self) -> Option<&Trial> {
        self.members.first()
    }

    /// The winner of a tournament of three.
    pub fn parent(&self, rng: &mut Rng) -> Option<&Genome> {
        let rank = (0..3).map(|_| rng.random_range(0..self.members.len().max(1))).min()?;
        self.members.get(rank).map(|trial| &trial.genome)
    }

    /// A newcomer takes the place of its equal, so the population drifts across plateaus and no genome's
    /// copies can crowd out the rest.
    pub fn admit(&mut self, trial: Trial) {
        self.stale = if Some(trial.fitness) > self.best() { 0 } else { self.stale + 1 };
        match self.members.binary_search_by(|member| trial.fitness.cmp(&member.fitness)) {
            Ok(rank) => self.members[rank] = trial,
            Err(rank) => self.members.insert(rank, trial),
        }
        self.members.truncate(CAPACITY);
    }
}
