//! Optimized running time: errors and resets name an accepted message, and a reset rewinds to just after it.

use serde::{Deserialize, Serialize};

use crate::collections::Stack;
use crate::history::Multiset;
use crate::protocol::{Context, Message, Phase, Process, Undefined, Update};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Entry {
    /// `ObsList` as a begin round left it.
    Began(Multiset),
    Accepted(Message),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Journal {
    entries: Stack<Entry>,
    /// The number of accepted messages. It takes the place of `CurrentLevel` in Listing 6, which lowers it.
    pub position: u32,
}

impl Journal {
    pub(in crate::protocol) fn note_begin(&mut self, observations: &Multiset) {
        self.entries.push(Entry::Began(observations.clone()));
    }

    pub(in crate::protocol) fn note_accepted(&mut self, message: &Message) {
        self.entries.push(Entry::Accepted(message.clone()));
        self.position += 1;
    }

    /// Forgets all that followed the first `position` accepted messages, and returns how many levels they
    /// finish; or `None`, changing nothing, if there are not that many.
    pub fn rewind(&mut self, position: u32) -> Option<u32> {
        let ends = (1..).zip(self.entries.iter()).filter(|(_, entry)| matches!(entry, Entry::Accepted(_)));
        let length = std::iter::once(0).chain(ends.map(|(length, _)| length)).nth(position as usize)?;
        self.entries.truncate(length);
        self.position = position;
        Some(self.entries.iter().filter(|entry| **entry == Entry::Accepted(Message::End)).count() as u32)
    }
}

impl Process {
    /// Goes back to the start of the level that `position` falls in, then accepts its messages again.
    /// A position between two levels leads to a new begin round, since someone may have failed in the old one.
    pub(in crate::protocol) fn resume_at(
        &mut self,
        mut journal: Box<Journal>,
        position: u32,
        context: &mut Context,
    ) -> Result<(), Undefined> {
        let finished = journal.rewind(position).ok_or(Undefined::NeverAccepted(position))?;
        self.return_to_level(context.rules.first_level() + finished, context)?;
        let unfinished =
            journal.entries.iter().rev().take_while(|entry| **entry != Entry::Accepted(Message::End));
        let mut as_begun = &Multiset::new();
        for entry in unfinished.collect::<Vec<_>>().into_iter().rev() {
            match entry {
                Entry::Began(observations) => {
                    (self.observations, as_begun) = (observations.clone(), observations);
                    context.update(&mut self.ledger, Update::SetUp)?;
                }
                Entry::Accepted(message) => _ = self.accept(message, context)?,
            }
        }
        if !context.rules.rebuild_observations && self.phase != Phase::Begin {
            self.observations = as_begun.clone();
            self.start_vht_broadcast(&context.rules);
        }
        self.journal = Some(journal);
        Ok(())
    }
}
