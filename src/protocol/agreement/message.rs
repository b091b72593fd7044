//! Listing 3: messages and their priority.

use std::cmp::{Ordering, Reverse};

use serde::{Deserialize, Serialize};

use super::Proposed;
use crate::collections::Shared;
use crate::history::View;
use crate::protocol::{ErrorPriority, Estimate, Id, Mark, Rounds, Rules};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Message<P> {
    Null,
    Begin(Id),
    /// End, Done, Edge, or whatever else the builder proposes.
    Proposal(P),
    Error(Mark),
    Reset(ResetOrder),
    /// Only in the `uncongested` model.
    View(Shared<View>),
    /// Only in the `simultaneous` model.
    Announce(Announcement),
}

/// What a Reset message says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ResetOrder {
    /// `ResetLevel`
    pub mark: Mark,
    /// `NewDiam`
    pub estimate: Estimate,
    /// `StartingRound + NewDiam - CurrentRound`
    pub left: Rounds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Announcement {
    pub count: u32,
    /// `c + n - CurrentRound`
    pub left: Rounds,
}

impl<P: Proposed> Message<P> {
    /// Compares `Priority(self)` with `Priority(other)`.
    #[inline]
    pub fn compare_priority(&self, other: &Self, rules: &Rules) -> Ordering {
        match (self, other) {
            (Self::Proposal(own), Self::Proposal(other)) => own.compare_priority(other, rules),
            _ => self.rank(rules).cmp(&other.rank(rules)),
        }
    }

    /// Priority, with ties broken by content, so that a step does not depend on the order of its inbox.
    #[inline]
    pub fn compare(&self, other: &Self, rules: &Rules) -> Ordering {
        self.compare_priority(other, rules).then_with(|| match (self, other) {
            (Self::Begin(a), Self::Begin(b)) => a.cmp(b),
            (Self::Reset(a), Self::Reset(b)) => a.cmp(b),
            (Self::Announce(a), Self::Announce(b)) => a.cmp(b),
            (Self::View(a), Self::View(b)) => a.levels().cmp(b.levels()),
            _ => Ordering::Equal,
        })
    }

    pub fn best<'a>(messages: impl IntoIterator<Item = &'a Self>, rules: &Rules) -> Option<&'a Self> {
        messages.into_iter().max_by(|a, b| a.compare(b, rules))
    }

    pub fn proposal(&self) -> Option<&P> {
        if let Self::Proposal(proposal) = self { Some(proposal) } else { None }
    }

    /// The label's place, then Reset(k) above Error(k) above Reset(k + 1).
    fn rank(&self, rules: &Rules) -> (u8, Reverse<Mark>, bool) {
        let first = |priority| 3 + u8::from(rules.error_priority == priority);
        let (label, mark) = match self {
            Self::Null | Self::View(_) => (0, Mark(0)),
            Self::Begin(_) => (1, Mark(0)),
            Self::Proposal(_) => (2, Mark(0)),
            Self::Error(mark) => (first(ErrorPriority::ErrorsFirst), *mark),
            Self::Reset(order) => (first(ErrorPriority::ResetsFirst), order.mark),
            Self::Announce(_) => (5, Mark(0)),
        };
        (label, Reverse(mark), matches!(self, Self::Reset(_)))
    }
}
