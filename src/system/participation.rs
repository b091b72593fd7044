//! Whether a process took part in what the leader has built: the judge's record behind `same-build`.
//!
//! It is made from what each process did in each round, and needs no tree.

use serde::{Deserialize, Serialize};

use crate::protocol::{Event, Mark};

/// What a process did in a round, and its mark afterwards.
pub type Deed = (Event, Mark);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Participation {
    /// It took part in the leader's present build of every level before this one.
    pub shared: Mark,
    /// That covers all its finished levels, and in the current one it has done what the leader has.
    pub is_in_step: bool,
}

impl Participation {
    pub fn new(first: Mark) -> Self {
        Self { shared: first, is_in_step: true }
    }

    pub fn after(mut self, own: Deed, leaders: Deed) -> Self {
        for (_, mark) in [own, leaders].into_iter().filter(|deed| deed.0 == Event::Reset) {
            self.shared = self.shared.min(mark);
        }
        match own.0 {
            Event::Reset => self.is_in_step = own == leaders && self.shared == own.1,
            Event::Erred => self.is_in_step = false,
            event if event.builds() || leaders.0.builds() => {
                self.is_in_step &= event == leaders.0;
                if self.is_in_step {
                    self.shared = own.1;
                }
            }
            _ => {}
        }
        self
    }
}
