//! Checking every run: in memory for the library, and with files and a cluster for the command.

mod answer;
mod checkpoints;
mod passes;
mod question;
mod sharing;
mod traces;

use std::time::Duration;

use anyhow::{Result, ensure};

use super::resuming::{ensure_unchanged, still_gives, still_opens};
use super::{Control, Error, Verdict};
use crate::check::{Engine, Job, Snapshot};
use crate::checkpoint::{Settings, Store, Wanted};
use crate::network::Family;
pub use answer::{CheckAnswer, Counterexample, GoalAnswer};
pub use checkpoints::Destination;
use checkpoints::{CheckpointWriter, stored_question};
use passes::{Passes, Resumed, Settled};
pub use question::{Check, Graphs};
pub use sharing::{Lead, help};
pub use traces::TraceFiles;

/// The engine has to be given an interval between checkpoints even if none is kept.
const RARELY: Duration = Duration::from_secs(3600);

/// Explores every run within the question's bounds. It writes no file, so one that is cut short cannot be resumed.
pub fn check(question: &Check, control: &Control) -> Result<CheckAnswer, Error> {
    let passes = Passes {
        question,
        control,
        settled: Vec::new(),
        resumed: None,
        interval: RARELY,
        save: &mut |_, _, _| {},
        workers: None,
    };
    question.job(control.budget()).and_then(|job| passes.answer(job)).map_err(Error)
}

/// Starts a check that keeps its files at `destination`, where `settings` identify it.
pub(crate) fn begin(
    question: &Check,
    destination: Destination,
    settings: Settings,
    control: &Control,
) -> Result<SavedCheck> {
    let job = question.job(control.budget())?;
    go_on(question, job, CheckpointWriter::new(destination, settings, control), Resumed::default(), control)
}

pub(crate) fn resume(
    destination: Destination,
    wanted: &Wanted,
    engine: Engine,
    control: &Control,
) -> Result<SavedCheck> {
    ensure!(engine == Engine::Fast, "--resume needs --engine fast: only that engine saves checkpoints");
    // Before the checkpoint is read, which takes up part of the memory.
    let budget = control.budget();
    let (writer, question, resumed) = CheckpointWriter::resume(destination, wanted, control)?;
    let job = question.job(budget)?;
    ensure_unchanged(
        "model",
        |file| still_gives(file, &question.model.0, &writer.settings),
        wanted,
        control,
    )?;
    let has_same_graphs = |file: &str| {
        let family = Family::from_graphs(file.as_ref(), job.setup.n, job.setup.round_topology());
        family.is_ok_and(|family| family.graphs() == job.family.graphs())
    };
    ensure_unchanged("from", |file| still_opens(file, question.opening.as_deref()), wanted, control)?;
    ensure_unchanged("graphs", has_same_graphs, wanted, control)?;
    go_on(&question, job, writer, resumed, control)
}

fn go_on(
    question: &Check,
    job: Job,
    mut writer: CheckpointWriter,
    (settled, resumed): Resumed,
    control: &Control,
) -> Result<SavedCheck> {
    crate::files::ensure_writable(&writer.destination.folder)?;
    let lead = |cluster| Lead::new(question, &writer.settings, &job, cluster, control);
    let lead = control.cluster.as_ref().map(lead).transpose()?;
    let (stored, interval) = (stored_question(question, &job)?, writer.destination.interval);
    let save = &mut |settled: &[Settled], job: &Job, snapshot: &Snapshot| {
        writer.save(&stored, settled, job, snapshot)
    };
    let workers = lead.as_ref().map(|lead| lead.dealer.clone() as _);
    let answer = Passes { question, control, settled, resumed, interval, save, workers }.answer(job)?;
    lead.as_ref().and_then(|lead| lead.peers.failure()).inspect(|failure| control.warner()(failure));

    let (files, is_unfinished) = (traces::save(&answer, &writer.destination.folder), answer.is_stopped);
    Ok(SavedCheck { answer, files, lead, writer, is_unfinished })
}

/// A check that has stopped, with its files in their folder.
pub(crate) struct SavedCheck {
    pub answer: CheckAnswer,
    /// The verdict is worth reporting even if its trace could not be saved.
    pub files: Result<TraceFiles>,
    pub lead: Option<Lead>,
    writer: CheckpointWriter,
    is_unfinished: bool,
}

impl SavedCheck {
    pub fn settings(&self) -> &Settings {
        &self.writer.settings
    }

    /// Its checkpoints, if they can take it further.
    pub fn resumable(&self) -> Option<&Store> {
        self.writer.store.as_ref().filter(|_| self.is_unfinished)
    }

    /// Once the verdict is out, dismisses the helpers and removes the checkpoints of a finished check. Fails if
    /// anything could not be saved.
    pub fn close(self) -> Result<Verdict> {
        let verdict = self.answer.verdict();
        self.lead.inspect(|lead| lead.dismiss(verdict, &self.answer.job.budget));
        self.files?;
        if self.is_unfinished {
            self.writer.failure.map_or(Ok(()), Err)?;
        } else {
            self.writer.store.into_iter().for_each(Store::discard);
        }
        Ok(verdict)
    }
}
