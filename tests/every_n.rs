//! `mc check --n any`, `--engine crowd`, and the property `same-build`.

mod common;

use common::Folder;
use serde_json::{Value, json};

fn breaks(report: &Value, property: &str) -> Option<u64> {
    let violations = report["violations"].as_array().unwrap();
    violations.iter().find(|violation| violation["property"] == property)?["round"].as_u64()
}

#[test]
fn the_repairs_keep_agreement_without_any_bound_and_nothing_more_is_claimed() {
    for model in ["repaired", "own-up", "optimized-repaired", "published+simultaneous+inputs+own-up"] {
        let report = Folder::new().json(&format!("check --n any --model {model}"), 0);
        let properties = report["properties"].as_object().unwrap();
        let held: Vec<_> =
            properties.iter().filter(|entry| entry.1 == "holds").map(|entry| entry.0).collect();
        assert_eq!(
            held,
            ["estimate-agreement", "phase-agreement", "vht-agreement", "leader-never-errs", "same-build"]
        );
        assert_eq!(["count", "view", "termination"].map(|name| &properties[name]), ["unknown"; 3]);
        assert_eq!([&report["n"], &report["worst_rounds"]], [&json!("any"), &Value::Null]);
    }
}

#[test]
fn the_paper_keeps_its_first_two_lemmas_and_agreement_up_to_27_connected_processes() {
    let folder = Folder::new();
    let report = folder.json("check --n any --property estimate-agreement,phase-agreement", 0);
    assert_eq!(report["properties"]["same-build"], "unknown");
    folder.json("check --n 27 --engine crowd", 0);
}

#[test]
fn a_suspicion_becomes_a_trace_that_replays() {
    let folder = Folder::new();
    for (flags, topology, property) in [
        ("--levels 2 --max-estimate 4", "connected", "same-build"),
        ("--topology any --property vht-agreement", "any", "vht-agreement"),
        ("--topology any --model optimized", "any", "same-build"),
        ("--model repaired+broken-silent-leader", "connected", "leader-never-errs"),
    ] {
        let report = folder.json(&format!("check --n any {flags} --time 10m"), 1);
        let path = report["trace"].as_str().unwrap();
        let trace: Value = serde_json::from_str(&folder.read(path)).unwrap();
        assert_eq!(trace["topology"], topology, "{flags}");
        assert!(breaks(&report, property).is_some(), "{flags}: {report}");
        assert_eq!(breaks(&trace["outcome"], property), breaks(&report, property));
        folder.json(&format!("replay {path}"), 0);
    }
}

#[test]
fn a_suspicion_without_a_real_run_is_incomplete() {
    let report = Folder::new().json("check --n 2 --engine crowd --topology any", 3);
    assert_eq!([&report["trace"], &report["violations"]], [&Value::Null, &json!([])]);
    assert!(report["reason"].as_str().unwrap().contains("no real run"));
}

#[test]
fn what_the_argument_does_not_cover_is_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("any --model as-printed", "`restore_fresh_id`"),
        ("any --model fault-1-mended", "`restore_my_id`"),
        ("any --model wide", "`messages`"),
        ("any --model union --block 2", "`union`"),
        ("any --model leaderless --diameter 2 --inputs 0", "`leaderless`"),
        ("any --property count,same-build", "`count` needs the real tree"),
        ("any --engine fast", "only the crowd engine"),
        ("any --topology paths", "--topology"),
        ("1 --engine crowd", "from 2"),
    ] {
        folder.refuses(&format!("check --n {flags}"), &[cause]);
    }
    assert!(folder.mc("check --n 3 --levels 1").stdout.contains("mc check --n any --model paper"));
}

#[test]
fn same_build_is_judged_only_on_request_and_sees_what_agreement_misses() {
    let folder = Folder::new();
    let run = "run --network @counterexamples/wrong-count.json";
    assert_eq!(breaks(&folder.json(run, 1), "same-build"), None);
    let report = folder.json(&format!("{run} --property same-build --save asked.json"), 1);
    assert_eq!(["same-build", "vht-agreement"].map(|name| breaks(&report, name)), [Some(72), None]);
    folder.json("replay asked.json", 0);
    for engine in ["fast", "stateright"] {
        let check = format!("check --n 3 --levels 2 --property same-build --engine {engine}");
        assert_eq!(folder.json(&check, 0)["properties"]["same-build"], "holds");
        assert_eq!(
            breaks(&folder.json(&format!("{check} --topology any --max-estimate 4"), 1), "same-build"),
            Some(39)
        );
    }
}
