//! What `mc search` finds and reports.

mod common;

use common::Folder;
use serde_json::{Value, json};

/// Runs a trace as a plain network, with no help from what it records.
fn rerun(folder: &Folder, trace: &Value, flags: &str, code: i32) -> Value {
    let path = trace.as_str().unwrap();
    folder.json(&format!("replay {path}"), 0);
    folder.json(&format!("run --network {path} {flags}"), code)
}

#[test]
fn genetic_reaches_every_exact_worst_case_of_the_grid() {
    for line in include_str!("data/exact-searches.txt").lines().filter(|line| !line.starts_with('#')) {
        let (folder, (exact, question)) = (Folder::new(), line.split_once(' ').unwrap());
        let exact: u64 = exact.parse().unwrap();
        let mut longest = (7..=13).map(|doublings| {
            let flags = if doublings == 7 { question } else { "--resume" };
            let found = folder.json(&format!("search {flags} --seed 1 --evaluations {}", 1 << doublings), 0);
            found["worst_rounds"].as_u64().unwrap()
        });
        assert_eq!(longest.find(|&rounds| rounds >= exact), Some(exact), "{question}");
    }
}

#[test]
fn an_exact_run_replays_and_greedy_comes_close() {
    let folder = Folder::new();
    for (n, levels, exact) in [(3, "", 243), (4, "--levels 6", 746), (5, "--levels 2", 297)] {
        let search = |strategy| {
            folder.json(
                &format!("search --n {n} {levels} --strategy {strategy} --seed 1 --evaluations 1000"),
                0,
            )
        };
        let found = search("genetic");
        assert_eq!((&found["verdict"], &found["worst_rounds"]), (&json!("none-found"), &json!(exact)));
        assert_eq!(rerun(&folder, &found["trace"], levels, 0)["rounds"], exact);
        assert!((exact * 9 / 10..=exact).contains(&search("greedy")["worst_rounds"].as_u64().unwrap()));
    }
}

#[test]
fn genetic_beats_the_static_path_and_random_graphs() {
    let folder = Folder::new();
    let [genetic, random] = ["genetic", "random"].map(|strategy| {
        let found = folder.json(&format!("search --n 8 --strategy {strategy} --seed 1 --evaluations 64"), 0);
        found["worst_rounds"].as_u64().unwrap()
    });
    assert!(100 * genetic >= 115 * random.max(6267), "{genetic} against {random}");
}

#[test]
fn every_objective_replays_to_its_figure() {
    let folder = Folder::new();
    let search = |objective| {
        folder.json(&format!("search --n 5 --objective {objective} --seed 1 --evaluations 96"), 0)
    };
    for objective in ["estimate", "level", "message-size", "violation"] {
        let found = search(objective);
        let run = rerun(&folder, &found["trace"], "", 0);
        assert_eq!(found["max_estimate"], run["max_estimate"], "{objective}");
        assert_eq!(found["message_bits"], run["message_bits"], "{objective}");
        assert_eq!(found["worst_rounds"], run["rounds"], "{objective}");
        assert_eq!(found["answering_level"], run["finished"].as_array().unwrap().len(), "{objective}");
    }
}

#[test]
fn own_up_can_take_its_estimate_past_4n() {
    let flags = "--n 31 --model own-up --levels 4 --objective estimate --seed 1 --evaluations 256";
    assert_eq!(Folder::new().json(&format!("search {flags}"), 0)["max_estimate"], 128);
}

#[test]
fn a_violation_is_saved_and_shrunk_whatever_the_objective() {
    let folder = Folder::new();
    for flags in ["--objective violation", "--strategy random", "--strategy greedy"] {
        let found =
            folder.json(&format!("search --n 8 --model as-printed {flags} --seed 1 --evaluations 500"), 1);
        assert_eq!(found["verdict"], "violation");
        let run = rerun(&folder, &found["trace"], "--model as-printed", 1);
        assert_eq!((&run["n"], &run["violations"][0]), (&json!(8), &found["violations"][0]));
        assert!(rerun(&folder, &found["shrunk_trace"], "--model as-printed", 1)["n"].as_u64() < Some(8));
    }
}

#[test]
fn faults_that_need_disorder_are_found() {
    for model in ["broken-own-deadline", "broken-short-phases --inputs 0,0,1 --diameter 3"] {
        Folder::new().json(
            &format!("search --n 6 --model {model} --objective violation --seed 1 --evaluations 200"),
            1,
        );
    }
}

#[test]
fn plans_find_fault_3_on_connected_graphs() {
    let folder = Folder::new();
    let found = folder.json("search --n 64 --objective violation --seed 5 --evaluations 200", 1);
    let replayed = folder.mc(&format!("replay {}", found["shrunk_trace"]));
    assert!(replayed.stdout.contains("fault 3 of"), "{}", replayed.stdout);
    assert!(folder.json(&format!("run --network {}", found["shrunk_trace"]), 1)["n"].as_u64() < Some(33));
}

#[test]
fn a_hunt_for_a_wrong_count_keeps_a_lesser_violation_and_goes_on() {
    let folder = Folder::new();
    let search = |flags: &str| folder.json(&format!("search {flags} --seed 1 --evaluations 200"), 1);
    let lesser = search("--n 3 --model as-printed --objective wrong-count");
    assert_eq!(lesser["evaluations"], 200);
    assert!(search("--n 3 --model as-printed --objective violation")["evaluations"].as_u64() < Some(200));
    folder.json(&format!("replay {}", lesser["trace"]), 0);

    let wrong = search("--n 6 --model broken-no-counting-wait --objective wrong-count");
    assert!(wrong["evaluations"].as_u64() < Some(200));
    assert!(wrong["violations"].as_array().unwrap().iter().any(|found| found["property"] == "count"));
}

#[test]
fn a_hunt_for_a_fault_saves_no_record_runs_of_random_graphs() {
    let rounds = |objective: &str, evaluations: u64| {
        let flags = format!("--strategy random --objective {objective} --evaluations {evaluations}");
        Folder::new().json(&format!("search --n 6 --seed 1 {flags}"), 0)["worst_rounds"].as_u64()
    };
    assert!(rounds("rounds", 200) > rounds("rounds", 1));
    assert_eq!(rounds("violation", 200), rounds("violation", 1));
}

#[test]
fn every_extension_can_be_searched() {
    let folder = Folder::new();
    let models = [
        "uncongested",
        "simultaneous",
        "optimized",
        "wide",
        "inputs --inputs 3,3,7,3,3",
        "union --block 3",
        "leaderless --inputs 0,0,1,0,0 --diameter 2",
    ];
    for model in models {
        let found = folder.json(&format!("search --n 5 --model {model} --seed 1 --evaluations 40"), 0);
        let run = rerun(&folder, &found["trace"], &format!("--model {model}"), 0);
        assert_eq!(run["rounds"], found["worst_rounds"], "{model}");
        if model.starts_with("union") {
            folder.refuses(&format!("run --network {}", found["trace"]), &["not connected"]);
        }
    }
}

#[test]
fn a_sweep_writes_a_table_and_a_plot() {
    let folder = Folder::new();
    let sweep = &folder.json("search --n 3..6 --seed 1 --evaluations 40", 0)["sweep"];
    let table = folder.read(sweep["csv"].as_str().unwrap());
    let mut lines = table.lines();
    assert_eq!(
        lines.next(),
        Some("n,worst_rounds,static_path,random,uncongested,rounds_per_n3,evaluations,version")
    );
    assert_eq!(lines.clone().count(), 4);
    for (line, size) in lines.zip(sweep["sizes"].as_array().unwrap()) {
        let columns = ["n", "worst_rounds", "static_path", "random", "uncongested"];
        assert!(line.starts_with(&columns.map(|column| size[column].to_string()).join(",")), "{line}");
        assert_eq!(rerun(&folder, &size["trace"], "", 0)["rounds"], size["worst_rounds"]);
        let alone = folder.json(&format!("search --n {} --seed 1 --evaluations 40", size["n"]), 0);
        assert_eq!(alone["worst_rounds"], size["worst_rounds"]);
    }
    let (plot, exponent) =
        (folder.read(sweep["plot"].as_str().unwrap()), sweep["exponent"].as_f64().unwrap());
    for label in ["worst found", "static path", "random graphs", "uncongested", &format!("n^{exponent:.2}")] {
        assert!(plot.contains(label), "{label}");
    }
}

#[test]
fn a_search_with_no_finished_run_is_incomplete() {
    let found = Folder::new().json("search --n 500 --time 50ms", 3);
    assert_eq!((&found["verdict"], &found["worst_rounds"]), (&json!("incomplete"), &Value::Null));
}

#[test]
fn senseless_flags_are_refused_before_anything_is_written() {
    let folder = Folder::new();
    folder.refuses("search", &["--n"]);
    folder.refuses("search --n 0", &["at least 1"]);
    folder.refuses("search --n 9..4", &["4..9"]);
    folder.refuses("search --n 4..", &["a range such as"]);
    folder.refuses("search --n 5000", &["at most 1000"]);
    folder.refuses("search --n 4 --evaluations 0", &["--evaluations"]);
    folder.refuses("search --n 4 --model inputs", &["--inputs"]);
    folder.refuses("search --resume", &["nothing to resume", "mc-out"]);
    assert!(!folder.path("mc-out").exists());
    folder.write("file", "");
    folder.refuses("search --n 4 --out file/below", &["cannot write", "file/below"]);
}
