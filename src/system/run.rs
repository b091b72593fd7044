//! One run, played under the judge.

use serde::{Deserialize, Serialize};

use super::relay::relay;
use super::{Breach, Ending, Properties, Property, Setup, World, judge};
use crate::budget::{Budget, Stop};
use crate::network::{Graph, Network};
use crate::protocol::{Context, Event, Hearing, Message};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Violation {
    pub property: Property,
    /// The round after which the property first failed.
    pub round: u64,
}

/// What a run did. A trace records it, and replay compares it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    pub output: Option<u32>,
    pub rounds: u64,
    /// For levels 1, 2, ..., the round in which the leader first finished it.
    pub finished: Vec<u64>,
    /// The round in which the leader performed each reset, and the level.
    pub resets: Vec<(u64, u32)>,
    pub max_estimate: u32,
    pub message_bits: u64,
    pub violations: Vec<Violation>,
    /// `None` while the run could go on.
    pub ending: Option<Ending>,
    /// The leader's output in the `inputs` model: each input, and how many processes have it.
    #[serde(default)]
    pub multiset: Option<Vec<(u32, u32)>>,
    /// The output in the `leaderless` model: each input, with the numerator and denominator of its frequency.
    #[serde(default)]
    pub frequencies: Option<Vec<(u32, u32, u64)>>,
}

impl Outcome {
    pub fn violated(&self) -> Properties {
        self.violations.iter().map(|violation| violation.property).collect()
    }
}

/// The state in which a property first failed.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub round: u64,
    pub breach: Breach,
    pub world: World,
}

pub struct Run {
    setup: Setup,
    world: World,
    context: Context,
    outcome: Outcome,
    evidence: Vec<Evidence>,
    events: Vec<Event>,
    sent: Vec<Message>,
}

impl Clone for Run {
    fn clone(&self) -> Self {
        Self {
            setup: self.setup.clone(),
            world: self.world.clone(),
            context: Context::new(self.setup.rules),
            outcome: self.outcome.clone(),
            evidence: self.evidence.clone(),
            events: self.events.clone(),
            sent: Vec::new(),
        }
    }
}

impl Run {
    pub fn new(setup: &Setup) -> Self {
        let mut run = Self {
            setup: setup.clone(),
            world: World::new(setup),
            context: Context::new(setup.rules),
            outcome: Outcome::default(),
            evidence: Vec::new(),
            events: Vec::new(),
            sent: Vec::new(),
        };
        run.judge();
        run
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn world(&self) -> &World {
        &self.world
    }

    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// One entry for each of the outcome's violations.
    pub fn evidence(&self) -> &[Evidence] {
        &self.evidence
    }

    /// What each process did in the last round.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn is_over(&self) -> bool {
        self.outcome.ending.is_some()
    }

    /// Plays one round, with no shortcut.
    pub fn step(&mut self, graph: &Graph) {
        self.collect_messages();
        self.world.play(graph, &self.sent, |process, inbox| {
            let event = process.step(inbox, &mut self.context);
            self.events.push(event);
            event
        });
        self.record(1);
    }

    /// How many of the coming rounds [`Run::advance`] can play at once.
    pub fn relay_rounds(&self) -> u32 {
        let rounds = self.world.processes().map(|process| match process.hearing() {
            Hearing::Everything => 1,
            Hearing::Best { rounds } | Hearing::Nothing { rounds } => rounds,
        });
        rounds.min().unwrap_or(1)
    }

    /// Plays from 1 to `most` rounds, up to the next at which anything but a relay can happen, and returns
    /// how many. `graph_of` gives a round's graph, and is not asked for rounds that cannot matter.
    pub fn advance<'a>(&mut self, most: u64, mut graph_of: impl FnMut(u64) -> &'a Graph) -> u64 {
        let (first, rounds) = (self.outcome.rounds + 1, u64::from(self.relay_rounds()).min(most));
        if rounds <= 1 {
            self.step(graph_of(first));
            return 1;
        }
        self.collect_messages();
        let graphs = (0..rounds as u32).map(|offset| graph_of(first + u64::from(offset)));
        let heard = relay(&self.setup, &self.world, &self.sent, graphs);
        self.world.step_each(|p, process| {
            process.idle(rounds as u32 - 1);
            let event = process.step(&self.sent[heard[p]..=heard[p]], &mut self.context);
            self.events.push(event);
            event
        });
        self.record(rounds);
        rounds
    }

    /// Plays `network`, repeated as needed, until the run is over or has `last_round` rounds.
    pub fn play(&mut self, network: &Network, last_round: u64, budget: &Budget) -> Result<(), Stop> {
        while !self.is_over() && self.outcome.rounds < last_round {
            budget.check()?;
            self.advance(last_round - self.outcome.rounds, |round| network.graph(round));
        }
        Ok(())
    }

    fn collect_messages(&mut self) {
        self.events.clear();
        self.sent.clear();
        self.sent.extend(self.world.processes().map(|process| process.message()));
    }

    fn record(&mut self, rounds: u64) {
        let (outcome, leader) = (&mut self.outcome, self.world.leader());
        outcome.rounds += rounds;
        if let Some(answer) = leader.output() {
            let fraction = |&(input, share): &(u32, u32)| (input, share, answer.total());
            outcome.output = answer.count;
            outcome.multiset =
                answer.count.filter(|_| !answer.shares.is_empty()).map(|_| answer.shares.to_vec());
            outcome.frequencies =
                answer.count.is_none().then(|| answer.shares.iter().map(fraction).collect());
        }
        match self.events[0] {
            Event::Finished if leader.level().0 as usize > outcome.finished.len() + 1 => {
                outcome.finished.push(outcome.rounds);
            }
            Event::Reset => outcome.resets.push((outcome.rounds, leader.level().0)),
            _ => {}
        }
        self.judge();
    }

    fn judge(&mut self) {
        let (outcome, world) = (&mut self.outcome, &self.world);
        let (breaches, observed) =
            judge::breaches(&self.setup, &world.members, world.tally, !outcome.violated());
        for breach in breaches {
            if outcome.violated().contains(breach.property) {
                continue;
            }
            outcome.violations.push(Violation { property: breach.property, round: outcome.rounds });
            self.evidence.push(Evidence { round: outcome.rounds, breach, world: world.clone() });
        }
        outcome.max_estimate = outcome.max_estimate.max(observed.max_estimate);
        outcome.message_bits = outcome.message_bits.max(observed.message_bits);
        outcome.ending = world.ending(&self.setup);
    }
}
