//! What connected rounds add: an Error reaches one more process in each, so n limits how long it can be hidden.

use super::levels::Levels;
use super::opaque::{Message, Phase, Process};
use super::time::{Pace, SYMBOL};
use crate::protocol::Mark;

#[derive(Clone, Copy, Debug)]
pub struct Connected {
    pub most_processes: u32,
    /// The fewest proposals that the leader accepts in a level before End.
    pub fewest_proposals: u32,
}

/// What a round shows of the Errors at large.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hiding {
    /// The leader is calm before and after it.
    All,
    /// In the begin round of this level, the leader heard an Error, but none of a shallower level.
    Shallower(Mark),
    /// The leader was calm, and is no longer.
    Ended,
    /// The leader was not calm, or rounds need not be connected.
    Nothing,
}

/// At work, and passing on no Error or Reset.
pub fn is_calm(process: &Process) -> bool {
    process.is_working() && !matches!(process.message(), Message::Error(_) | Message::Reset(_))
}

/// The level that an alarmed process reports once its phase is over, unless it hears of a shallower one.
fn alarm(process: &Process) -> Option<Mark> {
    match (&process.phase, process.message()) {
        (Phase::Wait { .. }, _) => Some(process.mark),
        (_, Message::Error(mark)) => Some(if process.is_working() { mark.min(process.mark) } else { mark }),
        _ => None,
    }
}

/// The premise of the count: a step loses no Error that the process held or heard.
pub fn keeps_alarm(before: &Process, inbox: &[Message], after: &Process) -> bool {
    let own = if before.is_working() { before.mark } else { Mark(u32::MAX) };
    let heard = inbox
        .iter()
        .filter_map(|message| if let Message::Error(mark) = message { Some(own.min(*mark)) } else { None });
    heard.chain(alarm(before)).all(|due| alarm(after).is_some_and(|mark| mark <= due))
}

impl Hiding {
    /// Judges the leader's step.
    pub fn of(before: &Process, after: &Process, levels: Levels) -> Self {
        if !is_calm(before) {
            Self::Nothing
        } else if is_calm(after) {
            Self::All
        } else if before.phase == Phase::Begin
            && levels.is_exact(before.mark)
            && alarm(after) == Some(before.mark)
        {
            Self::Shallower(before.mark)
        } else {
            Self::Ended
        }
    }
}

impl Connected {
    /// How many other non-leaders are known to be alarmed after a member's step, given that `others` were.
    /// `None` if that takes more processes than there are.
    pub fn spread(
        self,
        others: u32,
        [before, after]: [&Process; 2],
        hiding: Hiding,
        pace: Pace,
    ) -> Option<u32> {
        let (needed, kept) = match hiding {
            // It failed when a countdown last ended, at least d rounds ago, and d is at least n.
            Hiding::All if !before.is_working() && matches!(pace, Pace::Leap(SYMBOL..)) => return None,
            Hiding::All if alarm(before).is_some() => (others + 1, others + 1),
            // The others all hold shallower Errors, and have a neighbour that is neither the leader nor this one.
            Hiding::Shallower(level) if others > 0 && alarm(after) >= Some(level) => (others + 1, 0),
            _ => (0, 0),
        };
        (needed + 2 <= self.most_processes).then_some(kept)
    }
}
