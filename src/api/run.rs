//! One run, against a user's adversary, a classic one, or a given network.

use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result, ensure};

use super::adversary::{Adversary, SystemView};
use super::choices;
use super::control::Control;
use super::error::Error;
use super::model::Model;
use super::progress::Stage;
use super::trace::Trace;
use super::verdict::Verdict;
use crate::budget::{Budget, Stop};
use crate::network::{Graph, Network, Topology};
use crate::search::Classic;
use crate::system::{self, Bounds, Promise, Property, Setup};
use crate::trace::{self, Header};

/// The question for [`run`]: what does this system do against an adversary?
#[derive(Clone, Debug)]
pub struct Run {
    pub(crate) model: Model,
    pub(crate) n: usize,
    /// `None` leaves it to the network, if that is a trace.
    pub(crate) topology: Option<Topology>,
    pub(crate) bounds: Bounds,
    /// Judged besides those that always are.
    pub(crate) properties: Vec<Property>,
    pub(crate) max_rounds: Option<u64>,
}

impl Run {
    /// `n` processes on connected graphs, until the leader answers.
    pub fn new(model: Model, n: usize) -> Self {
        Self { model, n, topology: None, bounds: Bounds::default(), properties: Vec::new(), max_rounds: None }
    }

    /// Ends the run when the leader first finishes this level.
    #[must_use]
    pub fn levels(mut self, levels: u32) -> Self {
        self.bounds.levels = Some(levels);
        self
    }

    /// Ends the run where the leader would begin a reset to a larger estimate.
    #[must_use]
    pub fn max_estimate(mut self, estimate: u32) -> Self {
        self.bounds.max_estimate = Some(estimate);
        self
    }

    /// What the adversary's graphs must look like.
    #[must_use]
    pub fn topology(self, topology: choices::Topology) -> Self {
        Self { topology: Some(topology.inner()), ..self }
    }

    /// Stops after so many rounds, as incomplete.
    #[must_use]
    pub fn max_rounds(self, rounds: u64) -> Self {
        Self { max_rounds: Some(rounds), ..self }
    }

    fn last_round(&self) -> u64 {
        self.max_rounds.unwrap_or(u64::MAX)
    }

    fn setup(&self) -> Result<Setup> {
        self.model
            .validated()?
            .setup(self.n, self.topology.unwrap_or_default(), self.bounds)?
            .judging_all(&self.properties)
    }

    pub(crate) fn against(
        &self,
        adversary: Classic,
        budget: &Budget,
        play: impl Player,
    ) -> Result<RunAnswer> {
        let setup = self.setup()?;
        let network = adversary.network(&setup, self.last_round(), budget)?;
        self.play(&setup, network, "the adversary's network", play)
    }

    /// `header` is that of the trace from which `network` comes, if any, and `origin` is what messages call it.
    pub(crate) fn on(
        &self,
        network: Network,
        header: Option<Header>,
        origin: &str,
        play: impl Player,
    ) -> Result<RunAnswer> {
        let (model, mut topology, mut bounds) = (self.model.validated()?, self.topology, self.bounds);
        // Every trace is a valid network, so one with disconnected rounds brings its permission along.
        if let Some(header) = header.filter(|header| header.topology == Topology::Any) {
            topology = topology.or(Some(header.topology));
            bounds.max_estimate = bounds.max_estimate.or(header.bounds.max_estimate);
        }
        let inputs = model.inputs.as_deref().or(network.inputs.as_deref());
        let setup = Setup::new(self.n, model.rules, topology.unwrap_or_default(), bounds)?
            .claiming(model.claims.clone())?
            .with_inputs(inputs)?
            .judging_all(&self.properties)?;
        self.play(&setup, network, origin, play)
    }

    fn play(&self, setup: &Setup, network: Network, origin: &str, play: impl Player) -> Result<RunAnswer> {
        setup.admit(&network).context(origin.to_owned())?;
        // A promise that breaks only where the rounds repeat matters only if the run gets that far.
        let repeatable = setup.admit_repeated(&network).context(origin.to_owned());
        let (mut run, most) = (system::Run::new(setup), self.last_round());
        let last_round = if repeatable.is_ok() { most } else { most.min(network.rounds()) };
        let stop = play(&mut run, &network, last_round).err();
        if stop.is_none() && !run.is_over() && last_round < most && run.outcome().violations.is_empty() {
            repeatable?;
        }
        self.answer(run, network, stop)
    }

    fn answer(&self, run: system::Run, network: Network, stop: Option<Stop>) -> Result<RunAnswer> {
        run.ensure_evaluated()?;
        let trace = Trace(trace::Trace::of(&run, network, &self.model.0, "A run of mc run".to_owned()));
        Ok(RunAnswer { run, trace, stop })
    }
}

/// Plays a network up to a round, as [`system::Run::play`] does, and may tell of the rounds as it goes.
pub(crate) trait Player: FnOnce(&mut system::Run, &Network, u64) -> Result<(), Stop> {}

impl<F: FnOnce(&mut system::Run, &Network, u64) -> Result<(), Stop>> Player for F {}

/// What [`run`] found.
pub struct RunAnswer {
    pub(crate) run: system::Run,
    trace: Trace,
    stop: Option<Stop>,
}

impl RunAnswer {
    /// A pass speaks of this one run alone.
    pub fn verdict(&self) -> Verdict {
        Verdict::of_run(self.run.outcome())
    }

    /// Why the run is incomplete, if it is.
    pub fn reason(&self) -> Option<String> {
        (self.verdict() == Verdict::Incomplete).then(|| match self.stop {
            Some(stop) => stop.to_string(),
            None if self.run.is_over() => "the run was given up as endless".to_owned(),
            None => "the limit on rounds was reached".to_owned(),
        })
    }

    /// The run, as far as it was played.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }
}

/// Plays one run, asking `adversary` for the graph of every round.
///
/// The run goes on after a violation for as long as the protocol is defined. A graph that breaks the topology or
/// the model's promise is an error, and is never played.
pub fn run(
    question: &Run,
    adversary: &mut (impl Adversary + ?Sized),
    control: &Control,
) -> Result<RunAnswer, Error> {
    let (setup, budget, rounds) = (question.setup().map_err(Error)?, control.budget(), AtomicU64::new(0));
    let play = || {
        let (mut run, mut network) = (system::Run::new(&setup), Network::new(setup.n));
        loop {
            let stop = budget.check().err();
            let is_done = run.is_over() || run.outcome().rounds >= question.last_round() || stop.is_some();
            // A trace holds at least one graph, even if none is played.
            if !is_done || network.rounds() == 0 {
                let graph = adversary.choose(&SystemView(&run));
                extend(&mut network, &graph, &setup).context("the adversary's network")?;
            }
            if is_done {
                return question.answer(run, network, stop);
            }
            run.step(network.graph(network.rounds()));
            rounds.store(network.rounds(), Ordering::Relaxed);
        }
    };
    control
        .watching(&budget, || Stage::Playing { rounds: rounds.load(Ordering::Relaxed) }, play)
        .map_err(Error)
}

/// Appends a round, and fails if the network then breaks what `setup` asks of it.
fn extend(network: &mut Network, graph: &super::adversary::Graph, setup: &Setup) -> Result<()> {
    let round = network.rounds() + 1;
    for (a, b) in graph.links() {
        ensure!(
            b < setup.n,
            "round {round} has the link ({a}, {b}), but the processes are 0 to {}",
            setup.n - 1
        );
    }
    network.push(Graph::new(graph.links().map(|(a, b)| (a as u32, b as u32))), 1);
    // Only the last window can be newly at fault. The whole network then gives the error its round numbers.
    let window = u64::from(setup.promise().map_or(1, Promise::window));
    let recent = (round.saturating_sub(window) + 1..=round).map(|round| network.graph(round).clone());
    setup.admit(&Network::from_rounds(setup.n, recent)).or_else(|fault| setup.admit(network).and(Err(fault)))
}
