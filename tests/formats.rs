//! A stored sample of every version of every format. The samples must never be written again.

mod common;

use std::fs;

use common::{Folder, project_file};
use serde_json::json;

fn with_checkpoint(name: &str) -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("mc-out")).unwrap();
    fs::copy(project_file(&format!("tests/data/formats/{name}")), folder.path("mc-out").join(name)).unwrap();
    folder
}

#[test]
fn a_trace_of_format_1_replays() {
    let replayed = Folder::new().json("replay @tests/data/formats/trace-1.json", 0);
    assert_eq!(replayed["violations"][0], json!({ "property": "vht-agreement", "round": 9 }));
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
    assert_eq!([&resumed["levels"], &resumed["worst_rounds"], &resumed["classes"]], [3, 383, 216]);
}

#[test]
fn a_search_of_format_1_resumes() {
    let resumed = with_checkpoint("search-1.checkpoint").json("search --resume --evaluations 100", 0);
    assert_eq!([&resumed["n"], &resumed["seed"], &resumed["evaluations"]], [5, 1, 100]);
    // It had found this after 40 evaluations.
    assert!(resumed["worst_rounds"].as_u64() >= Some(1497));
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
