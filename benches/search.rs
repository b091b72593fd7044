//! `cargo bench --bench search -- TABLE...` measures the tables of docs/search.md; with no table, `speed`.
//!
//! Searches run on one thread and are timed in processor seconds, so a busy machine changes little.

mod common;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use clap::{Parser, ValueEnum};
use serde_json::Value;
use tempfile::TempDir;

const MC: &str = env!("CARGO_BIN_EXE_mc");
const CLASSICS: [&str; 5] = ["path", "ring", "star", "clique", "sorted-path"];
/// The processor time that each strategy gets in `quality`.
const QUALITY_SECONDS: f64 = 8.0;
/// The processor time in which a search must reach the exact worst case.
const EXACT_SECONDS: f64 = 8.0;
/// Questions whose exact worst case the checker gives, one a line.
const GRID: &str = include_str!("../tests/data/exact-searches.txt");

#[derive(Parser)]
struct Arguments {
    tables: Vec<Table>,
    /// The binary of commit 28ec082, for `speed` to run beside this one
    #[arg(long, value_name = "FILE")]
    beside: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Table {
    Speed,
    Exact,
    Quality,
    Models,
    Memory,
}

fn main() -> ExitCode {
    let Some(Arguments { tables, beside }) = common::arguments() else { return ExitCode::SUCCESS };
    let measure = |table: &Table| match table {
        Table::Speed => speed(beside.as_deref()),
        Table::Exact => exact(),
        Table::Quality => quality(),
        Table::Models => models(),
        Table::Memory => memory(),
    };
    let tables = if tables.is_empty() { vec![Table::Speed] } else { tables };
    if tables.iter().map(measure).filter(|met| !met).count() > 0 {
        eprintln!("a goal was missed");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Beside the first release it must be no slower, at n = 32 five times as fast, and find runs as long.
fn speed(beside: Option<&Path>) -> bool {
    println!("| n | Evaluations | A second | Longest run | The other's: a second | Longest run | Speed-up |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let row = |(n, evaluations, goal): (u32, u32, f64)| {
        let measure = |program: &Path| {
            let flags = format!("search --n {n} --seed 1 --threads 1 --evaluations {evaluations}");
            let (found, seconds) = run(program, &flags, &TempDir::new().unwrap());
            (f64::from(evaluations) / seconds, rounds(&found))
        };
        let (own, other) = (measure(MC.as_ref()), beside.map(measure));
        let compared = other.map(|other| format!("{:.1} | {} | {:.1}", other.0, other.1, own.0 / other.0));
        println!("| {n} | {evaluations} | {:.1} | {} | {} |", own.0, own.1, compared.unwrap_or("| |".into()));
        other.is_none_or(|other| own.0 >= goal * other.0 && (n < 32 || own.1 >= other.1))
    };
    ![(8, 2048, 1.0), (16, 512, 1.0), (32, 256, 5.0)].map(row).contains(&false)
}

/// The search must reach the exact worst case on 9 of 10 seeds.
fn exact() -> bool {
    println!("| Question | Exact | Seeds that reach it | Most evaluations | Most seconds |");
    println!("| --- | --- | --- | --- | --- |");
    let row = |line: &str| {
        let (exact, question) = line.split_once(' ').unwrap();
        let exact: u64 = exact.parse().unwrap();
        let seed = |seed| search_for(&format!("{question} --seed {seed}"), EXACT_SECONDS, exact);
        let searches: Vec<_> = (1..=10).map(seed).collect();
        let hits = searches.iter().filter(|search| rounds(&search.0) == exact).count();
        let evaluations =
            searches.iter().filter_map(|search| search.0["evaluations"].as_u64()).max().unwrap();
        let seconds = searches.iter().map(|search| search.1).fold(0.0, f64::max);
        println!("| `{question}` | {exact} | {hits} | {evaluations} | {seconds:.1} |");
        hits >= 9
    };
    GRID.lines().filter(|line| !line.starts_with('#')).filter(|line| !row(line)).count() == 0
}

/// In equal time, genetic must beat random and every classic adversary by 15%.
fn quality() -> bool {
    println!(
        "| n | Best classic | `random` | `greedy` | `genetic` | Lead |\n| --- | --- | --- | --- | --- | --- |"
    );
    let row = |n: u64| {
        let classic =
            |name| (mc(&format!("run --n {n} --adversary {name}"))["rounds"].as_u64().unwrap(), name);
        let (classic, name) = CLASSICS.map(classic).into_iter().max().unwrap();
        let [random, greedy, genetic] = ["random", "greedy", "genetic"].map(|strategy| {
            rounds(
                &search_for(&format!("--n {n} --strategy {strategy} --seed 1"), QUALITY_SECONDS, u64::MAX).0,
            )
        });
        let lead = genetic as f64 / classic.max(random) as f64 - 1.0;
        println!("| {n} | {classic} ({name}) | {random} | {greedy} | {genetic} | {:.0}% |", 100.0 * lead);
        lead >= 0.15
    };
    ![8, 12, 16].map(row).contains(&false)
}

/// The longest run of each model, with its ratio to n³, its last estimate and its answering level. It has no goal.
fn models() -> bool {
    const MODELS: [&str; 4] = ["paper", "published", "repaired", "own-up"];
    println!(
        "| n | Evaluations | `{}` |\n| --- | --- |{}",
        MODELS.join("` | `"),
        " --- |".repeat(MODELS.len())
    );
    for (n, evaluations) in [(8u64, 8192), (16, 1024), (32, 192), (64, 64)] {
        let cell = |model| {
            let found = mc(&format!(
                "search --n {n} --model {model} --seed 1 --threads 1 --evaluations {evaluations}"
            ));
            let (estimate, level) = (&found["max_estimate"], &found["answering_level"]);
            format!(
                "{} ({:.1}; {estimate}; {level})",
                rounds(&found),
                rounds(&found) as f64 / n.pow(3) as f64
            )
        };
        println!("| {n} | {evaluations} | {} |", MODELS.map(cell).join(" | "));
    }
    true
}

/// Memory after 20 minutes must be within 10% of that after 2. It needs Linux.
fn memory() -> bool {
    let folder = TempDir::new().unwrap();
    let mut search =
        command(MC.as_ref(), "search --n 12 --seed 1 --threads 1 --time 1h", &folder).spawn().unwrap();
    let [early, late] = [2, 18].map(|minutes| {
        std::thread::sleep(Duration::from_secs(60 * minutes));
        let status = std::fs::read_to_string(format!("/proc/{}/status", search.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        peak.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / 1e6
    });
    search.kill().and_then(|()| search.wait()).unwrap();
    println!("{early:.1} MB after 2 minutes, {late:.1} MB after 20");
    late <= 1.1 * early
}

fn rounds(found: &Value) -> u64 {
    found["worst_rounds"].as_u64().unwrap()
}

/// Resumes a search with more evaluations until it has a run of `enough` rounds, or has had about `seconds` of
/// processor time. Gives its answer and that time.
fn search_for(flags: &str, seconds: f64, enough: u64) -> (Value, f64) {
    let folder = TempDir::new().unwrap();
    let (mut evaluations, mut spent, mut resume) = (64.0_f64, 0.0, "");
    loop {
        let arguments = format!("search {flags} --threads 1 --evaluations {evaluations} {resume}");
        let (found, took) = run(MC.as_ref(), &arguments, &folder);
        spent += took;
        if spent >= 0.98 * seconds || rounds(&found) >= enough {
            return (found, spent);
        }
        (evaluations, resume) = ((evaluations * (seconds / spent).min(2.0)).ceil(), "--resume");
    }
}

fn command(program: &Path, arguments: &str, folder: &TempDir) -> Command {
    let mut command = Command::new(std::path::absolute(program).unwrap());
    command.args(arguments.split_whitespace()).arg("--json").current_dir(folder).stderr(Stdio::null());
    command
}

fn mc(arguments: &str) -> Value {
    run(MC.as_ref(), arguments, &TempDir::new().unwrap()).0
}

/// The JSON output, and the processor seconds or, where the system does not tell, those of the clock.
fn run(program: &Path, arguments: &str, folder: &TempDir) -> (Value, f64) {
    let (started, before) = (std::time::Instant::now(), children_seconds());
    let output = command(program, arguments, folder).output().unwrap();
    assert!(output.status.success(), "mc {arguments}: {}", String::from_utf8_lossy(&output.stdout));
    let processor = children_seconds().zip(before).map(|(after, before)| after - before);
    (serde_json::from_slice(&output.stdout).unwrap(), processor.unwrap_or(started.elapsed().as_secs_f64()))
}

/// The fields `cutime` and `cstime` of proc(5), which count hundredths of a second.
fn children_seconds() -> Option<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let fields = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    fields.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}
