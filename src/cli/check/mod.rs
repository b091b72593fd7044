//! `mc check`

mod question;
mod saving;
mod sharing;

use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;

use super::cluster::ClusterFlags;
use super::flags::{LimitFlags, WorkFlags, duration};
use super::resuming::{ensure_unchanged, job_flag};
use super::typed::Typed;
use super::{Console, Exit};
use crate::check::{self, Checkpoints, Engine, Job, Verdict};
use crate::checkpoint::Settings;
use crate::memory::peak_memory;
use crate::model::Model;
use crate::network::Family;
use crate::report::check::{CheckReport, Saved};
use crate::report::progress;
use crate::report::words::{count, quoted};
pub use question::Question;
use saving::{CheckpointWriter, Inputs, save_traces};
use sharing::Lead;

const EXAMPLES: &str = "\
Examples:
  # Every run, until the leader answers
  mc check --n 3
  # Saves a worst-case run in mc-out/
  mc check --n 4 --levels 6
  # Saves a shortest counterexample
  mc check --n 3 --levels 2 --model as-printed
  # As deep as an hour allows; go on with --resume
  mc check --n 5 --time 1h
  # Shared with the other machines in `hosts`
  mc check --n 5 --hostfile hosts --process 0
  # Disconnected rounds show the fault that small connected networks hide
  mc check --n 3 --levels 2 --topology any --max-estimate 4 --property vht-agreement";

/// Check every run within the bounds, and find the exact worst case
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("n", |n| n.required(false).required_unless_present("resume")))]
pub struct Arguments {
    #[command(flatten)]
    typed: Typed<Question>,
    #[command(flatten)]
    question: Question,
    /// The engine that explores the runs
    #[arg(long, value_enum, default_value_t = Engine::Fast)]
    engine: Engine,
    /// Continue the latest unfinished check in --out that agrees with the flags given
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    work: WorkFlags,
    /// Save a checkpoint at this interval, or less often if saving is slow
    #[arg(long, value_name = "T", value_parser = duration, default_value = "1m")]
    checkpoint_every: Duration,
    #[command(flatten)]
    cluster: ClusterFlags,
}

impl Arguments {
    fn ensure_files_unchanged(&self, model: &Model, job: &Job, settings: &Settings) -> Result<()> {
        let Question { model: flags, graphs, .. } = &self.question;
        if let Some(file) = flags.file().filter(|_| self.typed.given.get("model").is_some()) {
            ensure_unchanged("model", file, || flags.still_gives(model, settings), self.work.job)?;
        }
        let Some(file) = graphs else { return Ok(()) };
        let read = || Family::from_graphs(file, job.setup.n, job.setup.round_topology());
        let is_same = || read().is_ok_and(|family| family.graphs() == job.family.graphs());
        ensure_unchanged("graphs", file, is_same, self.work.job)
    }

    fn resume_command(&self, settings: &Settings, job: &str) -> String {
        format!(
            "mc check {} --out {} --resume{job}{}",
            settings.typed(),
            quoted(&self.work.out),
            self.cluster.typed()
        )
    }
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let hosts = arguments.cluster.hosts()?;
    ensure!(hosts.is_none() || arguments.engine == Engine::Fast, "--hostfile needs --engine fast");
    if let Some(hosts) = hosts.as_ref().filter(|hosts| hosts.process > 0) {
        return sharing::help(arguments, hosts, console);
    }
    let (budget, folder) = (arguments.limits.budget(), &arguments.work.out);
    let (mut writer, question, (model, mut job), resumed) = if arguments.resume {
        ensure!(
            arguments.engine == Engine::Fast,
            "--resume needs --engine fast: only that engine saves checkpoints"
        );
        let (writer, inputs, snapshot) =
            CheckpointWriter::resume(folder, &arguments.typed.wanted(arguments.work.job))?;
        let (question, graphs): (Question, _) = (Typed::parse(&writer.settings)?, inputs.graphs());
        let (model, job) = question.job_of(inputs.model, Some(graphs), budget)?;
        arguments.ensure_files_unchanged(&model, &job, &writer.settings)?;
        (writer, question, (model, job), Some(snapshot))
    } else {
        let writer = CheckpointWriter::new(folder, arguments.typed.all.clone());
        (writer, arguments.question.clone(), arguments.question.job(budget)?, None)
    };
    let inputs = Inputs::of(&model, &job);
    crate::files::ensure_writable(folder)?;
    let lead = |hosts| Lead::new(arguments, &hosts, &sharing::terms(&writer.settings, &inputs)?, &mut job);
    let lead = hosts.map(lead).transpose()?;

    let pool = arguments.work.pool()?;
    let save = &mut |snapshot: &_| writer.save(&inputs, snapshot);
    let checkpoints = Checkpoints { resumed, interval: arguments.checkpoint_every, save };
    let work = || pool.install(|| check::check(&job, arguments.engine, checkpoints));
    let mut checked = progress::showing(arguments.work.progress, || progress_line(&job), work)?;

    // The verdict is worth printing even if its trace cannot be saved.
    let saved = save_traces(folder, &model, &job, &mut checked, question.graphs.is_none());
    let unfinished = checked.verdict == Verdict::Incomplete && job.budget.check().is_err();
    let report = CheckReport {
        model: &model,
        model_flags: &question.model.typed(),
        job: &job,
        checked: &checked,
        engine: arguments.engine,
        threads: pool.current_num_threads(),
        elapsed: job.budget.elapsed(),
        peak_memory: peak_memory(),
        saved: saved.as_ref().map_or_else(|_| Saved::default(), Saved::clone),
        resume: (writer.store.as_ref().filter(|_| unfinished))
            .map(|store| arguments.resume_command(store.settings(), &job_flag(store))),
    };
    let json = || {
        let mut object = report.json();
        lead.iter().for_each(|lead| object["cluster"] = lead.json());
        object
    };
    console.report(|| lead.as_ref().map(Lead::text).unwrap_or_default() + &report.text(), json);
    lead.inspect(|lead| lead.dismiss(&job, checked.verdict.into()));
    saved?;
    if unfinished {
        writer.failure.map_or(Ok(()), Err)?;
    } else {
        writer.discard();
    }
    Ok(checked.verdict.into())
}

fn progress_line(job: &Job) -> String {
    let (states, histories, stage) = job.progress.read();
    let memory = bytesize::ByteSize(crate::memory::resident_memory()).display().si();
    format!("{stage}; {}, {}, {memory}", count(states, "state"), count(histories, "history"))
}
