//! What a search tries to make large.

use serde::{Deserialize, Serialize};

use crate::system::{Outcome, Properties, Property};

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    /// The longest run
    Rounds,
    /// A run that breaks a property
    Violation,
    /// The largest DiamEstimate
    Estimate,
    /// The deepest level that the leader needs for its answer
    Level,
    /// The largest message, in bits
    MessageSize,
    /// A run in which the leader outputs a wrong count; a lesser violation does not end the search
    WrongCount,
}

/// The objective's figure, then the rounds to break ties. Higher is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Score(pub u64, pub u64);

impl Objective {
    pub fn seeks_a_fault(self) -> bool {
        matches!(self, Self::Violation | Self::WrongCount)
    }

    /// Whether a run that breaks these properties ends the search.
    pub(super) fn ends_with(self, violated: Properties) -> bool {
        if self == Self::WrongCount { violated.contains(Property::Count) } else { !violated.is_empty() }
    }

    pub fn score(self, outcome: &Outcome) -> Score {
        let figure = match self {
            Self::Rounds | Self::Violation | Self::WrongCount => outcome.rounds,
            Self::Estimate => u64::from(outcome.max_estimate),
            Self::Level => outcome.finished.len() as u64,
            Self::MessageSize => outcome.message_bits,
        };
        Score(figure, outcome.rounds)
    }
}
