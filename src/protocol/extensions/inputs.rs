//! General computation: level 0 is built like any other, from Input messages in place of red edges.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::protocol::{Context, Message, Process, Undefined, Update};

pub const MAX_INPUT: u32 = u32::MAX >> 1;

/// A process's input together with its leader flag: what tells the nodes of level 0 apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Label(pub u32);

impl Label {
    pub fn new(input: u32, leader: bool) -> Self {
        Self(input << 1 | u32::from(!leader))
    }

    pub fn input(self) -> u32 {
        self.0 >> 1
    }

    pub fn is_leader(self) -> bool {
        self.0 & 1 == 0
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.input(), if self.is_leader() { ",leader" } else { "" })
    }
}

impl Process {
    /// `MakeVHTMessage` for level 0.
    pub(in crate::protocol) fn make_input_message(&self) -> Message {
        if self.ledger.contains(self.my_id) { Message::End } else { Message::Input(self.label) }
    }

    pub(in crate::protocol) fn accept_input(
        &mut self,
        label: Label,
        context: &mut Context,
    ) -> Result<(), Undefined> {
        let is_own = label == self.label || !context.rules.compare_inputs && label.is_leader() == self.leader;
        if is_own && !self.ledger.contains(self.my_id) {
            self.my_id = self.ledger.next_fresh_id;
        }
        context.update(&mut self.ledger, Update::Input(label))
    }
}
