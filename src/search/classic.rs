//! The named adversaries of `mc run --adversary`.

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::adversary::{Adversary, Choice};
use super::instance::Instance;
use super::play::{Horizon, play};
use super::question::MAX_SEARCHED_PROCESSES;
use super::shapes::{by_priority, chain, clique, path, simple, star};
use crate::budget::Budget;
use crate::network::{Graph, Network};
use crate::system::{Promise, Run, Setup};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Classic {
    /// A static path with the leader at one end
    Path,
    /// A static ring
    Ring,
    /// A static star with the leader at its centre
    Star,
    /// The static complete graph
    Clique,
    /// A path sorted anew in each round by message priority; a star stands in where no graph could matter
    SortedPath,
}

impl Classic {
    /// The network that it plays up to `last_round`, or until `budget` ends. It has at least one round.
    pub fn network(mut self, setup: &Setup, last_round: u64, budget: &Budget) -> Result<Network> {
        ensure!(
            setup.n <= MAX_SEARCHED_PROCESSES,
            "--adversary takes at most {MAX_SEARCHED_PROCESSES} processes"
        );
        // The schedule would keep the promise by playing cliques, under the name of a path.
        ensure!(
            self != Self::SortedPath || !matches!(setup.promise(), Some(Promise::Diameter(_))),
            "sorted-path needs a --diameter of at least n - 1 = {}",
            setup.n - 1
        );
        let mut network = Network::new(setup.n);
        if self == Self::SortedPath {
            let horizon = Horizon { last_round, past_violations: true, ..Horizon::FIRST_VIOLATION };
            // The caller learns of a stop from the budget, and may still want the rounds so far.
            let _ = play(&mut self, &Instance::new(setup), horizon, budget, Some(&mut network));
        }
        if network.rounds() == 0 {
            network.push(self.graph(&Run::new(setup)), 1);
        }
        Ok(network)
    }

    fn graph(self, run: &Run) -> Graph {
        let n = run.setup().n as u32;
        match self {
            Self::Path => path(n as usize),
            Self::Ring => Graph::new(simple((0..n).map(|p| (p, (p + 1) % n)).collect())),
            Self::Star => star(n as usize, 0),
            Self::Clique => clique(n as usize),
            Self::SortedPath => Graph::new(chain(&by_priority(run, 0))),
        }
    }
}

impl Adversary for Classic {
    fn choose(&mut self, run: &Run) -> Choice {
        let graph = Arc::new(self.graph(run));
        if *self == Self::SortedPath { Choice::Once(graph) } else { Choice::Held(graph) }
    }
}
