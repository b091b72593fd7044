//! Long jobs outlive a logout, a suspension, a tight limit on memory, and the loss of their files.
#![cfg(target_os = "linux")]

mod common;

use std::fs;
use std::io::{BufRead, BufReader, Lines};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::time::{Duration, Instant};

use common::{Folder, Ran, project_file};
use serde_json::Value;

/// A shell that runs `script`, in which `$MC` is the program.
fn shell(folder: &Folder, script: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", script]).env("MC", env!("CARGO_BIN_EXE_mc")).current_dir(folder.path(""));
    shell
}

/// It is killed if a test fails.
struct Job {
    child: Child,
    log: Lines<BufReader<ChildStderr>>,
}

impl Job {
    /// Returns once the job has shown progress.
    fn start(folder: &Folder, prefix: &str, arguments: &str) -> Self {
        let script = format!("exec {prefix} \"$MC\" {arguments} --threads 1 --progress 20ms --json");
        let mut child = shell(folder, &script)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut job = Self { log: BufReader::new(child.stderr.take().unwrap()).lines(), child };
        job.log.next().unwrap().unwrap();
        job
    }

    fn signal(&self, signal: &str) {
        let script = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    fn end(mut self) -> Value {
        self.log.by_ref().for_each(drop);
        serde_json::from_reader(self.child.stdout.take().unwrap()).unwrap()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn resume_command(report: &Value) -> &str {
    report["resume"].as_str().unwrap().strip_prefix("mc ").unwrap()
}

#[test]
fn a_hangup_stops_a_job_unless_it_is_ignored() {
    for (prefix, time, reason) in [("nohup", "1s", "time"), ("env --default-signal=HUP", "1m", "interrupt")] {
        let folder = Folder::new();
        let job = Job::start(&folder, prefix, &format!("search --n 4 --time {time}"));
        job.signal("HUP");
        assert_eq!(job.end()["reason"], reason);
    }
}

#[test]
fn a_suspension_is_not_counted() {
    let (folder, started, pause) = (Folder::new(), Instant::now(), Duration::from_secs(2));
    let job = Job::start(&folder, "", "search --n 4 --time 1m");
    job.signal("STOP");
    std::thread::sleep(pause);
    job.signal("CONT");
    job.signal("INT");
    let counted = Duration::from_secs_f64(job.end()["seconds"].as_f64().unwrap());
    // A slow machine only widens the gap.
    assert!(counted + pause / 2 < started.elapsed(), "{counted:?}");
}

#[test]
fn a_search_writes_its_deleted_folder_again() {
    let folder = Folder::new();
    folder.json("search --n 2..3 --seed 1 --evaluations 500", 0);
    let job = Job::start(&folder, "", "search --resume --time 1m");
    job.signal("STOP");
    fs::rename(folder.path("mc-out"), folder.path("gone")).unwrap();
    job.signal("CONT");
    job.signal("INT");
    let found = job.end();
    for size in found["sweep"]["sizes"].as_array().unwrap() {
        assert_eq!(folder.json(&format!("replay {}", size["trace"]), 0)["rounds"], size["worst_rounds"]);
    }
    let resumed = folder.json(&format!("{} --evaluations 1", resume_command(&found)), 0);
    assert_eq!(resumed["evaluations"], found["evaluations"]);
}

#[test]
fn a_check_resumes_after_its_files_have_moved_or_changed() {
    let question = "check --n 4 --levels 3 --model mine.toml --graphs some.g6";
    let begun = || {
        let folder = Folder::new();
        folder.write("mine.toml", "format = 1\n");
        folder.write("some.g6", "C~\nCF\nCU\n");
        let stopped = folder.json(&format!("{question} --memory 1"), 3);
        (folder, stopped)
    };
    let result =
        |report: Value| ["worst_rounds", "states", "family", "departures"].map(|field| report[field].clone());
    let unbroken = result(begun().0.json(question, 0));

    let (folder, _) = begun();
    ["mine.toml", "some.g6"].iter().for_each(|file| fs::remove_file(folder.path(file)).unwrap());
    assert_eq!(result(folder.json(&format!("{question} --resume"), 0)), unbroken);

    let (folder, stopped) = begun();
    folder.write("some.g6", "C~\n");
    folder.refuses(&format!("{question} --resume"), &["--graphs some.g6 has changed"]);
    folder.write("mine.toml", "format = 1\nextends = 'as-printed'\n");
    folder.refuses(&format!("{question} --resume"), &["--model mine.toml has changed"]);
    // A later check with the same flags is not the one that the command means.
    folder.write("mine.toml", "format = 1\nextends = 'repaired'\n");
    folder.write("some.g6", "CF\nCU\n");
    folder.json(&format!("{question} --memory 1"), 3);
    assert_eq!(result(folder.json(resume_command(&stopped), 0)), unbroken);
}

#[test]
fn a_search_resumes_after_its_model_has_moved_or_changed() {
    let folder = Folder::new();
    folder.write("mine.toml", "format = 1\nextends = 'union'\n");
    let found = folder.json("search --n 3 --model mine.toml --block 2 --evaluations 5", 0);
    folder.json("search --resume --model mine.toml", 0);
    folder.write("mine.toml", "no longer a model");
    assert!(folder.mc(resume_command(&found)).stderr.contains("going on with it as it was"));
    fs::remove_file(folder.path("mine.toml")).unwrap();
    assert_eq!(folder.json(resume_command(&found), 0)["worst_rounds"], found["worst_rounds"]);
}

#[test]
fn under_a_ulimit_a_check_ends_with_a_checkpoint() {
    for (limit, threads) in [("-v 400000", 2), ("-v 400000", 16), ("-d 200000", 2)] {
        let folder = Folder::new();
        let script =
            format!("ulimit {limit}; exec \"$MC\" check --n 5 --levels 5 --threads {threads} --json");
        let ran = Ran::from(shell(&folder, &script).output().unwrap());
        assert!(ran.code == 3 && ran.stdout.contains("memory limit"), "{limit}: {}", ran.stderr);
        folder
            .json(&format!("{} --time 1ms", resume_command(&serde_json::from_str(&ran.stdout).unwrap())), 3);
    }
}

#[test]
fn only_a_terminal_that_understands_them_gets_escape_codes() {
    for (terminal, has_codes) in [("dumb", false), ("xterm", true)] {
        let script = "script -qec '\"$MC\" search --n 4 --time 500ms --threads 1 --progress 20ms' /dev/null";
        let ran = Ran::from(shell(&Folder::new(), script).env("TERM", terminal).output().unwrap());
        assert!(ran.stdout.contains("[0s] n = 4"), "{}{}", ran.stdout, ran.stderr);
        assert_eq!(ran.stdout.contains('\x1b'), has_codes, "{terminal}");
    }
}

#[test]
fn a_requeued_slurm_job_resumes_its_search() {
    let (folder, manual) = (Folder::new(), fs::read_to_string(project_file("docs/cluster.md")).unwrap());
    let script = manual.split("```").find(|block| block.contains("#SBATCH")).unwrap();
    assert!(script.contains("--mem="));
    folder.write("job.sh", script.strip_prefix("sh\n").unwrap());
    for (name, body) in [
        ("scontrol", "echo alpha"),
        ("srun", "while [ \"$1\" != sh ]; do shift; done; exec \"$@\""),
        // The same search, but small and on one machine.
        (
            "mc",
            r#"exec "$MC" $(echo "$@" | sed -E 's/--n 32/--n 3 --evaluations 5/; s/--(hostfile|process) [^ ]+//g')"#,
        ),
    ] {
        folder.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    for _ in 0..2 {
        let ran =
            Ran::from(shell(&folder, "PATH=$PWD:$PATH SLURM_PROCID=0 bash job.sh night").output().unwrap());
        assert!(ran.stdout.contains("night/search-1-n3-best.json"), "{}{}", ran.stdout, ran.stderr);
    }
}
