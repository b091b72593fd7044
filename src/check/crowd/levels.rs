//! Every level at once: one level k is judged, and any other is only below or above it.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::state::Numbers;
use crate::protocol::Mark;

/// Below k a level may be the first, the last before k, or neither.
const BELOW: u32 = 3;
/// Two are enough for either of two messages to win.
const ABOVE: u32 = 2;

#[derive(Clone, Copy, Debug)]
pub enum Levels {
    /// Levels as they are. A run ends when the leader has finished this one.
    UpTo(u32),
    /// A state holds `first` for any level below `k`, and `k + 1` for any above it. A step is played with all of
    /// the levels from `first` to `last` in their place.
    Around { first: Mark, k: Mark, last: Mark },
}

impl Levels {
    /// k as any level but the first, where faults are likelier, and as the first.
    pub fn every(first: Mark) -> [Self; 2] {
        [BELOW, 0].map(|below| Self::around(first, below, ABOVE))
    }

    pub fn around(first: Mark, below: u32, above: u32) -> Self {
        Self::Around { first, k: Mark(first.0 + below), last: Mark(first.0 + below + above) }
    }

    pub fn is_past_bound(self, mark: Mark) -> bool {
        matches!(self, Self::UpTo(bound) if mark.0 > bound)
    }

    /// Whether `mark` stands for one level alone.
    pub fn is_exact(self, mark: Mark) -> bool {
        !matches!(self, Self::Around { k, .. } if mark != k)
    }

    /// The levels that are played in place of `mark`. A state holds the first of them.
    fn representatives(self, mark: Mark) -> RangeInclusive<u32> {
        match self {
            Self::Around { first, k, .. } if mark < k => first.0..=k.0 - 1,
            Self::Around { k, last, .. } if mark > k => k.0 + 1..=last.0,
            _ => mark.0..=mark.0,
        }
    }

    /// Keeps of each level only its kind.
    pub fn blur(self, numbers: Numbers) {
        numbers.marks.into_iter().for_each(|mark| mark.0 = *self.representatives(*mark).start());
    }

    /// Copies of `value` with every choice of representatives for its levels.
    pub fn instances<T: Clone>(
        self,
        mut value: T,
        numbers: impl Fn(&mut T) -> Numbers,
    ) -> impl Iterator<Item = T> {
        let choices: Vec<_> =
            numbers(&mut value).marks.iter().map(|mark| self.representatives(**mark)).collect();
        choices.into_iter().multi_cartesian_product().map(move |chosen| {
            numbers(&mut value).marks.into_iter().zip(chosen).for_each(|(mark, chosen)| mark.0 = chosen);
            value.clone()
        })
    }
}
