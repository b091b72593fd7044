//! Model files: the broken ones, the extensions, and a user's own.

mod common;

use std::collections::BTreeSet;

use common::{Folder, project_file};
use serde_json::{Value, json};

fn violated(report: &Value) -> BTreeSet<String> {
    report["violations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|found| found["property"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn each_broken_model_is_one_switch_from_a_passing_one_and_every_property_catches_one() {
    let folder = Folder::new();
    let mut caught = BTreeSet::new();
    for model in folder.json("models", 0)["models"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|model| !model["broken"].is_null())
    {
        let [name, property, command] =
            [&model["name"], &model["broken"]["caught_by"], &model["broken"]["command"]]
                .map(|field| field.as_str().unwrap());
        let command = command.strip_prefix("mc ").unwrap();
        assert!(violated(&folder.json(command, 1)).contains(property), "{name}");
        caught.insert(property.to_owned());

        let file: toml::Table =
            std::fs::read_to_string(project_file(&format!("models/{name}.toml"))).unwrap().parse().unwrap();
        assert_eq!(file["rules"].as_table().unwrap().len(), 1, "{name}");
        folder.json(
            &command.replace(name, file.get("extends").map_or("paper", |base| base.as_str().unwrap())),
            0,
        );
    }

    // Red edges outgrow their bound only among more processes than can be checked.
    let links = |round: u32| -> Vec<[u32; 2]> {
        let pairs = (0..12).flat_map(|b| (0..b).map(move |a| [a, b]));
        pairs.filter(|&[a, b]| a + 1 == b || !(a * a + 3 * b + round).is_multiple_of(5)).collect()
    };
    folder.write("dense.json", json!({"n": 12, "rounds": (0..7).map(links).collect::<Vec<_>>()}).to_string());
    folder.json("run --network dense.json", 0);
    caught.extend(violated(&folder.json("run --network dense.json --model broken-cycles", 1)));

    let mut all = BTreeSet::new();
    for model in ["inputs+optimized+wide+simultaneous", "leaderless --diameter 1"] {
        let report = folder.json(&format!("check --n 2 --inputs 0 --model {model}"), 0);
        all.extend(report["properties"].as_object().unwrap().keys().cloned());
    }
    assert_eq!(caught, all);
}

#[test]
fn the_extensions_pass_to_termination_on_three_processes() {
    let folder = Folder::new();
    for (model, property, worst) in [
        ("simultaneous", "simultaneity", 246),
        ("inputs --inputs 0,1", "multiset", 264),
        ("optimized", "obs-list", 227),
        ("leaderless --inputs 0,1 --diameter 2", "frequencies", 49),
        ("union --block 2", "count", 588),
        ("wide", "few-broadcasts", 79),
        ("uncongested", "count", 5),
    ] {
        let report = folder.json(&format!("check --n 3 --model {model}"), 0);
        assert_eq!(
            (&report["properties"][property], &report["worst_rounds"]),
            (&json!("holds"), &json!(worst)),
            "{model}"
        );
        folder.json(&format!("replay {}", report["trace"]), 0);
    }
}

#[test]
fn optimized_inherits_the_missed_reset_and_its_repair_does_not() {
    let check = "check --n 3 --levels 2 --topology any --max-estimate 4 --model";
    let folder = Folder::new();
    assert!(violated(&folder.json(&format!("{check} optimized"), 1)).contains("vht-agreement"));
    folder.json(&format!("{} optimized-repaired", check.replace("--levels 2", "--levels 1")), 0);
}

#[test]
fn inputs_come_from_a_flag_a_model_file_or_the_network() {
    let folder = Folder::new();
    folder.write("net.json", r#"{"n": 4, "inputs": [7, 5, 7, 5], "rounds": [[[0, 1], [1, 2], [2, 3]]]}"#);
    folder.write(
        "mine.toml",
        "format = 1\nextends = \"leaderless\"\ninputs = [1, 2, 2, 2]\n[rules]\ndiameter = 3\n",
    );
    assert_eq!(folder.json("run --network net.json --model inputs", 0)["multiset"], json!([[5, 2], [7, 2]]));
    assert_eq!(
        folder.json("run --network net.json --model inputs --inputs 0,0,0,9", 0)["multiset"],
        json!([[0, 3], [9, 1]])
    );
    assert_eq!(
        folder.json("run --network net.json --model mine.toml", 0)["frequencies"],
        json!([[1, 1, 4], [2, 3, 4]])
    );
}

#[test]
fn missing_or_senseless_parameters_and_broken_assumptions_are_refused() {
    let folder = Folder::new();
    folder.write("path.json", r#"{"n": 4, "rounds": [[[0, 1], [1, 2], [2, 3]]]}"#);
    folder.write("gaps.json", r#"{"n": 3, "rounds": [[[0, 1]], [[1, 2]], [[1, 2]], [[0, 1]]]}"#);
    folder.write("seam.json", r#"{"n": 3, "rounds": [[[0, 1]], [[1, 2]], [[0, 1]]]}"#);
    folder.refuses("check --n 3 --model inputs", &["--inputs"]);
    folder.refuses("check --n 3 --model union", &["--block"]);
    folder.refuses("check --n 3 --model union --block 0", &["`block` is 0"]);
    folder.refuses("check --n 3 --model union --block 9", &["--block", "mc search"]);
    folder.refuses("check --n 3 --model leaderless --inputs 0,1", &["--diameter"]);
    folder.refuses("check --n 3 --diameter 2", &["--diameter", "leaderless"]);
    folder.refuses("check --n 3 --inputs 1", &["--inputs"]);
    folder.refuses("check --n 3 --model leaderless+optimized --inputs 0 --diameter 2", &["no resets"]);
    folder.refuses(
        "check --n 3 --model leaderless+broken-never-answers --inputs 0 --diameter 2",
        &["`counting`", "never reads"],
    );
    folder.refuses("check --n 3 --model uncongested+broken-no-ack-check", &["`check_ack`", "never reads"]);
    folder.refuses("run --network path.json --model inputs --inputs 1,2", &["2 inputs for 4 processes"]);
    folder.refuses(
        "run --network path.json --model leaderless --inputs 0,0,1,1 --diameter 2",
        &["rounds 1 to 2", "--diameter 2"],
    );
    folder.refuses(
        "run --network gaps.json --model union --block 2",
        &["gaps.json", "rounds 2 to 3", "{0}, {1, 2}"],
    );
    folder.refuses("run --network seam.json --model union --block 2", &["rounds 3 to 4", "repeat"]);
    assert_eq!(folder.json("run --network gaps.json --model union --block 3", 0)["output"], 3);
}

#[test]
fn a_printed_model_is_a_file_to_edit_and_mistakes_in_it_are_pointed_out() {
    let folder = Folder::new();
    let file = folder.mc("models paper").stdout;
    folder.write("mine.toml", file.replace("check_ack = true", "check_ack = false"));
    assert_eq!(folder.json("check --n 3 --levels 1 --model mine.toml", 1)["model"], "mine.toml");
    for (text, parts) in [
        ("format = 1\n[rules]\ncheck_akc = false\n", ["line 3", "check_akc"]),
        ("format = 1\n[rules]\nwait = \"long\"\n", ["line 3", "full"]),
        ("format = 1\n[rules]\nestimate_factor = 0\n", ["estimate_factor", "from 1"]),
        ("format = 3\n", ["format 3", "formats 1 to 2"]),
        ("[rules]\n", ["format = 2", "version"]),
    ] {
        folder.write("bad.toml", text);
        folder.refuses("check --n 3 --model bad.toml", &[&["bad.toml"], &parts[..]].concat());
    }
}

#[test]
fn published_counting_gives_every_recorded_count_at_its_level() {
    let (folder, vectors) = (Folder::new(), include_str!("data/published.jsonl"));
    assert_eq!(vectors.lines().count(), 100);
    for line in vectors.lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        folder.write("network.json", json!({ "n": vector["n"], "rounds": vector["rounds"] }).to_string());
        let run = folder.json("run --network network.json --model uncongested+published", 0);
        assert_eq!([&run["output"], &run["rounds"]], [&vector["count"], &vector["level"]], "{line}");
    }
}
