//! A stored sample of every version of every format. The samples must never be written again.

mod common;

use std::fs;

use common::{Folder, project_file};
use serde_json::{Value, json};

fn with_checkpoint(name: &str) -> Folder {
    let (folder, file) = (Folder::new(), name.rsplit('/').next().unwrap());
    fs::create_dir(folder.path("mc-out")).unwrap();
    fs::copy(project_file(&format!("tests/data/formats/{name}")), folder.path("mc-out").join(file)).unwrap();
    folder
}

/// For each model with samples of this format, their folder and what the release that wrote them made of them.
fn samples(format: u32) -> Vec<(String, Value)> {
    let sample = |entry: std::io::Result<fs::DirEntry>| {
        let folder = entry.unwrap().path();
        let expected = serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
        (format!("{format}/{}", folder.file_name().unwrap().display()), expected)
    };
    fs::read_dir(project_file(&format!("tests/data/formats/{format}"))).unwrap().map(sample).collect()
}

#[test]
fn the_samples_of_every_extension_replay_and_resume() {
    assert_eq!(samples(1).len(), 10);
    for (name, expected) in samples(1) {
        Folder::new().json(&format!("replay @tests/data/formats/{name}/trace.json"), 0);

        let code = i32::from(expected["check"]["verdict"] == "violation");
        let checked = with_checkpoint(&format!("{name}/check-1.checkpoint")).json("check --resume", code);
        for (field, value) in expected["check"].as_object().unwrap() {
            assert_eq!(&checked[field], value, "{field} of {name}");
        }

        let folder = with_checkpoint(&format!("{name}/search-1.checkpoint"));
        let as_saved = folder.json("search --resume --evaluations 40", 0);
        for (field, value) in expected["search"].as_object().unwrap() {
            assert_eq!(&as_saved[field], value, "{field} of {name}");
        }
        let searched = folder.json("search --resume --evaluations 100", 0);
        for (field, value) in expected["search_resumed"].as_object().unwrap() {
            assert_eq!(&searched[field], value, "{field} of {name}, resumed");
        }
    }
}

#[test]
fn a_trace_of_format_1_replays() {
    let replayed = Folder::new().json("replay @tests/data/formats/trace-1.json", 0);
    assert_eq!(replayed["violations"][0], json!({ "property": "vht-agreement", "round": 9 }));
}

#[test]
fn a_trace_and_a_model_file_of_format_2_keep_their_expressions() {
    let replayed = Folder::new().json("replay @tests/data/formats/trace-2.json", 0);
    assert_eq!(replayed["violations"], json!([{ "property": "invariant", "round": 30 }]));
    assert_eq!(replayed["goals"], json!({ "late": 15 }));

    let checked = Folder::new().json("check --n 3 --levels 2 --model @tests/data/formats/model-2.toml", 1);
    assert_eq!(checked["violations"], json!([{ "property": "small", "round": 9 }]));
    let named = Folder::new().json("check --n 2 --model own-up+published", 0);
    assert_eq!([&checked["goals"], &checked["departures"]], [&replayed["goals"], &named["departures"]]);
}

#[test]
fn a_model_file_of_format_1_keeps_its_meaning() {
    let check = |model: &str| {
        let checked = Folder::new().json(&format!("check --n 3 --levels 2 --model {model}"), 1);
        [checked["departures"].clone(), checked["violations"].clone()]
    };
    assert_eq!(check("@tests/data/formats/model-1.toml"), check("as-printed"));
}

#[test]
fn a_check_of_format_1_resumes() {
    let resumed = with_checkpoint("check-1.checkpoint").json("check --resume", 0);
    assert_eq!([&resumed["levels"], &resumed["worst_rounds"]], [3, 383]);
}

#[test]
fn a_check_of_format_2_resumes_with_its_whole_question() {
    let resumed = with_checkpoint("check-2.checkpoint").json("check --resume", 0);
    assert_eq!([&resumed["levels"], &resumed["worst_rounds"], &resumed["goals"]["reach"]], [4, 1001, 9]);
    assert_eq!(resumed["properties"]["same-build"], "holds");
}

#[test]
fn a_search_of_format_1_resumes() {
    let resumed = with_checkpoint("search-1.checkpoint").json("search --resume --evaluations 100", 0);
    assert_eq!([&resumed["n"], &resumed["seed"], &resumed["evaluations"]], [5, 1, 100]);
    // It had found this after 40 evaluations.
    assert!(resumed["worst_rounds"].as_u64() >= Some(1497));
}

#[test]
fn a_search_of_format_2_resumes_with_its_whole_question() {
    let folder = with_checkpoint("search-2.checkpoint");
    let as_saved = folder.json("search --resume --evaluations 200", 0);
    assert_eq!([&as_saved["levels"], &as_saved["multi_links"], &as_saved["worst_rounds"]], [3, 2, 729]);
    assert_eq!(as_saved["expressions"]["invariant"], "leader.estimate <= 4 * n");
    let resumed = folder.json("search --resume --evaluations 400", 0);
    assert_eq!([&resumed["evaluations"], &resumed["worst_rounds"]], [400, 791]);
}

#[test]
fn a_later_format_is_refused_by_its_number() {
    let folder = Folder::new();
    let sample =
        |name: &str| fs::read_to_string(project_file(&format!("tests/data/formats/{name}"))).unwrap();
    folder.write("later.json", sample("trace-1.json").replace("\"format\": 1", "\"format\": 99"));
    folder.write("later.toml", sample("model-1.toml").replace("format = 1", "format = 99"));
    folder.refuses("replay later.json", &["later.json", "format 99"]);
    folder.refuses("check --n 3 --model later.toml", &["later.toml", "format 99"]);
}

#[test]
fn a_check_of_format_1_keeps_its_work_or_says_what_it_drops() {
    for (name, words) in [
        ("check-1.checkpoint", "its 138 expanded classes and the levels that it has covered are kept"),
        ("1/leaderless/check-1.checkpoint", "expanded classes"),
        ("1/wide/check-1.checkpoint", "178 are set aside; the levels that it has covered are kept"),
    ] {
        let ran = with_checkpoint(name).mc("check --resume --memory 1MB --json");
        assert!(ran.stderr.contains(words), "{name}: {}", ran.stderr);
        assert_eq!(serde_json::from_str::<Value>(&ran.stdout).unwrap()["covered"][0]["levels"], 1, "{name}");
    }
}
