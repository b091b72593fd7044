//! Playing a trace again, and comparing what it does with what it records.

use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use serde_json::json;

use super::control::Control;
use super::error::Error;
use super::model::Model;
use super::progress::Stage;
use super::run::Player;
use super::trace::Trace;
use crate::budget::Stop;
use crate::system::{Claims, Outcome, Run, Violation};
use crate::trace;

const ROUNDS_PER_REPORT: u64 = 1000;

/// The question for [`replay`]: does this trace do what it records?
#[derive(Clone, Debug)]
pub struct Replay {
    /// With the model under which it is to be played.
    pub(crate) trace: trace::Trace,
    /// Those on which the trace has something to say.
    recorded: Claims,
}

impl Replay {
    /// Under the trace's own model.
    pub fn new(trace: Trace) -> Self {
        Self { recorded: trace.0.header.model.claims.clone(), trace: trace.0 }
    }

    /// The same graphs under another model. If that lacks a `block` or `diameter`, it takes the recorded one.
    /// Its invariants and goals are judged besides the trace's own, or in place of those with the same name.
    #[must_use]
    pub fn model(mut self, Model(model): Model) -> Self {
        let mut model = model.with_parameters_of(Some(&self.trace.header.model));
        model.claims = self.recorded.overridden(&model.claims);
        self.trace.header.model = model;
        self
    }

    pub(crate) fn play(&self, play: impl Player) -> Result<ReplayAnswer> {
        let trace::Trace { network, header } = &self.trace;
        let mut run = Run::new(&self.trace.setup()?);
        let stop = play(&mut run, network, header.outcome.rounds).err();
        run.ensure_evaluated()?;
        let is_new =
            |found: &Violation| found.claim.as_ref().is_some_and(|name| self.recorded.named(name).is_none());
        let figures = |outcome: &Outcome| {
            let known =
                |list: &[Violation]| json!(Vec::from_iter(list.iter().filter(|found| !is_new(found))));
            let mut figures = json!(outcome);
            (figures["violations"], figures["reached"]) = (known(&outcome.violations), known(&outcome.goals));
            figures
        };
        let (recorded, found) = (figures(&header.outcome), figures(run.outcome()));
        let differences = (recorded.as_object().into_iter().flatten())
            .filter(|&(name, value)| found[name] != *value)
            .map(|(name, value)| format!("`{name}` is {}, but was recorded as {value}", found[name]))
            .collect();
        let new_violations = run.outcome().violations.iter().filter(|found| is_new(found)).cloned().collect();
        let mut trace = Trace(self.trace.clone());
        trace.0.header.outcome = run.outcome().clone();
        Ok(ReplayAnswer { run, trace, stop, differences, new_violations })
    }
}

/// What [`replay`] found.
pub struct ReplayAnswer {
    pub(crate) run: Run,
    trace: Trace,
    pub(crate) stop: Option<Stop>,
    differences: Vec<String>,
    /// Of invariants that the trace did not have.
    pub(crate) new_violations: Vec<Violation>,
}

impl ReplayAnswer {
    /// Whether the trace did what it records, be that a violation; `None` if the replay was cut short.
    pub fn reproduced(&self) -> Option<bool> {
        self.stop.is_none().then_some(self.differences.is_empty())
    }

    /// A sentence for each recorded figure that came out differently.
    pub fn differences(&self) -> &[String] {
        &self.differences
    }

    /// The run as it went this time.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }
}

/// Plays the rounds of a trace again. Fails if its graphs break the promise of the model.
pub fn replay(question: &Replay, control: &Control) -> Result<ReplayAnswer, Error> {
    let (budget, rounds) = (control.budget(), AtomicU64::new(0));
    let play = |run: &mut Run, network: &_, last_round: u64| {
        while !run.is_over() && run.outcome().rounds < last_round {
            run.play(network, last_round.min(run.outcome().rounds + ROUNDS_PER_REPORT), &budget)?;
            rounds.store(run.outcome().rounds, Ordering::Relaxed);
        }
        Ok(())
    };
    let stage = || Stage::Playing { rounds: rounds.load(Ordering::Relaxed) };
    control.watching(&budget, stage, || question.play(play)).map_err(Error)
}
