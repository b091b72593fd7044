//! Evolution on islands. One that has stopped improving is founded anew, unless it is the best of its kind.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::island::Island;
use crate::search::genome::{Genome, Trial};
use crate::search::instance::Instance;
use crate::search::objective::Objective;
use crate::search::plan::Plan;
use crate::search::rng::Rng;
use crate::search::script::Script;
use crate::system::Setup;

const ISLANDS: usize = 4;
const FOUNDER_SHARE: f64 = 0.05;
const CROSSOVER_SHARE: f64 = 0.1;
/// An island of scripts is given up after this many fruitless children, times n squared.
const PATIENCE: u64 = 30;
const PLAN_FOUNDER_SHARE: f64 = 0.25;
const PLAN_PATIENCE: u64 = 2000;

/// Scripts and plans live apart, because their fitness is not comparable.
pub struct Genetic {
    pub scripts: Vec<Island>,
    pub plans: Vec<Island>,
}

impl Genetic {
    pub fn new(objective: Objective, setup: &Setup) -> Self {
        let islands = |count| (0..count).map(|_| Island::default()).collect();
        // Plans play on errors and resets, which `leaderless` does not have.
        let scripted = if objective.seeks_a_fault() && !setup.rules.leaderless { 1 } else { ISLANDS };
        Self { scripts: islands(scripted), plans: islands(ISLANDS - scripted) }
    }

    pub fn propose(&self, slot: usize, objective: Objective, instance: &Instance, rng: &mut Rng) -> Genome {
        let setup = instance.setup();
        match (slot % ISLANDS).checked_sub(self.scripts.len()) {
            // Scripts are tidy, and some faults show only in disorder.
            None if objective.seeks_a_fault() && rng.random() => Genome::Random(rng.random()),
            None => Genome::Script(self.breed(&self.scripts[slot % ISLANDS], instance, rng)),
            Some(at) => Genome::Plan(match self.plans[at].parent(rng) {
                Some(Genome::Plan(plan)) if !rng.random_bool(PLAN_FOUNDER_SHARE) => plan.mutated(setup, rng),
                _ => Plan::random(setup, rng),
            }),
        }
    }

    fn breed(&self, island: &Island, instance: &Instance, rng: &mut Rng) -> Script {
        let Some(Genome::Script(parent)) = island.parent(rng).filter(|_| !rng.random_bool(FOUNDER_SHARE))
        else {
            return Script::founder(instance, rng);
        };
        match self.scripts.choose(rng).and_then(|island| island.parent(rng)) {
            Some(Genome::Script(mate)) if rng.random_bool(CROSSOVER_SHARE) => parent.crossed(mate, rng),
            _ => parent.clone().mutated(instance, rng),
        }
    }

    pub fn fittest_plan(&self) -> Option<&Trial> {
        self.plans.iter().filter_map(Island::fittest).max_by_key(|trial| trial.fitness)
    }

    /// Only the first island of a kind takes migrants, or soon all would be alike.
    pub fn admit_migrant(&mut self, trial: Trial) {
        let islands =
            if matches!(trial.genome, Genome::Plan(_)) { &mut self.plans } else { &mut self.scripts };
        if let Some(first) = islands.first_mut() {
            first.admit(trial);
        }
    }

    pub fn learn(&mut self, generation: Vec<Trial>, setup: &Setup) {
        let mut islands: Vec<_> = self.scripts.iter_mut().chain(&mut self.plans).collect();
        for (slot, trial) in generation.into_iter().enumerate() {
            islands[slot % ISLANDS].admit(trial);
        }
        abandon_stale(&mut self.scripts, PATIENCE * (setup.n * setup.n) as u64);
        abandon_stale(&mut self.plans, PLAN_PATIENCE);
    }
}

fn abandon_stale(islands: &mut [Island], patience: u64) {
    let best = (0..islands.len()).max_by_key(|&at| islands[at].best()).filter(|_| islands.len() > 1);
    for (at, island) in islands.iter_mut().enumerate() {
        if Some(at) != best && island.stale > patience {
            *island = Island::default();
        }
    }
}
