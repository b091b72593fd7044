//! What every expansion of a class shares.

use std::borrow::Cow;

use super::choices::Choices;
use crate::check::Job;
use crate::check::blocks;
use crate::check::reduction::Reduction;
use crate::network::Family;
use crate::protocol::Counting;
use crate::system::{Bounds, Setup};

/// How much of the past a class keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Mode {
    /// Only what the protocol reads. The walk carries the history, and does the counting.
    Layered,
    /// Everything: sound for every model, but there are as many classes as histories.
    Flat,
}

impl Mode {
    pub fn best_for(job: &Job) -> Self {
        if job.reductions.contains(Reduction::LayeredClasses) { Self::Layered } else { Self::Flat }
    }
}

pub struct Space<'a> {
    pub job: &'a Job,
    pub mode: Mode,
    /// The job's setup, less what the walk takes over.
    pub setup: Setup,
    /// The job's graphs, or the sums of those of a block.
    pub family: Cow<'a, Family>,
    /// The real rounds that one round of `setup` stands for.
    pub stride: u32,
    pub choices: Choices,
}

impl<'a> Space<'a> {
    pub fn new(job: &'a Job, mode: Mode) -> Self {
        let mut setup = job.setup.clone();
        if mode == Mode::Layered {
            setup.rules.counting = Counting::Never;
            setup.bounds = Bounds { levels: None, ..setup.bounds };
        }
        let (mut family, mut stride) = (Cow::Borrowed(&job.family), 1);
        if mode == Mode::Layered
            && job.reductions.contains(Reduction::WholeBlocks)
            && let Some(sums) = blocks::sums(&setup, &job.family)
        {
            (family, stride) = (Cow::Owned(sums), setup.rules.block_length());
            (setup.rules.union, setup.rules.block) = (false, None);
        }
        let choices = Choices::new(setup.n, &family);
        Self { job, mode, setup, family, stride, choices }
    }

    /// Whether a reduction that only layered classes make is on.
    pub(super) fn layers_with(&self, reduction: Reduction) -> bool {
        self.mode == Mode::Layered && self.job.reductions.contains(reduction)
    }

    /// Whether a walk may rely on the proof of the counting, in place of doing it.
    pub(super) fn foresees(&self) -> bool {
        self.layers_with(Reduction::ForeseenAnswers) && self.setup.n > 1
    }

    /// No leader answers within so many levels.
    pub(super) fn silent_levels(&self) -> u32 {
        if self.foresees() { self.setup.n as u32 } else { 0 }
    }
}
