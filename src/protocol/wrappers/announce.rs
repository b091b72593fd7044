//! Simultaneous termination: the leader broadcasts n, and everyone outputs it n rounds later.

use crate::protocol::{Announcement, Answer, Message, Phase, Process, Rounds, Rules};

impl Process {
    pub fn announce_in_place_of_output(&mut self) {
        if let Phase::Output(answer @ Answer { count: Some(count), .. }) = &self.phase {
            self.phase = Phase::Announce { answer: answer.clone(), left: Rounds(*count) };
        }
    }

    /// Passes an announcement on, and says whether there was one. A process that hears it drops all else.
    pub(super) fn follow_announcement(&mut self, inbox: &[Message], rules: &Rules) -> bool {
        let (answer, mut left) = match (&self.phase, Message::best(inbox, rules)) {
            (Phase::Announce { answer, left }, _) => (answer.clone(), *left),
            (Phase::Output(_) | Phase::Undefined(_), _) => return false,
            (_, Some(&Message::Announce(Announcement { count, left }))) => {
                (Answer::count(count), if rules.shared_deadline { left } else { Rounds(count) })
            }
            _ => return false,
        };
        self.phase = if left.count_down() { Phase::Output(answer) } else { Phase::Announce { answer, left } };
        true
    }
}
