//! `mc check` and `mc explore`, as a user meets them.

mod common;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use common::{Folder, Ran};
use serde_json::{Value, json};

/// What must not depend on threads, stops or resumes.
fn result(report: &Value) -> Value {
    let fields = [
        "verdict",
        "properties",
        "worst_rounds",
        "max_estimate",
        "states",
        "classes",
        "histories",
        "covered",
    ];
    fields.iter().map(|&field| report[field].clone()).collect()
}

#[test]
fn four_processes_pass_to_level_six_and_to_the_end_and_the_worst_cases_replay() {
    let folder = Folder::new();
    for (bound, worst) in [("--levels 6", 746), ("", 867)] {
        let report = folder.json(&format!("check --n 4 {bound}"), 0);
        assert_eq!(
            (&report["verdict"], &report["worst_rounds"], &report["max_estimate"]),
            (&json!("pass"), &json!(worst), &json!(4))
        );
        for (property, status) in report["properties"].as_object().unwrap() {
            let is_cut_off = property == "termination" && !report["levels"].is_null();
            assert_eq!(status, if is_cut_off { "unknown" } else { "holds" }, "{property}");
        }
        assert_eq!(folder.json(&format!("replay {}", report["trace"]), 0)["rounds"], worst);
        let as_network = folder.json(&format!("run --network {} {bound}", report["trace"]), 0);
        assert_eq!(as_network["rounds"], worst);
    }
}

#[test]
fn the_summary_says_what_was_checked_and_what_was_not() {
    let text = Folder::new().mc("check --n 4 --levels 2 --property count --property view").stdout;
    for part in [
        "mends fault 1",
        "4 processes, up to level 2",
        "38 graphs",
        "count               not exercised",
        "view                holds",
        "defined             unknown (not selected)",
        "262 rounds",
        "mc replay mc-out/",
        "--topology any",
        "PASS",
    ] {
        assert!(text.contains(part), "no `{part}` in\n{text}");
    }
}

#[test]
fn a_counterexample_is_shortest_and_is_also_saved_on_fewer_processes() {
    let folder = Folder::new();
    for engine in ["fast", "stateright"] {
        let report = folder.json(&format!("check --n 4 --levels 2 --model as-printed --engine {engine}"), 1);
        assert_eq!(report["violations"], json!([{"property": "vht-agreement", "round": 9}]));
        assert_eq!((&report["shortest"], &report["worst_rounds"]), (&json!(true), &Value::Null));
        assert_eq!(report["properties"]["view"], "unknown");
        assert_eq!(
            folder.json(&format!("replay {}", report["trace"]), 0)["violations"],
            report["violations"]
        );
        assert_eq!(folder.json(&format!("replay {}", report["shrunk_trace"]), 0)["n"], 3);
    }
}

#[test]
fn properties_that_need_connectivity_do_not_apply_under_any() {
    let report = Folder::new().json("check --n 3 --levels 1 --topology any --max-estimate 2", 0);
    for property in ["count", "termination", "estimate-bound"] {
        assert_eq!(report["properties"][property], "not-applicable");
    }
}

#[test]
fn a_file_of_graphs_limits_the_adversary_under_every_labelling() {
    let folder = Folder::new();
    folder.write("path.g6", "Ch\n");
    let listed = folder.json("check --n 4 --levels 2 --graphs path.g6", 0);
    assert_eq!(listed["graphs"], 12);
    assert_eq!(
        listed["worst_rounds"],
        folder.json("check --n 4 --levels 2 --topology paths", 0)["worst_rounds"]
    );
}

#[test]
fn no_property_holds_when_the_runs_that_might_break_it_are_cut_off() {
    let folder = Folder::new();
    for engine in ["fast", "stateright"] {
        let check = |flags: &str, code| {
            folder.json(&format!("check --n 3 --levels 2 --engine {engine} {flags}"), code)
        };
        assert_eq!(
            check("--model as-printed --property termination", 3)["properties"]["termination"],
            "unknown"
        );
        assert_eq!(check("--max-estimate 2", 0)["properties"]["estimate-bound"], "holds");
        let cut = check("--max-estimate 2 --model broken-big-estimate", 0);
        assert_eq!(cut["properties"]["estimate-bound"], "not-exercised");
    }
}

#[test]
fn the_json_names_the_whole_question() {
    let folder = Folder::new();
    let checked = folder.json("check --n 2 --multi-links 2 --model inputs --inputs 4,5", 0);
    assert!(checked["family"].as_str().unwrap().contains("2 parallel links"), "{checked}");
    assert_eq!(checked["inputs"], json!([4, 5]));
    assert_eq!(folder.json("check --n 3 --model as-printed --property defined", 1)["endings"], json!([]));
}

#[test]
fn limits_end_a_check_as_incomplete() {
    let folder = Folder::new();
    for (flags, reason) in
        [("--time 200ms", "time"), ("--memory 1MB", "memory"), ("--time 200ms --engine stateright", "time")]
    {
        let report = folder.json(&format!("check --n 6 {flags}"), 3);
        assert!(report["reason"].as_str().unwrap().contains(reason));
        assert_eq!((&report["verdict"], &report["worst_rounds"]), (&json!("incomplete"), &Value::Null));
        assert!(report["properties"].as_object().unwrap().values().all(|status| status == "unknown"));
    }
}

#[test]
fn ctrl_c_ends_a_check_with_a_checkpoint_and_the_command_that_resumes_it() {
    let folder = Folder::new();
    let mut child = folder
        .command("check --n 6 --progress 50ms")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.next().unwrap().unwrap().contains("states"));
    assert!(
        Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap().success()
    );
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!(ran.code, 3);
    assert!(ran.stdout.contains("interrupted") && ran.stdout.contains("Covered"), "{}", ran.stdout);
    let resume = ran.stdout.lines().find_map(|line| line.strip_prefix("Resume")).unwrap();
    folder.json(&format!("{} --time 50ms", resume.trim().strip_prefix("mc ").unwrap()), 3);
    folder.refuses("check --n 6 --levels 2 --resume", &["--levels"]);
    folder.refuses("check --n 6 --model repaired --resume", &["--model", "paper"]);
}

#[test]
fn a_check_killed_and_resumed_ends_as_an_unbroken_one() {
    let (folder, question) = (Folder::new(), "check --n 4 --levels 5");
    let unbroken = folder.json(&format!("{question} --out unbroken"), 0);
    folder.json(&format!("{question} --time 1ms"), 3);
    for lines in [1, 3] {
        let flags = "--resume --threads 1 --checkpoint-every 1ms --progress 20ms";
        let mut child = folder
            .command(&format!("{question} {flags}"))
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        BufReader::new(child.stderr.take().unwrap()).lines().nth(lines);
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert_eq!(result(&folder.json(&format!("{question} --resume"), 0)), result(&unbroken));
    folder.refuses(&format!("{question} --resume"), &["nothing to resume"]);
}

#[test]
fn senseless_questions_are_refused_at_once() {
    let folder = Folder::new();
    folder.refuses("check --n 0", &["--n", "at least 1"]);
    folder.refuses("check --n 7", &["too many", "try `mc search`, which takes up to 1000"]);
    folder.refuses("check --n 99999999", &["mc search"]);
    folder.refuses("check --n 3 --levels 0", &["--levels"]);
    folder.refuses("check --n 3 --model nonesuch", &["unknown model `nonesuch`", "as-printed"]);
    folder.refuses("check --n 3 --topology any", &["--max-estimate"]);
    folder.refuses("check --n 3 --time 5", &["30s"]);
    folder.refuses("check --n 3 --property obs-list", &["no selected property applies"]);
    folder.refuses("check --n 6 --multi-links 8", &["--multi-links"]);
    folder.write("file", "");
    folder.refuses("check --n 3 --out file/below", &["cannot write", "file/below"]);
    folder.refuses("check", &["--n"]);
    folder.refuses("check --n 2 --checkpoint-every 500000000000y", &["100 years"]);
    for n in [0, 7] {
        assert!(folder.json(&format!("check --n {n}"), 2)["error"].is_string());
    }
}
