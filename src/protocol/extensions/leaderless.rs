//! Leaderless computation: a broadcast of D rounds reaches everyone, so its result is accepted at once.

use crate::history::{Node, proportions};
use crate::protocol::{Answer, Process};

impl Process {
    /// What every process computes in place of `CountFromView`, once a level splits no class.
    pub(in crate::protocol) fn frequencies_from_vht(&self) -> Option<Answer> {
        let levels: Vec<&[Node]> = self.ledger.levels.iter().map(|level| level.nodes.as_slice()).collect();
        Some(Answer::frequencies(Answer::by_input(levels[0], &proportions(&levels)?)))
    }
}
