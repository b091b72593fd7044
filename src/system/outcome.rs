//! What a run did.

use std::sync::Arc;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::{Ending, Properties, Property};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub property: Property,
    /// The name of the user's claim, if it is one.
    pub claim: Option<Arc<str>>,
    /// The round after which the property first failed.
    pub round: u64,
}

impl Violation {
    pub fn name(&self) -> &str {
        self.claim.as_deref().unwrap_or(self.property.into())
    }
}

impl Serialize for Violation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Violation", 2)?;
        object.serialize_field("property", self.name())?;
        object.serialize_field("round", &self.round)?;
        object.end()
    }
}

/// A trace records it, and replay compares it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Outcome {
    pub output: Option<u32>,
    pub rounds: u64,
    /// For levels 1, 2, ..., the round in which the leader first finished it.
    pub finished: Vec<u64>,
    /// The round in which the leader performed each reset, and the level.
    pub resets: Vec<(u64, u32)>,
    pub max_estimate: u32,
    pub message_bits: u64,
    pub violations: Vec<Violation>,
    /// The goals that it has reached, each as a violation of [`Property::Reach`].
    #[serde(skip)]
    pub goals: Vec<Violation>,
    /// `None` while the run could go on.
    pub ending: Option<Ending>,
    /// The leader's output in the `inputs` model: each input, and how many processes have it.
    pub multiset: Option<Vec<(u32, u32)>>,
    /// The output in the `leaderless` model: each input, with the numerator and denominator of its frequency.
    pub frequencies: Option<Vec<(u32, u32, u64)>>,
}

impl Outcome {
    /// The violations, then the goals reached: all that a check or a search looks for.
    pub fn findings(&self) -> impl Iterator<Item = &Violation> {
        self.violations.iter().chain(&self.goals)
    }

    pub fn finding(&self, name: &str) -> Option<&Violation> {
        self.findings().find(|found| found.name() == name)
    }

    /// The properties of the [`Outcome::findings`].
    pub fn violated(&self) -> Properties {
        self.findings().map(|violation| violation.property).collect()
    }
}
