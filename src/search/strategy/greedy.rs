//! Fixes one decision at a time: each estimate's forced reset, then each level's begin round.
//!
//! A candidate is judged by looking ahead to the end of the run, with its graph held for all later levels.
//! The best is kept for good. At the end of the run the strategy starts again, with other candidates.

use rand::RngExt;

use crate::search::genome::{Genome, Trial};
use crate::search::instance::Instance;
use crate::search::rng::Rng;
use crate::search::script::Script;
use crate::system::Setup;

pub struct Greedy {
    pub script: Script,
    pub decided: usize,
}

impl Greedy {
    pub fn new(setup: &Setup) -> Self {
        Self { script: Script::of_paths(setup), decided: 0 }
    }

    /// Slot 0 leaves the decision as it stands.
    pub fn propose(&self, slot: usize, instance: &Instance, rng: &mut Rng) -> Script {
        let mut script = self.script.clone();
        if slot == 0 {
            return script;
        }
        if let Some(forced) = script.resets.get_mut(self.decided) {
            (0..rng.random_range(1..=3)).for_each(|_| forced.mutate(instance, rng));
        } else {
            let level = self.decided - script.resets.len() + 1;
            script.spell_out(level);
            script.layouts[level - 1] = script.candidate_layout(level as u32, instance, rng);
        }
        script
    }

    pub fn learn(&mut self, generation: Vec<Trial>, setup: &Setup) {
        let best = generation.into_iter().max_by_key(|trial| trial.fitness);
        *self = match best {
            Some(Trial { genome: Genome::Script(script), levels, .. })
                if self.decided + 1 < script.resets.len() + levels as usize =>
            {
                Self { script, decided: self.decided + 1 }
            }
            _ => Self::new(setup),
        };
    }
}
