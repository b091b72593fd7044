//! Listing 6: errors and resets.

use super::main_loop::Step;
use super::{Context, Event, Id, Message, Phase, Process, ResetOrder, Undefined, Update, Wait};

impl Process {
    /// `HandleError`, up to its first `SendAndReceive`.
    pub(super) fn handle_error(&mut self, message: &Message, context: &mut Context) -> Step {
        if let Message::Error(level) = *message {
            let mark = self.journal.as_mut().map_or(&mut self.current_level, |journal| &mut journal.position);
            *mark = level.min(*mark);
        }
        if !self.leader {
            return self.broadcast_error(self.mark());
        }
        if context.rules.wait == Wait::None {
            return self.order_reset(context);
        }
        self.phase = Phase::Wait { left: self.estimate.saturating_mul(2).saturating_add(1) };
        Ok(Event::Alerted)
    }

    /// The end of the leader's wait: `MakeResetMessage`, then `BroadcastReset`.
    pub(super) fn order_reset(&mut self, context: &mut Context) -> Step {
        let level = self.mark().min(self.ceiling);
        if context.rules.reset_ceiling {
            self.ceiling = level;
        }
        let estimate = self.estimate.saturating_mul(context.rules.estimate_factor);
        self.broadcast_reset(ResetOrder { level, estimate, rounds_left: estimate }, context)
    }

    /// `BroadcastError`, up to its loop.
    pub(super) fn broadcast_error(&mut self, level: u32) -> Step {
        self.phase = Phase::Error { level };
        Ok(Event::Erred)
    }

    /// One turn of the loop of `BroadcastError`.
    pub(super) fn continue_error(&mut self, inbox: &[Message], context: &mut Context) -> Step {
        let mut top = self.message();
        top.broadcast_step(inbox, &context.rules);
        match top {
            Message::Reset(order) => return self.broadcast_reset(order, context),
            Message::Error(level) => self.phase = Phase::Error { level },
            _ => {}
        }
        Ok(Event::Quiet)
    }

    /// `BroadcastReset`, up to its loop.
    pub(super) fn broadcast_reset(&mut self, order: ResetOrder, context: &mut Context) -> Step {
        if order.rounds_left == 0 {
            return self.perform_reset(order, context);
        }
        self.phase = Phase::Reset { order, top: Message::Reset(order) };
        Ok(Event::ResetOrdered)
    }

    /// What follows the loop of `BroadcastReset`.
    pub(super) fn perform_reset(&mut self, order: ResetOrder, context: &mut Context) -> Step {
        if self.leader || context.rules.adopt_estimate {
            self.estimate = order.estimate;
        }
        match self.journal.take() {
            Some(journal) => self.resume_at(journal, order.level, context)?,
            None => self.return_to_level(order.level, context)?,
        }
        Ok(Event::Reset)
    }

    /// Lines 34 to 40, and the jump back to line 7 of Listing 2.
    pub(super) fn return_to_level(&mut self, level: u32, context: &mut Context) -> Result<(), Undefined> {
        self.my_id = match level.checked_sub(1) {
            None => Id::from(!self.leader),
            Some(above) if context.rules.restore_my_id => {
                *self.lineage.get(above as usize).ok_or(Undefined::LevelNotBegun(level))?
            }
            Some(above) => self.look_up_ancestor(above)?,
        };
        self.lineage.truncate(level as usize);
        context.update(&mut self.ledger, Update::Reset(level))?;
        self.current_level = level;
        self.phase = Phase::Begin;
        Ok(())
    }

    /// Lines 34 to 37 as printed, which rely on a `TempVHT` that may be stale (fault 2).
    fn look_up_ancestor(&self, level: u32) -> Result<Id, Undefined> {
        let (temp, levels) = (&self.ledger.temp, &self.ledger.levels);
        let id = temp.nodes()[temp.find_root(self.my_id)? as usize].id;
        let (depth, position) = self.ledger.locate(id).ok_or(Undefined::NotInVht(id))?;
        if depth < level as usize {
            return Err(Undefined::NoAncestor { id, level });
        }
        let climb = |position: usize, depth: usize| levels[depth].nodes[position].parent as usize;
        Ok(levels[level as usize].ids[(level as usize + 1..=depth).rev().fold(position, climb)])
    }
}
