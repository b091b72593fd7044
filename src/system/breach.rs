//! The ways in which a state can break a property.

use super::Property;
use crate::protocol::{Id, Undefined};

/// A broken property, with enough detail to point at the cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    WrongOutput {
        process: usize,
    },
    /// A process differs from the leader.
    Disagreement {
        process: usize,
        variable: Variable,
    },
    /// The leader's VHT has a node that stands for no process.
    FalseNode {
        id: Id,
    },
    /// `LevelGraph` is no forest, so it is part of no spanning tree.
    Cycle,
    /// A process's ID is not that of the node that represents it, if any does.
    WrongId {
        process: usize,
        truth: Option<Id>,
    },
    RedEdges {
        levels: usize,
        edges: usize,
    },
    EstimateTooLarge,
    Stall(Stall),
    LargeMessage {
        process: usize,
    },
    LeaderErred,
    /// The leader's multiset, or anyone's frequencies.
    WrongShares {
        process: usize,
        property: Property,
    },
    /// The process outputs when the leader does not, or the other way round.
    OutOfStep {
        process: usize,
    },
    /// The output comes this many rounds after the count, not n.
    WrongDeadline {
        rounds: u32,
    },
    WrongObservations {
        process: usize,
    },
    ManyBroadcasts {
        allowed: usize,
    },
    Undefined {
        process: usize,
        cause: Undefined,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    DiamEstimate,
    Phase,
    CurrentLevel,
    Vht,
    NextFreshId,
    TempVht,
}

/// Why a run is taken to go on for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stall {
    /// Level 3n is finished, and the leader has not answered.
    NoAnswer,
    /// More resets than a doubling estimate could need.
    EndlessResets,
    /// More accepted messages than a level has room for.
    EndlessLevel,
    /// The leader waits for a Reset that only it could send.
    LeaderInError,
}

impl Breach {
    pub fn property(self) -> Property {
        match self {
            Self::WrongOutput { .. } => Property::Count,
            Self::Disagreement { variable: Variable::DiamEstimate, .. } => Property::EstimateAgreement,
            Self::Disagreement { variable: Variable::Phase, .. } => Property::PhaseAgreement,
            Self::Disagreement { .. } => Property::VhtAgreement,
            Self::FalseNode { .. } | Self::Cycle | Self::WrongId { .. } => Property::View,
            Self::RedEdges { .. } => Property::RedEdges,
            Self::EstimateTooLarge => Property::EstimateBound,
            Self::Stall(_) => Property::Termination,
            Self::LargeMessage { .. } => Property::MessageSize,
            Self::WrongShares { property, .. } => property,
            Self::OutOfStep { .. } | Self::WrongDeadline { .. } => Property::Simultaneity,
            Self::WrongObservations { .. } => Property::ObsList,
            Self::ManyBroadcasts { .. } => Property::FewBroadcasts,
            Self::LeaderErred => Property::LeaderNeverErrs,
            Self::Undefined { .. } => Property::Defined,
        }
    }
}
