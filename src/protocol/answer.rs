//! The call of `CountFromView`, and what it returns.

use std::fmt;

use num_integer::Integer;
use serde::{Deserialize, Serialize};

use super::{Context, Counting, Label, Process, Undefined};
use crate::history::{Cut, Node, Seed, multiset};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Answer {
    /// Without a leader there is none.
    pub count: Option<u32>,
    /// Each input with the number of processes that have it, ascending; empty if there are no inputs.
    /// Without a count the numbers are only proportions, in lowest terms.
    pub shares: Box<[(u32, u32)]>,
}

impl Answer {
    pub fn count(count: u32) -> Self {
        Self { count: Some(count), shares: Box::default() }
    }

    pub fn frequencies(mut shares: Box<[(u32, u32)]>) -> Self {
        let divisor = shares.iter().fold(0, |divisor: u32, share| divisor.gcd(&share.1)).max(1);
        shares.iter_mut().for_each(|share| share.1 /= divisor);
        Self { count: None, shares }
    }

    /// Adds up the `sizes` of the nodes of level 0 that have the same input.
    pub(super) fn by_input(level_zero: &[Node], sizes: &[u32]) -> Box<[(u32, u32)]> {
        let inputs = level_zero.iter().map(|node| Label(node.parent).input());
        multiset(inputs.zip(sizes.iter().copied()).filter(|share| share.1 > 0)).into_boxed_slice()
    }

    /// The sum of the shares.
    pub fn total(&self) -> u64 {
        self.shares.iter().map(|share| u64::from(share.1)).sum()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = if self.count.is_some() { String::new() } else { format!("/{}", self.total()) };
        let shares: Vec<_> =
            self.shares.iter().map(|(input, share)| format!("{share}{whole} with input {input}")).collect();
        match self.count {
            Some(count) if shares.is_empty() => write!(f, "{count}"),
            Some(count) => write!(f, "{count} ({})", shares.join(", ")),
            None => f.write_str(&shares.join(", ")),
        }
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

/// The leader's node must be the only one of the last level.
pub(super) fn count_from_view(levels: &[&[Node]], context: &mut Context) -> Option<Answer> {
    let Context { rules, counter, .. } = context;
    if rules.counting == Counting::Never {
        return None;
    }
    let leader = levels[0].iter().position(|node| Label(node.parent).is_leader())?;
    let count =
        rules.counting.decide(counter.count(&Seed::level_zero(levels[0].len(), leader), &levels[1..])?)?;
    // R1 has summed the cut into its ancestors, and with the wait over every bound is exact.
    let sizes: Vec<u32> = counter.knowledge(0).map(|seed| seed.map_or(0, |seed| seed.low)).collect();
    let shares = if rules.inputs { Answer::by_input(levels[0], &sizes) } else { Box::default() };
    Some(Answer { count: Some(count), shares })
}
