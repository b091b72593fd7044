//! The smallest counterexample so far, and the test that a smaller one must pass.

use serde::Serialize;

use super::edit;
use crate::budget::{Budget, Stop};
use crate::network::{Network, Topology};
use crate::protocol::Event;
use crate::system::{Outcome, Run, Setup};
use crate::trace::Trace;

/// What a round costs whatever its size, in steps.
const ROUND_OVERHEAD: usize = 16;

/// Of two counterexamples, the one that is smaller in the first field that differs is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Size {
    pub n: usize,
    pub rounds: u64,
    /// Summed over the rounds.
    pub links: u64,
    /// Runs of equal rounds. With fewer, a trace is easier to read and to store.
    #[serde(skip)]
    stretches: usize,
}

impl Size {
    pub fn of(trace: &Trace) -> Self {
        let (network, rounds) = (&trace.network, trace.header.outcome.rounds);
        let (laps, rest) = (rounds / network.rounds(), rounds % network.rounds());
        let links = network.stretches().fold(0u64, |sum, (first, graph, repeat)| {
            let played = laps * repeat + repeat.min((rest + 1).saturating_sub(first));
            sum.saturating_add(played.saturating_mul(graph.links().count() as u64))
        });
        Self { n: network.n(), rounds, links, stretches: network.stretches().count() }
    }
}

pub enum Halt {
    OutOfSteps,
    Stopped(Stop),
}

impl Halt {
    pub fn stop(self) -> Option<Stop> {
        if let Self::Stopped(stop) = self { Some(stop) } else { None }
    }
}

struct Counterexample {
    trace: Trace,
    setup: Setup,
    size: Size,
    /// Round 0, and each round in which the leader did more than relay.
    marks: Vec<u64>,
}

/// Plays networks, and counts the work.
struct Referee<'a> {
    property: &'a str,
    /// The rounds up to this one must stay as they are.
    fixed: u64,
    budget: &'a Budget,
    steps_left: u64,
}

impl Referee<'_> {
    fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.budget.check().map_err(Halt::Stopped)?;
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Halt::OutOfSteps)?;
        Ok(())
    }

    /// What `network` shows under the settings of `like`, if it breaks the property within as many rounds.
    fn judge(&mut self, like: &Trace, network: Network) -> Result<Option<Counterexample>, Halt> {
        self.spend(edit::extent(&network))?;
        let mut trace = Trace { network, header: like.header.clone() };
        trace.header.outcome = Outcome::default();
        let Ok(setup) = trace.setup() else { return Ok(None) };
        let (mut run, mut marks) = (Run::new(&setup), vec![0]);
        while run.outcome().finding(self.property).is_none() {
            let left = like.header.outcome.rounds - run.outcome().rounds;
            if run.is_over() || left == 0 {
                return Ok(None);
            }
            let mut steps = ROUND_OVERHEAD + 2 * setup.n;
            run.advance(left, |round| {
                let graph = trace.network.graph(round);
                steps += 1 + graph.arcs().len() / 8;
                graph
            });
            self.spend(steps)?;
            if run.events()[0] != Event::Quiet && run.outcome().rounds <= trace.network.rounds() {
                marks.push(run.outcome().rounds);
            }
        }
        let is_changed = |round| trace.network.graph(round) != like.network.graph(round);
        self.spend(self.fixed as usize)?;
        if run.outcome().rounds <= self.fixed
            || (1..=self.fixed).any(is_changed)
            || run.ensure_evaluated().is_err()
        {
            return Ok(None);
        }
        trace.header.outcome = run.outcome().clone();
        trace.network = edit::fitted(&trace.network, run.outcome().rounds);
        // If the rounds were repeated, a promise about windows must also hold across the seam.
        let is_admitted = setup.promise().is_none() || trace.setup().is_ok();
        Ok(is_admitted.then(|| Counterexample { size: Size::of(&trace), trace, setup, marks }))
    }
}

pub struct Shrinker<'a> {
    best: Counterexample,
    referee: Referee<'a>,
}

impl<'a> Shrinker<'a> {
    /// `None` if `trace` does not break `property`. Finding that out does not count towards the `steps`.
    pub fn start(
        trace: &Trace,
        property: &'a str,
        fixed: u64,
        budget: &'a Budget,
        steps: u64,
    ) -> Result<Option<Self>, Halt> {
        let mut referee = Referee { property, fixed, budget, steps_left: u64::MAX };
        let best = referee.judge(trace, trace.network.clone())?;
        referee.steps_left = steps;
        Ok(best.map(|best| Self { best, referee }))
    }

    /// Keeps `network` if it is a smaller counterexample, and says whether it was.
    pub fn attempt(&mut self, network: Network) -> Result<bool, Halt> {
        if network.rounds() == 0 || network == *self.network() {
            return self.referee.spend(network.stretches().count()).map(|()| false);
        }
        let smaller = self.referee.judge(&self.best.trace, network)?.filter(|new| new.size < self.best.size);
        Ok(smaller.map(|smaller| self.best = smaller).is_some())
    }

    /// Counts work that led to no attempt.
    pub fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.referee.spend(steps)
    }

    pub fn network(&self) -> &Network {
        &self.best.trace.network
    }

    /// Whether each round by itself has to be connected.
    pub fn needs_connected_rounds(&self) -> bool {
        self.best.setup.round_topology() != Topology::Any
    }

    /// How many processes, from the first, must stay because they are leaders.
    pub fn leaders(&self) -> usize {
        usize::from(!self.best.setup.rules.leaderless)
    }

    pub fn size(&self) -> Size {
        self.best.size
    }

    /// The rounds after which the leader starts something new, so that a cut between two keeps phases aligned.
    pub fn marks(&self) -> &[u64] {
        &self.best.marks
    }

    pub fn into_best(self) -> Trace {
        self.best.trace
    }
}
