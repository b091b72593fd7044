//! What an answer comes to.

use crate::check;
use crate::system::{self, Ending, Outcome};

/// What a check, a search or a run has shown. It displays as in the command's JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// A check saw every run within its bounds, or a run came to its end, and no property was broken.
    Pass,
    /// A property was broken.
    Violation,
    /// The work was cut short, or could not decide what was asked.
    Incomplete,
    /// No run that a search tried broke a property, which proves nothing.
    NoneFound,
}

impl Verdict {
    pub(super) fn of_check(verdict: check::Verdict) -> Self {
        match verdict {
            check::Verdict::Pass => Self::Pass,
            check::Verdict::Violation => Self::Violation,
            check::Verdict::Incomplete => Self::Incomplete,
        }
    }

    pub(crate) fn of_run(outcome: &Outcome) -> Self {
        match outcome.ending {
            _ if !outcome.violations.is_empty() => Self::Violation,
            None | Some(Ending::Stalled) => Self::Incomplete,
            Some(_) => Self::Pass,
        }
    }
}

/// A property that a run breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Its name, such as `vht-agreement`.
    pub property: String,
    /// The round after which it first failed.
    pub round: u64,
}

impl Violation {
    pub(super) fn list(violations: &[system::Violation]) -> Vec<Self> {
        violations
            .iter()
            .map(|found| Self { property: found.name().to_owned(), round: found.round })
            .collect()
    }
}
