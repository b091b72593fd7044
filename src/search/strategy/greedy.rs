//! Fixes one decision at a time: each estimate's sabotage, then each level's begin round.
//!
//! A candidate is judged by looking ahead to the end of the run, with its graph held for all later levels.
//! The best is kept for good. At the end of the run the strategy starts again, with other candidates.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::search::Rng;
use crate::search::genome::{Genome, Trial};
use crate::search::script::Script;
use crate::system::Setup;

#[derive(Serialize, Deserialize)]
pub struct Greedy {
    script: Script,
    decided: usize,
}

impl Greedy {
    pub fn new(setup: &Setup) -> Self {
        Self { script: Script::plain(setup), decided: 0 }
    }

    /// Slot 0 leaves the decision as it stands.
    pub fn propose(&self, slot: usize, setup: &Setup, rng: &mut Rng) -> Script {
        let mut script = self.script.clone();
        if slot == 0 {
            return script;
        }
        if let Some(sabotage) = script.sabotages.get_mut(self.decided) {
            (0..rng.random_range(1..=3)).for_each(|_| sabotage.mutate(setup, rng));
        } else {
            let level = self.decided - script.sabotages.len() + 1;
            script.spell_out(level);
            script.layouts[level - 1] = script.candidate_layout(level as u32, setup, rng);
        }
        script
    }

    pub fn learn(&mut self, generation: Vec<Trial>, setup: &Setup) {
        let best = generation.into_iter().max_by_key(|trial| trial.fitness);
        *self = match best {
            Some(Trial { genome: Genome::Script(script), levels, .. })
                if self.decided + 1 < script.sabotages.len() + levels as usize =>
            {
                Self { script, decided: self.decided + 1 }
            }
            _ => Self::new(setup),
        };
    }
}
