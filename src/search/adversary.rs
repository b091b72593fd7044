//! The adversary's side of a run, and the loop that plays it.

use std::sync::Arc;

use super::shapes;
use crate::budget::{Budget, Stop};
use crate::network::{Graph, Network};
use crate::protocol::Hearing;
use crate::system::{Run, Setup};

/// Sees every state, and picks connected graphs. It is not asked about rounds that cannot matter.
pub trait Adversary {
    fn choose(&mut self, run: &Run) -> Choice;
}

pub enum Choice {
    /// For one round.
    Once(Arc<Graph>),
    /// For as long as the processes only relay messages.
    Held(Arc<Graph>),
}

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
    setup: &Setup,
    horizon: Horizon,
    budget: &Budget,
    mut record: Option<&mut Network>,
) -> Result<Run, Stop> {
    let mut run = Run::new(setup);
    let filler = Arc::new(shapes::star(setup.n, 0));
    for _ in 0..horizon.steps {
        let left = horizon.last_round - run.outcome().rounds;
        if run.is_over() || left == 0 || !(horizon.past_violations || run.outcome().violations.is_empty()) {
            break;
        }
        budget.check()?;
        let choice = (!is_foregone(&run)).then(|| adversary.choose(&run));
        let (graph, most) = match &choice {
            None => (&filler, left),
            Some(Choice::Held(graph)) => (graph, left),
            Some(Choice::Once(graph)) => (graph, 1),
        };
        let rounds = run.advance(most, |_| graph);
        if let Some(network) = &mut record {
            network.push(Arc::clone(graph), rounds);
        }
    }
    Ok(run)
}

/// Whether the best message will reach everyone before anyone acts, whatever the connected graphs.
fn is_foregone(run: &Run) -> bool {
    let needed = run.setup().n as u32 - 1;
    (run.world().processes())
        .all(|process| matches!(process.hearing(), Hearing::Best { rounds } if rounds >= needed))
}
