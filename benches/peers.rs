//! Spin, the stateright engine and the fast engine on the same bounds.

mod common;

use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use bytesize::ByteSize;
use clap::{Parser, value_parser};

use common::spin::{self, Limits, Verifier};
use common::{Figure, mc, megabytes};

/// At these (n, levels), the faster peer should take this many times as long as the fast engine.
const GOAL: ((u32, u32), f64) = ((4, 4), 200.0);

/// Compare the fast engine with Spin and with the stateright engine
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench peers --")]
struct Arguments {
    /// The number of processes
    #[arg(long, default_value_t = 4, value_parser = value_parser!(u32).range(2..=5))]
    n: u32,
    /// The level bounds, each of which gets a table
    #[arg(long, value_delimiter = ',', default_value = "2,3,4", value_parser = value_parser!(u32).range(1..))]
    levels: Vec<u32>,
    /// Stop each run after this long
    #[arg(long, default_value = "5m", value_parser = humantime::parse_duration)]
    time: Duration,
    /// Stop each run at this much memory
    #[arg(long, default_value = "8GB")]
    memory: ByteSize,
}

struct Row {
    checker: &'static str,
    threads: usize,
    time: Figure,
    memory_bytes: u64,
    states: Option<u64>,
    note: String,
}

fn main() -> Result<()> {
    let Some(arguments) = common::arguments::<Arguments>() else { return Ok(()) };
    if let Some(tool) = spin::missing_tool() {
        bail!("this benchmark needs `{tool}`; on Debian: apt-get install spin gcc");
    }
    arguments.levels.iter().try_for_each(|&levels| compare(&arguments, levels))
}

fn compare(arguments: &Arguments, levels: u32) -> Result<()> {
    let bounds = format!("--n {} --levels {levels}", arguments.n);
    let limits = format!("--time {}ms --memory {}", arguments.time.as_millis(), arguments.memory.as_u64());
    let check = |flags: &str| mc::check(&format!("{bounds} {limits} {flags}"));
    println!("\n{bounds}\nchecker     threads        time    memory      states  time / fast");

    let median = |flags: &str| mc::median(|| check(flags));
    let report = median("")?;
    let fast = Row::of("fast", &report);
    fast.print(&fast);
    // Spin searches on one core, so this row is the like-for-like one.
    Row::of("fast", &median("--threads 1")?).print(&fast);
    let spin = run_spin(arguments, levels)?;
    spin.print(&fast);
    let plain_report = check("--engine stateright")?;
    mc::ensure_same_answer(&report, &plain_report)?;
    let stateright = Row::of("stateright", &plain_report);
    stateright.print(&fast);

    let faster = if spin.time.value <= stateright.time.value { spin } else { stateright };
    if let Some(ratio) = faster.time.over(fast.time) {
        print!("The faster peer takes {} as long as the fast engine", ratio.show(1, " times"));
        match GOAL {
            (at, goal) if at == (arguments.n, levels) => println!(" (goal {goal}: {})", ratio.at_least(goal)),
            _ => println!(),
        }
    }
    Ok(())
}

/// Asks Spin for the verdict only, which is much less work for it than the worst case.
fn run_spin(arguments: &Arguments, levels: u32) -> Result<Row> {
    let started = Instant::now();
    let verifier = Verifier::compile(&format!("N={} LEVELS={levels}", arguments.n), "-O3 -DNOBOUNDCHECK")?;
    let compiling = started.elapsed().as_secs_f64();
    // A hash table near the number of states: a larger one takes longer to clear than small searches last.
    let table = if arguments.n + levels < 8 { "-w21" } else { "-w25" };
    let limits = Limits { time: arguments.time, memory_bytes: arguments.memory.as_u64() };
    let search = verifier.search(table, limits)?;
    if search.stopped.is_none() {
        let violated = search.violated()?;
        ensure!(violated.is_empty(), "Spin finds violations of {violated:?}");
    }
    Ok(Row {
        checker: "Spin",
        threads: 1,
        time: Figure { value: search.seconds, exact: search.stopped.is_none() },
        memory_bytes: search.peak_memory_bytes,
        states: search.states(),
        note: format!("{}; {compiling:.1} s more to compile", outcome(search.stopped)),
    })
}

fn outcome(stopped: Option<&str>) -> String {
    stopped.map_or("pass".to_owned(), |limit| format!("STOPPED: {limit}"))
}

impl Row {
    fn of(checker: &'static str, report: &mc::Report) -> Self {
        let worst = report.worst_rounds.map(|rounds| format!(", worst case {rounds}")).unwrap_or_default();
        Self {
            checker,
            threads: report.threads,
            time: report.figure(report.wall_seconds),
            memory_bytes: report.peak_memory_bytes,
            states: Some(report.states),
            note: outcome(report.reason.as_deref()) + &worst,
        }
    }

    fn print(&self, fast: &Row) {
        println!(
            "{:<12}{:>7}{:>12}{:>10}{:>12}{:>13}  {}",
            self.checker,
            self.threads,
            self.time.show(2, " s"),
            megabytes(self.memory_bytes),
            self.states.map_or("-".to_owned(), |states| states.to_string()),
            self.time.over(fast.time).map_or("-".to_owned(), |ratio| ratio.show(1, "")),
            self.note
        );
    }
}
