//! Listing 2: the main loop.

use super::step::Step;
use super::{Builder, Context, Event, Message, Phase, Process, Proposed};

impl<B: Builder> Process<B> {
    /// Receives one round's messages and runs the listings up to the next `SendAndReceive`.
    ///
    /// The result depends only on the process, the rules, and `inbox` as a multiset.
    pub fn resume(&mut self, inbox: &[Message<B::Proposal>], context: &mut Context<B>) -> Event {
        let stepped = match self.phase {
            Phase::Begin => self.set_up_new_level(inbox, context),
            Phase::Vht { .. } | Phase::Ack { .. } => self.continue_broadcast(inbox, context),
            Phase::Error { .. } => self.continue_error(inbox, context),
            Phase::Wait { .. } => self.continue_wait(context),
            Phase::Reset { .. } => self.continue_reset(inbox, context),
            Phase::Exchange(_) | Phase::Announce { .. } | Phase::Output(_) | Phase::Undefined(_) => {
                Ok(Event::Quiet)
            }
        };
        stepped.unwrap_or_else(|failure| {
            self.phase = Phase::Undefined(failure);
            Event::Undefined
        })
    }

    /// Lines 7 to 9, with the test for errors in `SetUpNewLevel` (Listing 4, lines 8 to 10).
    fn set_up_new_level(&mut self, inbox: &[Message<B::Proposal>], context: &mut Context<B>) -> Step {
        let id = |message: &Message<_>| if let Message::Begin(id) = *message { Some(id) } else { None };
        let strays = inbox.iter().filter(|message| id(message).is_none());
        if let Some(stray) = Message::best(strays, &context.rules).filter(|_| context.rules.check_begin) {
            return self.handle_error(stray, context);
        }
        self.builder.begin_level(inbox.iter().filter_map(id), context)?;
        self.start_vht_broadcast(context);
        Ok(Event::Began)
    }

    /// Lines 11 and 12.
    pub(super) fn start_vht_broadcast(&mut self, context: &Context<B>) {
        let top = Message::Proposal(self.builder.propose(context));
        self.phase = Phase::Vht { top, left: self.estimate.rounds() };
    }

    /// Lines 14 to 23: what follows a broadcast that has returned `result`.
    pub(super) fn use_broadcast(&mut self, result: Message<B::Proposal>, context: &mut Context<B>) -> Step {
        match &self.phase {
            Phase::Ack { vht, .. } if result != *vht && context.rules.check_ack => {
                self.broadcast_error(self.mark)
            }
            Phase::Ack { .. } => self.accept(result.proposal(), context),
            // A broadcast as long as the known diameter has reached everyone.
            _ if context.rules.leaderless => self.accept(result.proposal(), context),
            _ => {
                let acknowledges = self.leader && context.rules.leader_acknowledges;
                let top = if acknowledges { result.clone() } else { Message::Null };
                self.phase = Phase::Ack { vht: result, top, left: self.estimate.rounds() };
                Ok(Event::Quiet)
            }
        }
    }

    /// Lines 24 to 34.
    fn accept(&mut self, proposal: Option<&B::Proposal>, context: &mut Context<B>) -> Step {
        if proposal.is_some_and(Proposed::is_end) {
            let answer = self.builder.finish_level(context)?;
            self.mark = self.mark.next();
            self.phase = answer.map_or(Phase::Begin, Phase::Output);
            return Ok(Event::Finished);
        }
        let event = self.builder.accept(proposal, context)?;
        if self.builder.marks_every_message() {
            self.mark = self.mark.next();
        }
        self.start_vht_broadcast(context);
        Ok(event)
    }
}
