//! The fast engine. docs/engines.md describes it, and argues why each reduction is sound.
//!
//! Runs are cut where the leader finishes a level or performs a reset. `expand` explores each class of
//! such points once, `walk` strings the classes together, and `concretise` turns a walk back into graphs.

mod abstraction;
mod batch;
mod choices;
mod classes;
mod classify;
mod concretise;
mod deepening;
mod expand;
mod extremes;
mod frontier;
mod futile;
mod history;
mod journals;
mod members;
mod part;
mod routes;
mod shape;
mod space;
mod stepper;
mod summary;
mod visit;
mod walk;
mod witness;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::job::{Conclusion, Covered, Findings, Job};
pub use batch::{Workers, expand_in_turn};
pub use classes::Classes;
use deepening::{Cursor, Deepening, Turn};
pub use expand::{Exit, Expansion, Growth};
pub use extremes::Extremes;
pub use part::Part;
use routes::RouteTable;
pub use shape::Shape;
pub use space::{Mode, Space};

const BUG: &str = "the fast engine could not retrace a run; this is a bug in mc, and there is no verdict";
/// However large the state grows, saving it takes at most one part in this many of the time.
const WORK_PER_SAVE: u32 = 20;

/// The whole state of a check.
pub struct Snapshot {
    pub mode: Mode,
    pub classes: Classes,
    pub covered: Vec<Covered>,
    /// Without it the walks start again, over the classes that are there.
    pub cursor: Option<Cursor>,
}

impl Snapshot {
    pub fn new(mode: Mode, covered: Vec<Covered>) -> Self {
        Self { mode, classes: Classes::default(), covered, cursor: None }
    }
}

/// How a check is saved and resumed.
pub struct Checkpoints<'a> {
    pub resumed: Option<Snapshot>,
    pub interval: Duration,
    /// Called at the interval, and when the check is cut short.
    pub save: &'a mut (dyn FnMut(&Snapshot) + Send),
}

pub(super) fn check(
    job: &Job,
    mut checkpoints: Checkpoints,
    workers: Option<Arc<dyn Workers>>,
) -> Result<Findings> {
    let mut state =
        checkpoints.resumed.take().unwrap_or_else(|| Snapshot::new(Mode::best_for(job), Vec::new()));
    loop {
        state.classes.workers = workers.clone();
        if let Some(findings) = check_in_mode(job, &mut state, &mut checkpoints)? {
            return Ok(findings);
        }
        anyhow::ensure!(state.mode == Mode::Layered, BUG);
        state = Snapshot::new(Mode::Flat, state.covered);
    }
}

/// `None` if an assumption of the mode fails.
fn check_in_mode(job: &Job, state: &mut Snapshot, checkpoints: &mut Checkpoints) -> Result<Option<Findings>> {
    let (space, table) = (&Space::new(job, state.mode), &mut RouteTable::default());
    if state.cursor.is_none() {
        state.classes = std::mem::take(&mut state.classes).adopted(space);
        state.cursor = Cursor::new(space, &mut state.classes);
        // If this process is killed, the others print the command that resumes, so there must be a checkpoint.
        if state.classes.workers.is_some() {
            (checkpoints.save)(state);
        }
    }
    let mut pause = Instant::now() + checkpoints.interval;
    loop {
        let Snapshot { classes, covered, cursor, .. } = state;
        let mut deepening =
            Deepening { space, classes, table, covered, cursor: cursor.as_mut().context(BUG)? };
        match deepening.advance(pause) {
            Turn::Unfinished => {}
            Turn::Concluded(findings) => return Ok(Some(*findings)),
            Turn::Unsupported => return Ok(None),
        }
        if let Err(stop) = job.budget.check() {
            let findings = deepening.cut_short(stop);
            if job.needs_earliest || matches!(findings.conclusion, Conclusion::CutShort(_)) {
                (checkpoints.save)(state);
            }
            return Ok(Some(findings));
        }
        let now = Instant::now();
        if now >= pause {
            (checkpoints.save)(state);
            pause = Instant::now() + checkpoints.interval.max(WORK_PER_SAVE * now.elapsed());
        }
    }
}
