//! Listing 3: broadcasts, and what they let a simulator skip.

use super::main_loop::Step;
use super::{Context, Message, Phase, Process, Rules};

/// How much of its inbox a process's next steps depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hearing {
    /// Every message counts.
    Everything,
    /// Only the best message counts, by [`Message::compare`] and its own included. For `rounds` rounds
    /// it does nothing but pass that message on, provided that no message with a countdown is among them.
    Best { rounds: u32 },
    /// For `rounds` rounds it ignores what it hears, and keeps sending the same.
    Nothing { rounds: u32 },
}

impl Message {
    /// `BroadcastStep`, where `self` is the message sent.
    pub(super) fn broadcast_step(&mut self, inbox: &[Message], rules: &Rules) {
        if let Some(best) = Self::best(inbox, rules)
            && best.compare_priority(self, rules).is_gt()
        {
            *self = best.clone();
        }
        self.age(1);
    }

    pub fn best<'a>(messages: impl IntoIterator<Item = &'a Message>, rules: &Rules) -> Option<&'a Message> {
        messages.into_iter().max_by(|a, b| a.compare(b, rules))
    }
}

impl Process {
    /// What follows the loop of `BroadcastPhase`.
    pub(super) fn end_broadcast_phase(&mut self, context: &mut Context) -> Step {
        match (self.message(), &self.phase) {
            (top @ Message::Error(_), _) => self.handle_error(&top, context),
            (Message::Reset(order), _) => self.broadcast_reset(order, context),
            (ack, Phase::Ack { vht, .. }) => self.check_ack(&vht.clone(), &ack, context),
            (vht, _) if context.rules.leaderless => self.accept(&vht, context),
            (vht, _) => self.start_ack_broadcast(vht, context),
        }
    }

    pub fn hearing(&self) -> Hearing {
        if self.block.is_some() { Hearing::Everything } else { self.hearing_of_phase() }
    }

    /// The hearing of the step that ends a block.
    pub fn hearing_of_phase(&self) -> Hearing {
        match &self.phase {
            Phase::Begin | Phase::Exchange(_) => Hearing::Everything,
            Phase::Vht { top: Message::Forest(_) | Message::Nodes(_), .. }
            | Phase::Ack { top: Message::Forest(_) | Message::Nodes(_), .. } => Hearing::Everything,
            Phase::Reset { .. } | Phase::Announce { .. } => Hearing::Best { rounds: 1 },
            Phase::Vht { top, left } | Phase::Ack { top, left, .. } => {
                // Begin messages tie in priority, so the one passed on is not always the best.
                let only_relays = !matches!(top, Message::Reset(_) | Message::Begin(_));
                Hearing::Best { rounds: if only_relays { *left } else { 1 } }
            }
            Phase::Error { .. } => Hearing::Best { rounds: u32::MAX },
            Phase::Wait { left } => Hearing::Nothing { rounds: *left },
            Phase::Output(_) | Phase::Undefined(_) => Hearing::Nothing { rounds: u32::MAX },
        }
    }

    /// Lets `rounds` rounds pass in which nothing better is heard. They must be fewer than every
    /// process's [`Hearing`] allows; one [`Process::step`] with the best message then ends the stretch.
    pub fn idle(&mut self, rounds: u32) {
        if let Phase::Vht { left, .. } | Phase::Ack { left, .. } | Phase::Wait { left } = &mut self.phase {
            *left -= rounds;
        }
    }
}
