//! What a progress callback is told.

use std::time::Duration;

use crate::search::{self, Objective};

/// How far the work has come.
pub struct Progress {
    pub(super) elapsed: Duration,
    pub(crate) stage: Stage,
}

pub enum Stage {
    Checking {
        states: u64,
        histories: u64,
        activity: String,
    },
    /// In a shared check, on a process other than 0.
    Helping {
        process: usize,
        states: u64,
    },
    Searching {
        n: usize,
        seed: u64,
        objective: Objective,
        figures: search::Progress,
    },
    Playing {
        rounds: u64,
    },
}

impl Progress {
    /// The time since the work began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The states that a check has visited, the runs that a search has evaluated, or the rounds played.
    pub fn work(&self) -> u64 {
        match self.stage {
            Stage::Checking { states, .. } | Stage::Helping { states, .. } => states,
            Stage::Searching { figures, .. } => figures.evaluations,
            Stage::Playing { rounds } => rounds,
        }
    }
}
