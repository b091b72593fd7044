//! What an engine is asked, and what it hands back.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::budget::Budget;
use crate::network::{Family, Network};
use crate::system::judge::Observed;
use crate::system::{Ending, Properties, Setup};

#[derive(Clone)]
pub struct Job {
    pub setup: Setup,
    pub family: Family,
    /// A violation of any other property is passed over.
    pub selected: Properties,
    pub budget: Budget,
    pub progress: Arc<Progress>,
}

/// Live figures of a check, for another thread to show.
#[derive(Default)]
pub struct Progress {
    states: AtomicU64,
    histories: AtomicU64,
    stage: Mutex<String>,
}

impl Progress {
    pub(super) fn add_states(&self, states: u64) {
        self.states.fetch_add(states, Ordering::Relaxed);
    }

    pub(super) fn add_histories(&self, histories: u64) {
        self.histories.fetch_add(histories, Ordering::Relaxed);
    }

    pub(super) fn set_stage(&self, stage: String) {
        *self.stage.lock().expect("no thread panics") = stage;
    }

    /// The states and histories visited so far, and what the engine is doing.
    pub fn read(&self) -> (u64, u64, String) {
        let stage = self.stage.lock().expect("no thread panics").clone();
        (self.states.load(Ordering::Relaxed), self.histories.load(Ordering::Relaxed), stage)
    }
}

/// The size of what was explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effort {
    pub states: u64,
    pub classes: u64,
    pub histories: u64,
}

/// A smaller bound on levels, within which every run was checked and none broke a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Covered {
    pub levels: u32,
    pub worst_rounds: u64,
}

pub(super) enum Conclusion {
    /// Every run was explored, and this is a longest one.
    Explored(Network),
    Violated {
        network: Network,
        shortest: bool,
    },
    CutShort(String),
}

/// An engine's result, before it is confirmed by replay.
pub(super) struct Findings {
    pub conclusion: Conclusion,
    pub observed: Observed,
    /// `observed.message_bits` is an upper bound, which no message need reach.
    pub bits_are_bound: bool,
    pub endings: BTreeSet<Ending>,
    pub effort: Effort,
    pub covered: Vec<Covered>,
}
