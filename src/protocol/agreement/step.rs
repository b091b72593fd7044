//! What comes of a step.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::protocol::{Id, Level, Mark};

pub(super) type Step = Result<Event, Undefined>;

/// What a step did, for those who watch from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Event {
    Quiet,
    /// It completed a begin round.
    Began,
    /// It accepted a message other than Done or End.
    Accepted,
    /// It accepted a Done message, and added this node to its VHT.
    Added(Id),
    /// It finished a level; the leader has then called `CountFromView`.
    Finished,
    /// It entered an error phase.
    Erred,
    /// The leader learnt of an error, and began to wait.
    Alerted,
    /// It entered a reset phase.
    ResetOrdered,
    /// It performed a reset.
    Reset,
    /// It spent a round on the announcement of the count.
    Announced,
    Undefined,
}

impl Event {
    /// Whether the step went through the builder.
    pub fn builds(self) -> bool {
        matches!(self, Self::Began | Self::Accepted | Self::Added(_) | Self::Finished | Self::Reset)
    }
}

/// A look-up of the pseudocode that found nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Undefined {
    NotInTempVht(Id),
    NotInLevelGraph(Id),
    NotInVht(Id),
    NoAncestor { id: Id, level: Level },
    LevelNotBegun(Level),
    NeverAccepted(Mark),
}

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotInTempVht(id) => write!(f, "TempVHT has no node with ID {id}"),
            Self::NotInLevelGraph(id) => write!(f, "LevelGraph has no node with ID {id}"),
            Self::NotInVht(id) => write!(f, "the VHT has no node with ID {id}"),
            Self::NoAncestor { id, level } => write!(f, "node {id} has no ancestor in level {level}"),
            Self::NeverAccepted(count) => {
                write!(f, "it resets to accepted message {count}, which it never accepted")
            }
            Self::LevelNotBegun(level) => write!(f, "it resets to level {level}, which it never began"),
        }
    }
}
