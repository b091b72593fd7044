//! Bringing a network of one's own to `mc run`.

mod common;

use std::fs::{self, File};

use common::{Folder, Ran, project_file};
use serde_json::{Value, json};

/// A folder that holds the sample networks.
fn samples() -> Folder {
    let folder = Folder::new();
    for entry in fs::read_dir(project_file("tests/data/networks")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path(entry.file_name())).unwrap();
    }
    folder
}

/// Runs on a network, insisting on a pass and on these notes. Returns the saved trace.
#[track_caller]
fn traced(folder: &Folder, arguments: &str, notes: &[&str]) -> Value {
    let ran = folder.mc(&format!("run --network {arguments} --save trace.json"));
    assert_eq!(ran.code, 0, "{arguments}\n{}", ran.stderr);
    notes.iter().for_each(|note| assert!(ran.stderr.contains(note), "no `{note}` in\n{}", ran.stderr));
    serde_json::from_str(&folder.read("trace.json")).unwrap()
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn disconnected_contacts_are_refused_with_the_ways_out() {
    let ways = ["--window", "--merge-until-connected", "--largest-component", "--model union"];
    let place = ["contacts.tij: round 1 is not connected", "{ann, bob}, {cy}, {zoë}", "line 1, `20 ann bob`"];
    samples().refuses("run --network contacts.tij", &[&ways[..], &place].concat());
    samples().refuses("run --network contacts.tij --window 110", &["round 2 is", "line 7"]);
}

#[test]
fn merging_reports_what_it_leaves_out() {
    let notes = ["2 connected rounds of 5 rounds", "the last 1 round", "repeat", "the leader is ann"];
    let trace = traced(&samples(), "contacts.tij --merge-until-connected", &notes);
    assert_eq!(trace["outcome"]["output"], 4);
    assert_eq!(trace["names"], json!(["ann", "bob", "cy", "zoë"]));
    assert_eq!(trace["rounds"], json!([[[0, 1], [1, 2], [2, 3]], [[0, 2], [0, 3], [1, 3]]]));
}

#[test]
fn the_union_model_takes_the_rounds_as_they_are() {
    let folder = samples();
    assert_eq!(folder.json("run --network contacts.tij --model union --block 6", 0)["output"], 4);
    folder
        .refuses("run --network contacts.tij --model union --block 2", &["rounds 1 to 2", "{ann, bob, cy}"]);
}

#[test]
fn a_window_makes_one_round_of_its_contacts() {
    let trace = traced(&samples(), "contacts.tij --window 1h", &["each window", "1 round"]);
    assert_eq!(trace["rounds"], json!([[[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]]));
}

#[test]
fn the_largest_component_is_kept_only_on_request() {
    let folder = samples();
    folder.refuses("run --network islands.edgelist", &["{1, 2, 7, 10}, {30, 31}", "--largest-component"]);
    folder.refuses("run --network islands.edgelist --merge-until-connected", &["even all rounds together"]);
    folder.refuses("run --network islands.edgelist --largest-component --leader 30", &["not in the largest"]);
    folder.refuses("run --network islands.edgelist --leader 3", &["no node is called `3`", "1, 2, 7"]);
    let notes = ["keeps 4 of 6 nodes, and drops 30, 31", "the leader is 10"];
    let trace = traced(&folder, "islands.edgelist --largest-component --leader 10", &notes);
    assert_eq!((&trace["names"], &trace["outcome"]["output"]), (&json!(["10", "1", "2", "7"]), &json!(4)));
}

#[test]
fn inputs_follow_their_processes() {
    let folder = Folder::new();
    let network = r#"{"n": 4, "inputs": [5, 6, 7, 8], "rounds": [[[1, 2], [2, 3]]]}"#;
    folder.write("net.json", format!("// Process 0 is alone.\n{network}\n# The end"));
    let trace = traced(&folder, "net.json --largest-component --leader 3", &["drops 0"]);
    assert_eq!((&trace["names"], &trace["inputs"]), (&json!(["3", "1", "2"]), &json!([8, 6, 7])));
}

#[test]
fn a_node_may_span_columns() {
    let (folder, persons) = (samples(), "households.csv --source-column h1,m1 --target-column h2,m2");
    folder.refuses("run --network households.csv", &["`h1`, `m1`, `h2`", "--source-column"]);
    let timed = format!("{persons} --time-column day,hour --merge-until-connected");
    for (arguments, note) in [(persons, "static edge list"), (&timed, "the time in columns `day`, `hour`")] {
        assert_eq!(traced(&folder, arguments, &[note])["names"], json!(["A:1", "A:2", "B:1", "B:2"]));
    }
}

#[test]
fn graph6_lines_are_rounds_and_may_come_on_standard_input() {
    let folder = samples();
    let mut command = folder.command("run --network - --json");
    let piped: Ran = command.stdin(File::open(folder.path("trees4.g6")).unwrap()).output().unwrap().into();
    let trace = traced(&folder, "trees4.g6", &["2 rounds"]);
    assert_eq!(trace["rounds"], json!([[[0, 3], [1, 3], [2, 3]], [[0, 2], [0, 3], [1, 3]]]));
    assert_eq!(serde_json::from_str::<Value>(&piped.stdout).unwrap()["rounds"], trace["outcome"]["rounds"]);
    folder.refuses("run --network -", &["standard input", "empty"]);
    folder.refuses("run --network trees4.g6 --window 2", &["apply to lists"]);
}

#[test]
fn files_as_people_save_them_give_the_same_trace() {
    let folder = samples();
    let clean = traced(&folder, "contacts.tij --merge-until-connected", &[]);
    let rows: Vec<_> = folder.read("contacts.tij").lines().rev().map(|row| row.replace(' ', ";")).collect();
    let sheet = format!("Contacts in June;;\n;;\nTime;From;To\n{}\n", rows.join("\n"));
    folder.write("utf16.txt", utf16(&sheet.replace(';', "\t")));
    folder.write("latin.csv", sheet.chars().map(|c| c as u8).collect::<Vec<_>>());
    folder.write("mac.csv", encoding_rs::MACINTOSH.encode(&sheet.replace('\n', "\r")).0);
    for (file, note) in
        [("utf16.txt", "a title"), ("latin.csv", "--encoding"), ("mac.csv --encoding mac", "header")]
    {
        assert_eq!(traced(&folder, &format!("{file} --merge-until-connected"), &[note]), clean, "{file}");
    }
}

#[test]
fn traces_and_model_files_may_be_saved_in_utf16() {
    let folder = samples();
    folder.write("model.toml", utf16(&fs::read_to_string(project_file("models/paper.toml")).unwrap()));
    let outcome = traced(&folder, "trees4.g6", &[])["outcome"].clone();
    assert_eq!(traced(&folder, "trees4.g6 --model model.toml", &[])["outcome"], outcome);
    folder.write("saved.json", utf16(&folder.read("trace.json")));
    assert_eq!(folder.mc("replay saved.json").code, 0);
}

#[test]
fn names_reach_reports_and_traces_as_text() {
    let folder = Folder::new();
    folder.write("net.csv", "</script>,=1+1\n=1+1,\u{1b}[2J\n");
    let trace = traced(&folder, "net.csv --leader =1+1", &["the leader is =1+1"]);
    assert_eq!(trace["names"], json!(["=1+1", "\u{1b}[2J", "</script>"]));
    let told = folder.mc("replay trace.json --detail rounds").stdout;
    assert!(
        told.contains("=1+1-</script>") && told.contains(r"\u{1b}[2J") && !told.contains('\u{1b}'),
        "{told}"
    );
}

#[test]
fn damaged_json_never_passes_for_a_list() {
    let folder = Folder::new();
    for text in ["{\"n\": 2,", "Mine\n{\"n\": 2, \"rounds\": [[[0, 1]]]}", "{n: 2}", "[[0,1],[1,2]]"] {
        folder.write("net.txt", text);
        folder.refuses("run --network net.txt", &["net.txt", "line 1 column"]);
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let folder = Folder::new();
    File::create(folder.path("huge.txt")).unwrap().set_len((1 << 30) + 1).unwrap();
    folder.refuses("run --network huge.txt", &["huge.txt", "limit of 1.0 GiB"]);
}

#[test]
fn each_kind_of_file_is_read_rightly_or_its_cause_is_named() {
    let folder = Folder::new();
    for case in fs::read_to_string(project_file("tests/data/cases/cases.jsonl")).unwrap().lines() {
        let case: Value = serde_json::from_str(case).unwrap();
        let (file, flags) = (case["file"].as_str().unwrap(), case["flags"].as_str().unwrap_or_default());
        fs::copy(project_file(&format!("tests/data/cases/{file}")), folder.path(file)).unwrap();
        let ran = folder.mc(&format!("inspect {file} {flags} --json"));
        let seen: Value = serde_json::from_str(&ran.stdout).unwrap();
        let reading =
            json!({ "n": seen["n"], "links": seen["first_rounds"][0]["links"], "rounds": seen["rounds"] });
        // The file's own name must not be what names the cause.
        let said = ran.stderr.replace(file, "").to_lowercase();
        let says = case["says"].as_str().is_some_and(|cause| said.contains(&cause.to_lowercase()));
        assert!(reading == case["reads"] || says, "{file}: {reading}\n{}", ran.stderr);
    }
}

/// The first rounds, as in `a-b b-c / a-c`.
fn rounds_of(seen: &Value) -> String {
    let list = |value: &Value| value.as_array().unwrap().clone();
    let link = |link: &Value| format!("{}-{}", link[0].as_str().unwrap(), link[1].as_str().unwrap());
    let round = |round: &Value| list(&round["first_links"]).iter().map(link).collect::<Vec<_>>().join(" ");
    list(&seen["first_rounds"]).iter().map(round).collect::<Vec<_>>().join(" / ")
}

/// A file, and every set of flags that its refusal or its notes offer, with the rounds that those give.
#[rustfmt::skip]
const OFFERS: &[(&str, &[(&str, &str)])] = &[
    ("1 2 5\n2 3 1\n", &[("--format contacts", "2-5 / 1-3"), ("--time-column 3", "2-3 / 1-2"), ("--format edges", "1-2 2-3")]),
    ("a b 5\nb c 7\n", &[("--time-column 3", "a-b / b-c"), ("--format edges", "a-b b-c")]),
    ("1 2 1 1500000000\n2 3 2 1500000600\n", &[("--time-column 4", "1-2 / 2-3"), ("--format edges", "1-2 2-3")]),
    ("a b 1500000000 3\nb c 1500000600 1\n", &[("--time-column 3", "a-b / b-c"), ("--format edges", "a-b b-c")]),
    ("1 2 100 300\n2 3 100 200\n1 3 200 300\n", &[("--time-column 3 --end-column 4", "1-2 2-3 / 1-2 1-3"), ("--format edges", "1-2 1-3 2-3")]),
    ("100 300 a b\n100 200 b c\n", &[("--time-column 1 --end-column 2", "a-b b-c / a-b")]),
    ("2013-06-24 9:00 a b\n2013-06-24 8:00 b c\n", &[("--time-column 1,2", "b-c / a-b")]),
    ("a b 2013-06-24 9:00\nb c 2013-06-24 8:00\n", &[("--time-column 3,4", "b-c / a-b")]),
    ("link a b\nlink b c\n", &[("--source-column 2 --target-column 3", "a-b b-c")]),
    ("a pp b\nb pd c\n", &[("--source-column 1 --target-column 3", "a-b b-c")]),
    ("source,target,kind,day\na,b,x,2\nb,c,y,1\n", &[("--time-column day", "b-c / a-b"), ("--format edges", "a-b b-c")]),
    ("t,i,j,Date\n2,a,b,2013-06-24\n1,b,c,2013-06-24\n", &[("--time-column t", "b-c / a-b"), ("--time-column Date", "a-b b-c")]),
    ("t,i,j\n1/2/2024,a,b\n2/1/2024,b,c\n", &[("--date-order day-first", "b-c / a-b"), ("--date-order month-first", "a-b / b-c")]),
    ("from to\n4 1 2\n7 2 3\n", &[("--source-column 2 --target-column 3", "1-2 2-3"), ("--format contacts", "1-2 / 2-3"), ("--format edges", "1-4 2-7")]),
    ("3 3 2\n2 1 5\n3 2 5\n", &[("--format matrix-market", "1-2 2-3"), ("--format contacts", "1-5 / 2-3 2-5")]),
    ("a b c\nb c\nc\n", &[("--format adjacency-list", "a-b a-c b-c")]),
    ("a: b, c\nb: c\nc:\n", &[("--format adjacency-list", "a-b a-c b-c")]),
    ("1 2 4\n2 1 3\n3 2 4\n4 3 1\n", &[("--format adjacency-list", "1-2 1-4 2-3 3-4")]),
    ("t,i,j\n0,0,1\n0,1,-1\n5,0,-2\n", &[("--drop-node=-1,-2", "0-1")]),
    ("a b {'time': 2}\nb c {'time': 1}\n", &[("--time-column time", "b-c / a-b")]),
    ("0 a b 9\n5 b c 7\n", &[("--end-column 4", "a-b / a-b b-c / a-b")]),
];

#[test]
fn every_flag_that_is_offered_gives_the_network_that_it_promises() {
    let folder = Folder::new();
    for (text, offers) in OFFERS {
        folder.write("net", text);
        let mut said = folder.mc("inspect net").stderr;
        for (flags, rounds) in *offers {
            assert!(said.contains(flags), "no `{flags}` for\n{text}in\n{said}");
            assert_eq!(rounds_of(&folder.json(&format!("inspect net {flags}"), 0)), *rounds, "{text}{flags}");
            said = said.replacen(flags, "", 1);
        }
        assert!(!said.contains("--"), "a further flag is offered for\n{text}in\n{said}");
    }
}

#[test]
fn the_ways_out_of_a_split_network_work() {
    let folder = Folder::new();
    folder.write("net", "20 a b\n40 b c\n60 x y\n");
    folder.refuses("run --network net", &["need it too", "--topology any"]);
    for way in ["--window 100", "--merge-until-connected", "--model union --block 3"] {
        assert_eq!(
            folder.json(&format!("run --network net --largest-component {way}"), 0)["output"],
            3,
            "{way}"
        );
    }
    let ran = folder.mc("run --network net --topology any --max-estimate 2 --json");
    assert_eq!(serde_json::from_str::<Value>(&ran.stdout).unwrap()["n"], 5);
}

#[cfg(unix)]
#[test]
fn a_conversion_by_awk_can_be_pasted_into_a_shell() {
    let folder = Folder::new();
    for text in ["c a path\np edge 3 2\ne 1 2\ne 2 3\n", "% a path\n3 2\n2\n1 3\n2\n"] {
        folder.write("my net", text);
        let said = folder.mc("inspect 'my net'").stderr;
        let mut shell = std::process::Command::new("sh");
        assert!(
            shell
                .args(["-c", said.lines().last().unwrap()])
                .current_dir(folder.path(""))
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(rounds_of(&folder.json("inspect converted.edges", 0)), "1-2 2-3", "{text}");
    }
}

#[test]
fn a_flag_cannot_make_a_list_of_another_format() {
    let folder = Folder::new();
    let seen = folder.json("inspect @tests/data/cases/mtx-valued.mtx --format edges", 0);
    assert_eq!((&seen["format"], &seen["links"]), (&json!("matrix-market"), &json!(7)));
    assert_eq!(folder.json("inspect @tests/data/cases/bipartite --format edges", 0)["n"], 7);
    folder.refuses("inspect @tests/data/cases/one-trace.txt --format contacts", &["ONE", "without --format"]);
    folder.refuses("inspect @tests/data/cases/simulator.txt --time-column 3", &["apply to lists"]);
    folder.refuses("inspect @tests/data/cases/gml.gml --drop-node n7", &["no node is called `n7`"]);
}

#[test]
fn inspect_shows_a_network_that_run_would_refuse() {
    let folder = samples();
    let seen = folder.json("inspect --network contacts.tij --leader bob", 0);
    let expected = json!({
        "format": "contacts", "columns": { "source": ["2"], "target": ["3"], "time": ["1"] }, "n": 4, "leader": "bob",
        "rounds": 6, "connected": false, "connected_rounds": 0, "components": 1, "version": env!("CARGO_PKG_VERSION"),
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(field, value)| assert_eq!(&seen[field], value, "{field}"));
    let told = folder.mc("inspect contacts.tij").stdout;
    for part in ["a contact list", "time: 1", "4: ann, bob, cy, zoë", "ann-bob", "0 of 6 rounds", "--window"]
    {
        assert!(told.contains(part), "no `{part}` in\n{told}");
    }
    assert_eq!(folder.json("inspect contacts.tij --merge-until-connected", 0)["connected"], true);
    folder.refuses("inspect", &["no network is given"]);
    folder.refuses("inspect contacts.tij --network trees4.g6", &["cannot be used with"]);
}

#[test]
fn whole_numbers_and_format_versions_may_be_spelt_otherwise() {
    let folder = samples();
    folder.write("model.toml", "format = \"1\"\n");
    traced(&folder, "trees4.g6 --model model.toml", &[]);
    let text = folder.read("trace.json");
    let floating = text.replace("\"format\": 1", "\"format\": 1.0").replace("\"output\":4", "\"output\":4.0");
    assert_eq!(floating.len(), text.len() + 4);
    folder.write("floating.json", floating.replace(",3]", ",3.0]"));
    assert_eq!(folder.mc("replay floating.json").code, 0);
    folder.write("model.toml", "format = \"9\"\n");
    folder.refuses("run --network trees4.g6 --model model.toml", &["it has format \"9\""]);
}
