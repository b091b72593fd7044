//! The one step function that every engine, the search and replay share: the listings, inside the extensions
//! that change how a round reaches them.

mod announce;
mod block;
mod uncongested;

use super::{Context, Event, Label, Message, Messages, Phase, Process, Rules, Tree};
use crate::collections::Shared;
use crate::history::View;

impl Process {
    /// `InitializeVariables`
    pub fn new(label: Label, rules: &Rules) -> Self {
        let mut process = Self::with_builder(Tree::new(label, rules), label.is_leader(), rules);
        if rules.messages == Messages::Uncongested {
            process.phase = Phase::Exchange(Shared::new(View::initial(label.0)));
        }
        process
    }

    /// Receives one round's messages and runs up to the next `SendAndReceive`.
    pub fn step(&mut self, inbox: &[Message], context: &mut Context) -> Event {
        match self.block.as_mut().map(|block| block.store(inbox, &context.rules)) {
            None => self.step_block(inbox, context),
            Some(Some(whole_block)) => self.step_block(&whole_block, context),
            Some(None) => Event::Quiet,
        }
    }

    fn step_block(&mut self, inbox: &[Message], context: &mut Context) -> Event {
        if context.rules.simultaneous && self.follow_announcement(inbox, &context.rules) {
            return Event::Announced;
        }
        let event = match &self.phase {
            Phase::Exchange(view) => self.exchange_views(&view.clone(), inbox, context),
            _ => self.resume(inbox, context),
        };
        if context.rules.simultaneous && event == Event::Finished {
            self.announce_in_place_of_output();
        }
        event
    }
}
