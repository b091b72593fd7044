//! The call of `CountFromView`, and what it returns.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Context, Counting, Process, Undefined};
use crate::history::{Cut, Node, Seed};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Answer {
    pub count: u32,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.count)
    }
}

impl Counting {
    /// The count that `cut` justifies, if its wait is over.
    pub fn decide(self, cut: Cut) -> Option<u32> {
        let waited = match self {
            Counting::Full => cut.age >= cut.size,
            Counting::ShortWait => cut.age + 1 >= cut.size,
            Counting::NoWait => true,
            Counting::Never => false,
        };
        waited.then_some(cut.size)
    }
}

impl Process {
    /// `CountFromView(view of the leader in VHT)`
    pub(super) fn count_from_vht(&self, context: &mut Context) -> Result<Option<Answer>, Undefined> {
        let last = self.ledger.last_level();
        let own = last.position(self.my_id).ok_or(Undefined::NotInVht(self.my_id))?;
        let mut levels: Vec<&[Node]> =
            self.ledger.levels.iter().map(|level| level.nodes.as_slice()).collect();
        levels.pop();
        levels.push(&last.nodes[own..=own]);
        Ok(count_from_view(&levels, context))
    }
}

/// The leader's node must be the first of level 0, and the only one of the last level.
pub(super) fn count_from_view(levels: &[&[Node]], context: &mut Context) -> Option<Answer> {
    let cut = context.counter.count(&Seed::level_zero(levels[0].len(), 0), &levels[1..])?;
    context.rules.counting.decide(cut).map(|count| Answer { count })
}
