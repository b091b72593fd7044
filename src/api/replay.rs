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
use crate::system::Run;
use crate::trace;

const ROUNDS_PER_REPORT: u64 = 1000;

/// The question for [`replay`]: does this trace do what it records?
#[derive(Clone, Debug)]
pub struct Replay(pub(crate) trace::Trace);

impl Replay {
    /// Under the trace's own model.
    pub fn new(trace: Trace) -> Self {
        Self(trace.0)
    }

    /// The same graphs under another model. If that lacks a `block` or `diameter`, it takes the recorded one.
    #[must_use]
    pub fn model(mut self, Model(mut model): Model) -> Self {
        let (rules, recorded) = (&mut model.rules, &self.0.header.model.rules);
        rules.block = rules.block.or(recorded.block.filter(|_| rules.union));
        rules.diameter = rules.diameter.or(recorded.diameter.filter(|_| rules.leaderless));
        self.0.header.model = model;
        self
    }

    pub(crate) fn play(&self, play: impl Player) -> Result<ReplayAnswer> {
        let trace::Trace { network, header } = &self.0;
        let mut run = Run::new(&self.0.setup()?);
        let stop = play(&mut run, network, header.outcome.rounds).err();
        let (recorded, found) = (json!(header.outcome), json!(run.outcome()));
        let differences = (recorded.as_object().into_iter().flatten())
            .filter(|&(name, value)| found[name] != *value)
            .map(|(name, value)| format!("`{name}` is {}, but was recorded as {value}", found[name]))
            .collect();
        let mut trace = Trace(self.0.clone());
        trace.0.header.outcome = run.outcome().clone();
        Ok(ReplayAnswer { run, trace, stop, differences })
    }
}

/// What [`replay`] found.
pub struct ReplayAnswer {
    pub(crate) run: Run,
    trace: Trace,
    pub(crate) stop: Option<Stop>,
    differences: Vec<String>,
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
