//! `mc search`

mod sharing;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use clap::{Args, value_parser};

use super::cluster::{ClusterFlags, warn_of_failure};
use super::console::warn;
use super::flags::{BoundFlags, LimitFlags, ModelFlags, WorkFlags, typed_duration};
use super::resuming::{ensure_unchanged, job_flag};
use super::typed::Typed;
use super::{Console, Exit};
use crate::cluster::Islands;
use crate::memory::peak_memory;
use crate::report::progress;
use crate::report::search::{SearchReport, SearchVerdict, Sweep, progress_line};
use crate::report::words::quoted;
use crate::search::{Campaign, Limits, Neighbours, Objective, Progress, Question, Sizes, StrategyName};

const EXAMPLES: &str = "\
Examples:
  # A slow run of eight processes, in a minute
  mc search --n 8
  # Overnight, with the best trace always in night/
  mc search --n 16 --time 8h --out night
  # Go on after Ctrl-C or a crash
  mc search --resume --out night
  # A sweep, with a CSV file and a plot
  mc search --n 4..16 --time 10m
  # A counterexample to the printed listings
  mc search --n 8 --objective violation --model as-printed
  # The same result on every machine
  mc search --n 8 --seed 1 --evaluations 5000
  # With the other machines in `hosts`
  mc search --n 16 --time 8h --hostfile hosts --process 0

Without --time or --evaluations, a search takes a minute.";

/// Hunt for slow runs and violations among more processes than can be checked
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    typed: Typed<QuestionFlags>,
    #[command(flatten)]
    question: QuestionFlags,
    /// Continue the latest search in --out that agrees with the flags given
    #[arg(long)]
    resume: bool,
    /// Stop when K runs have been evaluated for each size
    #[arg(long, value_name = "K", help_heading = "Limits", value_parser = value_parser!(u64).range(1..))]
    evaluations: Option<u64>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    work: WorkFlags,
    #[command(flatten)]
    cluster: ClusterFlags,
}

/// The flags that decide the result.
#[derive(Args)]
struct QuestionFlags {
    /// The number of processes, or a range such as 4..16 (both ends included) to sweep
    #[arg(long, required_unless_present = "resume")]
    n: Option<Sizes>,
    #[command(flatten)]
    bounds: BoundFlags,
    #[command(flatten)]
    model: ModelFlags,
    /// What to look for
    #[arg(long, value_enum, default_value_t = Objective::Rounds)]
    objective: Objective,
    /// How to look for it
    #[arg(long, value_enum, default_value_t = StrategyName::Genetic)]
    strategy: StrategyName,
    /// The seed of all random choices [default: a new one, which is printed; 0 with --hostfile]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let (hosts, pool) = (arguments.cluster.hosts()?, arguments.work.pool()?);
    let process = hosts.as_ref().map_or(0, |hosts| hosts.process);
    let folder = sharing::folder(&arguments.work.out, process);
    let limits = Limits { time: arguments.limits.time, evaluations: arguments.evaluations };
    // A process that was missing last time, or has been added since, learns the best runs from the others.
    let is_newcomer = process > 0 && arguments.question.n.is_some() && !folder.exists();
    let mut campaign = if arguments.resume && !is_newcomer {
        resume(arguments, limits, &folder)?
    } else {
        begin(arguments, limits, &folder, hosts.is_some())?
    };
    // The time may come from the checkpoint, and not from a flag.
    let budget = arguments.limits.budget_for(campaign.limits.time.filter(|_| process == 0));
    let threads = pool.current_num_threads();
    let join = |hosts| arguments.cluster.join(&hosts, &sharing::terms(&campaign)?, threads, &budget);
    let islands = hosts.map(join).transpose()?.map(Islands::new);
    let neighbours = islands.as_ref().map(|islands| islands as &dyn Neighbours);

    let (question, progress) = (campaign.question.clone(), Mutex::new(Progress::default()));
    let progress = || progress.lock().unwrap_or_else(PoisonError::into_inner);
    let work = || {
        pool.install(|| {
            campaign.run(&budget, neighbours, |now| *progress() = now, |text| warn("warning", text))
        })
    };
    let findings =
        progress::showing(arguments.work.progress, || progress_line(&question, *progress()), work)?;
    islands.iter().for_each(|islands| warn_of_failure(&islands.peers));

    let sweep = question.sizes.is_sweep().then(|| Sweep::new(&question, &findings.sizes, &campaign.store));
    let sweep_saved = sweep.as_ref().map_or(Ok(()), Sweep::save);
    let report = SearchReport {
        question: &question,
        findings: &findings,
        sweep: sweep.as_ref(),
        resume: &resume_command(arguments, &campaign, process),
        threads,
        peak_memory: peak_memory(),
    };
    let json = || {
        let mut object = report.json();
        islands.iter().for_each(|islands| object["cluster"] = sharing::json(islands));
        object
    };
    console.report(|| islands.as_ref().map(sharing::text).unwrap_or_default() + &report.text(), json);
    let exit = match report.verdict() {
        SearchVerdict::NoneFound => Exit::Success,
        SearchVerdict::Violation => Exit::Violation,
        SearchVerdict::Incomplete => Exit::Incomplete,
    };
    findings.failure.map_or(sweep_saved, Err).map(|()| exit)
}

fn begin(arguments: &Arguments, limits: Limits, folder: &Path, is_shared: bool) -> Result<Campaign> {
    let (flags, mut settings) = (&arguments.question, arguments.typed.all.clone());
    let seed = flags.seed.unwrap_or_else(|| {
        // Small enough to type, and for every reader of JSON.
        let seed = if is_shared { sharing::DEFAULT_SEED } else { u64::from(rand::random::<u32>()) };
        settings.0.push(("seed".to_owned(), seed.to_string()));
        seed
    });
    let question = Question {
        sizes: flags.n.clone().context("a search needs --n")?,
        model: flags.model.load()?,
        bounds: flags.bounds.bounds(),
        objective: flags.objective,
        strategy: flags.strategy,
        seed,
    };
    Campaign::begin(question, settings, limits, folder, |text| warn("warning", text))
}

fn resume(arguments: &Arguments, limits: Limits, folder: &Path) -> Result<Campaign> {
    let (flags, job) = (&arguments.question.model, arguments.work.job);
    let campaign =
        Campaign::resume(&arguments.typed.wanted(job), limits, folder, |text| warn("warning", text))?;
    if let Some(file) = flags.file().filter(|_| arguments.typed.given.get("model").is_some()) {
        let is_same = || flags.still_gives(&campaign.question.model, campaign.store.settings());
        ensure_unchanged("model", file, is_same, job)?;
    }
    Ok(campaign)
}

fn resume_command(arguments: &Arguments, campaign: &Campaign, process: usize) -> String {
    let Limits { time, evaluations } = campaign.next_limits();
    let time = time.filter(|_| process == 0).map(|time| format!(" --time {}", typed_duration(time)));
    format!(
        "mc search --resume --out {} {}{}{}{}{}",
        quoted(&arguments.work.out),
        campaign.store.settings().typed(),
        job_flag(&campaign.store),
        time.unwrap_or_default(),
        evaluations.map(|most| format!(" --evaluations {most}")).unwrap_or_default(),
        arguments.cluster.typed()
    )
}
