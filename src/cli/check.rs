//! `mc check`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, value_parser};

use super::flags::{BoundFlags, LimitFlags, ModelFlags, WorkFlags, process_count};
use super::{Console, Exit};
use crate::budget::{Budget, peak_memory};
use crate::check::{self, Checked, Engine, Job, Verdict};
use crate::collections::digest;
use crate::model::Model;
use crate::network::{Family, Topology};
use crate::report::check::CheckReport;
use crate::report::progress;
use crate::report::words::count;
use crate::system::{Properties, Property};
use crate::trace::Trace;

const EXAMPLES: &str = "\
Examples:
  mc check --n 3                                 every run, until the leader answers
  mc check --n 4 --levels 6                      saves a worst-case run in mc-out/
  mc check --n 3 --levels 2 --model as-printed   saves a shortest counterexample
  mc check --n 3 --levels 2 --topology any --max-estimate 4 --property vht-agreement";

/// Check every run within the bounds, and find the exact worst case
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    question: Question,
    /// The engine that explores the runs
    #[arg(long, value_enum, default_value_t = Engine::Fast)]
    engine: Engine,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    work: WorkFlags,
}

/// Which runs, and which properties of them.
#[derive(Args)]
pub struct Question {
    /// The number of processes, at most 6
    #[arg(long, value_parser = process_count)]
    n: usize,
    #[command(flatten)]
    bounds: BoundFlags,
    #[command(flatten)]
    model: ModelFlags,
    /// Check only this property; may be repeated [default: all that apply]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    property: Vec<Property>,
    /// The graphs among which the adversary chooses; `any` needs --max-estimate
    #[arg(long, value_enum, default_value_t)]
    topology: Topology,
    /// Allow up to K parallel links between two processes
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u32).range(1..=8))]
    multi_links: u32,
}

impl Question {
    pub fn job(&self, budget: Budget) -> Result<(Model, Job)> {
        let model = self.model.load()?;
        let setup = model.setup(self.n, self.topology, self.bounds.bounds())?;
        let family = Family::new(self.n, setup.round_topology(), self.multi_links)?;
        let asked: Properties = if self.property.is_empty() {
            Properties::all()
        } else {
            self.property.iter().copied().collect()
        };
        let selected = asked & setup.applicable;
        ensure!(
            !selected.is_empty(),
            "no selected property applies to the model {} under --topology {}",
            model.name,
            self.topology
        );
        let job = Job::new(setup, family, model.inputs.clone(), selected, budget)?;
        Ok((model, job))
    }
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let (model, job) = arguments.question.job(arguments.limits.budget())?;
    crate::files::ensure_writable(&arguments.work.out)?;
    let pool = arguments.work.pool()?;
    let work = || pool.install(|| check::check(&job, arguments.engine));
    let checked = progress::showing(arguments.work.progress, || progress_line(&job), work)?;
    // The verdict is worth printing even if its trace cannot be saved.
    let saved = save_example(arguments, &model, &job, &checked);
    let report = CheckReport {
        model: &model,
        model_flags: &arguments.question.model.typed(),
        job: &job,
        checked: &checked,
        engine: arguments.engine,
        threads: pool.current_num_threads(),
        elapsed: job.budget.elapsed(),
        peak_memory: peak_memory(),
        trace: saved.as_ref().ok().and_then(Option::as_deref),
    };
    console.report(|| report.text(), || report.json());
    saved.map(|_| checked.verdict.into())
}

fn progress_line(job: &Job) -> String {
    let (states, histories, stage) = job.progress.read();
    let memory = bytesize::ByteSize(crate::budget::resident_memory()).display().si();
    format!("{stage}; {}, {}, {memory}", count(states, "state"), count(histories, "history"))
}

fn save_example(
    arguments: &Arguments,
    model: &Model,
    job: &Job,
    checked: &Checked,
) -> Result<Option<PathBuf>> {
    let Some((network, run)) = &checked.example else { return Ok(None) };
    let (kind, description) =
        match checked.violations.first().filter(|_| checked.verdict == Verdict::Violation) {
            Some(first) => (
                first.property.to_string(),
                format!("A counterexample to {}, found by mc check", first.property),
            ),
            None => ("worst".to_owned(), "A longest run within the bounds, found by mc check".to_owned()),
        };
    let path = arguments.work.out.join(format!("{}-{kind}.json", file_stem(model, job)));
    Trace::of(run, network.clone(), model, description).save(&path)?;
    Ok(Some(path))
}

/// Ends in a digest of the whole question, so that different checks do not overwrite each other's files.
fn file_stem(model: &Model, job: &Job) -> String {
    let name: String =
        model.name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).take(60).collect();
    let levels = job.setup.bounds.levels.map(|levels| format!("-l{levels}")).unwrap_or_default();
    format!(
        "check-{name}-n{}{levels}-{:06x}",
        job.setup.n,
        digest(&(&job.setup, &job.family, &job.alphabet, job.selected)) >> 104
    )
}
