//! Which rounds a simulator may skip.

use super::{Builder, Context, Event, Message, Phase, Process, Proposed};
use crate::protocol::Rounds;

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

impl<B: Builder> Process<B> {
    pub fn hearing(&self) -> Hearing {
        if self.block.is_some() { Hearing::Everything } else { self.hearing_of_phase() }
    }

    /// The hearing of the step that ends a block.
    pub fn hearing_of_phase(&self) -> Hearing {
        match &self.phase {
            Phase::Begin | Phase::Exchange(_) => Hearing::Everything,
            Phase::Reset { .. } | Phase::Announce { .. } => Hearing::Best { rounds: 1 },
            Phase::Vht { top, left } | Phase::Ack { top, left, .. } => match top {
                Message::Proposal(proposal) if proposal.merges() => Hearing::Everything,
                // Begin messages tie in priority, so the one passed on is not always the best.
                Message::Reset(_) | Message::Begin(_) => Hearing::Best { rounds: 1 },
                _ => Hearing::Best { rounds: left.0 },
            },
            Phase::Error { .. } => Hearing::Best { rounds: u32::MAX },
            Phase::Wait { left } => Hearing::Nothing { rounds: left.0 },
            Phase::Output(_) | Phase::Undefined(_) => Hearing::Nothing { rounds: u32::MAX },
        }
    }

    /// Lets `rounds` rounds pass in which nothing better is heard. They must be fewer than every
    /// process's [`Hearing`] allows; one step with the best message then ends the stretch.
    pub fn idle(&mut self, rounds: u32) {
        if let Phase::Vht { left, .. } | Phase::Ack { left, .. } | Phase::Wait { left } = &mut self.phase {
            left.0 -= rounds;
        }
    }

    /// Skips to the last step of a VHT broadcast and its acknowledgment that both return `message`, and takes it.
    pub fn confirm(&mut self, message: &Message<B::Proposal>, context: &mut Context<B>) -> Event {
        self.phase = Phase::Ack { vht: message.clone(), top: message.clone(), left: Rounds(1) };
        self.resume(&[], context)
    }
}
