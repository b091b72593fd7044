//! Whatever `mc` answers or exports names the release that made it.

mod common;

use common::Folder;
use serde_json::Value;

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[test]
fn every_json_answer_has_the_version() {
    let folder = Folder::new();
    for (command, code) in [
        ("check --n 2", 0),
        ("search --n 2 --evaluations 1", 0),
        ("run --n 2 --adversary path", 0),
        ("replay @tests/data/formats/trace-1.json", 0),
        ("shrink @tests/data/formats/trace-1.json --out small.json", 0),
        ("models", 0),
        ("models paper", 0),
        ("completions bash", 0),
        ("replay missing.json", 2),
        ("check --no-such-flag", 2),
    ] {
        assert_eq!(folder.json(command, code)["version"], VERSION, "{command}");
    }
}

#[test]
fn every_trace_and_export_has_the_version() {
    let folder = Folder::new();
    folder.json("run --n 2 --adversary path --save a.json", 0);
    folder.json("replay a.json --html a.html --itf a.itf.json --csv a.csv --graph a.svg --vht a.dot", 0);
    folder.json("replay a.json --graph b.dot --vht b.svg", 0);
    folder.json("search --n 2..3 --evaluations 1 --out .", 0);
    let object = |name| serde_json::from_str::<Value>(&folder.read(name)).unwrap();
    assert_eq!([&object("a.json")["version"], &object("a.itf.json")["#meta"]["version"]], [VERSION; 2]);
    for name in ["a.html", "a.svg", "a.dot", "b.svg", "b.dot", "search-1-sweep.svg"] {
        assert!(folder.read(name).contains(&format!("mc version {VERSION}")), "{name}");
    }
    for name in ["a.csv", "search-1-sweep.csv"] {
        let mut table = csv::Reader::from_path(folder.path(name)).unwrap();
        assert_eq!(table.headers().unwrap().iter().next_back(), Some("version"));
        assert_eq!(table.records().next().unwrap().unwrap().iter().next_back(), Some(VERSION));
    }
}
