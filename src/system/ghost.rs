//! Ghost state: the judge's own record of each process, from which it knows the ideal VHT.
//!
//! It is made from the real graphs and the leader's spanning tree, never from what the process believes.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Deed, Participation, Property, Setup};
use crate::collections::Shared;
use crate::history::Node;
use crate::protocol::{Event, Id, Ledger, Phase, Process};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Ghost {
    /// For each level of the leader's VHT, the node that truly represents the process, if there is one.
    pub truth: SmallVec<[Option<Id>; 3]>,
    /// Its node in the ideal VHT's next level, until the leader adds that node. It still has the red
    /// edges that the spanning tree may yet take or leave.
    pub ideal: Option<Node>,
    /// If a reset can return to the middle of a level: `ideal` as each level's begin round left it.
    pub begun: Vec<Option<Node>>,
    /// Only where `same-build` is judged.
    pub participation: Option<Participation>,
}

/// A step of the leader that the ghosts must follow.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LeaderEvent {
    event: Event,
    level: u32,
    ledger: Shared<Ledger>,
}

impl LeaderEvent {
    /// `None` if no ghost need follow `event`. The leader is as that left it.
    pub fn of(event: Event, leader: &Process) -> Option<Self> {
        let ledger = match event {
            Event::Accepted | Event::Added(_) | Event::Finished => leader.ledger().clone(),
            Event::Reset if leader.phase != Phase::Begin => leader.ledger().clone(),
            Event::Alerted | Event::Reset => Shared::default(),
            _ => return None,
        };
        Some(Self { event, level: leader.level().0, ledger })
    }
}

impl Ghost {
    /// For a process that has just started.
    pub fn new(process: &Process, setup: &Setup) -> Self {
        Self {
            truth: process.builder.lineage.iter().copied().map(Some).collect(),
            ideal: None,
            begun: Vec::new(),
            participation: setup
                .applicable
                .contains(Property::SameBuild)
                .then(|| Participation::new(process.mark)),
        }
    }

    /// The position of the process's true node in the last finished level of the leader's `ledger`.
    pub fn position(&self, ledger: &Ledger) -> Option<u32> {
        let id = (*self.truth.get(ledger.levels.len().checked_sub(1)?)?)?;
        Some(ledger.last_level().position(id)? as u32)
    }

    /// Notes the leader's begin round, given the [`Ghost::position`] of the process and of each neighbour.
    /// Of `process` it reads only the input and how the model counts rounds.
    pub fn watch(
        &mut self,
        process: &Process,
        own: Option<u32>,
        neighbours: impl Iterator<Item = Option<u32>>,
    ) {
        let earlier = match &process.block {
            Some(block) if block.rounds > 0 => self.ideal.take(),
            // Section 3.4: links inside a class give way to a cycle, which delivers two messages.
            _ => own.map(|own| Node::new(own, [(own, 2)])),
        };
        let links: Option<SmallVec<[_; 8]>> =
            neighbours.filter(|&other| other != own).map(|other| Some((other?, 1))).collect();
        self.ideal = if self.truth.is_empty() {
            Some(Node::new(process.label().0, []))
        } else {
            earlier.zip(links).map(|(node, links)| Node::new(node.parent, node.red.into_iter().chain(links)))
        };
        if process.builder.journal.is_some() {
            self.begun.resize(self.truth.len(), None);
            self.begun.push(self.ideal.clone());
        }
    }

    pub fn note_deeds(&mut self, own: Deed, leaders: Deed) {
        self.participation = self.participation.map(|participation| participation.after(own, leaders));
    }

    pub fn follow(&mut self, step: &LeaderEvent) {
        match step.event {
            Event::Accepted => self.settle(&step.ledger, None),
            Event::Added(id) => self.settle(&step.ledger, Some(id)),
            Event::Finished => {
                self.ideal = None;
                self.truth.resize(step.ledger.levels.len(), None);
            }
            _ => {
                let level = step.level as usize;
                let resumes = step.event == Event::Reset && *step.ledger != Ledger::default();
                self.truth.truncate(level);
                self.begun.truncate(level + usize::from(resumes || step.event == Event::Alerted));
                self.ideal = self.begun.get(level).filter(|_| resumes).cloned().flatten();
                self.settle(&step.ledger, None);
            }
        }
    }

    /// Looks for the ideal node among the leader's new ones, or just at the one `added` if that is all that changed.
    fn settle(&mut self, ledger: &Ledger, added: Option<Id>) {
        let Some(ideal) = &mut self.ideal else { return };
        let (tree, growing, own) = (&ledger.temp, &ledger.growing, ideal.parent);
        let in_tree = |other: u32| other == own || tree.linked(own, other);
        let found = if let Some(id) = added {
            growing.position(id).filter(|&at| growing.nodes[at] == *ideal)
        } else {
            let may_stay = |other: u32| !tree.connected(own, other) || in_tree(other);
            if !ideal.red.iter().all(|edge| may_stay(edge.0)) {
                ideal.red.retain(|edge| may_stay(edge.0));
            }
            growing.nodes.iter().position(|node| node == ideal)
        };
        if let Some(at) = found.filter(|_| ideal.red.iter().all(|edge| in_tree(edge.0))) {
            self.truth.push(Some(growing.ids[at]));
            self.ideal = None;
        }
    }
}
