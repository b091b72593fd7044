//! One run, played under the judge.

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use super::relay::{relay, sure_to_reach_all};
use super::{Breach, LeaderEvent, Outcome, Property, Setup, Subject, Violation, World, judge, property};
use crate::budget::{Budget, Stop};
use crate::network::{Graph, Network};
use crate::protocol::{Context, Event, Hearing, Message, Proposal};

/// The state in which a property first failed.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub round: u64,
    pub breach: Breach,
    pub world: World,
}

/// How many processes the message of a failed evaluation describes.
const DESCRIBED: usize = 8;

pub struct Run {
    setup: Setup,
    watches_every_round: bool,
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
            watches_every_round: self.watches_every_round,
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
            watches_every_round: setup.watches_every_round(),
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

    /// The run at the end of the setup's opening, and its rounds so far.
    pub fn opened(setup: &Setup, budget: &Budget) -> Result<(Self, Network), Stop> {
        let network = setup.opening.as_deref().map_or_else(|| Network::new(setup.n), Network::clone);
        let mut run = Self::new(setup);
        run.play(&network, network.rounds(), budget)?;
        Ok((run, network))
    }

    /// Fails unless the whole of the setup's opening has been played.
    pub fn ensure_opened(&self) -> Result<()> {
        self.ensure_evaluated()?;
        let (played, given) = (self.outcome.rounds, self.setup.opening_rounds());
        ensure!(
            played >= given,
            "--at is {given}, but under this model and these bounds the run ends after round {played}; --at defaults to the end of the trace"
        );
        Ok(())
    }

    /// Fails if a claim had no value in some state. The outcome lists that claim, but must not be reported.
    pub fn ensure_evaluated(&self) -> Result<()> {
        let Some(Evidence { round, breach: Breach { claim: Some(claim), words, .. }, world }) =
            self.failure()
        else {
            return Ok(());
        };
        let line = |(p, values): (usize, String)| match p {
            0 => format!("\n  the leader has {values}"),
            _ => format!("\n  process {p} has {values}"),
        };
        let values =
            claim.expression.values(world.processes()).into_iter().take(DESCRIBED).map(line).join("");
        bail!(
            "`{}` has no value after round {round} of a run, because {words}\n  {}{values}",
            claim.name,
            claim.expression
        )
    }

    fn failure(&self) -> Option<&Evidence> {
        self.evidence.iter().find(|evidence| evidence.breach.subject == Subject::NoValue)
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

    /// One entry for each of the outcome's findings.
    pub fn evidence(&self) -> &[Evidence] {
        &self.evidence
    }

    /// What each process did in the last round.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn is_over(&self) -> bool {
        self.outcome.ending.is_some() || self.failure().is_some()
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
        if self.watches_every_round {
            return 1;
        }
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
        let (best, mut heard) = (sure_to_reach_all(&self.setup, &self.world, rounds), Vec::new());
        if best.is_none() {
            self.collect_messages();
            let graphs = (0..rounds as u32).map(|offset| graph_of(first + u64::from(offset)));
            heard = relay(&self.setup, &self.world, &self.sent, graphs);
        }
        self.events.clear();
        self.world.step_each(|p, process| {
            process.idle(rounds as u32 - 1);
            let message = best.as_ref().unwrap_or_else(|| &self.sent[heard[p]]);
            let event = process.step(std::slice::from_ref(message), &mut self.context);
            self.events.push(event);
            event
        });
        self.record(rounds);
        rounds
    }

    /// Plays the broadcasts of a level up to that of End, and judges only the state after them. Every process must
    /// have just begun the level, with an estimate that lets no broadcast fail. `search::level_cache` says under which
    /// rules and properties that is the same as playing them one by one.
    pub fn play_until_end_is_proposed(&mut self) {
        let (phase, mut rounds) = (u64::from(self.world.leader().estimate.0), 0);
        while let Some(best) = sure_to_reach_all(&self.setup, &self.world, phase)
            && best != Message::Proposal(Proposal::End)
            && property::stall(&self.setup, self.world.leader(), self.world.tally).is_none()
        {
            for (member, event) in self.world.members.iter_mut().zip(&mut self.events) {
                *event = member.process.confirm(&best, &mut self.context);
            }
            self.world.tally = self.world.tally.after(self.events[0]);
            rounds += 2 * phase;
        }
        if let Some(accepted) = LeaderEvent::of(Event::Accepted, self.world.leader()) {
            self.world.members.iter_mut().for_each(|member| member.ghost.follow(&accepted));
        }
        self.record(rounds);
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
        let wanted = !outcome.violated() | Property::Invariant | Property::Reach;
        let (breaches, observed) = judge::breaches(&self.setup, &world.members, world.tally, wanted);
        for breach in breaches {
            if outcome.finding(breach.name()).is_some() {
                continue;
            }
            let claim = breach.claim.as_ref().map(|claim| claim.name.clone());
            let list =
                if breach.property == Property::Reach { &mut outcome.goals } else { &mut outcome.violations };
            list.push(Violation { property: breach.property, claim, round: outcome.rounds });
            self.evidence.push(Evidence { round: outcome.rounds, breach, world: world.clone() });
        }
        outcome.max_estimate = outcome.max_estimate.max(observed.max_estimate);
        outcome.message_bits = outcome.message_bits.max(observed.message_bits);
        outcome.ending = world.ending(&self.setup);
    }
}
