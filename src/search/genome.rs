//! The adversaries that a search can store, and their evaluation.

use serde::{Deserialize, Serialize};

use super::instance::Instance;
use super::level_cache::Forecaster;
use super::objective::{Objective, Score};
use super::plan::Plan;
use super::play::{Horizon, play, play_until};
use super::random::RandomAdversary;
use super::script::{Script, ScriptAdversary};
use crate::budget::{Budget, Stop};
use crate::network::Network;
use crate::system::{Outcome, Properties, Run};

#[derive(Clone, Serialize, Deserialize)]
pub enum Genome {
    /// The seed of a random graph for every round.
    Random(u64),
    Script(Script),
    Plan(Plan),
}

/// A genome, and how it did.
#[derive(Clone, Serialize, Deserialize)]
pub struct Trial {
    pub genome: Genome,
    pub score: Score,
    /// What selection goes by: the score or, for a plan, how near it came to a violation.
    pub fitness: Score,
    pub rounds: u64,
    pub levels: u32,
    pub violated: Properties,
}

impl Genome {
    /// Plays at most `steps` steps of the simulator, unless it is a plan, which sets its own end.
    pub fn evaluate(
        self,
        instance: &Instance,
        objective: Objective,
        steps: u64,
        budget: &Budget,
    ) -> Result<Trial, Stop> {
        let horizon =
            Horizon { last_round: u64::MAX, steps, past_violations: objective == Objective::WrongCount };
        let (outcome, near_miss) = self.outcome(instance, horizon, budget)?;
        let score = objective.score(&outcome);
        Ok(Trial {
            genome: self,
            score,
            fitness: near_miss.map_or(score, |near_miss| Score(near_miss, 0)),
            rounds: outcome.rounds,
            levels: outcome.finished.len() as u32,
            violated: outcome.violated(),
        })
    }

    /// As [`Genome::play`], but a script is played only until the level cache can tell the rest.
    pub fn outcome(
        &self,
        instance: &Instance,
        horizon: Horizon,
        budget: &Budget,
    ) -> Result<(Outcome, Option<u64>), Stop> {
        let (Self::Script(script), Some(cache)) = (self, &instance.level_cache) else {
            let (run, near_miss) = self.play(instance, horizon, budget, None)?;
            return Ok((run.outcome().clone(), near_miss));
        };
        let (mut forecaster, mut forecast) =
            (Forecaster::new(cache, |level| script.layout(level).0.clone()), None);
        let adversary = &mut ScriptAdversary::new(script, instance, budget);
        let run = play_until(adversary, instance, horizon, budget, None, |run| {
            forecaster.hasten(run);
            forecast = forecaster.watch(run);
            forecast.is_some()
        })?;
        Ok((forecast.unwrap_or_else(|| run.outcome().clone()), None))
    }

    /// The run and, for a plan, how near it came to a violation.
    fn play(
        &self,
        instance: &Instance,
        horizon: Horizon,
        budget: &Budget,
        record: Option<&mut Network>,
    ) -> Result<(Run, Option<u64>), Stop> {
        let run = match self {
            Self::Random(seed) => {
                play(&mut RandomAdversary::new(instance, *seed), instance, horizon, budget, record)?
            }
            Self::Script(script) => {
                play(&mut ScriptAdversary::new(script, instance, budget), instance, horizon, budget, record)?
            }
            Self::Plan(plan) => {
                let played = plan.play(instance, budget)?;
                if let Some(network) = record {
                    *network = played.network;
                }
                return Ok((played.run, Some(played.near_miss)));
            }
        };
        Ok((run, None))
    }
}

impl Trial {
    /// Plays the same run again in full, this time keeping its graphs.
    pub fn record(&self, instance: &Instance, budget: &Budget) -> Result<(Run, Network), Stop> {
        let mut network = instance.prefix.clone();
        let horizon = Horizon { last_round: self.rounds, steps: u64::MAX, past_violations: true };
        let (run, _) = self.genome.play(instance, horizon, budget, Some(&mut network))?;
        Ok((run, network))
    }
}
