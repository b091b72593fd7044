//! What is fixed for a whole run: the system, the adversary's promise, and the bounds.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Properties, Property};
use crate::network::{MAX_PROCESSES, Network, Topology};
use crate::protocol::{Counting, Messages, Rules};

const MAX_ESTIMATE_BOUND: u32 = 1 << 16;

/// Where runs end early, without that being a fault.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Bounds {
    /// A run ends when the leader first finishes this level.
    pub levels: Option<u32>,
    /// A run ends where the leader would begin a reset to a larger estimate.
    pub max_estimate: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Setup {
    pub n: usize,
    /// The model's rules, except that the leader does not count under `Topology::Any`.
    pub rules: Rules,
    pub topology: Topology,
    pub bounds: Bounds,
    /// The properties that make sense for these rules and this topology.
    pub applicable: Properties,
}

impl Setup {
    pub fn new(n: usize, mut rules: Rules, topology: Topology, mut bounds: Bounds) -> Result<Self> {
        use Property::*;
        rules.validate()?;
        ensure!((1..=MAX_PROCESSES).contains(&n), "n is {n}, but must be from 1 to {MAX_PROCESSES}");
        ensure!(bounds.levels != Some(0), "the bound on levels must be at least 1");
        ensure!(
            bounds.max_estimate.is_none_or(|bound| (1..=MAX_ESTIMATE_BOUND).contains(&bound)),
            "the bound on the estimate must be from 1 to {MAX_ESTIMATE_BOUND}"
        );
        ensure!(
            topology != Topology::Any || bounds.max_estimate.is_some(),
            "--topology any needs --max-estimate, because disconnected rounds can force resets for ever"
        );
        let mut applicable = match rules.messages {
            Messages::Congested => Properties::all(),
            Messages::Uncongested => Properties::of(&[Count, Termination, Defined]),
        };
        if topology == Topology::Any {
            applicable = applicable - Properties::of(&[Count, Termination, EstimateBound]);
            // `CountFromView` needs connected rounds. A leader cut off from the rest would answer 1, and
            // hide what the protocol does next.
            rules.counting = Counting::Never;
            bounds.levels.get_or_insert(3 * n as u32);
        }
        Ok(Self { n, rules, topology, bounds, applicable })
    }

    /// Whether every round is sure to be connected.
    pub fn is_connected(&self) -> bool {
        self.topology != Topology::Any
    }

    /// Fails, naming the rounds at fault, if `network` breaks what the adversary has promised.
    pub fn admit(&self, network: &Network) -> Result<()> {
        if self.is_connected() {
            network.ensure_connected()?;
        }
        if matches!(self.topology, Topology::Trees | Topology::Paths) {
            for (round, graph, _) in network.stretches() {
                ensure!(
                    self.topology.admits(graph, self.n),
                    "round {round} is not one of the {}",
                    self.topology
                );
            }
        }
        Ok(())
    }

    /// The level by which the leader must have answered.
    pub fn answering_level(&self) -> u32 {
        3 * self.n as u32
    }

    /// The bits allowed for each number in a message, multiplicities aside.
    pub fn number_bits(&self) -> u32 {
        3 * (self.n.ilog2() + 1) + 4
    }

    /// The most red edges allowed in the first `levels` levels.
    pub fn red_edge_bound(&self, levels: usize) -> usize {
        2 * self.n * (levels + self.n)
    }
}
