//! `mc run` and `mc replay`, as a user meets them.

mod common;

use common::Folder;
use serde_json::{Value, json};

fn with_path() -> Folder {
    let folder = Folder::new();
    folder.write("path.json", r#"{"n": 3, "rounds": [[[0, 1], [1, 2]]]}"#);
    folder
}

#[test]
fn the_wrong_count_is_shown_together_with_its_cause() {
    let report = Folder::new().json("run --network @tests/data/wrong-count-267.json", 1);
    assert_eq!((&report["output"], &report["rounds"]), (&json!(2), &json!(298)));
    let violated: Vec<_> =
        report["violations"].as_array().unwrap().iter().map(|violation| &violation["property"]).collect();
    assert_eq!(violated, ["view", "count"]);
}

#[test]
fn the_account_folds_quiet_rounds_and_marks_changes() {
    let folder = with_path();
    let text = folder.mc("run --network path.json --levels 1").stdout;
    for part in [
        "round 1: 0-1 1-2",
        "... 3 rounds",
        "MyID 0 -> 2",
        "resets to level 1 with DiamEstimate 2",
        "finishes level 1",
    ] {
        assert!(text.contains(part), "no `{part}` in\n{text}");
    }
    let every_round = folder.mc("run --network path.json --max-rounds 20 --detail rounds").stdout;
    assert_eq!(every_round.lines().filter(|line| line.starts_with("round ")).count(), 20);
}

#[test]
fn a_limit_on_rounds_leaves_a_run_incomplete() {
    let report = with_path().json("run --network path.json --max-rounds 30", 3);
    assert_eq!(
        (&report["verdict"], &report["rounds"], &report["output"]),
        (&json!("incomplete"), &json!(30), &Value::Null)
    );
}

#[test]
fn one_process_and_hundreds_are_counted() {
    let folder = Folder::new();
    folder.write("alone.json", r#"{"n": 1, "rounds": [[], [[0, 0]]]}"#);
    assert_eq!(folder.json("run --network alone.json", 0)["output"], 1);
    assert_eq!(folder.json("run --n 300 --adversary clique", 0)["output"], 300);
}

#[test]
fn every_classic_adversary_is_counted_and_its_trace_replays() {
    let folder = Folder::new();
    for adversary in ["path", "ring", "star", "clique", "sorted-path"] {
        assert_eq!(
            folder.json(&format!("run --n 8 --adversary {adversary} --save traces/{adversary}.json"), 0)["output"],
            8
        );
    }
    assert_eq!(folder.json("replay traces/path.json", 0)["rounds"], 6267);
    assert_eq!(folder.json("replay traces", 0)["traces"].as_array().unwrap().len(), 5);
}

#[test]
fn a_trace_that_does_not_do_what_it_records_exits_4() {
    let folder = with_path();
    folder.json("run --network path.json --model as-printed --save trace.json", 1);
    assert_eq!(folder.json("replay trace.json", 0)["verdict"], "violation");
    assert_eq!(folder.json("replay trace.json --model paper", 4)["reproduced"], false);
    folder.write("edited.json", folder.read("trace.json").replace("\"round\":10", "\"round\":11"));
    assert!(folder.mc("replay edited.json").stdout.contains("`violations`"));
    folder.json("replay trace.json edited.json", 4);
}

#[test]
fn bad_files_are_refused_with_the_place_and_the_cause() {
    let folder = with_path();
    for (text, parts) in [
        (r#"{"n": 3, "rounds": [[[0, 1], [1, 2]], [[0, 1]]]}"#, ["round 2", "not connected"]),
        (r#"{"n": 3, "rounds": [[[0, 1], [1, 3]]]}"#, ["round 1", "process 3"]),
        (r#"{"n": 3, "rounds": [[[0, 1], [1"#, ["truncated", "line 1"]),
        (r#"{"n": 0, "rounds": [[]]}"#, ["`n` is 0", "from 1"]),
    ] {
        folder.write("bad.json", text);
        folder.refuses("run --network bad.json", &[&["bad.json"], &parts[..]].concat());
    }
    folder.refuses("run --network missing.json", &["missing.json"]);
    folder.refuses("replay path.json", &["not a trace", "--save"]);
    folder.write("future.json", r#"{"format": 99, "n": 1, "rounds": [[]]}"#);
    folder.refuses("replay future.json", &["format 99"]);
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Folder::new().mc(&format!("completions {shell}")).stdout.contains("max-estimate"));
    }
}

#[test]
fn saving_never_replaces_an_input_or_a_link() {
    let folder = with_path();
    folder.write("mine.toml", "format = 1\n");
    let network = folder.read("path.json");
    for input in ["./path.json", "mine.toml"] {
        folder.refuses(&format!("run --network path.json --model mine.toml --save {input}"), &["overwrite"]);
    }
    assert_eq!([folder.read("path.json"), folder.read("mine.toml")], [&network, "format = 1\n"]);

    folder.write("target.json", "");
    std::os::unix::fs::symlink("target.json", folder.path("link.json")).unwrap();
    folder.json("run --network path.json --save link.json", 0);
    folder.json("replay target.json", 0);
    let _socket = std::os::unix::net::UnixListener::bind(folder.path("socket")).unwrap();
    folder.refuses("run --network path.json --save socket", &["not a plain file"]);
    assert!(folder.mc("run --network path.json --save=-y.json").stdout.contains("mc replay ./-y.json"));
}

#[test]
fn an_adversary_that_cannot_be_played_is_refused() {
    let folder = Folder::new();
    folder.refuses("run", &["--network", "--adversary"]);
    folder.refuses("run --n 1001 --adversary clique", &["at most 1000"]);
    let leaderless = "run --n 4 --adversary sorted-path --model leaderless --inputs 0,1 --diameter";
    folder.refuses(&format!("{leaderless} 2"), &["--diameter", "3"]);
    folder.json(&format!("{leaderless} 3"), 0);
}
