//! `cargo bench --bench search` measures evaluations per second. After `--`, the words `exact`, `quality`
//! and `memory` each ask for one of the longer tables of docs/search.md instead.
//!
//! Searches run on one thread and are timed in processor seconds, so a busy machine changes little.

use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use serde_json::Value;

const CLASSICS: [&str; 5] = ["path", "ring", "star", "clique", "sorted-path"];
/// The processor time that each strategy gets in `quality`.
const QUALITY_SECONDS: f64 = 20.0;

fn main() -> ExitCode {
    let asked = |word: &str| std::env::args().any(|argument| argument == word);
    let tables = [("exact", exact as fn() -> bool), ("quality", quality), ("memory", memory)];
    let met: Vec<bool> = tables.iter().filter(|table| asked(table.0)).map(|table| table.1()).collect();
    if met.is_empty() {
        speed();
    }
    if met.contains(&false) {
        eprintln!("a goal was missed");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn speed() {
    println!("| n | Evaluations | Evaluations a second | Rounds of the longest |\n| --- | --- | --- | --- |");
    for (n, evaluations) in [(8, 1024), (16, 128), (32, 32)] {
        let (found, seconds) = search(&format!("--n {n} --seed 1"), evaluations);
        println!("| {n} | {evaluations} | {:.1} | {} |", evaluations as f64 / seconds, found["worst_rounds"]);
    }
}

/// Genetic must reach the exact worst case on 9 of 10 seeds, and greedy come within 10% on all.
fn exact() -> bool {
    println!("| Bounds | Exact | Seeds on which genetic reaches it | Greedy's worst seed | Longest search |");
    println!("| --- | --- | --- | --- | --- |");
    let row = |bounds: &str| {
        let exact = rounds(&mc(&format!("check {bounds}")).0);
        let seeds = |strategy: &str| -> Vec<_> {
            (1..=10)
                .map(|seed| search(&format!("{bounds} --strategy {strategy} --seed {seed}"), 2000))
                .collect()
        };
        let (genetic, greedy) = (seeds("genetic"), seeds("greedy"));
        let hits = genetic.iter().filter(|(found, _)| rounds(found) == exact).count();
        let least = greedy.iter().map(|(found, _)| rounds(found)).min().unwrap();
        let seconds = genetic.iter().chain(&greedy).map(|search| search.1).fold(0.0, f64::max);
        println!("| `{bounds}` | {exact} | {hits} of 10 | {least} | {seconds:.1} s |");
        hits >= 9 && 10 * least >= 9 * exact
    };
    !["--n 3", "--n 4 --levels 6", "--n 5 --levels 2"].map(row).contains(&false)
}

/// In equal time, genetic must beat random and every classic adversary by 15%.
fn quality() -> bool {
    println!("| n | Best classic | `random` | `greedy` | `genetic` | Lead | Rounds / n³ | Levels |");
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    let row = |n: u64| {
        let classic =
            |name| (mc(&format!("run --n {n} --adversary {name}")).0["rounds"].as_u64().unwrap(), name);
        let (classic, name) = CLASSICS.map(classic).into_iter().max().unwrap();
        let [random, greedy, genetic] = ["random", "greedy", "genetic"]
            .map(|strategy| search_for(&format!("--n {n} --strategy {strategy} --seed 1"), QUALITY_SECONDS));
        let lead = rounds(&genetic) as f64 / classic.max(rounds(&random)) as f64 - 1.0;
        let cell = |found: &Value| format!("{} ({})", rounds(found), found["evaluations"]);
        println!(
            "| {n} | {classic} ({name}) | {} | {:.0}% | {:.1} | {} |",
            [&random, &greedy, &genetic].map(cell).join(" | "),
            100.0 * lead,
            rounds(&genetic) as f64 / n.pow(3) as f64,
            genetic["answering_level"]
        );
        lead >= 0.15
    };
    ![8, 12, 16].map(row).contains(&false)
}

/// Memory after 20 minutes must be within 10% of that after 2. It needs Linux.
fn memory() -> bool {
    let folder = tempfile::tempdir().unwrap();
    let mut search = command("search --n 12 --seed 1 --threads 1 --time 1h", &folder).spawn().unwrap();
    let [early, late] = [2, 18].map(|minutes| {
        std::thread::sleep(Duration::from_secs(60 * minutes));
        let status = std::fs::read_to_string(format!("/proc/{}/status", search.id())).unwrap();
        let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        resident.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / 1e6
    });
    search.kill().and_then(|()| search.wait()).unwrap();
    println!("{early:.1} MB after 2 minutes, {late:.1} MB after 20");
    late <= 1.1 * early
}

fn rounds(found: &Value) -> u64 {
    found["worst_rounds"].as_u64().unwrap()
}

fn search(flags: &str, evaluations: u64) -> (Value, f64) {
    mc(&format!("search {flags} --threads 1 --evaluations {evaluations}"))
}

/// Resumes a search with more evaluations until it has had about `seconds` of processor time.
fn search_for(flags: &str, seconds: f64) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let (mut evaluations, mut spent, mut resume) = (32.0_f64, 0.0, "");
    loop {
        let (found, took) =
            mc_in(&format!("search {flags} --threads 1 --evaluations {evaluations} {resume}"), &folder);
        spent += took;
        if spent >= 0.98 * seconds {
            return found;
        }
        (evaluations, resume) = ((evaluations * (seconds / spent).min(4.0)).ceil(), "--resume");
    }
}

fn command(arguments: &str, folder: &tempfile::TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mc"));
    command.args(arguments.split_whitespace()).arg("--json").current_dir(folder).stderr(Stdio::null());
    command
}

fn mc(arguments: &str) -> (Value, f64) {
    mc_in(arguments, &tempfile::tempdir().unwrap())
}

/// The JSON output, and the processor seconds or, where the system does not tell, those of the clock.
fn mc_in(arguments: &str, folder: &tempfile::TempDir) -> (Value, f64) {
    let (started, before) = (std::time::Instant::now(), children_seconds());
    let output = command(arguments, folder).output().unwrap();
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
