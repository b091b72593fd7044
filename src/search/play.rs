//! The loop that plays an adversary.

use std::sync::Arc;

use super::adversary::Adversary;
use super::instance::Instance;
use super::schedule::Schedule;
use crate::budget::{Budget, Stop};
use crate::network::Network;
use crate::system::Run;

/// Where a run is left before it is over.
#[derive(Clone, Copy)]
pub struct Horizon {
    pub last_round: u64,
    /// The most steps of the simulator, which is what a run costs.
    pub steps: u64,
    pub past_violations: bool,
}

impl Horizon {
    pub const FIRST_VIOLATION: Self = Self { last_round: u64::MAX, steps: u64::MAX, past_violations: false };
}

/// Plays `adversary` under the judge, appending the graphs to `record` if there is one.
pub fn play(
    adversary: &mut dyn Adversary,
    instance: &Instance,
    horizon: Horizon,
    budget: &Budget,
    record: Option<&mut Network>,
) -> Result<Run, Stop> {
    play_until(adversary, instance, horizon, budget, record, |_| false)
}

/// As [`play`], but hands the run to `is_enough` after each step, and ends early when it says so.
pub fn play_until(
    adversary: &mut dyn Adversary,
    instance: &Instance,
    horizon: Horizon,
    budget: &Budget,
    mut record: Option<&mut Network>,
    mut is_enough: impl FnMut(&mut Run) -> bool,
) -> Result<Run, Stop> {
    let (mut run, mut schedule) = (instance.start.clone(), Schedule::new(instance));
    for _ in 0..horizon.steps {
        let left = horizon.last_round - run.outcome().rounds;
        if run.is_over() || left == 0 || !(horizon.past_violations || run.evidence().is_empty()) {
            break;
        }
        budget.check()?;
        let (graph, most) = schedule.next(&run, adversary);
        let rounds = run.advance(most.min(left), |_| graph);
        if let Some(network) = &mut record {
            network.push(Arc::clone(graph), rounds);
        }
        if is_enough(&mut run) {
            break;
        }
    }
    Ok(run)
}
