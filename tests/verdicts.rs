//! Questions that combine flags in unusual ways, each with its right answer.

mod common;

use common::Folder;
use serde_json::json;

#[test]
fn a_bound_on_the_estimate_may_end_the_worst_case_in_the_middle_of_a_reset() {
    for (bounds, worst) in [("--levels 2 --max-estimate 2", 126), ("--max-estimate 3", 431)] {
        let report = Folder::new().json(&format!("check --n 4 --model repaired {bounds}"), 0);
        assert_eq!(report["worst_rounds"], worst, "{bounds}");
    }
}

#[test]
fn equal_processes_to_whom_the_adversary_owes_different_links_are_told_apart() {
    let folder = Folder::new();
    folder.write("a.g6", "C~\nC`\n");
    folder.write("b.g6", "C~\nCF\n");
    for engine in ["fast", "stateright"] {
        let check = |flags: &str, code| folder.json(&format!("check --engine {engine} {flags}"), code);
        assert_eq!(check("--n 4 --levels 1 --model union --block 2 --graphs a.g6", 0)["worst_rounds"], 134);
        assert_eq!(
            check("--n 3 --levels 1 --model inputs+broken-forgetful-block --inputs 0 --block 2", 1)["violations"],
            json!([{ "property": "view", "round": 20 }])
        );
        let leaderless = check("--n 4 --model leaderless --diameter 2 --inputs 0,1 --graphs b.g6", 0);
        assert_eq!(leaderless["worst_rounds"], 84);
    }
}

#[test]
fn termination_holds_only_if_no_run_was_cut_off() {
    let folder = Folder::new();
    let status = |flags: &str, code| {
        folder.json(&format!("check --n 3 {flags}"), code)["properties"]["termination"].clone()
    };
    assert_eq!(status("--levels 8", 0), "holds");
    assert_eq!(status("--levels 8 --model broken-never-answers", 0), "unknown");
    assert_eq!(status("--model broken-errors-first --property termination --max-estimate 8", 3), "unknown");
    assert!(folder.mc("check --n 3 --levels 2").stdout.contains("no run stalled so far"));
}

#[test]
fn a_check_that_decides_nothing_that_was_asked_is_incomplete_and_names_the_bound() {
    for (flags, bound) in [
        ("--n 3 --levels 1 --model broken-no-counting-wait --property count", "raise --levels"),
        ("--n 3 --max-estimate 1 --property estimate-bound", "raise --max-estimate"),
        ("--n 1 --property vht-agreement", "raise --n"),
    ] {
        for engine in ["fast", "stateright"] {
            let report = Folder::new().json(&format!("check {flags} --engine {engine}"), 3);
            assert!(report["reason"].as_str().unwrap().ends_with(bound), "{flags}: {}", report["reason"]);
            assert!(report["resume"].is_null());
        }
    }
}

#[test]
fn a_leader_in_error_is_never_taken_to_have_reached_the_bound_on_levels() {
    for engine in ["fast", "stateright"] {
        let check = format!("check --n 2 --levels 2 --engine {engine} --model broken-silent-leader");
        for question in [
            " --property invariant --invariant 'leader.vht_nodes >= 0'",
            "+broken-resets-first --property defined",
        ] {
            assert_eq!(Folder::new().json(&format!("{check}{question}"), 3)["endings"][0], "stalled");
        }
    }
}

#[test]
fn a_goal_that_is_never_reached_says_what_that_rests_on() {
    let ask = |flags: &str| {
        Folder::new().json(&format!("check {flags} --reach 'leader.output == 2' --property reach"), 0)
    };
    assert_eq!(ask("--n 3")["answers_foreseen"], false);
    assert_eq!(ask("--n 3 --levels 3")["answers_foreseen"], true);
    assert_eq!(ask("--n 3 --levels 2 --model as-printed")["endings"][0], "undefined");
}

#[test]
fn a_table_and_a_proof_name_their_bounds() {
    let folder = Folder::new();
    for format in ["text", "markdown", "latex"] {
        let table = folder
            .mc(&format!("table --n 2 --topology any --max-estimate 2 --model repaired --format {format}"));
        assert!(table.stdout.contains("Level 3n, estimate at most 2, topology any"), "{}", table.stdout);
    }
    let proof = folder.mc("check --n any --levels 1 --property leader-never-errs").stdout;
    assert!(proof.contains("proves the selected properties within the bounds"), "{proof}");
}

#[test]
fn shrink_judges_same_build_when_it_is_named() {
    let flags = "@counterexamples/fault-3-any.json --property same-build --out small.json";
    assert_eq!(Folder::new().json(&format!("shrink {flags}"), 0)["after"]["n"], 3);
}

#[test]
fn the_baselines_of_a_sweep_do_not_stop_at_a_goal() {
    let flags = "--n 3..4 --reach 'leader.estimate == 4' --seed 1 --evaluations 64";
    assert!(Folder::new().mc(&format!("search {flags}")).stdout.contains("797"));
}
