//! Running `mc`, and timing a check.

use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::Figure;

const OWN: &str = env!("CARGO_BIN_EXE_mc");
const SHORT_RUNS: usize = 9;
const SHORT_SECONDS: f64 = 2.0;

/// The part of the JSON report that the benchmarks read.
#[derive(Deserialize)]
pub struct Report {
    /// The limit that stopped the check, if one did.
    pub reason: Option<String>,
    pub worst_rounds: Option<u64>,
    pub states: u64,
    pub threads: usize,
    pub seconds: f64,
    pub peak_memory_bytes: u64,
    /// From the start of the program to its exit.
    #[serde(skip)]
    pub wall_seconds: f64,
}

impl Report {
    pub fn figure(&self, value: f64) -> Figure {
        Figure { value, exact: self.reason.is_none() }
    }
}

/// Runs `mc` with `--json` in a scratch folder, and gives the seconds from its start to its exit.
fn run(program: &Path, arguments: &str) -> Result<(Output, f64)> {
    let folder = tempfile::tempdir()?;
    let started = Instant::now();
    let output = Command::new(std::path::absolute(program)?)
        .args(arguments.split_whitespace())
        .arg("--json")
        .current_dir(&folder)
        .output()
        .context("cannot run mc")?;
    Ok((output, started.elapsed().as_secs_f64()))
}

/// Runs a check that has to pass, or to stop at a limit.
pub fn check(arguments: &str) -> Result<Report> {
    check_with(OWN.as_ref(), arguments)
}

/// One run of a fraction of a second says more about the machine's other work than about the engine.
pub fn median(check: impl Fn() -> Result<Report>) -> Result<Report> {
    let mut reports = vec![check()?];
    while reports.len() < SHORT_RUNS && reports[0].wall_seconds < SHORT_SECONDS {
        reports.push(check()?);
    }
    reports.sort_by(|a, b| a.wall_seconds.total_cmp(&b.wall_seconds));
    Ok(reports.swap_remove(reports.len() / 2))
}

pub fn check_with(program: &Path, arguments: &str) -> Result<Report> {
    const PASS: i32 = 0;
    const INCOMPLETE: i32 = 3;
    let (output, wall_seconds) = run(program, &format!("check {arguments}"))?;
    ensure!(
        matches!(output.status.code(), Some(PASS | INCOMPLETE)),
        "mc check {arguments}: {}\n{}{}",
        output.status,
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(Report { wall_seconds, ..serde_json::from_slice(&output.stdout)? })
}

/// The JSON report of any command that reaches a verdict or a limit.
pub fn json(arguments: &str) -> Result<serde_json::Value> {
    const BAD_INPUT: i32 = 2;
    let (output, _) = run(OWN.as_ref(), arguments)?;
    let refusal = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.code() != Some(BAD_INPUT), "mc {arguments}: {refusal}");
    serde_json::from_slice(&output.stdout).with_context(|| format!("mc {arguments}: {refusal}"))
}

/// Times of two checks compare only if their answers do.
pub fn ensure_same_answer(one: &Report, other: &Report) -> Result<()> {
    if let (Some(one), Some(other)) = (one.worst_rounds, other.worst_rounds) {
        ensure!(one == other, "the same bounds gave the worst cases {one} and {other}");
    }
    Ok(())
}
