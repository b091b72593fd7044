//! Plans that aim at a violation.
//!
//! A plan splits the processes into groups, and holds a few actions such as "in level 2, starve group 1 of an
//! acknowledgment". Between the actions, the rounds help the leader along and hide every error from it.
//!
//! | File | Job |
//! | --- | --- |
//! | `actions.rs` | What a plan says |
//! | `variation.rs` | Random plans, and small changes to one |
//! | `adversary.rs` | The connected graph that carries out a plan in one round |
//! | `near_miss.rs` | How close a run came to a violation |

mod actions;
mod adversary;
mod near_miss;
#[cfg(test)]
mod tests;
mod variation;

use std::sync::Arc;

pub use actions::{Action, BeginLinks, Plan, Rank, Shape, StagedAction};
use adversary::PlanAdversary;
use near_miss::NearMiss;

use super::instance::Instance;
use super::schedule::Schedule;
use crate::budget::{Budget, Stop};
use crate::network::Network;
use crate::system::Run;

/// A long play's steps times its processes, which bounds its time and the size of its network.
const LONG_PLAY: usize = 200_000;
/// After a violation, a play goes on until the leader has finished this many more levels.
const LEVELS_AFTER_VIOLATION: usize = 3;

/// A plan, played out.
pub struct Played {
    pub run: Run,
    pub network: Network,
    /// Higher is closer to a violation or, after one, to a wrong count.
    pub near_miss: u64,
}

impl Plan {
    /// Plays the plan under the judge. It goes on for a while after a violation, so that a wrong count shows.
    pub fn play(&self, instance: &Instance, budget: &Budget) -> Result<Played, Stop> {
        let setup = instance.setup();
        let (mut run, mut network) = (instance.start.clone(), instance.prefix.clone());
        let (mut schedule, mut adversary) = (Schedule::new(instance), PlanAdversary::new(self, setup.n));
        let mut near_miss = NearMiss::default();
        // Errors stay hidden for fewer than n rounds at a time, so this leaves room for a few such spells.
        let short = (2 * setup.n + 100).saturating_mul(setup.rules.block_length() as usize).min(LONG_PLAY);
        let mut steps_left = if self.levels.is_some() { short } else { short.max(LONG_PLAY / setup.n) };
        let mut levels = self.levels.map_or(usize::MAX, usize::from);
        while !run.is_over() && steps_left > 0 && run.outcome().finished.len() < levels {
            budget.check()?;
            let was_sound = run.outcome().violations.is_empty();
            let (graph, most) = schedule.next(&run, &mut adversary);
            let rounds = run.advance(most, |_| graph);
            network.push(Arc::clone(graph), rounds);
            near_miss.watch(&run, rounds);
            steps_left -= 1;
            if was_sound && !run.outcome().violations.is_empty() {
                (steps_left, levels) = (short, run.outcome().finished.len() + LEVELS_AFTER_VIOLATION);
            }
        }
        Ok(Played { run, network, near_miss: near_miss.score })
    }
}
