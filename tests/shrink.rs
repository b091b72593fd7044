//! `mc shrink`, and the explanation of a violation.

mod common;

use common::Folder;
use serde_json::{Value, json};

/// A folder with `long.json`: fault 1 on a path of `n` processes with a doubled link, run on past the violation.
fn with_long_trace(n: usize) -> Folder {
    let folder = Folder::new();
    let links: Vec<_> = (1..n).map(|p| [p - 1, p]).chain([[0, 1]]).collect();
    let names: Vec<_> = (0..n).map(|p| format!("host{p}")).collect();
    folder.write("path.json", json!({ "n": n, "names": names, "rounds": [links] }).to_string());
    folder.json("run --network path.json --model as-printed --save long.json", 1);
    folder
}

/// The lines of a report from the first violation on, without the verdict.
fn explanation(folder: &Folder, arguments: &str) -> Vec<String> {
    let text = folder.mc(&format!("{arguments} --detail none")).stdout;
    let lines = text.lines().skip_while(|line| !line.starts_with("Violation"));
    lines.take_while(|line| !line.starts_with("Verdict")).map(str::to_owned).collect()
}

#[track_caller]
fn assert_says(lines: &[String], parts: &[&str]) {
    let text = lines.join("\n");
    assert!(lines.len() <= 16, "{text}");
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in\n{text}"));
}

#[test]
fn a_long_counterexample_shrinks_to_three_processes_and_replays() {
    let folder = with_long_trace(12);
    let original = folder.read("long.json");
    let shrunk = folder.json("shrink long.json", 0);
    assert_eq!((&shrunk["property"], &shrunk["minimal"]), (&json!("vht-agreement"), &json!(true)));
    assert_eq!(shrunk["before"]["n"], 12);
    assert_eq!(shrunk["after"], json!({ "n": 3, "rounds": 10, "links": 20 }));
    assert_eq!(folder.read("long.json"), original);

    let replayed = folder.json(&format!("replay {}", shrunk["trace"].as_str().unwrap()), 0);
    assert_eq!(replayed["violations"], json!([{ "property": "vht-agreement", "round": 10 }]));
    assert_says(&explanation(&folder, "replay long-shrunk.json"), &["process host"]);
}

#[test]
fn shrinking_is_repeatable_and_leaves_a_minimal_trace_alone() {
    let folder = with_long_trace(8);
    folder.json("shrink long.json --out a.json", 0);
    folder.json("shrink a.json --out b.json", 0);
    folder.json("shrink long.json --out long.json", 0);
    assert_eq!(
        [folder.read("b.json"), folder.read("long.json")],
        [folder.read("a.json"), folder.read("a.json")]
    );
}

#[test]
fn the_chosen_property_stays_violated() {
    let folder = Folder::new();
    let wrong_count = "@counterexamples/fault-1-wrong-count.json";
    assert_eq!(folder.json(&format!("shrink {wrong_count} --out first.json"), 0)["after"]["n"], 3);
    folder.json(&format!("shrink {wrong_count} --property count --out count.json"), 0);
    let replayed = folder.json("replay count.json", 0);
    assert_eq!((&replayed["output"], &replayed["n"]), (&json!(2), &json!(4)));
}

#[test]
fn traces_of_the_extensions_shrink_within_their_promises() {
    for (flags, property) in [
        ("--model broken-forgetful-block --block 2", "view"),
        ("--model broken-any-input --inputs 0,1,0,1,1", "multiset"),
        ("--model broken-short-phases --inputs 1,0,0,0,0 --diameter 4", "phase-agreement"),
    ] {
        let folder = Folder::new();
        let (path, chord) =
            (json!([[0, 1], [1, 2], [2, 3], [3, 4]]), json!([[0, 1], [1, 2], [2, 3], [3, 4], [2, 4]]));
        folder.write("net.json", json!({ "n": 5, "rounds": [chord, path] }).to_string());
        folder.json(&format!("run --network net.json {flags} --save long.json"), 1);
        let shrunk = folder.json(&format!("shrink long.json --property {property}"), 0);
        assert!(shrunk["after"]["links"].as_u64() < shrunk["before"]["links"].as_u64(), "{flags}");
        let replayed = folder.json("replay long-shrunk.json", 0);
        let violation = json!({ "property": property, "round": replayed["rounds"] });
        assert!(replayed["violations"].as_array().unwrap().contains(&violation), "{flags}");
    }
}

#[test]
fn a_time_limit_saves_the_best_so_far() {
    let folder = Folder::new();
    let shrunk =
        folder.json("shrink @counterexamples/wrong-count.json --property count --time 1ms --out t.json", 3);
    assert_eq!(shrunk["minimal"], false);
    assert_eq!(folder.json("replay t.json", 0)["output"], 2);
}

#[test]
fn what_cannot_be_shrunk_is_refused() {
    let folder = with_long_trace(4);
    folder.json("run --network path.json --save good.json", 0);
    folder.refuses("shrink good.json", &["good.json", "violates no property"]);
    folder.refuses("shrink path.json", &["path.json", "not a trace"]);
    folder.refuses("shrink missing.json", &["missing.json"]);
    folder.refuses("shrink long.json --property red-edges", &["not violate red-edges", "vht-agreement"]);
    folder.refuses("shrink long.json --out .", &["is a folder"]);

    let mut forged: Value = serde_json::from_str(&folder.read("good.json")).unwrap();
    forged["outcome"]["violations"] = json!([{ "property": "count", "round": 5 }]);
    folder.write("forged.json", forged.to_string());
    folder.refuses("shrink forged.json", &["forged.json", "does not reproduce"]);
    assert!(!folder.path("forged-shrunk.json").exists());
}

#[test]
fn each_fault_is_explained() {
    let explain = |name: &str| explanation(&Folder::new(), &format!("replay @counterexamples/{name}.json"));
    assert_says(&explain("fault-1"), &["NextFreshID 2, but the leader has 3", "Corollary 4.3", "fault 1 of"]);
    assert_says(&explain("fault-2"), &["TempVHT has no node with ID 1", "misses process 1", "fault 2 of"]);
    assert_says(
        &explain("fault-3-any"),
        &[
            "in level 1, only process 2 has node 3 (child of 1; red 2 from 1)",
            "round 16: Reset(1)",
            "process 2 holding Error(2)",
            "revives process 2 with ID 3",
            "fault 3 of",
        ],
    );
    assert_says(
        &explain("wrong-count"),
        &[
            "Lemma 4.4",
            "Theorem 4.8",
            "264 processes with Error(1)",
            "revives process 1 with ID 6",
            "fault 3 of",
        ],
    );
}

#[test]
fn another_model_s_fault_is_not_blamed_on_the_paper() {
    let folder = with_long_trace(3);
    let lines = explanation(&folder, "run --network path.json --model broken-no-self-edge");
    assert_says(&lines, &["Lemma 4.4", "level 1 has node"]);
    assert!(!lines.concat().contains("docs/faults.md"));
}
