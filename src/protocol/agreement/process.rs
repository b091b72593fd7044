//! Listing 1: the variables of a process, and where it stands in the program.

use serde::{Deserialize, Serialize};

use super::{Announcement, Builder, Message, ResetOrder, Undefined};
use crate::collections::Shared;
use crate::history::View;
use crate::protocol::{Answer, Estimate, Mark, Rounds, Rules};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound(
    serialize = "B: Serialize, B::Proposal: Serialize",
    deserialize = "B: Deserialize<'de>, B::Proposal: Deserialize<'de>"
))]
pub struct Process<B: Builder> {
    /// `LeaderFlag`
    pub leader: bool,
    /// `CurrentLevel`, unless the builder marks every message.
    pub mark: Mark,
    /// `DiamEstimate`
    pub estimate: Estimate,
    /// Under `reset_ceiling`, the mark of the leader's latest reset.
    pub ceiling: Option<Mark>,
    pub phase: Phase<B::Proposal>,
    /// All other variables.
    pub builder: B,
    /// Only in the `union` model.
    pub block: Option<Box<Block<B::Proposal>>>,
}

/// The call of `SendAndReceive` at which a process stands.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Phase<P> {
    /// In `SetUpNewLevel`.
    Begin,
    /// In the first `BroadcastPhase` of the inner loop.
    Vht {
        top: Message<P>,
        left: Rounds,
    },
    /// In the second, where `vht` is `VHTMessage`.
    Ack {
        vht: Message<P>,
        top: Message<P>,
        left: Rounds,
    },
    /// In `BroadcastError`.
    Error {
        mark: Mark,
    },
    /// The leader, in the loop of `HandleError`.
    Wait {
        left: Rounds,
    },
    /// In `BroadcastReset`.
    Reset {
        order: ResetOrder,
        top: Message<P>,
    },
    /// The only phase of the `uncongested` model before its output.
    Exchange(Shared<View>),
    /// Passing on the leader's count, in the `simultaneous` model.
    Announce {
        answer: Answer,
        left: Rounds,
    },
    Output(Answer),
    Undefined(Undefined),
}

/// The rounds that will count as one, so far.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Block<P> {
    pub rounds: u32,
    /// What they delivered, in ascending order of priority.
    pub stored: Vec<Message<P>>,
}

impl<B: Builder> Process<B> {
    /// `InitializeVariables`
    pub fn with_builder(builder: B, leader: bool, rules: &Rules) -> Self {
        let known_diameter = rules.diameter.map(|diameter| (diameter - u32::from(!rules.full_phases)).max(1));
        Self {
            leader,
            mark: rules.first_mark(),
            estimate: Estimate(known_diameter.unwrap_or(1)),
            ceiling: None,
            phase: Phase::Begin,
            builder,
            block: (rules.block_length() > 1).then(|| Box::new(Block { rounds: 0, stored: Vec::new() })),
        }
    }

    /// What the process sends in the coming round.
    pub fn message(&self) -> Message<B::Proposal> {
        match &self.phase {
            Phase::Begin => Message::Begin(self.builder.id()),
            Phase::Vht { top, .. } | Phase::Ack { top, .. } | Phase::Reset { top, .. } => top.clone(),
            Phase::Error { mark } => Message::Error(*mark),
            Phase::Exchange(view) => Message::View(view.clone()),
            Phase::Announce { answer, left } => {
                Message::Announce(Announcement { count: answer.count.unwrap_or(0), left: *left })
            }
            Phase::Wait { .. } | Phase::Output(_) | Phase::Undefined(_) => Message::Null,
        }
    }

    /// In a begin round, a VHT broadcast or an acknowledgment broadcast.
    pub fn is_working(&self) -> bool {
        matches!(self.phase, Phase::Begin | Phase::Vht { .. } | Phase::Ack { .. })
    }

    /// Whether it is elsewhere than a working `leader`, or still at work during the leader's reset (Lemma 4.2).
    pub fn is_out_of_step_with(&self, leader: &Self) -> bool {
        let place = |process: &Self| (std::mem::discriminant(&process.phase), process.phase.rounds_left());
        match leader.phase {
            _ if matches!(self.phase, Phase::Error { .. }) => false,
            Phase::Reset { .. } => self.is_working(),
            _ => leader.is_working() && place(self) != place(leader),
        }
    }

    /// Whether it has an answer, output or not.
    pub fn has_answer(&self) -> bool {
        matches!(self.phase, Phase::Announce { .. } | Phase::Output(_))
    }

    pub fn output(&self) -> Option<&Answer> {
        match &self.phase {
            Phase::Output(answer) => Some(answer),
            _ => None,
        }
    }
}

impl<P> Phase<P> {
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
    pub fn rounds_left(&self) -> Option<Rounds> {
        match self {
            Phase::Begin | Phase::Exchange(_) => Some(Rounds(1)),
            Phase::Vht { left, .. }
            | Phase::Ack { left, .. }
            | Phase::Wait { left }
            | Phase::Announce { left, .. } => Some(*left),
            Phase::Reset { order, .. } => Some(order.left),
            Phase::Error { .. } | Phase::Output(_) | Phase::Undefined(_) => None,
        }
    }
}
