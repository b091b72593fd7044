//! `mc search`

use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};

use super::console::warn;
use super::flags::{BoundFlags, LimitFlags, ModelFlags, WorkFlags};
use super::typed::Typed;
use super::{Console, Exit};
use crate::budget::peak_memory;
use crate::report::progress;
use crate::report::search::{SearchReport, SearchVerdict, Sweep, progress_line};
use crate::report::words::quoted;
use crate::search::{Campaign, Limits, Objective, Progress, Question, Sizes, StrategyName};

const EXAMPLES: &str = "\
Examples:
  mc search --n 8                                            a slow run of eight processes, in a minute
  mc search --n 16 --time 8h --out night                     overnight, with the best trace always in night/
  mc search --resume --out night                             go on after Ctrl-C or a crash
  mc search --n 4..16 --time 10m                             a sweep, with a CSV file and a plot
  mc search --n 8 --objective violation --model as-printed   a counterexample to the printed listings
  mc search --n 8 --seed 1 --evaluations 5000                the same result on every machine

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
    /// The seed of all random choices [default: a new one, which is printed]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let pool = arguments.work.pool()?;
    let limits = Limits { time: arguments.limits.time, evaluations: arguments.evaluations };
    let mut campaign = if arguments.resume { resume(arguments, limits) } else { begin(arguments, limits) }?;
    // The time may come from the checkpoint, and not from a flag.
    let budget = arguments.limits.budget_for(campaign.limits.time);

    let (question, progress) = (campaign.question.clone(), Mutex::new(Progress::default()));
    let progress = || progress.lock().unwrap_or_else(PoisonError::into_inner);
    let work =
        || pool.install(|| campaign.run(&budget, |now| *progress() = now, |text| warn("warning", text)));
    let findings =
        progress::showing(arguments.work.progress, || progress_line(&question, *progress()), work)?;

    let sweep = question.sizes.is_sweep().then(|| Sweep::new(&question, &findings.sizes, &campaign.store));
    let sweep_saved = sweep.as_ref().map_or(Ok(()), Sweep::save);
    let report = SearchReport {
        question: &question,
        findings: &findings,
        sweep: sweep.as_ref(),
        resume: &resume_command(arguments, &campaign),
        threads: pool.current_num_threads(),
        peak_memory: peak_memory(),
    };
    console.report(|| report.text(), || report.json());
    let exit = match report.verdict() {
        SearchVerdict::NoneFound => Exit::Success,
        SearchVerdict::Violation => Exit::Violation,
        SearchVerdict::Incomplete => Exit::Incomplete,
    };
    findings.failure.map_or(sweep_saved, Err).map(|()| exit)
}

fn begin(arguments: &Arguments, limits: Limits) -> Result<Campaign> {
    let (flags, mut settings) = (&arguments.question, arguments.typed.all.clone());
    let seed = flags.seed.unwrap_or_else(|| {
        // Small enough to type, and for every reader of JSON.
        let seed = u64::from(rand::random::<u32>());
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
    Campaign::begin(question, settings, limits, &arguments.work.out)
}

fn resume(arguments: &Arguments, limits: Limits) -> Result<Campaign> {
    let given = &arguments.typed.given;
    let campaign = Campaign::resume(given, limits, &arguments.work.out, |text| warn("warning", text))?;
    if let Some((_, name)) = given.0.iter().find(|flag| flag.0 == "model") {
        ensure!(
            arguments.question.model.load()? == campaign.question.model,
            "cannot resume: --model {name} has changed since the search began; leave the flag out to go on \
             with the model as it was"
        );
    }
    Ok(campaign)
}

fn resume_command(arguments: &Arguments, campaign: &Campaign) -> String {
    let Limits { time, evaluations } = campaign.next_limits();
    let time =
        time.map(|time| format!(" --time {}", humantime::format_duration(time).to_string().replace(' ', "")));
    format!(
        "mc search --resume --out {} {}{}{}",
        quoted(&arguments.work.out),
        campaign.store.settings().typed(),
        time.unwrap_or_default(),
        evaluations.map(|most| format!(" --evaluations {most}")).unwrap_or_default()
    )
}
