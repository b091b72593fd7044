//! The findings of docs/faults.md, and the traces in counterexamples/.

mod common;

use common::{Folder, project_file};
use serde_json::{Value, json};

const ANY: &str = "--levels 2 --topology any --max-estimate 4";

/// Insists that a shortest counterexample breaks `property` after `round`, and that the report names `fault`.
#[track_caller]
fn assert_finds(flags: &str, property: &str, round: u64, fault: u32) {
    let folder = Folder::new();
    let checked = folder.json(&format!("check {flags}"), 1);
    assert_eq!(checked["violations"][0], json!({ "property": property, "round": round }));
    assert_eq!(checked["shortest"], true);
    let replayed = folder.mc(&format!("replay {}", checked["trace"].as_str().unwrap()));
    assert_eq!(replayed.code, 0);
    assert!(replayed.stdout.contains(&format!("fault {fault} of docs/faults.md")), "{}", replayed.stdout);
}

fn passes(flags: &str) -> Value {
    Folder::new().json(&format!("check {flags}"), 0)
}

#[test]
fn check_finds_fault_1() {
    assert_finds("--n 3 --levels 2 --model as-printed", "vht-agreement", 9, 1);
}

#[test]
fn check_finds_fault_2_once_fault_1_is_mended_but_needs_four_processes() {
    assert_finds("--n 4 --levels 2 --model fault-1-mended", "defined", 31, 2);
    assert_eq!(passes("--n 3 --model fault-1-mended")["properties"]["defined"], "holds");
}

#[test]
fn check_finds_fault_3_in_39_rounds() {
    assert_finds(&format!("--n 3 {ANY} --property vht-agreement"), "vht-agreement", 39, 3);
}

#[test]
fn the_repair_passes_where_the_paper_fails() {
    for (n, worst) in [(3, 301), (4, 345)] {
        let checked = passes(&format!("--n {n} {ANY} --model repaired"));
        assert_eq!(checked["worst_rounds"], worst);
        assert_eq!([&checked["properties"]["vht-agreement"], &checked["properties"]["view"]], ["holds"; 2]);
    }
}

#[test]
fn the_repair_costs_rounds() {
    let worst = |model: &str| passes(&format!("--n 4 --levels 3 --model {model}"))["worst_rounds"].clone();
    assert_eq!([worst("paper"), worst("repaired")], [383, 498]);
}

#[test]
fn both_repairs_take_four_processes_to_the_end() {
    for (model, worst) in [("repaired", 1226), ("own-up", 1817)] {
        assert_eq!(passes(&format!("--n 4 --model {model}"))["worst_rounds"], worst);
    }
}

#[test]
fn the_printed_listings_miscount_four_processes_but_not_three() {
    for n in [2, 3] {
        assert_eq!(
            passes(&format!("--n {n} --model as-printed --property count"))["properties"]["count"],
            "holds"
        );
    }
    let run = |model: &str, code: i32| {
        let arguments = format!("run --network @counterexamples/fault-1-wrong-count.json --model {model}");
        Folder::new().json(&arguments, code)["output"].clone()
    };
    assert_eq!([run("as-printed", 1), run("fault-1-mended", 0)], [2, 4]);
}

#[test]
fn the_repair_survives_the_networks_that_break_the_paper() {
    for (name, rounds) in [("fault-3-disagreement", 56), ("wrong-count", 298), ("wrong-count-176", 208)] {
        let run = |model: &str, code: i32| {
            let arguments =
                format!("run --network @counterexamples/{name}.json --max-rounds {rounds} --model {model}");
            Folder::new().json(&arguments, code)["violations"].as_array().unwrap().len()
        };
        assert!(run("paper", 1) >= 2 && run("repaired", 3) == 0, "{name}");
    }
}

#[test]
fn every_counterexample_replays_and_is_in_the_index() {
    let replayed = Folder::new().json("replay @counterexamples/", 0);
    let index = std::fs::read_to_string(project_file("counterexamples/README.md")).unwrap();
    let traces = replayed["traces"].as_array().unwrap();
    assert!(traces.len() >= 9);
    for trace in traces {
        let name = trace["file"].as_str().unwrap().rsplit('/').next().unwrap();
        let row = index.lines().find(|line| line.starts_with(&format!("| [{name}]")));
        let figures =
            format!("| `{}` | {} | {} |", trace["model"].as_str().unwrap(), trace["n"], trace["rounds"]);
        assert!(
            row.is_some_and(|row| row.contains(&figures)),
            "the index needs a row for {name} with {figures}"
        );
    }
}
