//! General computation: level 0 is built like any other, from Input messages in place of red edges.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Proposal, Tree, Update};
use crate::history::Node;
use crate::protocol::{Context, Id, Undefined};

pub const MAX_INPUT: u32 = u32::MAX >> 1;

/// A process's input together with its leader flag: what tells the nodes of level 0 apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Label(pub u32);

impl Label {
    pub fn new(input: u32, leader: bool) -> Self {
        Self(input << 1 | u32::from(!leader))
    }

    /// Level 0 where there are no inputs: the leader, and the others.
    pub fn plain_level_zero() -> [Node; 2] {
        [true, false].map(|leader| Node::new(Self::new(0, leader).0, []))
    }

    pub fn input(self) -> u32 {
        self.0 >> 1
    }

    pub fn is_leader(self) -> bool {
        self.0 & 1 == 0
    }

    /// `MyID` before anything is built.
    pub(super) fn first_id(self) -> Id {
        Id(u32::from(!self.is_leader()))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.input(), if self.is_leader() { ",leader" } else { "" })
    }
}

impl Tree {
    /// `MakeVHTMessage` for level 0.
    pub(super) fn make_input_message(&self) -> Proposal {
        if self.ledger.contains(self.my_id) { Proposal::End } else { Proposal::Input(self.label) }
    }

    pub(super) fn accept_input(&mut self, label: Label, context: &mut Context) -> Result<(), Undefined> {
        let is_own = label == self.label
            || !context.rules.compare_inputs && label.is_leader() == self.label.is_leader();
        if is_own && !self.ledger.contains(self.my_id) {
            self.my_id = self.ledger.next_fresh_id;
        }
        context.update(&mut self.ledger, Update::Input(label))
    }
}
