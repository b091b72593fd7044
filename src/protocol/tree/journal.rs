//! Optimized running time: errors and resets name an accepted message, and a reset rewinds to just after it.

use serde::{Deserialize, Serialize};

use super::{Observations, Proposal, Tree, Update};
use crate::collections::Stack;
use crate::protocol::agreement::Resumption;
use crate::protocol::{Context, Level, Mark, Rules, Undefined};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Entry {
    /// `ObsList` as a begin round left it.
    Began(Observations),
    Accepted(Option<Proposal>),
}

const END: Entry = Entry::Accepted(Some(Proposal::End));

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Journal {
    pub entries: Stack<Entry>,
}

impl Journal {
    pub(super) fn note_begin(&mut self, observations: &Observations) {
        self.entries.push(Entry::Began(observations.clone()));
    }

    pub(super) fn note_accepted(&mut self, proposal: Option<&Proposal>) {
        self.entries.push(Entry::Accepted(proposal.cloned()));
    }

    /// Forgets all that followed the first `mark` accepted messages, and returns the level that they lead into;
    /// or `None`, changing nothing, if there are not that many.
    pub fn rewind(&mut self, mark: Mark, rules: &Rules) -> Option<Level> {
        let ends = (1..).zip(self.entries.iter()).filter(|(_, entry)| matches!(entry, Entry::Accepted(_)));
        let length = std::iter::once(0).chain(ends.map(|(length, _)| length)).nth(mark.0 as usize)?;
        self.entries.truncate(length);
        Some(Level(rules.first_level().0 + self.entries.iter().filter(|entry| **entry == END).count() as u32))
    }
}

impl Tree {
    /// Goes back to the start of the level that `mark` falls in, then accepts its messages again.
    /// A mark between two levels leads to a new begin round, since someone may have failed in the old one.
    pub(super) fn return_to_message(
        &mut self,
        mut journal: Box<Journal>,
        mark: Mark,
        context: &mut Context,
    ) -> Result<Resumption, Undefined> {
        let level = journal.rewind(mark, &context.rules).ok_or(Undefined::NeverAccepted(mark))?;
        self.return_to_level(level, context)?;
        let unfinished: Vec<_> = journal.entries.iter().rev().take_while(|entry| **entry != END).collect();
        for entry in unfinished.iter().rev() {
            match entry {
                Entry::Began(observations) => {
                    self.observations = observations.clone();
                    context.update(&mut self.ledger, Update::SetUp)?;
                }
                Entry::Accepted(proposal) => self.apply(proposal.as_ref(), context)?,
            }
        }
        if let Some(Entry::Began(as_begun)) =
            unfinished.last().filter(|_| !context.rules.rebuild_observations)
        {
            self.observations = as_begun.clone();
        }
        let resumption =
            if unfinished.is_empty() { Resumption::BeginRound } else { Resumption::VhtBroadcast };
        self.journal = Some(journal);
        Ok(resumption)
    }
}
