//! `mc search` overnight: repeatable, and safe from kills, damage, a full disk and other searches.

mod common;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::Duration;

use common::{Folder, Ran};
use rand::{RngExt, SeedableRng};
use serde_json::Value;

const CHECKPOINT: &str = "mc-out/search-1.checkpoint";

/// The evaluations, and the trace byte for byte.
fn result(folder: &Folder, found: &Value) -> (Value, String) {
    (found["evaluations"].clone(), folder.read(found["trace"].as_str().unwrap()))
}

fn unbroken(flags: &str) -> (Value, String) {
    let folder = Folder::new();
    result(&folder, &folder.json(&format!("search {flags} --threads 1"), 0))
}

/// Returns once the search has logged an evaluation.
fn start(folder: &Folder, flags: &str) -> Child {
    let mut command = folder.command(&format!("search {flags} --progress 5ms"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.take().unwrap()).lines().find(|line| line.as_ref().unwrap().contains("best"));
    child
}

fn kill(mut child: Child) {
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn neither_threads_nor_pauses_change_the_result() {
    for choice in ["--strategy genetic", "--strategy greedy", "--strategy random", "--objective violation"] {
        let (folder, flags) = (Folder::new(), format!("--n 5 --levels 3 --seed 7 {choice}"));
        folder.json(&format!("search {flags} --evaluations 45 --threads 3"), 0);
        let resumed = folder.json("search --resume --evaluations 200 --threads 2", 0);
        assert_eq!(result(&folder, &resumed), unbroken(&format!("{flags} --evaluations 200")), "{choice}");
    }
}

#[test]
fn a_search_killed_at_random_moments_ends_as_an_unbroken_one() {
    let (folder, flags) = (Folder::new(), "--n 6 --levels 4 --seed 3 --evaluations 2000");
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for invocation in 0..6 {
        let child =
            start(&folder, &format!("--threads 1 {}", if invocation == 0 { flags } else { "--resume" }));
        std::thread::sleep(Duration::from_millis(rng.random_range(0..300)));
        kill(child);
    }
    assert_eq!(result(&folder, &folder.json(&format!("search {flags} --resume"), 0)), unbroken(flags));
}

#[cfg(unix)]
#[test]
fn a_signal_saves_and_prints_the_command_that_resumes() {
    for signal in ["INT", "TERM"] {
        let folder = Folder::new();
        let child = start(&folder, "--n 4 --time 1h --out 'a folder'");
        let script = format!("kill -{signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &script]).status().unwrap().success());
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!(ran.code, 3, "{}", ran.stdout);
        let command = ran.stdout.lines().find_map(|line| line.strip_prefix("Resume")).unwrap();
        let resumed = folder.json(&format!("{} --evaluations 1", command.replacen("mc ", "", 1)), 0);
        assert!(resumed["evaluations"].as_u64() >= Some(32));
        folder.json("replay 'a folder'", 0);
    }
}

#[test]
fn a_damaged_checkpoint_falls_back_and_loses_no_record() {
    let (folder, flags) = (Folder::new(), "--n 5 --seed 2 --evaluations 100");
    let expected = result(&folder, &folder.json(&format!("search {flags}"), 0));
    folder.write(CHECKPOINT, "damaged");
    let ran = folder.mc("search --resume --evaluations 1 --json");
    assert!(ran.stderr.contains("warning") && ran.stderr.contains("damaged"), "{}", ran.stderr);
    assert_eq!(result(&folder, &serde_json::from_str(&ran.stdout).unwrap()).1, expected.1);
    assert_eq!(result(&folder, &folder.json(&format!("search {flags} --resume"), 0)), expected);
    folder.write(CHECKPOINT, "");
    folder.write(&format!("{CHECKPOINT}.previous"), "");
    folder.refuses("search --resume", &[CHECKPOINT, "damaged"]);
}

#[test]
fn a_conflicting_flag_is_refused_by_name() {
    let folder = Folder::new();
    folder.write("mine.toml", "format = 1\n");
    folder.json("search --n 4 --seed 1 --model mine.toml --evaluations 5", 0);
    for flag in [
        "--n 5",
        "--seed 2",
        "--levels 3",
        "--model paper",
        "--strategy greedy",
        "--objective level",
        "--block 2",
    ] {
        folder.refuses(&format!("search --resume {flag}"), &[&flag.replace(' ', " is ")]);
    }
    folder.json("search --resume --strategy genetic --model mine.toml", 0);
    folder.write("mine.toml", "format = 1\nextends = 'repaired'\n");
    folder.refuses("search --resume --model mine.toml", &["--model mine.toml has changed"]);
}

#[test]
fn a_second_search_leaves_the_first_alone() {
    let folder = Folder::new();
    let first = start(&folder, "--n 4 --seed 1 --time 1h --threads 1");
    let (refused, second) =
        (folder.mc("search --resume --evaluations 1"), folder.mc("search --n 4 --seed 2 --evaluations 5"));
    kill(first);
    assert!(refused.code == 2 && refused.stderr.contains("still running"), "{}", refused.stderr);
    assert!(second.stdout.contains("search-2-n4-best.json"), "{}", second.stdout);
    let resumed = folder.json("search --resume --seed 1 --evaluations 1", 0);
    assert_eq!(resumed["trace"], "mc-out/search-1-n4-best.json");
}

/// A limit on the size of files makes writes fail part way, as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_loses_nothing_already_saved() {
    let (folder, flags) = (Folder::new(), "--n 5 --seed 1");
    folder.json(&format!("search {flags} --evaluations 3"), 0);
    let files = || {
        let paths = fs::read_dir(folder.path("mc-out")).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (fs::read(&path).unwrap(), path)).collect::<std::collections::BTreeSet<_>>()
    };
    let before = files();
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" search --resume --evaluations 200";
    let mut shell = std::process::Command::new("sh");
    let ran = Ran::from(
        shell.args(["-c", script, env!("CARGO_BIN_EXE_mc")]).current_dir(folder.path("")).output().unwrap(),
    );
    assert!(ran.code == 2 && ran.stderr.contains("cannot write"), "{}", ran.stderr);
    assert_eq!(files(), before);
    let resumed = folder.json("search --resume --evaluations 200", 0);
    assert_eq!(result(&folder, &resumed), unbroken(&format!("{flags} --evaluations 200")));
}
