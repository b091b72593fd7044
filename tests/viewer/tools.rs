//! Finds the programs that some tests need.

use std::io::Write;
use std::path::PathBuf;

/// The first of these programs on the `PATH`.
pub fn find(programs: &[&str]) -> Option<PathBuf> {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let mut paths = programs.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    paths.find(|path| path.is_file())
}

/// Says that a test is skipped for want of `tool`, or fails if `MC_REQUIRE_TOOLS` is set.
pub fn skip(tool: &str) {
    assert!(std::env::var_os("MC_REQUIRE_TOOLS").is_none(), "MC_REQUIRE_TOOLS is set, but {tool} is missing");
    // Written directly, because the test harness hides what `eprintln!` prints.
    std::io::stderr().write_all(format!("SKIPPED: a test that needs {tool}\n").as_bytes()).unwrap();
}
