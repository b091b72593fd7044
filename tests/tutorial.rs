//! The commands of docs/tutorial.md give the answers that it shows.
#![cfg(unix)]

mod common;

use std::path::Path;
use std::process::Command;

use common::{Folder, Ran};

#[test]
fn each_command_prints_the_lines_shown_in_their_order() {
    let (folder, page) = (Folder::new(), include_str!("../docs/tutorial.md"));
    let binaries = Path::new(env!("CARGO_BIN_EXE_mc")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(steps.len() >= 10);
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let mut shell = Command::new("sh");
        let ran: Ran = shell
            .args(["-c", command])
            .env("PATH", &path)
            .current_dir(folder.path(""))
            .output()
            .unwrap()
            .into();
        assert!(ran.code <= 1, "{command}\n{}", ran.stderr);
        let mut printed = ran.stdout.lines();
        for line in shown.lines() {
            assert!(
                printed.any(|printed| printed.starts_with(line)),
                "{command}: no `{line}` in\n{}",
                ran.stdout
            );
        }
    }
    assert!(folder.path("run.html").exists());
}
