//! Checks and searches every model, and rewrites the table in docs/extensions.md.

mod common;

use anyhow::{Context, Result};
use clap::Parser;
use serde_json::Value;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/extensions.md");
const MARKS: (&str, &str) = ("<!-- table -->\n", "<!-- end of table -->");
const SEARCHED: [u32; 4] = [6, 8, 12, 16];

/// Each model, its flags with `D` standing for n - 1, and the paper's bound on its rounds.
const MODELS: [(&str, &str, &str); 10] = [
    ("paper", "", "n³ log n"),
    ("repaired", "", "none given"),
    ("simultaneous", "", "n³ log n"),
    ("inputs", "--inputs 0,1", "n³ log n"),
    ("optimized", "", "n³"),
    ("optimized-repaired", "", "none given"),
    ("leaderless", "--inputs 0,1 --diameter D", "D n²"),
    ("union", "--block 2", "T n³"),
    ("wide", "", "n²"),
    ("uncongested", "", "n"),
];

#[derive(Parser)]
struct Arguments {
    /// The limit of each check of four processes
    #[arg(long, default_value = "1m")]
    check_time: String,
    /// The runs that each search evaluates
    #[arg(long, default_value_t = 300)]
    evaluations: u64,
}

fn main() -> Result<()> {
    let Some(arguments) = common::arguments::<Arguments>() else { return Ok(()) };
    let mut table = "| Model | Paper's bound | Exact, n = 3 | Exact, n = 4 | Found, n = 8 | Found, n = 16 | Exponent | Bits, n = 16 |\n\
                     | --- | --- | --- | --- | --- | --- | --- | --- |\n"
        .to_owned();
    print!("{table}");
    for (model, flags, bound) in MODELS {
        let mc = |command: &str, n: u32| {
            let flags = flags.replace('D', &(n - 1).to_string());
            common::mc::json(&format!("{command} --n {n} --model {model} {flags}"))
        };
        let small = exact(&mc("check", 3)?);
        let larger = exact(&mc(&format!("check --time {} --memory 4GB", arguments.check_time), 4)?);
        let search = format!("search --seed 1 --evaluations {}", arguments.evaluations);
        let found: Vec<Value> = SEARCHED.iter().map(|&n| mc(&search, n)).collect::<Result<_>>()?;
        let (eight, sixteen) = (rounds(&found[1]), rounds(&found[3]));
        let (slope, bits) = (exponent(&found)?, &found[3]["message_bits"]);
        let row = format!(
            "| `{model}` | {bound} | {small} | {larger} | {eight} | {sixteen} | {slope:.2} | {bits} |\n"
        );
        print!("{row}");
        table += &row;
    }
    let page = std::fs::read_to_string(PAGE)?;
    let (before, rest) = page.split_once(MARKS.0).context("the page has no mark for the table")?;
    let (_, after) = rest.split_once(MARKS.1).context("the page has no mark for the table's end")?;
    Ok(std::fs::write(PAGE, [before, MARKS.0, &table, MARKS.1, after].concat())?)
}

fn rounds(report: &Value) -> String {
    match report["violations"].get(0) {
        Some(violation) => format!("violates {}", violation["property"]),
        None => report["worst_rounds"].to_string(),
    }
}

/// The worst case to the end or, if the check was cut short, to the deepest level that it covered.
fn exact(report: &Value) -> String {
    match report["covered"].as_array().and_then(|covered| covered.last()) {
        _ if report["verdict"] != "incomplete" => rounds(report),
        Some(last) => format!("{} to level {}", last["worst_rounds"], last["levels"]),
        None => "no level covered".to_owned(),
    }
}

/// The least-squares slope of log rounds against log n.
fn exponent(reports: &[Value]) -> Result<f64> {
    let point = |report: &Value| Some((report["n"].as_f64()?.ln(), report["worst_rounds"].as_f64()?.ln()));
    let points: Vec<(f64, f64)> =
        reports.iter().map(point).collect::<Option<_>>().context("a search found no run")?;
    let mean = points.iter().map(|point| point.0).sum::<f64>() / points.len() as f64;
    let weighted = |value: fn(&(f64, f64)) -> f64| {
        points.iter().map(|point| (point.0 - mean) * value(point)).sum::<f64>()
    };
    Ok(weighted(|point| point.1) / weighted(|point| point.0))
}
