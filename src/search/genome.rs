//! The adversaries that a search can store, and their evaluation.

use serde::{Deserialize, Serialize};

use super::ambush::Plan;
use super::dice::Dice;
use super::objective::{Objective, Score};
use super::play::{Horizon, play};
use super::script::{Director, Script};
use crate::budget::{Budget, Stop};
use crate::network::Network;
use crate::system::{Properties, Run, Setup};

#[derive(Clone, Serialize, Deserialize)]
pub enum Genome {
    /// The seed of a random graph for every round.
    Dice(u64),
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
        setup: &Setup,
        objective: Objective,
        steps: u64,
        budget: &Budget,
    ) -> Result<Trial, Stop> {
        let horizon =
            Horizon { last_round: u64::MAX, steps, past_violations: objective == Objective::WrongCount };
        let (run, near_miss) = self.play(setup, horizon, budget, None)?;
        let outcome = run.outcome();
        let score = objective.score(outcome);
        Ok(Trial {
            genome: self,
            score,
            fitness: near_miss.map_or(score, |near_miss| Score(near_miss, 0)),
            rounds: outcome.rounds,
            levels: outcome.finished.len() as u32,
            violated: outcome.violated(),
        })
    }

    fn play(
        &self,
        setup: &Setup,
        horizon: Horizon,
        budget: &Budget,
        record: Option<&mut Network>,
    ) -> Result<(Run, Option<u64>), Stop> {
        let run = match self {
            Self::Dice(seed) => play(&mut Dice::new(setup.n, *seed), setup, horizon, budget, record)?,
            Self::Script(script) => {
                play(&mut Director::new(script, setup.n), setup, horizon, budget, record)?
            }
            Self::Plan(plan) => {
                let played = plan.play(setup, budget)?;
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
    /// Plays the same run again, this time keeping its graphs.
    pub fn record(&self, setup: &Setup, budget: &Budget) -> Result<(Run, Network), Stop> {
        let mut network = Network::new(setup.n);
        let horizon = Horizon { last_round: self.rounds, steps: u64::MAX, past_violations: true };
        let (run, _) = self.genome.play(setup, horizon, budget, Some(&mut network))?;
        Ok((run, network))
    }
}
