//! `mc check`

mod every_n;
mod question;

use std::time::Duration;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::cluster::ClusterFlags;
use super::flags::{LimitFlags, WorkFlags, duration, job_flag};
use super::typed::Typed;
use super::{Console, Exit};
use crate::api::Membership;
use crate::api::check::{self, CheckAnswer, Destination, SavedCheck};
use crate::check::Engine;
use crate::checkpoint::Settings;
use crate::memory::peak_memory;
use crate::report::check::CheckReport;
use crate::report::cluster::ClusterReport;
use crate::report::words::{count, field, quoted};
pub use question::Question;

const MODEL_FLAGS: [&str; 4] = ["model", "inputs", "diameter", "block"];

const EXAMPLES: &str = "\
Examples:
  # Every run, until the leader answers
  mc check --n 3
  # Saves a worst-case run in mc-out/
  mc check --n 4 --levels 6
  # Saves a shortest counterexample
  mc check --n 3 --levels 2 --model as-printed
  # Can this ever happen, and how soon?
  mc check --n 3 --reach \"processes.exists(p, p.phase == 'error' && p.level == 2)\"
  # Could that run still have gone wrong after its round 5?
  mc check --from trace.json --at 5
  # As deep as an hour allows; go on with --resume
  mc check --n 5 --time 1h
  # Shared with the other machines in `hosts`
  mc check --n 5 --hostfile hosts --process 0
  # The fault that small networks hide, and a proof of its repair
  mc check --n any
  mc check --n any --model repaired
  # Every connected network of up to 27 processes
  mc check --n 27 --engine crowd";

/// Check every run within the bounds, and find the exact worst case
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("n", |n| n.required(false).required_unless_present("resume")))]
pub struct Arguments {
    #[command(flatten)]
    typed: Typed<Question>,
    #[command(flatten)]
    question: Question,
    /// The engine that explores the runs [default: fast, or crowd with --n any]
    #[arg(long, value_enum)]
    engine: Option<Engine>,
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
    fn engine(&self) -> Engine {
        self.engine.unwrap_or(self.question.default_engine())
    }

    fn check(&self, cluster: Option<Membership>) -> Result<SavedCheck> {
        let control = self.work.control(&self.limits, cluster);
        let destination = Destination { folder: self.work.out.clone(), interval: self.checkpoint_every };
        if self.resume {
            check::resume(destination, &self.typed.wanted(self.work.job), self.engine(), &control)
        } else {
            check::begin(&self.question.check(self.engine())?, destination, self.typed.all.clone(), &control)
        }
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
    if arguments.engine() == Engine::Crowd && !arguments.resume {
        let control = arguments.work.control(&arguments.limits, arguments.cluster.membership()?);
        return every_n::execute(&arguments.question.every_n()?, control, &arguments.work.out, console);
    }
    let saved = match arguments.cluster.membership()? {
        Some(cluster) if cluster.hosts.process > 0 => return help(arguments, &cluster, console),
        cluster => arguments.check(cluster)?,
    };
    let CheckAnswer { question, job, checked, threads, goals, counterexamples, .. } = &saved.answer;
    let mut model_flags = saved.settings().clone();
    model_flags.0.retain(|(name, _)| MODEL_FLAGS.contains(&name.as_str()));
    let report = CheckReport {
        question,
        goals,
        counterexamples,
        model: &question.model.0,
        model_flags: &model_flags.typed(),
        job,
        checked,
        engine: question.engine,
        threads: *threads,
        elapsed: job.budget.elapsed(),
        peak_memory: peak_memory(),
        saved: saved.files.as_ref().cloned().unwrap_or_default(),
        resume: saved.resumable().map(|store| arguments.resume_command(store.settings(), &job_flag(store))),
    };
    console.report_shared(saved.lead.as_ref().map(ClusterReport::of_check), report.text(), report.json());
    saved.close().map(Exit::from)
}

/// The part of a process other than 0.
fn help(arguments: &Arguments, cluster: &Membership, console: &mut Console) -> Result<Exit> {
    let Arguments { typed, question, limits, work, .. } = arguments;
    let share = check::help(
        &question.check(arguments.engine())?,
        &typed.all,
        cluster,
        &work.control(limits, Some(cluster.clone())),
    )?;
    let exit = Exit::from(share.verdict);
    let resume = (exit == Exit::Incomplete).then(|| arguments.resume_command(&typed.all, ""));
    let text = field("Share", &format!("{}; process 0 has the verdict", count(share.states, "state")))
        + &resume.as_ref().map(|command| field("Resume", command)).unwrap_or_default();
    let json = json!({ "states": share.states, "resume": resume });
    console.report_shared(Some(ClusterReport::of(&share.peers)), text, json);
    share.leave();
    Ok(exit)
}
