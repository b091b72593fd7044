//! `mc check --n any`, and `--engine crowd`.

use std::path::Path;

use anyhow::Result;

use crate::api::Control;
use crate::api::every_n::{EveryN, check_every_n};
use crate::cli::{Console, Exit};
use crate::memory::peak_memory;
use crate::report::every_n::EveryNReport;

pub fn execute(question: &EveryN, control: Control, out: &Path, console: &mut Console) -> Result<Exit> {
    let answer = check_every_n(question, &control).map_err(|error| error.0)?;
    // That ends the display of progress.
    drop(control);
    let saved = answer.save(out);
    let path = saved.as_ref().ok().and_then(Option::as_deref);
    let report = EveryNReport { answer: &answer, saved: path, peak_memory: peak_memory() };
    let text = report.text()?;
    console.report(|| text, || report.json());
    saved.map(|_| answer.verdict().into())
}
