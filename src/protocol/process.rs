//! Listing 1: the variables of a process, and where it stands in the program.

use std::fmt;

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::{Announcement, Answer, Block, Id, Journal, Label, Ledger, Message, Messages, ResetOrder, Rules};
use crate::collections::Shared;
use crate::history::{Multiset, View};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Process {
    /// `LeaderFlag`
    pub leader: bool,
    /// The input, which is 0 in models that have none, with the leader flag.
    pub label: Label,
    /// `MyID`
    pub my_id: Id,
    /// `CurrentLevel`
    pub current_level: u32,
    /// `DiamEstimate`
    pub estimate: u32,
    /// `VHT`, `TempVHT`, `LevelGraph` and `NextFreshID`
    pub ledger: Shared<Ledger>,
    /// `ObsList`
    pub observations: Multiset,
    /// `MyID` at the end of each finished level, for a reset to restore.
    pub lineage: SmallVec<[Id; 4]>,
    /// The deepest level to which the leader may still reset; `u32::MAX` unless `reset_ceiling` is set.
    pub ceiling: u32,
    pub phase: Phase,
    /// Only in the `optimized` model.
    pub journal: Option<Box<Journal>>,
    /// Only in the `union` model.
    pub block: Option<Box<Block>>,
}

/// The call of `SendAndReceive` at which a process stands. `left` counts the rounds left in the phase.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Phase {
    /// In `SetUpNewLevel`.
    Begin,
    /// In the first `BroadcastPhase` of the inner loop.
    Vht {
        top: Message,
        left: u32,
    },
    /// In the second, where `vht` is `VHTMessage`.
    Ack {
        vht: Message,
        top: Message,
        left: u32,
    },
    /// In `BroadcastError`.
    Error {
        level: u32,
    },
    /// The leader, in the loop of `HandleError`.
    Wait {
        left: u32,
    },
    /// In `BroadcastReset`.
    Reset {
        order: ResetOrder,
        top: Message,
    },
    /// The only phase of the uncongested model before its output.
    Exchange(Shared<View>),
    /// Passing on the leader's count, in the `simultaneous` model.
    Announce {
        answer: Answer,
        left: u32,
    },
    Output(Answer),
    Undefined(Undefined),
}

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

/// A look-up of the pseudocode that found nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Undefined {
    NotInTempVht(Id),
    NotInLevelGraph(Id),
    NotInVht(Id),
    NoAncestor { id: Id, level: u32 },
    LevelNotBegun(u32),
    NeverAccepted(u32),
}

impl Process {
    /// `InitializeVariables`
    pub fn new(label: Label, rules: &Rules) -> Self {
        let my_id = Id::from(!label.is_leader());
        let builds_level_zero = rules.first_level() == 0;
        Self {
            leader: label.is_leader(),
            label,
            my_id,
            current_level: rules.first_level(),
            estimate: rules.diameter.map_or(1, |diameter| (diameter - u32::from(!rules.full_phases)).max(1)),
            ledger: Shared::new(Ledger::initial(rules)),
            observations: Multiset::new(),
            lineage: if builds_level_zero { SmallVec::new() } else { smallvec![my_id] },
            ceiling: u32::MAX,
            phase: match rules.messages {
                Messages::Congested | Messages::Wide => Phase::Begin,
                Messages::Uncongested => Phase::Exchange(Shared::new(View::initial(label.0))),
            },
            journal: rules.optimized.then(Box::default),
            block: (rules.block_length() > 1).then(Box::default),
        }
    }

    /// What the process sends in the coming round.
    pub fn message(&self) -> Message {
        match &self.phase {
            Phase::Begin => Message::Begin(self.my_id),
            Phase::Vht { top, .. } | Phase::Ack { top, .. } | Phase::Reset { top, .. } => top.clone(),
            Phase::Error { level } => Message::Error(*level),
            Phase::Exchange(view) => Message::View(view.clone()),
            Phase::Announce { answer, left } => {
                Message::Announce(Announcement { count: answer.count.unwrap_or(0), rounds_left: *left })
            }
            Phase::Wait { .. } | Phase::Output(_) | Phase::Undefined(_) => Message::Null,
        }
    }

    /// In a begin round, a VHT broadcast or an acknowledgment broadcast.
    pub fn is_working(&self) -> bool {
        matches!(self.phase, Phase::Begin | Phase::Vht { .. } | Phase::Ack { .. })
    }

    /// Whether it has an answer, output or not.
    pub fn has_answer(&self) -> bool {
        matches!(self.phase, Phase::Announce { .. } | Phase::Output(_))
    }

    /// What an Error message of this process names: its level or, if optimized, its accepted messages.
    pub fn mark(&self) -> u32 {
        self.journal.as_ref().map_or(self.current_level, |journal| journal.position)
    }

    pub fn output(&self) -> Option<&Answer> {
        match &self.phase {
            Phase::Output(answer) => Some(answer),
            _ => None,
        }
    }
}

impl Phase {
    pub fn name(&self) -> &'static str {
        match self {
            Phase::Begin => "begin",
            Phase::Vht { .. } => "vht",
            Phase::Ack { .. } => "ack",
            Phase::Error { .. } => "error",
            Phase::Wait { .. } => "wait",
            Phase::Reset { .. } => "reset",
            Phase::Exchange(_) => "exchange",
            Phase::Announce { .. } => "announce",
            Phase::Output(_) => "output",
            Phase::Undefined(_) => "undefined",
        }
    }

    /// The rounds left in a phase of fixed length.
    pub fn rounds_left(&self) -> Option<u32> {
        match self {
            Phase::Begin | Phase::Exchange(_) => Some(1),
            Phase::Vht { left, .. }
            | Phase::Ack { left, .. }
            | Phase::Wait { left }
            | Phase::Announce { left, .. } => Some(*left),
            Phase::Reset { order, .. } => Some(order.rounds_left),
            Phase::Error { .. } | Phase::Output(_) | Phase::Undefined(_) => None,
        }
    }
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
