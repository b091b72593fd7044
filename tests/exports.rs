//! The files that `mc replay` writes: figures, ITF and CSV, and what it refuses.

mod common;
#[path = "viewer/figures.rs"]
mod figures;
#[path = "viewer/itf.rs"]
mod itf;
#[path = "viewer/tools.rs"]
mod tools;
#[path = "viewer/traces.rs"]
mod traces;

use common::Folder;
use itf::decoded;
use serde_json::{Value, json};

const EVERYTHING: &str = "--html a.html --itf a.itf.json --csv a.csv --graph a.svg --vht a.dot";

fn rows(folder: &Folder, name: &str) -> Vec<Vec<String>> {
    csv::Reader::from_path(folder.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn read_json(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

#[test]
fn itf_has_a_typed_state_for_each_round() {
    let folder = Folder::new();
    traces::missed_reset(&folder);
    folder.json("replay fault.json --itf all.itf.json", 0);
    let itf = read_json(&folder, "all.itf.json");
    let states = decoded(&itf["states"]);
    assert_eq!(states.as_array().unwrap().len(), 40);
    for (round, state) in states.as_array().unwrap().iter().enumerate() {
        assert_eq!(
            (&state["round"], &itf["states"][round]["#meta"]["index"]),
            (&json!(round), &json!(round))
        );
        assert_eq!(json!(state.as_object().unwrap().keys().collect::<Vec<_>>()), itf["vars"]);
    }
    assert!(
        itf["vars"]
            .as_array()
            .unwrap()
            .iter()
            .all(|name| itf["#meta"]["varTypes"][name.as_str().unwrap()].is_string())
    );

    let last = &states[39];
    assert_eq!(last["links"], json!({ r#"["0","2"]"#: 1 }));
    assert_eq!((&states[38]["violated"], &last["violated"]), (&json!([]), &json!(["vht-agreement", "view"])));
    let stale = json!({
        "input": 0, "id": 3, "phase": "begin", "level": 2, "estimate": 4, "nextFreshId": 4, "obsList": [],
        "message": "Begin(3)", "event": "reset", "vht": 3
    });
    assert_eq!(last["processes"]["2"], stale);
    let level_one =
        json!([{ "id": 2, "parent": 0, "red": { "0": 2 } }, { "id": 3, "parent": 1, "red": { "1": 2 } }]);
    assert_eq!(last["vhts"][2][1], level_one);
}

/// The rounds before a range are skipped in strides, and those in it are played one by one.
#[test]
fn a_range_of_rounds_is_that_part_of_the_whole_in_every_model() {
    let folder = Folder::new();
    for model in traces::MODELS {
        traces::path(&folder, model);
        let rounds =
            folder.json(&format!("replay path.json {EVERYTHING}"), 0)["rounds"].as_u64().unwrap() as usize;
        let (states, events) = (decoded(&read_json(&folder, "a.itf.json")["states"]), rows(&folder, "a.csv"));
        assert!(
            events.iter().any(|row| row[0] == rounds.to_string() && row[3].starts_with("outputs")),
            "{model}"
        );
        for first in [1, rounds / 3, rounds / 2, rounds] {
            folder.json(&format!("replay path.json --rounds {first}.. --itf b.itf.json --csv b.csv"), 0);
            let later = events.iter().filter(|row| row[0].parse::<usize>().unwrap() >= first);
            assert!(rows(&folder, "b.csv").iter().eq(later), "{model} from {first}");
            let part = decoded(&read_json(&folder, "b.itf.json")["states"]);
            assert_eq!(
                part.as_array().unwrap()[..],
                states.as_array().unwrap()[first..],
                "{model} from {first}"
            );
        }
    }
}

#[test]
fn csv_lists_the_events_and_violations() {
    let folder = Folder::new();
    traces::missed_reset(&folder);
    folder.json("replay fault.json --rounds 39 --csv events.csv", 0);
    let expected = r#""round","process","event","detail","sent","phase","id","level","estimate","version"
39,0,"reset","to level 2","Reset(2)","begin",2,2,4,"VERSION"
39,2,"reset","to level 2","Error(2)","begin",3,2,4,"VERSION"
39,2,"violation","vht-agreement: process 2 and the leader differ in VHT","Error(2)","begin",3,2,4,"VERSION"
39,2,"violation","view: process 2 has ID 3, but no node represents it","Error(2)","begin",3,2,4,"VERSION"
"#;
    assert_eq!(folder.read("events.csv"), expected.replace("VERSION", env!("CARGO_PKG_VERSION")));
}

#[test]
fn figures_show_the_first_violation_unless_told_otherwise() {
    let folder = Folder::new();
    traces::wrong_count(&folder);
    let report = folder.json("replay wrong.json --graph out/graph.dot --vht out/vht.DOT", 0);
    assert_eq!(report["written"], json!(["out/graph.dot", "out/vht.DOT"]));
    let graph = folder.read("out/graph.dot");
    assert!(
        graph.starts_with("graph \"Round 72\"") && graph.contains(r"226 processes\nID 4\nsent Error(1)"),
        "{graph}"
    );
    let links: Vec<_> = graph.lines().filter(|line| line.contains(" -- ")).map(str::trim).collect();
    assert_eq!(links, ["p0 -- p1;", "p0 -- p2;", "p0 -- p3 [label=226];", "p0 -- p229 [label=38];"]);

    // Levels 0 and 1 have two and three nodes, joined by five red edges.
    folder.json("replay wrong.json --vht vht.svg", 0);
    let (dot, svg) = (folder.read("out/vht.DOT"), folder.read("vht.svg"));
    assert_eq!([dot.matches("weight=").count(), dot.matches("[color=").count()], [5, 5]);
    assert_eq!([svg.matches("data-id").count(), svg.matches("stroke=\"#d7191c\"").count()], [5, 5]);

    folder.json("replay wrong.json --round 72 --process 266 --vht other.svg", 0);
    assert_eq!(folder.read("other.svg").matches("data-id").count(), 2);
}

#[test]
fn a_figure_shows_repeated_links_and_self_loops() {
    let folder = Folder::new();
    folder.write("network.json", r#"{"n": 2, "rounds": [[[0, 1], [1, 0], [1, 1]]]}"#);
    folder.json("run --network network.json --save trace.json", 0);
    folder.json("replay trace.json --round 1 --graph graph.gv --rounds 1 --itf one.itf.json", 0);
    assert!(folder.read("graph.gv").ends_with("  p0 -- p1 [label=2];\n  p1 -- p1;\n}\n"));
    let links = json!({ r#"["0","1"]"#: 2, r#"["1","1"]"#: 1 });
    assert_eq!(decoded(&read_json(&folder, "one.itf.json")["states"][0]["links"]), links);
}

#[test]
fn names_that_look_like_markup_or_formulas_stay_text() {
    let folder = Folder::new();
    traces::hostile(&folder);
    folder.json("replay hostile.json --html a.html --itf a.itf.json --csv a.csv --graph a.dot --vht a.svg --process =1+1", 0);
    let (page, names) = (folder.read("a.html"), traces::HOSTILE_NAMES);
    assert_eq!(["</script", "<!--", "</title", "</pre"].map(|tag| page.matches(tag).count()), [2, 0, 1, 1]);
    assert!(folder.read("a.svg").contains("<title>The VHT of process =1+1 after"));
    assert!(folder.read("a.dot").contains(r#"label="process \"];\\N&amp;lt;\\\nID"#));

    let processes = decoded(&read_json(&folder, "a.itf.json")["states"][0]["processes"]);
    assert!(processes.as_object().unwrap().keys().eq(names));
    let events = rows(&folder, "a.csv");
    let first_round: Vec<_> = events.iter().filter(|row| row[0] == "1").map(|row| row[1].as_str()).collect();
    assert_eq!(first_round, [names[0], "'=1+1", names[2], names[3], names[4], "'@a,b;=2"]);
    assert!(!events.iter().flatten().any(|cell| cell.starts_with(['=', '+', '-', '@'])));
}

#[test]
fn another_model_is_exported_though_it_does_not_reproduce_the_trace() {
    let folder = Folder::new();
    traces::missed_reset(&folder);
    folder.json("replay fault.json --model repaired --csv events.csv", 4);
    let events = rows(&folder, "events.csv");
    assert!(events.iter().any(|row| row[2] == "reset") && events.iter().all(|row| row[2] != "violation"));

    traces::path(&folder, "union --block 2");
    folder.json("replay path.json --model union+repaired", 0);
    folder.refuses("replay path.json --model uncongested --round 50 --graph a.svg", &["--round", "round 50"]);
}

#[test]
fn an_export_never_replaces_the_trace_or_another_export() {
    let folder = Folder::new();
    traces::path(&folder, "paper");
    let trace = folder.read("path.json");
    for target in ["path.json", "./path.json", "missing/../path.json"] {
        folder.refuses(&format!("replay path.json --itf {target}"), &["--itf would overwrite", target]);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("path.json", folder.path("link.json")).unwrap();
        folder.refuses("replay link.json --html path.json", &["would overwrite"]);
    }
    folder.write("mine.toml", "format = 1");
    folder.refuses("replay path.json --model mine.toml --csv mine.toml", &["would overwrite"]);
    folder.refuses("replay path.json --graph a.svg --vht a.svg", &["--vht would overwrite a.svg", "--graph"]);
    assert_eq!(folder.read("path.json"), trace);
}

#[test]
fn senseless_requests_are_refused_before_anything_is_written() {
    let folder = Folder::new();
    traces::missed_reset(&folder);
    let refusals = [
        ("--graph a.png", "end it in .svg or .dot"),
        ("--graph a.svg --round 40", "round 40, but the run has 39 rounds"),
        ("--rounds 40..", "round 40, but the run has 39 rounds"),
        ("--rounds 9..3", "the first round comes after the last"),
        ("--round 3", "--graph"),
        ("--vht a.svg --process nobody", "no process is named `nobody`; there are 0, 1, 2"),
        ("--vht a.tex --levels 2..", "level 2, but the VHT of process 0 after round 39 ends at level 1"),
        ("--vht a.tex --levels 3..1", "the first level comes after the last"),
        ("--graph a.tex --sizes", "--vht"),
        ("--html .", "is a folder"),
        ("fault.json", "--csv takes one trace, but 2 were given"),
    ];
    for (flags, reason) in refusals {
        folder.refuses(&format!("replay fault.json --csv a.csv {flags}"), &[reason]);
        assert!(!folder.path("a.csv").exists(), "{flags}");
    }
    folder.refuses("replay fault.json --csv fault.json/a.csv", &["cannot write fault.json/a.csv"]);
}

#[test]
fn a_long_run_is_exported_in_part_or_given_up_in_time() {
    let folder = Folder::new();
    let path: Vec<_> = (1..100).map(|p| [p - 1, p]).collect();
    folder.write("network.json", json!({ "n": 100, "rounds": [path] }).to_string());
    folder.json("run --network network.json --max-rounds 10001 --save long.json", 3);
    folder.json("replay long.json --html a.html --rounds 9990..", 0);
    assert!(folder.read("a.html").contains(r#"{"first":9990,"#));

    let report = folder.json("replay long.json --itf a.itf.json --time 1ms", 3);
    assert_eq!((&report["written"], folder.path("a.itf.json").exists()), (&json!([]), false));
}

#[test]
fn an_export_comes_with_a_short_summary_unless_more_is_asked_for() {
    let folder = Folder::new();
    let trace = "@counterexamples/worst-8-found.json";
    let brief = folder.mc(&format!("replay {trace} --vht a.tex")).stdout;
    assert!(
        brief.lines().count() <= 25 && brief.contains("Wrote        a.tex\nVerdict      REPRODUCED"),
        "{brief}"
    );
    let told = folder.mc(&format!("replay {trace} --vht a.tex --detail levels")).stdout;
    assert_eq!(told.replace("Wrote        a.tex\n", ""), folder.mc(&format!("replay {trace}")).stdout);

    // As long as a summary can be: many violations, a description of many lines, and every export.
    traces::missed_reset(&folder);
    let mut trace = read_json(&folder, "fault.json");
    trace["description"] = json!("line\n".repeat(30));
    folder.write("fault.json", trace.to_string());
    let invariants: String = (0..20).map(|id| format!(" --invariant 'leader.id\n> {id}'")).collect();
    let longest = folder.mc(&format!("replay fault.json {EVERYTHING}{invariants}")).stdout;
    assert!(longest.lines().count() == 24 && longest.contains("and 12 more"), "{longest}");
}
