//! Listing 3: broadcasts.

use super::step::Step;
use super::{Builder, Context, Event, Message, Phase, Process, Proposed};
use crate::protocol::Rules;

impl<P: Proposed> Message<P> {
    /// `BroadcastStep`, where `self` is the message sent.
    pub(super) fn broadcast_step(&mut self, inbox: &[Self], rules: &Rules) {
        if let Some(best) = Self::best(inbox, rules)
            && best.compare_priority(self, rules).is_gt()
        {
            *self = best.clone();
        }
        if let Self::Reset(order) = self {
            order.left.count_down();
        }
    }
}

impl<B: Builder> Process<B> {
    /// One turn of the loop of `BroadcastPhase`, and after the last what follows the loop.
    pub(super) fn continue_broadcast(
        &mut self,
        inbox: &[Message<B::Proposal>],
        context: &mut Context<B>,
    ) -> Step {
        let (Phase::Vht { top, left } | Phase::Ack { top, left, .. }) = &mut self.phase else {
            return Ok(Event::Quiet);
        };
        let sent = top.proposal().filter(|sent| sent.merges()).cloned();
        top.broadcast_step(inbox, &context.rules);
        if let Message::Proposal(best) = top
            && best.merges()
        {
            self.builder.merge(best, inbox.iter().filter_map(Message::proposal).chain(&sent), &context.rules);
        }
        if !left.count_down() {
            return Ok(Event::Quiet);
        }
        match top.clone() {
            top @ Message::Error(_) => self.handle_error(&top, context),
            Message::Reset(order) => self.broadcast_reset(order, context),
            top => self.use_broadcast(top, context),
        }
    }
}
