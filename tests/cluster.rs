//! Checks and searches that are shared among processes on loopback.
#![cfg(feature = "cluster")]

mod common;
#[path = "cluster/group.rs"]
mod group;

use std::process::Command;

use common::Folder;
use group::{Group, Process};
use serde_json::Value;

/// Long enough to be struck in the middle.
const LONG_CHECK: &str = "check --n 4 --levels 4";
/// The signal, its victim, and what the survivor says of it.
const BLOWS: [(&str, usize, &str); 4] =
    [("KILL", 0, "closed"), ("KILL", 1, "closed"), ("STOP", 0, "silent"), ("STOP", 1, "silent")];

/// All of a check's report that does not depend on the machines, and its trace byte for byte.
fn result(folder: &Folder, report: &Value) -> (Value, String) {
    let mut report = report.clone();
    for field in ["cluster", "threads", "seconds", "peak_memory_bytes"] {
        report.as_object_mut().unwrap().remove(field);
    }
    let trace = folder.read(report["trace"].as_str().unwrap());
    (report, trace)
}

fn alone(arguments: &str, code: i32) -> (Value, String) {
    let folder = Folder::new();
    result(&folder, &folder.json(arguments, code))
}

#[track_caller]
fn assert_says(text: &Value, part: &str) {
    assert!(text.as_str().is_some_and(|text| text.contains(part)), "no `{part}` in {text}");
}

/// These cases spend their time waiting, so they do it together.
fn side_by_side<T: Send>(cases: impl IntoIterator<Item = T>, test: impl Fn(T) + Sync) {
    std::thread::scope(|scope| {
        let test = &test;
        cases.into_iter().for_each(|case| _ = scope.spawn(move || test(case)));
    });
}

/// Strikes one of two processes once `is_busy` holds for a line of process 1. Returns a report for each
/// with the command that resumes it: the victim takes the survivor's, with its own number.
fn strike(
    group: &Group,
    arguments: &str,
    (signal, victim, failure): (&str, usize, &str),
    is_busy: fn(&str) -> bool,
) -> [Value; 2] {
    let arguments = format!("{arguments} --peer-timeout 8s");
    let mut processes =
        vec![group.start(0, &arguments), group.start(1, &format!("{arguments} --progress 10ms"))];
    processes[1].await_line(is_busy);
    processes[victim].signal(signal);
    let report = processes.remove(1 - victim).end(3);
    assert_says(&report["cluster"]["failure"], &format!("process {victim} at 127.0.0.1"));
    assert_says(&report["cluster"]["failure"], failure);
    [0, 1].map(|process| renumbered(&report, process))
}

fn renumbered(report: &Value, process: usize) -> Value {
    let own = format!("--process {}", report["cluster"]["process"]);
    let command = report["resume"].as_str().unwrap().replace(&own, &format!("--process {process}"));
    serde_json::json!({ "resume": command })
}

#[test]
fn a_shared_check_gives_the_result_of_one_process() {
    let cases = [
        ("check --n 3", 0),
        ("check --n 3 --levels 2 --model as-printed", 1),
        ("check --n 3 --model broken-no-counting-wait", 1),
        ("check --n 3 --levels 2 --model inputs --inputs 0,1", 0),
    ];
    side_by_side(cases, |(arguments, code)| {
        let group = Group::new(3);
        let [lead, helpers @ ..] = group.run::<3>(arguments, code);
        assert_eq!(result(&group.folder, &lead), alone(arguments, code), "{arguments}");
        assert!(code == 1 || helpers.iter().all(|helper| helper["states"].as_u64() > Some(0)));
    });
}

#[test]
fn a_check_that_loses_a_process_resumes_to_the_same_result() {
    let unbroken = alone(LONG_CHECK, 0);
    side_by_side(BLOWS, |blow| {
        let group = Group::new(2);
        let reports = strike(&group, LONG_CHECK, blow, |line| !line.ends_with(": 0 states"));
        let [lead, _] = reports.map(|report| group.resume(&report, "")).map(|process| process.end(0));
        assert_eq!(result(&group.folder, &lead), unbroken, "{blow:?}");
    });
}

#[test]
fn a_search_that_loses_a_process_resumes_to_the_worst_case() {
    side_by_side(BLOWS, |blow| {
        let group = Group::new(2);
        let reports = strike(&group, "search --n 3 --time 1h", blow, |line| line.contains("best"));
        let resumed = reports.map(|report| group.resume(&report, "--evaluations 3000"));
        for report in resumed.map(|process| process.end(0)) {
            assert_eq!(report["worst_rounds"], 243, "{blow:?}");
            assert!(report["evaluations"].as_u64() >= Some(3000));
        }
    });
}

#[test]
fn a_missing_process_leaves_the_job_incomplete_until_it_comes() {
    let commands = ["check --n 3", "search --n 3 --evaluations 2000"];
    side_by_side(
        commands.into_iter().flat_map(|command| [(command, 0), (command, 1)]),
        |(command, present)| {
            let group = Group::new(2);
            let mut report = group.start(present, &format!("{command} --peer-timeout 1s")).end(3);
            assert_says(&report["cluster"]["failure"], "connected within 1s");
            if present == 1 {
                assert_says(&report["cluster"]["failure"], "to reach process 0 at 127.0.0.1");
                assert_says(&report["cluster"]["failure"], "refused");
            }
            report["resume"] = report["resume"].as_str().unwrap().replace("timeout 1s", "timeout 1m").into();
            // A process 0 that never ran has nothing to resume.
            let lead = if present == 0 { group.resume(&report, "") } else { group.start(0, command) };
            let helper = group.resume(&renumbered(&report, 1), "");
            assert_eq!(lead.end(0)["worst_rounds"], 243);
            helper.end(0);
        },
    );
}

#[test]
fn a_search_whose_time_ends_while_a_process_is_missing_is_incomplete() {
    let group = Group::new(2);
    group.folder.json("search --n 3 --evaluations 10", 0);
    assert_eq!(group.start(0, "search --resume --time 100ms").end(3)["reason"], "peer");
}

#[test]
fn the_time_of_process_0_and_an_interrupt_anywhere_end_all() {
    let group = Group::new(2);
    let (lead, mut helper) =
        (group.start(0, "search --n 3 --time 1h"), group.start(1, "search --n 3 --time 1ms --progress 10ms"));
    helper.await_line(|line| line.contains("best"));
    helper.signal("TERM");
    assert_eq!(helper.end(3)["reason"], "interrupt");
    assert_says(&lead.end(3)["cluster"]["failure"], "interrupted");
    for report in group.run::<2>("search --resume --time 8s", 0) {
        assert_eq!(report["reason"], "time");
    }
}

#[test]
fn process_0_reports_the_best_run_of_all() {
    let (group, search) = (Group::new(2), "search --n 4 --levels 3 --seed 1");
    let first = Folder::new().json(&format!("{search} --evaluations 1"), 0);
    let better = group.folder.json(&format!("{search} --evaluations 500 --out mc-out/process-1"), 0);
    assert!(better["worst_rounds"].as_u64() > first["worst_rounds"].as_u64());
    let search = format!("{search} --evaluations 1");
    let (lead, helper) = (group.start(0, &search), group.start(1, &format!("{search} --resume")));
    let (lead, _) = (lead.end(0), helper.end(0));
    assert_eq!(lead["worst_rounds"], better["worst_rounds"]);
    assert_eq!(lead["cluster"]["evaluations"], serde_json::json!([1, 500]));
    let replayed = group.folder.json(&format!("replay {}", lead["trace"]), 0);
    assert_eq!(replayed["rounds"], better["worst_rounds"]);
}

#[test]
fn processes_search_differently() {
    let group = Group::new(2);
    let search = "search --n 5 --strategy random --evaluations 1 --seed";
    let is_better_shared = |seed| {
        let [lead, _] = group.run(&format!("{search} {seed}"), 0);
        let single = Folder::new().json(&format!("{search} {seed}"), 0);
        lead["worst_rounds"].as_u64() > single["worst_rounds"].as_u64()
    };
    assert!((0..20).any(is_better_shared));
}

#[test]
fn a_violation_that_one_process_finds_is_saved_by_all() {
    let search = |seed| format!("search --n 4 --model as-printed --objective violation --seed {seed}");
    let starts_clean = |search: &String| Folder::new().mc(&format!("{search} --evaluations 1")).code == 0;
    let (group, search) = (Group::new(2), (0..100).map(search).find(starts_clean).unwrap());
    let found = group.folder.json(&format!("{search} --out mc-out/process-1"), 1);
    let search = format!("{search} --evaluations 1");
    let processes = [group.start(0, &search), group.start(1, &format!("{search} --resume"))];
    for report in processes.map(|process| process.end(1)) {
        assert_eq!(report["violations"], found["violations"]);
        assert_eq!(group.folder.json(&format!("replay {}", report["trace"]), 0)["verdict"], "violation");
    }
    Group::new(3).run::<3>("search --n 6 --model as-printed --objective violation --time 1h", 1);
}

#[test]
fn different_settings_refuse_to_start() {
    let cases = [
        ("check --n 3", "check --n 3 --levels 2", "--levels"),
        ("check --n 3", "search --n 3", "the command"),
        ("search --n 3", "search --n 3 --model repaired", "--model"),
        ("search --n 3", "search --n 3 --evaluations 5", "--evaluations"),
    ];
    side_by_side(cases, |(first, second, difference)| {
        let group = Group::new(2);
        for process in [group.start(0, first), group.start(1, second)] {
            assert_says(&process.end(2)["error"], difference);
        }
    });
}

#[test]
fn different_builds_refuse_to_start() {
    let group = Group::new(2);
    // A file that this program had open for writing might be inherited by a child, and be too busy to run.
    let mut copy = Command::new("sh");
    copy.args(["-c", r#"cp "$0" "$1" && echo >> "$1""#, env!("CARGO_BIN_EXE_mc")]);
    assert!(copy.arg(group.folder.path("other")).status().unwrap().success());
    let mut other = Command::new(group.folder.path("other"));
    other
        .args("check --n 3 --hostfile hosts --process 1 --json".split(' '))
        .current_dir(group.folder.path(""));
    for process in [group.start(0, "check --n 3"), Process::spawn(other)] {
        assert_says(&process.end(2)["error"], "the build of mc");
    }
}

#[test]
fn a_process_beyond_the_host_file_is_named_as_the_cause() {
    let group = Group::new(3);
    group.folder.write("short", group.folder.read("hosts").lines().take(2).collect::<Vec<_>>().join("\n"));
    let lead = Process::spawn(group.folder.command("check --n 3 --hostfile short --process 0 --json"));
    let _stranger = group.start(2, "check --n 3");
    assert_says(&lead.end(3)["cluster"]["failure"], "does not fit its host file");
}

#[test]
fn a_bad_host_file_is_refused() {
    let (folder, taken) = (Folder::new(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let address = taken.local_addr().unwrap();
    for (hosts, process, cause) in [
        ("# none".to_owned(), 0, "lists no process"),
        ("127.0.0.1".to_owned(), 0, "host:port"),
        (format!("{address}\n{address}"), 0, "twice"),
        (address.to_string(), 1, "only processes 0 to 0"),
        (address.to_string(), 0, "cannot listen"),
    ] {
        folder.write("hosts", hosts);
        folder.refuses(&format!("check --n 3 --hostfile hosts --process {process}"), &[cause]);
    }
}
