//! Plans that aim at a violation.
//!
//! A plan splits the processes into groups, and holds a few cues such as "in level 2, starve group 1 of an
//! acknowledgment". Between the cues, the rounds help the leader along and hide every error from it.
//!
//! | File | Job |
//! | --- | --- |
//! | `plan.rs` | What a plan says |
//! | `moves.rs` | Random plans, and small changes to one |
//! | `wiring.rs` | The connected graph that carries out a plan in one round |
//! | `near_miss.rs` | How close a run came to a violation |

mod moves;
mod near_miss;
mod plan;
#[cfg(test)]
mod tests;
mod wiring;

use near_miss::NearMiss;
pub use plan::Plan;

use crate::budget::{Budget, Stop};
use crate::network::Network;
use crate::system::{Outcome, Run, Setup};

/// The rounds of a long play times its processes, which bounds its time and the size of its network.
const MOST_STEPS: u64 = 500_000;
/// A long play may always have the first number of rounds, and never more than the second.
const ROUND_LIMITS: (u64, u64) = (500, 20_000);
/// After a violation, a play goes on until the leader has finished this many more levels.
const LEVELS_AFTER_VIOLATION: u32 = 3;

/// A plan, played out.
pub struct Played {
    pub run: Run,
    pub network: Network,
    /// Higher is closer to a violation or, after one, to a wrong count.
    pub near_miss: u64,
}

impl Plan {
    /// Plays the plan under the judge. It goes on for a while after a violation, so that a wrong count shows.
    pub fn play(&self, setup: &Setup, budget: &Budget) -> Result<Played, Stop> {
        let most_rounds = (MOST_STEPS / setup.n as u64).clamp(ROUND_LIMITS.0, ROUND_LIMITS.1);
        let groups = self.cast(setup.n);
        let (mut run, mut network, mut near_miss) =
            (Run::new(setup), Network::new(setup.n), NearMiss::default());
        // Errors stay hidden for fewer than n rounds at a time, so this leaves room for a few such spells.
        let short = 3 * setup.n as u64 + 200;
        let goes_on = |outcome: &Outcome, near_miss: &NearMiss| match outcome.violations.first() {
            Some(first) => {
                outcome.rounds < first.round + short
                    && near_miss.levels_since_violation() < LEVELS_AFTER_VIOLATION
            }
            None => self
                .levels
                .is_none_or(|levels| outcome.rounds < short && outcome.finished.len() < levels.into()),
        };
        while !run.is_over() && run.outcome().rounds < most_rounds && goes_on(run.outcome(), &near_miss) {
            budget.check()?;
            let graph = wiring::graph(&run, &groups, &self.orders(run.world()));
            run.step(&graph);
            network.push(graph, 1);
            near_miss.watch(&run);
        }
        Ok(Played { near_miss: near_miss.score(), run, network })
    }
}
