//! Simultaneous termination: the leader broadcasts n, and everyone outputs it n rounds later.

use serde::{Deserialize, Serialize};

use crate::protocol::{Answer, Event, Message, Phase, Process, Rules};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Announcement {
    pub count: u32,
    /// `c + n - CurrentRound`
    pub rounds_left: u32,
}

impl Phase {
    /// Where a process goes once it has computed `answer`.
    pub(in crate::protocol) fn answering(answer: Answer, rules: &Rules) -> Self {
        match answer.count {
            Some(count) if rules.simultaneous => Self::Announce { answer, left: count },
            _ => Self::Output(answer),
        }
    }
}

impl Process {
    /// Passes an announcement on. A process that hears one drops whatever it was doing.
    pub(in crate::protocol) fn follow_announcement(
        &mut self,
        inbox: &[Message],
        rules: &Rules,
    ) -> Option<Event> {
        let (answer, left) = match (&self.phase, Message::best(inbox, rules)) {
            (Phase::Announce { answer, left }, _) => (answer.clone(), *left),
            (Phase::Output(_) | Phase::Undefined(_), _) => return None,
            (_, Some(&Message::Announce(Announcement { count, rounds_left }))) => {
                (Answer::count(count), if rules.shared_deadline { rounds_left } else { count })
            }
            _ => return None,
        };
        self.phase =
            if left > 1 { Phase::Announce { answer, left: left - 1 } } else { Phase::Output(answer) };
        Some(Event::Announced)
    }
}
