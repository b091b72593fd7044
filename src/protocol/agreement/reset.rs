//! Listing 6: errors and resets.

use super::step::Step;
use super::{Builder, Context, Event, Message, Phase, Process, ResetOrder, Resumption};
use crate::protocol::{Mark, Rules, Wait};

impl<B: Builder> Process<B> {
    /// `HandleError`, up to its first `SendAndReceive`.
    pub(super) fn handle_error(&mut self, message: &Message<B::Proposal>, context: &mut Context<B>) -> Step {
        if let Message::Error(mark) = *message {
            self.mark = self.mark.min(mark);
        }
        if !self.leader {
            return self.broadcast_error(self.mark);
        }
        if context.rules.wait == Wait::None {
            return self.order_reset(context);
        }
        self.phase = Phase::Wait { left: self.estimate.times(2).rounds().and_one() };
        Ok(Event::Alerted)
    }

    /// One turn of the leader's loop in `HandleError`.
    pub(super) fn continue_wait(&mut self, context: &mut Context<B>) -> Step {
        let is_over = if let Phase::Wait { left } = &mut self.phase { left.count_down() } else { false };
        if is_over { self.order_reset(context) } else { Ok(Event::Quiet) }
    }

    /// `MakeResetMessage`, then `BroadcastReset`.
    fn order_reset(&mut self, context: &mut Context<B>) -> Step {
        let mark = self.ceiling.map_or(self.mark, |ceiling| ceiling.min(self.mark));
        if context.rules.reset_ceiling {
            self.ceiling = Some(mark);
        }
        let estimate = self.estimate.times(context.rules.estimate_factor);
        self.broadcast_reset(ResetOrder { mark, estimate, left: estimate.rounds() }, context)
    }

    /// `BroadcastError`, up to its loop.
    pub(super) fn broadcast_error(&mut self, mark: Mark) -> Step {
        self.phase = Phase::Error { mark };
        Ok(Event::Erred)
    }

    /// One turn of the loop of `BroadcastError`.
    pub(super) fn continue_error(
        &mut self,
        inbox: &[Message<B::Proposal>],
        context: &mut Context<B>,
    ) -> Step {
        let mut top = self.message();
        top.broadcast_step(inbox, &context.rules);
        match top {
            Message::Reset(order) if self.must_own_up(order, &context.rules) => {
                self.phase = Phase::Error { mark: context.rules.first_mark() };
            }
            Message::Reset(order) => return self.broadcast_reset(order, context),
            Message::Error(mark) => self.phase = Phase::Error { mark },
            _ => {}
        }
        Ok(Event::Quiet)
    }

    /// Under `own_up`: the process has missed a reset, so what `order` keeps may have been built anew without it.
    fn must_own_up(&self, order: ResetOrder, rules: &Rules) -> bool {
        rules.own_up
            && order.mark > rules.first_mark()
            && order.estimate != self.estimate.times(rules.estimate_factor)
    }

    /// `BroadcastReset`, up to its loop.
    pub(super) fn broadcast_reset(&mut self, order: ResetOrder, context: &mut Context<B>) -> Step {
        if order.left.is_over() {
            return self.perform_reset(order, context);
        }
        self.phase = Phase::Reset { order, top: Message::Reset(order) };
        Ok(Event::ResetOrdered)
    }

    /// One turn of the loop of `BroadcastReset`.
    pub(super) fn continue_reset(
        &mut self,
        inbox: &[Message<B::Proposal>],
        context: &mut Context<B>,
    ) -> Step {
        let Phase::Reset { order, top } = &mut self.phase else { return Ok(Event::Quiet) };
        top.broadcast_step(inbox, &context.rules);
        let (is_over, order) = (order.left.count_down(), *order);
        if is_over { self.perform_reset(order, context) } else { Ok(Event::Quiet) }
    }

    /// Lines 34 to 41, and the jump back to line 7 of Listing 2.
    fn perform_reset(&mut self, order: ResetOrder, context: &mut Context<B>) -> Step {
        if self.leader || context.rules.adopt_estimate {
            self.estimate = order.estimate;
        }
        let resumption = self.builder.return_to(order.mark, context)?;
        self.mark = order.mark;
        match resumption {
            Resumption::BeginRound => self.phase = Phase::Begin,
            Resumption::VhtBroadcast => self.start_vht_broadcast(context),
        }
        Ok(Event::Reset)
    }
}
