//! Counting on real networks, and how the cost of reading grows with the file.
//!
//!     cargo bench --bench networks -- FOLDER
//!
//! FOLDER holds the three data sets that docs/networks.md names. Without it, stand-ins of their sizes are used.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

const WORKPLACE: &str = "tij_InVS.dat";
const HARTFORD: &str = "hartford_drug.edgelist";
const KILIFI: &str = "scc2034_kilifi_all_contacts_across_households.csv";
const KILIFI_FLAGS: &str =
    "--source-column h1,m1 --target-column h2,m2 --time-column day,hour --merge-until-connected";
const MOST_SECONDS: f64 = 60.0;
const MOST_MEGABYTES: f64 = 1000.0;
/// Ten times the input may cost this much more; a quadratic reader would cost 100 times as much.
const MOST_GROWTH: f64 = 20.0;

struct Cost {
    seconds: f64,
    user_seconds: f64,
    megabytes: f64,
    report: Value,
}

/// Runs `mc run` under GNU time, which knows a child's peak memory.
fn run(file: &Path, flags: &str) -> Cost {
    let (usage, start) = (tempfile::NamedTempFile::new().unwrap(), Instant::now());
    let output = (Command::new("time").args(["--quiet", "--format=%U %M", "--output"]).arg(usage.path()))
        .args([env!("CARGO_BIN_EXE_mc"), "run", "--json", "--network"])
        .arg(file)
        .args(flags.split_whitespace())
        .stderr(Stdio::null())
        .output()
        .expect("this benchmark needs GNU time, from the package `time`");
    let seconds = start.elapsed().as_secs_f64();
    let usage: Vec<f64> =
        fs::read_to_string(usage).unwrap().split_whitespace().map(|x| x.parse().unwrap()).collect();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(report["error"].is_null(), "{}", report["error"]);
    Cost { seconds, user_seconds: usage[0], megabytes: usage[1] * 1024.0 / 1e6, report }
}

/// `rows` random links among `n` nodes, of which the first span them all, each written by `row`.
fn list(n: usize, rows: usize, row: impl Fn(usize, usize, usize) -> String) -> String {
    let (mut rng, mut text) = (ChaCha8Rng::seed_from_u64(2026), String::new());
    for k in 0..rows {
        let a = if k + 1 < n { k + 1 } else { rng.random_range(1..n) };
        writeln!(text, "{}", row(k, a, rng.random_range(0..a))).unwrap();
    }
    text
}

fn contacts(n: usize, rows: usize) -> String {
    list(n, rows, |k, a, b| format!("{} {a} {b}", 28_820 + 20 * k))
}

fn write_stand_ins(folder: &Path) {
    // As in the real file, one person is not seen until late.
    let late = format!("{} 0 91\n", 28_820 + 20 * 7_885);
    let household =
        |k, a, b| format!("{},{},{},{},{},{}", a / 7, a % 7, b / 7, b % 7, 1 + k / 110, 8 + k % 4);
    for (name, text) in [
        (WORKPLACE, contacts(91, 9_826) + &late),
        (
            HARTFORD,
            list(193, 273, |_, a, b| format!("{a} {b}")) + &list(19, 18, |_, a, b| format!("x{a} x{b}")),
        ),
        (KILIFI, "h1,m1,h2,m2,day,hour\n".to_owned() + &list(28, 218, household)),
    ] {
        fs::write(folder.join(name), text).unwrap();
    }
}

fn counts_in_time(folder: &Path) -> bool {
    println!("{:<24}{:>6}{:>12}{:>9}{:>9}{:>8}", "file", "count", "rounds", "seconds", "user", "MB");
    let cases = [
        (KILIFI, KILIFI_FLAGS, 28),
        (WORKPLACE, "--merge-until-connected", 92),
        (HARTFORD, "--largest-component", 193),
    ];
    let met = cases.map(|(name, flags, expected)| {
        let Cost { seconds, user_seconds, megabytes, report } = run(&folder.join(name), flags);
        let (count, rounds) = (report["output"].to_string(), report["rounds"].to_string());
        println!("{name:<24.22}{count:>6}{rounds:>12}{seconds:>9.2}{user_seconds:>9.2}{megabytes:>8.0}");
        report["output"] == expected
            && report["verdict"] == "pass"
            && seconds <= MOST_SECONDS
            && megabytes <= MOST_MEGABYTES
    });
    !met.contains(&false)
}

fn reads_linearly(scratch: &Path) -> bool {
    let json = |rows| {
        format!("{{\"n\":10000,\"rounds\":[{}[]]}}", list(10_000, rows, |_, a, b| format!("[[{a},{b}]],")))
    };
    let formats: [(&str, &dyn Fn(usize) -> String); 9] = [
        ("contacts, 100 nodes", &|rows| contacts(100, rows)),
        ("contacts, 10,000 nodes", &|rows| contacts(10_000, rows)),
        ("edges", &|rows| list(10_000, rows, |_, a, b| format!("node {a},node {b}"))),
        ("intervals", &|rows| {
            "i,j,start,end\n".to_owned() + &list(100, rows, |k, a, b| format!("{a},{b},{k},{}", k + 2))
        }),
        ("Matrix Market", &|rows| {
            let entries = list(10_000, rows, |_, a, b| format!("{} {}", a + 1, b + 1));
            format!("%%MatrixMarket matrix coordinate pattern symmetric\n10000 10000 {rows}\n{entries}")
        }),
        ("GraphML", &|rows| {
            let nodes: String = (0..10_000).map(|p| format!("<node id='{p}'/>")).collect();
            let edges = list(10_000, rows, |_, a, b| format!("<edge source='{a}' target='{b}'/>"));
            format!("<graphml><graph>{nodes}{edges}</graph></graphml>")
        }),
        ("GML", &|rows| {
            let nodes: String = (0..10_000).map(|p| format!("node [ id {p} ] ")).collect();
            format!(
                "graph [ {nodes}{} ]",
                list(10_000, rows, |_, a, b| format!("edge [ source {a} target {b} ]"))
            )
        }),
        ("JSON", &json),
        ("graph6", &|rows| "DQc\nD?{\n".repeat(rows / 2)),
    ];
    println!("\n{:<24}{:>20}{:>20}{:>16}", "reading", "200,000 rows", "2,000,000 rows", "growth");
    let met = formats.map(|(name, text)| {
        let [small, large] = [200_000, 2_000_000].map(|rows| {
            let file = scratch.join("network");
            fs::write(&file, text(rows)).unwrap();
            let tries =
                (0..3).map(|_| run(&file, "--merge-until-connected --largest-component --max-rounds 1"));
            tries.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
        });
        let cell = |cost: &Cost| format!("{:.2} s, {:.0} MB", cost.seconds, cost.megabytes);
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        println!(
            "{name:<24}{:>20}{:>20}{:>16}",
            cell(&small),
            cell(&large),
            format!("{time:.1}x, {memory:.1}x")
        );
        time.max(memory) <= MOST_GROWTH
    });
    !met.contains(&false)
}

fn main() -> ExitCode {
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).map(PathBuf::from);
    let folder = folder.unwrap_or_else(|| {
        println!("No folder was given, so these are generated stand-ins, not the real files.");
        write_stand_ins(scratch.path());
        scratch.path().to_owned()
    });
    if counts_in_time(&folder) & reads_linearly(scratch.path()) {
        return ExitCode::SUCCESS;
    }
    println!(
        "A goal was missed: the right count in {MOST_SECONDS} s and {MOST_MEGABYTES} MB, or growth within {MOST_GROWTH}x."
    );
    ExitCode::FAILURE
}
