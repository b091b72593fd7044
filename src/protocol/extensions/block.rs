//! T-union-connected networks: the messages of T rounds are taken to have arrived in one.

use serde::{Deserialize, Serialize};

use crate::protocol::{Message, Rules};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Block {
    /// The rounds of this block that have passed.
    pub rounds: u32,
    /// What they delivered, in ascending order of priority.
    pub stored: Vec<Message>,
}

impl Block {
    /// Stores a round's messages. At the end of the block, returns them all.
    pub(in crate::protocol) fn store(&mut self, inbox: &[Message], rules: &Rules) -> Option<Vec<Message>> {
        if !rules.store_block {
            self.stored.clear();
        }
        self.stored.extend_from_slice(inbox);
        self.stored.sort_by(|a, b| a.compare(b, rules));
        self.rounds += 1;
        (self.rounds >= rules.block_length()).then(|| std::mem::take(self).stored)
    }
}
