//! A builder that holds no tree, and may propose anything.

use std::cmp::Ordering;

use crate::protocol::agreement::{self, Builder, Context, Proposed, Resumption};
use crate::protocol::{Answer, Event, Id, Mark, Rules, Undefined};

pub type Process = agreement::Process<Opaque>;
pub type Phase = agreement::Phase<Rank>;
pub type Message = agreement::Message<Rank>;

/// All that matters of a proposal is whether it is below, equal to or above the one that the leader ends up with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    End,
    Low,
    High,
}

impl Proposed for Rank {
    fn compare_priority(&self, other: &Self, _: &Rules) -> Ordering {
        self.cmp(other)
    }

    fn is_end(&self) -> bool {
        *self == Self::End
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Opaque {
    marks_every_message: bool,
}

impl Opaque {
    pub fn new(rules: &Rules) -> Self {
        Self { marks_every_message: rules.optimized }
    }
}

/// What the builder is to say in one step, and what it was told.
pub struct Oracle {
    proposal: Rank,
    resumption: Resumption,
    accepted: Option<Message>,
}

impl Builder for Opaque {
    type Proposal = Rank;
    type Workspace = Oracle;

    fn id(&self) -> Id {
        Id(0)
    }

    fn begin_level(&mut self, _: impl Iterator<Item = Id>, _: &mut Context<Self>) -> Result<(), Undefined> {
        Ok(())
    }

    fn propose(&self, context: &Context<Self>) -> Rank {
        context.workspace.proposal
    }

    fn accept(&mut self, proposal: Option<&Rank>, context: &mut Context<Self>) -> Result<Event, Undefined> {
        context.workspace.accepted = Some(proposal.map_or(Message::Null, |&rank| Message::Proposal(rank)));
        Ok(Event::Accepted)
    }

    fn finish_level(&mut self, context: &mut Context<Self>) -> Result<Option<Answer>, Undefined> {
        context.workspace.accepted = Some(Message::Proposal(Rank::End));
        Ok(None)
    }

    fn return_to(&mut self, _: Mark, context: &mut Context<Self>) -> Result<Resumption, Undefined> {
        Ok(context.workspace.resumption)
    }

    fn marks_every_message(&self) -> bool {
        self.marks_every_message
    }
}

pub struct Stepped {
    pub process: Process,
    pub event: Event,
    pub accepted: Option<Message>,
}

/// The real step of the agreement layer, once for each of the `proposals` if it makes one.
pub fn step(
    process: &Process,
    inbox: &[Message],
    rules: &Rules,
    proposals: &[Rank],
    resumption: Resumption,
) -> Vec<Stepped> {
    let with = |&proposal: &Rank| {
        let mut context =
            Context { rules: *rules, workspace: Oracle { proposal, resumption, accepted: None } };
        let mut process = process.clone();
        let event = process.resume(inbox, &mut context);
        Stepped { process, event, accepted: context.workspace.accepted }
    };
    let mut results: Vec<_> = proposals.iter().map(with).collect();
    results.dedup_by(|a, b| a.process == b.process);
    results
}
