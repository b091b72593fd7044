//! Exhaustive checking: the stateright actor model, and the fast engine.

mod actor;
mod blocks;
mod canonical;
pub mod crowd;
mod fast;
mod job;
mod opening;
pub mod reduction;
mod reference;
pub mod saved;
#[cfg(test)]
mod tests;
mod verdict;

use std::sync::Arc;

use anyhow::{Result, bail};
use serde::Serialize;

pub use fast::{Checkpoints, Expansion, Mode, Part, Snapshot, Space, Workers, expand_in_turn};
pub use job::{Conclusion, Effort, Findings, Job, Progress};
pub use reference::explore;
pub use verdict::{Checked, Status, Verdict};

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    strum::Display,
    strum::EnumString,
    strum::IntoStaticStr,
    strum::VariantArray,
    strum::EnumMessage,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Engine {
    /// Explores each class of situations once, and compares whole states
    Fast,
    /// The plain reference: breadth-first search of the actor model
    Stateright,
    /// Decides agreement for every size up to --n at once, without the tree
    Crowd,
}

/// Checks every run within the job's bounds, on the current rayon pool. Only the fast engine saves checkpoints,
/// and hands work to `workers`.
pub fn check(
    job: &Job,
    engine: Engine,
    checkpoints: Checkpoints,
    workers: Option<Arc<dyn Workers>>,
) -> Result<Checked> {
    if let Some(opened) = &job.opened
        && !opened.outcome.violated().is_disjoint(job.selected)
    {
        let conclusion =
            job::Conclusion::Violated { network: job.rounds_before(&opened.world), shortest: true };
        return Checked::confirm(job, job::Findings::of(conclusion));
    }
    let findings = match engine {
        Engine::Fast => fast::check(job, checkpoints, workers)?,
        Engine::Stateright => reference::check(job),
        Engine::Crowd => bail!("the crowd engine answers only `mc check`, and finds no worst cases"),
    };
    Checked::confirm(job, findings)
}
