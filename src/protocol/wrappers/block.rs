//! T-union-connected networks: the messages of T rounds are taken to have arrived in one.

use crate::protocol::{Block, Message, Proposal, Rules};

impl Block<Proposal> {
    /// Stores a round's messages. At the end of the block, returns them all.
    pub(super) fn store(&mut self, inbox: &[Message], rules: &Rules) -> Option<Vec<Message>> {
        if !rules.store_block {
            self.stored.clear();
        }
        self.stored.extend_from_slice(inbox);
        self.stored.sort_by(|a, b| a.compare(b, rules));
        self.rounds = (self.rounds + 1) % rules.block_length();
        (self.rounds == 0).then(|| std::mem::take(&mut self.stored))
    }
}
