//! Runs the real binary in a scratch folder.
#![allow(dead_code, reason = "each test program uses its own part of this")]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

/// A file of this repository.
pub fn project_file(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `mc` with these arguments, split as a shell would. `@` at the start of one stands for the repository.
    pub fn command(&self, arguments: &str) -> Command {
        let expand = |word: String| word.strip_prefix("@").map(project_file).unwrap_or(word);
        let mut command = Command::new(env!("CARGO_BIN_EXE_mc"));
        command.args(shlex::split(arguments).unwrap().into_iter().map(expand)).current_dir(self.0.path());
        command
    }

    pub fn mc(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs with `--json`, and insists on this exit code.
    #[track_caller]
    pub fn json(&self, arguments: &str, code: i32) -> Value {
        let ran = self.mc(&format!("{arguments} --json"));
        assert_eq!(ran.code, code, "mc {arguments}\n{}{}", ran.stdout, ran.stderr);
        serde_json::from_str(&ran.stdout).unwrap()
    }

    /// Insists on exit code 2, and on a message with all these parts.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, parts: &[&str]) {
        let ran = self.mc(arguments);
        assert_eq!(ran.code, 2, "mc {arguments}\n{}{}", ran.stdout, ran.stderr);
        for part in parts {
            assert!(ran.stderr.contains(part), "mc {arguments}: no `{part}` in\n{}", ran.stderr);
        }
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}
