//! Spin, on a Promela model that shares no code with `mc`, has to reach the same verdicts and round counts.

mod common;
#[path = "../benches/common/spin.rs"]
#[allow(dead_code, reason = "the measurements are for the benchmark")]
mod spin;

use std::collections::BTreeSet;
use std::io::Write;
use std::time::Duration;

use common::Folder;
use spin::{Limits, Search, Verifier};

/// Far more than any search here needs: these only end a runaway.
const LIMITS: Limits = Limits { time: Duration::from_secs(600), memory_bytes: 2 << 30 };

/// Whether the test can run. If not, it says so, or fails where the tools are required.
#[allow(clippy::explicit_write, reason = "the test harness would swallow `eprintln!`")]
fn spin_is_installed() -> bool {
    let Some(tool) = spin::missing_tool() else { return true };
    assert!(
        std::env::var_os("MC_REQUIRE_TOOLS").is_none(),
        "MC_REQUIRE_TOOLS is set, but `{tool}` is missing"
    );
    writeln!(std::io::stderr(), "SKIPPED: a comparison with Spin, because `{tool}` is not installed")
        .unwrap();
    false
}

/// Unoptimised, because compiling would take longer than these searches, and with array bounds checked.
fn search(switches: &str, options: &str) -> Search {
    Verifier::compile(switches, "-O0").unwrap().search(&format!("-w20 {options}"), LIMITS).unwrap()
}

#[track_caller]
fn both_pass(flags: &str, switches: &str, worst_rounds: u64) {
    let report = Folder::new().json(&format!("check {flags}"), 0);
    let spin = search(&format!("{switches} WORST_CASE"), "");
    assert_eq!(spin.violated().unwrap(), BTreeSet::new(), "{switches}");
    assert_eq!(spin.worst_rounds(), report["worst_rounds"].as_u64(), "{switches}");
    assert_eq!(spin.worst_rounds(), Some(worst_rounds), "{switches}");
}

/// `rules` are the lines of a model file that go with the model's `switches`.
#[track_caller]
fn both_fail(flags: &str, rules: &str, switches: &str, property: &str, round: u64) {
    let folder = Folder::new();
    folder.write("model.toml", format!("format = 1\n[rules]\n{rules}\n"));
    let report = folder.json(&format!("check {flags} --model model.toml"), 1);
    assert_eq!(report["properties"][property], "violated");
    assert_eq!(report["violations"][0]["round"], round);
    let spin = search(&format!("{switches} MAX_ROUNDS={}", round + 1), "-c0");
    assert_eq!(spin.violated().unwrap(), BTreeSet::from([property.to_owned()]));
    assert_eq!(spin.earliest_violation(), Some(round));
}

#[test]
fn worst_cases_agree_until_the_leader_answers() {
    if spin_is_installed() {
        both_pass("--n 2", "N=2", 45);
        both_pass("--n 3", "N=3", 243);
    }
}

#[test]
fn worst_cases_agree_under_a_level_bound() {
    if spin_is_installed() {
        both_pass("--n 3 --levels 2", "N=3 LEVELS=2", 108);
        both_pass("--n 4 --levels 1", "N=4 LEVELS=1", 143);
    }
}

#[test]
fn worst_cases_agree_on_disconnected_graphs() {
    if spin_is_installed() {
        let flags = "--n 3 --levels 1 --topology any --max-estimate 4";
        both_pass(flags, "N=3 LEVELS=1 ANY_GRAPH MAX_ESTIMATE=4", 152);
    }
}

#[test]
fn fault_1_shows_in_the_same_round() {
    if spin_is_installed() {
        both_fail("--n 3 --levels 2", "restore_fresh_id = false", "N=3 LEVELS=2 FAULT1", "vht-agreement", 9);
    }
}

#[test]
fn fault_2_shows_in_the_same_round() {
    if spin_is_installed() {
        both_fail("--n 4 --levels 2", "restore_my_id = false", "N=4 LEVELS=2 FAULT2", "defined", 31);
    }
}

#[test]
fn fault_3_shows_in_the_same_round() {
    if spin_is_installed() {
        let flags = "--n 3 --levels 2 --topology any --max-estimate 4";
        both_fail(flags, "", "N=3 LEVELS=2 ANY_GRAPH MAX_ESTIMATE=4", "vht-agreement", 39);
    }
}

/// The configuration that the benchmark times.
#[test]
fn the_model_without_a_clock_tells_a_pass_from_a_violation() {
    if spin_is_installed() {
        let passing = search("N=3", "");
        assert_eq!(passing.violated().unwrap(), BTreeSet::new());
        assert_eq!(passing.states(), Some(15_963));
        let failing = search("N=3 FAULT1 FAULT2", "");
        assert_eq!(failing.violated().unwrap(), BTreeSet::from(["vht-agreement".to_owned()]));
    }
}

#[test]
fn a_search_that_is_cut_short_gives_no_verdict() {
    if spin_is_installed() {
        let too_shallow = search("N=3", "-m50");
        assert!(too_shallow.violated().unwrap_err().to_string().contains("depth too small"));
        let table_full = search("N=3 CELLS=20", "");
        assert!(table_full.violated().unwrap_err().to_string().contains("cells_used"));
    }
}
