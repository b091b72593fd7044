//! The fast engine. docs/engines.md describes it, and argues why each reduction is sound.
//!
//! Runs are cut where the leader finishes a level or performs a reset. `expand` explores each class of
//! such points once, `walk` strings the classes together, and `concretise` turns a walk back into graphs.

mod abstraction;
mod batch;
mod choices;
mod classes;
mod concretise;
mod deepening;
mod expand;
mod extremes;
mod frontier;
mod history;
mod members;
mod space;
mod stepper;
mod visit;
mod walk;

use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::job::{Conclusion, Findings, Job};
use super::reduction::Reduction;
pub use batch::{Crew, expand_in_turn};
pub use deepening::Deepening as Snapshot;
use deepening::Turn;
pub use expand::Expansion;
pub use space::{Mode, Space};

const BUG: &str = "the fast engine could not retrace a run; this is a bug in mc, and there is no verdict";
/// However large the state grows, saving it takes at most one part in this many of the time.
const WORK_PER_SAVE: u32 = 20;

/// How a check is saved and resumed.
pub struct Checkpoints<'a> {
    pub resumed: Option<Snapshot>,
    pub interval: Duration,
    /// Called at the interval, and when the check is cut short.
    pub save: &'a mut (dyn FnMut(&Snapshot) + Send),
}

pub(super) fn check(job: &Job, checkpoints: Checkpoints) -> Result<Findings> {
    let best = if job.reductions.contains(Reduction::LayeredClasses) { Mode::Layered } else { Mode::Flat };
    check_in(job, checkpoints.resumed.as_ref().map_or(best, |snapshot| snapshot.mode), checkpoints)
}

fn check_in(job: &Job, mode: Mode, mut checkpoints: Checkpoints) -> Result<Findings> {
    let space = Space::new(job, mode);
    let is_new = checkpoints.resumed.is_none();
    let mut state = checkpoints.resumed.take().or_else(|| Snapshot::new(&space)).context(BUG)?;
    // If this process is killed, its crew prints the command that resumes, so there must be a checkpoint.
    if is_new && job.crew.is_some() {
        (checkpoints.save)(&state);
    }
    let mut pause = Instant::now() + checkpoints.interval;
    loop {
        match state.advance(&space, pause) {
            Turn::Unfinished => {}
            Turn::Concluded(findings) => return Ok(findings),
            Turn::Unsupported => break,
        }
        if let Err(stop) = job.budget.check() {
            let findings = state.cut_short(&space, stop);
            if job.needs_earliest || matches!(findings.conclusion, Conclusion::CutShort(_)) {
                (checkpoints.save)(&state);
            }
            return Ok(findings);
        }
        let now = Instant::now();
        if now >= pause {
            (checkpoints.save)(&state);
            pause = Instant::now() + checkpoints.interval.max(WORK_PER_SAVE * now.elapsed());
        }
    }
    drop(state);
    anyhow::ensure!(mode == Mode::Layered, BUG);
    check_in(job, Mode::Flat, checkpoints)
}
