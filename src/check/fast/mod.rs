//! The fast engine. docs/engines.md describes it, and argues why each reduction is sound.
//!
//! Runs are cut where the leader finishes a level or performs a reset. `expand` explores each class of
//! such points once, `walk` strings the classes together, and `concretise` turns a walk back into graphs.

mod abstraction;
mod choices;
mod classes;
mod concretise;
mod deepening;
mod expand;
mod extremes;
mod history;
mod space;
mod stepper;
mod walk;

use anyhow::{Context, Result};

use super::job::{Findings, Job};
use deepening::Deepening;
use space::{Mode, Space};

pub(super) fn check(job: &Job) -> Result<Findings> {
    check_in(job, abstraction::best_mode(&job.setup))
}

#[cfg(test)]
pub(super) fn check_flat(job: &Job) -> Result<Findings> {
    check_in(job, Mode::Flat)
}

fn check_in(job: &Job, mode: Mode) -> Result<Findings> {
    let space = Space::new(job, mode);
    match Deepening::new(&space).and_then(|deepening| deepening.finish(&space)) {
        None if mode == Mode::Layered => check_in(job, Mode::Flat),
        findings => findings
            .context("the fast engine could not retrace a run; this is a bug in mc, and there is no verdict"),
    }
}
