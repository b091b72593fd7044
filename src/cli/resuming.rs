//! A checkpoint holds its model and its graphs, so their files may move or change before it is resumed.

use std::path::Path;

use anyhow::{Result, ensure};

use super::console::warn;
use crate::checkpoint::Store;

/// Whoever names an edited file expects a verdict on the edit, unless `--job` asks for the job as it was.
pub fn ensure_unchanged(
    flag: &str,
    file: &Path,
    is_same: impl FnOnce() -> bool,
    job: Option<u64>,
) -> Result<()> {
    if file.is_file() && !is_same() {
        let change = format!("--{flag} {} has changed since the job began", file.display());
        ensure!(job.is_some(), "cannot resume: {change}; leave the flag out to go on with it as it was");
        warn("warning", &format!("{change}; going on with it as it was"));
    }
    Ok(())
}

/// For a resume command, after a space: the job's number, if the flags name files and so may not identify it.
pub fn job_flag(store: &Store) -> String {
    let names_file = |(flag, value): &(String, String)| match flag.as_str() {
        "model" => !value.split('+').all(|part| crate::model::built_in().any(|(name, _)| name == part)),
        flag => flag == "graphs",
    };
    if store.settings().0.iter().any(names_file) {
        format!(" --job {}", store.number())
    } else {
        String::new()
    }
}
