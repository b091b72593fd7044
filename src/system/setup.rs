//! What is fixed for a whole run: the system, the adversary's promise, and the bounds.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::property::Scope;
use super::{Claims, Promise, Properties, Property};
use crate::network::{MAX_PROCESSES, Network, Topology};
use crate::protocol::{Counting, Fact, Facts, Label, MAX_INPUT, Messages, Rules};

pub const MAX_ESTIMATE_BOUND: u32 = 1 << 16;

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
    /// The properties that are judged.
    pub applicable: Properties,
    /// The user's invariants and goals that are judged.
    pub claims: Claims,
    /// Each process's input; `None` in a model without inputs.
    pub inputs: Option<Vec<u32>>,
    /// The rounds with which every run of a check or a search begins.
    pub opening: Option<Arc<Network>>,
}

impl Setup {
    pub fn new(n: usize, mut rules: Rules, topology: Topology, mut bounds: Bounds) -> Result<Self> {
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
        ensure!(
            topology != Topology::Any || !rules.leaderless,
            "the leaderless model needs connected rounds, not --topology any"
        );
        if topology == Topology::Any {
            // `CountFromView` needs connected rounds. A leader cut off from the rest would answer 1, and
            // hide what the protocol does next.
            rules.counting = Counting::Never;
            bounds.levels.get_or_insert(3 * n as u32);
        }
        let (applicable, inputs) = (Properties::empty(), rules.inputs.then(|| vec![0; n]));
        let usual = Property::of_scope(Scope::Basic) | Property::of_scope(Scope::Extension);
        Ok(Self { n, rules, topology, bounds, applicable, claims: Claims::default(), inputs, opening: None }
            .judging(usual))
    }

    /// Judges these claims, in place of any others.
    pub fn claiming(mut self, claims: Claims) -> Result<Self> {
        self.applicable -= Property::of_scope(Scope::Claim);
        for claim in claims.iter() {
            claim.expression.ensure_affordable(self.n).with_context(|| format!("`{}`", claim.name))?;
            self.applicable |= claim.kind.property();
        }
        Ok(Self { claims, ..self })
    }

    /// Makes every run begin with these rounds, and with their inputs if they have any.
    pub fn opening_with(mut self, opening: Option<Arc<Network>>) -> Result<Self> {
        let Some(opening) = opening else { return Ok(self) };
        ensure!(
            opening.n() == self.n,
            "--n is {}, but the trace of --from has {} processes",
            self.n,
            opening.n()
        );
        self.admit(&opening).context("the trace of --from")?;
        if let Some(inputs) = &opening.inputs {
            self = self.with_inputs(Some(inputs))?;
        }
        Ok(Self { opening: Some(opening), ..self })
    }

    /// The number of rounds that are given.
    pub fn opening_rounds(&self) -> u64 {
        self.opening.as_ref().map_or(0, |opening| opening.rounds())
    }

    /// Also judges those of the `wanted` properties that make sense for these rules and this topology.
    pub fn judging(mut self, wanted: Properties) -> Self {
        let applies = |property: &Property| {
            (property.record().applies)(&self.rules)
                && (self.is_connected() || !property.record().needs_connectivity)
        };
        self.applicable |= wanted.iter().filter(applies).collect::<Properties>();
        self
    }

    /// The judged properties that had to be asked for.
    pub fn requested(&self) -> Properties {
        self.applicable & Property::of_scope(Scope::OnRequest)
    }

    /// As [`Setup::judging`], but fails if one of the `wanted` properties makes no sense here.
    pub fn judging_all(self, wanted: &[Property]) -> Result<Self> {
        let setup = self.judging(wanted.iter().copied().collect());
        match wanted.iter().find(|&&property| !setup.applicable.contains(property)) {
            Some(property) => {
                bail!("`{property}` does not apply to this model under --topology {}", setup.topology)
            }
            None => Ok(setup),
        }
    }

    /// All that the model, the adversary and the properties read, each with the name of the reader.
    pub fn reads(&self) -> Vec<(String, Facts)> {
        let acting = self.rules.changed().filter(|switch| self.rules.has(switch.row.acts_on));
        let switches =
            acting.map(|switch| (format!("the switch `{}`", switch.name), (switch.row.reads)(&self.rules)));
        let properties = self
            .applicable
            .iter()
            .map(|property| (format!("the property `{property}`"), property.record().reads));
        // An error may stay hidden for any number of levels, and then a reset reads the oldest of them.
        let topology =
            (!self.is_connected()).then(|| ("--topology any".to_owned(), Fact::Past | Fact::EarlyAnswers));
        let claims = self
            .claims
            .iter()
            .map(|claim| (format!("`{}`", claim.name), claim.expression.reads(&self.rules)));
        // A run may be taken up in the middle of a level, where no class begins.
        let opening = (self.opening_rounds() > 0).then(|| ("--from".to_owned(), Fact::Past.into()));
        topology.into_iter().chain(switches).chain(opening).chain(properties).chain(claims).collect()
    }

    /// Whether a claim reads what changes while messages are only passed on.
    pub fn watches_every_round(&self) -> bool {
        self.claims.iter().any(|claim| claim.expression.reads(&self.rules).contains(Fact::MidPhaseStates))
    }

    /// Gives the processes these inputs, one each. A model without inputs ignores them.
    pub fn with_inputs(mut self, inputs: Option<&[u32]>) -> Result<Self> {
        if self.rules.inputs {
            let inputs = inputs
                .context("the model needs inputs: give --inputs, or `inputs` in the model or network file")?;
            ensure!(inputs.len() == self.n, "there are {} inputs for {} processes", inputs.len(), self.n);
            ensure!(inputs.iter().all(|&input| input <= MAX_INPUT), "an input must be at most {MAX_INPUT}");
            self.inputs = Some(inputs.to_vec());
        }
        Ok(self)
    }

    /// What each process starts with.
    pub fn labels(&self) -> impl Iterator<Item = Label> + '_ {
        let input = |p: usize| self.inputs.as_ref().map_or(0, |inputs| inputs[p]);
        (0..self.n).map(move |p| Label::new(input(p), p == 0 && !self.rules.leaderless))
    }

    /// What each round by itself must look like. Under `union`, connectivity is asked only of windows.
    pub fn round_topology(&self) -> Topology {
        if let Some(Promise::Union(_)) = self.promise() { Topology::Any } else { self.topology }
    }

    /// What the model assumes of the network, unless the topology already ensures it or gives it up.
    pub fn promise(&self) -> Option<Promise> {
        let union = self.rules.block.filter(|&block| block > 1 && self.topology == Topology::Connected);
        let diameter = self.rules.diameter.filter(|&diameter| diameter as usize + 1 < self.n);
        union.map(Promise::Union).or(diameter.map(Promise::Diameter))
    }

    /// Whether every round, or under `union` every block, is sure to be connected.
    pub fn is_connected(&self) -> bool {
        self.topology != Topology::Any
    }

    /// Fails, naming the rounds at fault, if `network` breaks what the adversary has promised.
    pub fn admit(&self, network: &Network) -> Result<()> {
        if self.round_topology() != Topology::Any {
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
        self.promise().map_or(Ok(()), |promise| promise.admit(network, network.rounds()))
    }

    /// Fails if the promise breaks where the rounds of an admitted `network` start to repeat.
    pub fn admit_repeated(&self, network: &Network) -> Result<()> {
        self.promise().map_or(Ok(()), |promise| promise.admit(network, u64::MAX))
    }

    /// The most numbers allowed in a message.
    pub fn numbers_per_message(&self) -> u64 {
        if self.rules.messages == Messages::Wide { 16 * self.n as u64 + 16 } else { 3 }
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
