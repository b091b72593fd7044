//! How far and how fast `mc check` reaches, beside the goals.

mod common;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use bytesize::ByteSize;
use clap::{Parser, ValueEnum};

use common::mc::{self, Report};
use common::megabytes;

const HEADLINE: &str = "--n 4 --levels 6";
const VARIANTS: [&str; 8] = [
    "simultaneous",
    "optimized-repaired",
    "wide",
    "own-up",
    "published",
    "inputs --inputs 0,1",
    concat!(env!("CARGO_MANIFEST_DIR"), "/benches/listing.toml"),
    "union --block 2",
];
/// Without blanks, since flags are split at them.
const INVARIANT: &str = "processes.all(p,p.phase!='vht'||p.estimate<=leader.estimate)";

/// Measure `mc check` against its goals, which are set for two cores
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench check --")]
struct Arguments {
    /// What to measure [default: everything]
    rows: Vec<Row>,
    /// Stop each check after this long
    #[arg(long, default_value = "20m", value_parser = humantime::parse_duration)]
    time: Duration,
    /// The binary of commit 28ec082, to compare with [default: compare with nothing, or with the headline]
    #[arg(long, value_name = "FILE")]
    beside: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Row {
    /// --n 4 --levels 6
    Headline,
    /// --n 4, until the leader answers
    Four,
    /// --n 5 --levels 3
    Five,
    /// --n 5, until the leader answers: first without counting, then with every property
    FiveToTheEnd,
    /// Each variant of the algorithm, against the headline
    Variants,
    /// The headline with an invariant over estimates and phases, against the same without
    Invariant,
    /// Two threads against one, at --n 5 --levels 3
    Threads,
    /// The fast engine against the stateright engine, at --n 4 --levels 3
    Engines,
}

fn main() -> Result<()> {
    let Some(arguments) = common::arguments::<Arguments>() else { return Ok(()) };
    let rows = if arguments.rows.is_empty() { Row::value_variants() } else { &arguments.rows };
    for row in rows {
        match row {
            Row::Headline => arguments.reach(HEADLINE, 2.0, ByteSize::mb(500)),
            Row::Four => arguments.reach("--n 4", 600.0, ByteSize::gb(8)),
            Row::Five => arguments.reach("--n 5 --levels 3", 60.0, ByteSize::gb(8)),
            Row::FiveToTheEnd => arguments
                .reach("--n 5 --property view --property vht-agreement", 180.0, ByteSize::gb(8))
                .and_then(|()| arguments.reach("--n 5", 600.0, ByteSize::gb(8))),
            Row::Variants => {
                let headline = arguments.check_with(arguments.beside.as_deref(), HEADLINE)?;
                let variant =
                    |model| arguments.slow_down(&headline, &format!("{HEADLINE} --model {model}"), 100.0);
                VARIANTS.into_iter().try_for_each(variant)
            }
            Row::Invariant => {
                let headline = arguments.check_with(None, HEADLINE)?;
                arguments.slow_down(&headline, &format!("{HEADLINE} --invariant {INVARIANT}"), 3.0)
            }
            Row::Threads => arguments.speed_up("--n 5 --levels 3", "--threads 1", 1.7),
            Row::Engines => arguments.speed_up("--n 4 --levels 3", "--threads 2 --engine stateright", 50.0),
        }?;
        println!();
    }
    Ok(())
}

impl Arguments {
    fn reach(&self, bounds: &str, seconds: f64, memory: ByteSize) -> Result<()> {
        let report = self.check(bounds, "--threads 2")?;
        let time = report.figure(report.seconds);
        print_goal("time", &time.show(2, " s"), &format!("at most {seconds} s"), time.at_most(seconds));
        let peak = report.figure(ByteSize(report.peak_memory_bytes).as_mb());
        let goal = format!("at most {}", megabytes(memory.as_u64()));
        print_goal("memory", &peak.show(0, " MB"), &goal, peak.at_most(memory.as_mb()));
        // The first release cannot take five processes to the end.
        if self.beside.is_some() && (bounds.contains("--levels") || bounds == "--n 4") {
            print_ratio(&report, &self.check_with(self.beside.as_deref(), bounds)?, 1.1);
        }
        Ok(())
    }

    fn slow_down(&self, base: &Report, bounds: &str, goal: f64) -> Result<()> {
        print_ratio(&self.check_with(None, bounds)?, base, goal);
        Ok(())
    }

    /// The fast engine on two threads, against the same check with the flags `slower`.
    fn speed_up(&self, bounds: &str, slower: &str, goal: f64) -> Result<()> {
        let (fast, slow) = (self.check(bounds, "--threads 2")?, self.check(bounds, slower)?);
        mc::ensure_same_answer(&fast, &slow)?;
        let (figure, status) = match slow.figure(slow.seconds).over(fast.figure(fast.seconds)) {
            Some(ratio) => (ratio.show(2, " times"), ratio.at_least(goal)),
            None => ("unknown".to_owned(), "undecided"),
        };
        print_goal("speed-up", &figure, &format!("at least {goal} times"), status);
        Ok(())
    }

    fn check(&self, bounds: &str, flags: &str) -> Result<Report> {
        self.run(None, bounds, flags)
    }

    /// On two threads, by another `program` if one is given.
    fn check_with(&self, program: Option<&Path>, bounds: &str) -> Result<Report> {
        self.run(program, bounds, "--threads 2")
    }

    fn run(&self, program: Option<&Path>, bounds: &str, flags: &str) -> Result<Report> {
        println!("{} check {bounds} {flags}", program.unwrap_or("mc".as_ref()).display());
        let arguments = format!("{bounds} {flags} --time {}ms", self.time.as_millis());
        let report = mc::median(|| {
            program.map_or_else(|| mc::check(&arguments), |other| mc::check_with(other, &arguments))
        })?;
        let outcome = match report.worst_rounds {
            Some(rounds) => format!("pass, worst case {rounds} rounds"),
            None => format!("STOPPED: {}", report.reason.as_deref().unwrap_or_default()),
        };
        let memory = megabytes(report.peak_memory_bytes);
        println!("  {outcome}; {} states, {:.2} s, {memory}", report.states, report.seconds);
        Ok(report)
    }
}

fn print_ratio(report: &Report, base: &Report, goal: f64) {
    if let Some(ratio) = report.figure(report.wall_seconds).over(base.figure(base.wall_seconds)) {
        print_goal("ratio", &ratio.show(2, " times"), &format!("at most {goal} times"), ratio.at_most(goal));
    }
}

fn print_goal(name: &str, figure: &str, goal: &str, status: &str) {
    println!("  {name:<9}{figure:>16}   goal: {goal:<20}{status}");
}
