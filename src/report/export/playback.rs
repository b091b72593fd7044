//! Plays a trace one round at a time, keeping what an export needs of the round before.

use std::collections::BTreeSet;

use anyhow::{Error, Result};
use serde_json::{Value, json};

use super::Rounds;
use super::history::History;
use crate::budget::Budget;
use crate::network::{Graph, Network};
use crate::protocol::{Event, Phase, Process};
use crate::report::words;
use crate::system::{Breach, Ghost, Run, Violation};
use crate::trace::Trace;

/// What is exported. When the budget runs out, an export fails with the `Stop` as its error.
pub struct Recording<'a> {
    pub trace: &'a Trace,
    /// The trace, played to its end.
    pub run: &'a Run,
    pub budget: &'a Budget,
}

impl Recording<'_> {
    pub(super) fn network(&self) -> &Network {
        &self.trace.network
    }

    /// The leader, and the processes that a violation blames. They are never lost in a group.
    pub(super) fn notable(&self) -> BTreeSet<usize> {
        self.run.evidence().iter().filter_map(|evidence| evidence.breach.process).chain([0]).collect()
    }

    pub(super) fn play_to(&self, round: u64) -> Result<Playback<'_>> {
        let mut playback = Playback::new(self);
        // Nobody will look at the rounds on the way, so they may be taken in strides.
        self.stride_to(&mut playback, round.saturating_sub(1), |_| Ok(()))?;
        if round > 0 {
            playback.advance(1);
        }
        Ok(playback)
    }

    /// Plays on to `round`, and visits the end of each stride. Within one, messages are only relayed.
    pub(super) fn stride_to(
        &self,
        playback: &mut Playback,
        round: u64,
        mut visit: impl FnMut(&Playback) -> Result<()>,
    ) -> Result<()> {
        while playback.round() < round && !playback.run.is_over() {
            self.budget.check().map_err(Error::msg)?;
            playback.advance(round - playback.round());
            visit(playback)?;
        }
        Ok(())
    }

    pub(super) fn each_round(
        &self,
        rounds: &Rounds,
        mut visit: impl FnMut(&Playback) -> Result<()>,
    ) -> Result<()> {
        let mut playback = self.play_to(*rounds.start())?;
        loop {
            self.budget.check().map_err(Error::msg)?;
            visit(&playback)?;
            if playback.round() >= *rounds.end() {
                return Ok(());
            }
            playback.advance(1);
        }
    }
}

/// A run just after a round, or after a stride of several.
pub struct Playback<'a> {
    pub network: &'a Network,
    /// [`Recording::notable`]
    pub notable: BTreeSet<usize>,
    run: Run,
    /// The rounds of the last stride, and the processes before it.
    stride: u64,
    before: Vec<Process>,
    histories: Vec<History>,
}

/// What a round did to a process.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    pub before: &'a Process,
    pub event: Event,
    pub after: &'a Process,
}

impl<'a> Playback<'a> {
    fn new(recording: &'a Recording) -> Self {
        let run = Run::new(recording.run.setup());
        let histories = run.world().processes().map(History::of).collect();
        Self {
            network: recording.network(),
            notable: recording.notable(),
            stride: 0,
            before: run.world().processes().cloned().collect(),
            run,
            histories,
        }
    }

    fn advance(&mut self, most: u64) {
        self.before.iter_mut().zip(self.run.world().processes()).for_each(|(old, now)| old.clone_from(now));
        self.stride = self.run.advance(most, |round| self.network.graph(round));
        for (history, process) in self.histories.iter_mut().zip(self.run.world().processes()) {
            history.follow(process);
        }
    }

    pub fn round(&self) -> u64 {
        self.run.outcome().rounds
    }

    /// The rounds of the last stride.
    pub fn stride(&self) -> Rounds {
        self.round() + 1 - self.stride..=self.round()
    }

    /// `None` in round 0.
    pub fn graph(&self) -> Option<&Graph> {
        (self.round() > 0).then(|| self.network.graph(self.round()))
    }

    pub fn turn(&self, process: usize) -> Turn<'_> {
        Turn {
            before: &self.before[process],
            event: self.run.events().get(process).copied().unwrap_or(Event::Quiet),
            after: &self.run.world().members[process].process,
        }
    }

    pub fn turns(&self) -> impl Iterator<Item = Turn<'_>> + Clone {
        (0..self.network.n()).map(|process| self.turn(process))
    }

    pub fn history(&self, process: usize) -> &History {
        &self.histories[process]
    }

    /// The judge's record of each process.
    pub fn ghosts(&self) -> impl Iterator<Item = &Ghost> {
        self.run.world().members.iter().map(|member| &member.ghost)
    }

    /// The properties that have failed so far.
    pub fn violations(&self) -> &[Violation] {
        &self.run.outcome().violations
    }

    /// The properties that first failed in this round, each with a sentence that says how.
    pub fn breaches(&self) -> impl Iterator<Item = (&Breach, String)> {
        (self.run.evidence().iter().filter(|evidence| evidence.round == self.round()))
            .map(|evidence| (&evidence.breach, words::breach(&evidence.breach, self.network)))
    }
}

impl Turn<'_> {
    /// The event's name, such as `reset-ordered`.
    pub fn event_name(&self) -> String {
        match json!(self.event) {
            Value::String(name) => name,
            tagged => tagged.as_object().and_then(|tag| tag.keys().next().cloned()).unwrap_or_default(),
        }
    }

    /// What the event was about; empty where its name says it all.
    pub fn event_detail(&self) -> String {
        match (self.event, &self.before.phase, &self.after.phase) {
            (Event::Quiet, ..) => String::new(),
            (_, _, Phase::Undefined(cause)) => cause.to_string(),
            (_, _, Phase::Output(answer)) => format!("outputs {answer}"),
            (Event::Accepted | Event::Added(_), Phase::Ack { vht, .. }, _) => vht.to_string(),
            (Event::Erred, Phase::Ack { vht, .. }, _) => format!("no acknowledgment of {vht}"),
            (Event::Began | Event::Finished, ..) => format!("level {}", self.before.level().0),
            (Event::Reset, ..) => format!("to level {}", self.after.level().0),
            _ => String::new(),
        }
    }
}
