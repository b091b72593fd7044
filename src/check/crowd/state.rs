//! A state without n: the leader, and the set of states that a non-leader may be in.

use super::opaque::{Message, Phase, Process};
use crate::protocol::agreement::ResetOrder;
use crate::protocol::{Mark, Rounds};
use crate::system::Participation;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Leader {
    pub process: Process,
    /// The proposals that it has accepted in this level, up to the fewest that a level needs.
    pub accepted: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub process: Process,
    /// Only where `same-build` is judged.
    pub participation: Option<Participation>,
}

/// The number of an interned [`Member`].
pub type MemberId = u32;

/// Members in ascending order, each with a lower bound on the other non-leaders that then hold an Error.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Crowd(Box<[(MemberId, u32)]>);

impl Crowd {
    pub fn new(mut members: Vec<(MemberId, u32)>) -> Self {
        members.sort_unstable();
        members.dedup_by_key(|member| member.0);
        Self(members.into())
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (MemberId, u32)> + Clone + '_ {
        self.0.iter().copied()
    }

    /// Whether it can do all that `other` can.
    pub fn covers(&self, other: &Self) -> bool {
        let mut own = self.iter();
        let is_covered = |(id, alarmed)| {
            own.find(|member| member.0 >= id).is_some_and(|member| member.0 == id && member.1 <= alarmed)
        };
        other.0.len() <= self.0.len() && other.iter().all(is_covered)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub leader: Leader,
    pub crowd: Crowd,
}

/// The numbers in a process or a message that grow without bound, but for a process's own estimate.
#[derive(Default)]
pub struct Numbers<'a> {
    pub marks: Vec<&'a mut Mark>,
    pub countdowns: Vec<&'a mut Rounds>,
}

impl<'a> Numbers<'a> {
    /// The process's own mark comes first. No pattern here has a `..`, so a new variable cannot be overlooked.
    pub fn of(process: &'a mut Process) -> Self {
        let Process { leader: _, mark, estimate: _, ceiling, phase, builder: _, block: _ } = process;
        let mut numbers = Self { marks: std::iter::once(mark).chain(ceiling).collect(), ..Self::default() };
        match phase {
            Phase::Vht { top, left } => numbers.countdown(left).message(top),
            Phase::Ack { vht, top, left } => numbers.countdown(left).message(vht).message(top),
            Phase::Error { mark } => numbers.mark(mark),
            Phase::Wait { left } | Phase::Announce { answer: _, left } => numbers.countdown(left),
            Phase::Reset { order, top } => numbers.order(order).message(top),
            Phase::Begin | Phase::Exchange(_) | Phase::Output(_) | Phase::Undefined(_) => &mut numbers,
        };
        numbers
    }

    pub fn of_member(member: &'a mut Member) -> Self {
        let mut numbers = Self::of(&mut member.process);
        numbers.marks.extend(member.participation.as_mut().map(|participation| &mut participation.shared));
        numbers
    }

    pub fn and_inbox(mut self, inbox: &'a mut [Message]) -> Self {
        for message in inbox {
            self.message(message);
        }
        self
    }

    fn message(&mut self, message: &'a mut Message) -> &mut Self {
        match message {
            Message::Error(mark) => self.mark(mark),
            Message::Reset(order) => self.order(order),
            Message::Null
            | Message::Begin(_)
            | Message::Proposal(_)
            | Message::View(_)
            | Message::Announce(_) => self,
        }
    }

    fn order(&mut self, ResetOrder { mark, estimate: _, left }: &'a mut ResetOrder) -> &mut Self {
        self.mark(mark).countdown(left)
    }

    fn mark(&mut self, mark: &'a mut Mark) -> &mut Self {
        self.marks.push(mark);
        self
    }

    fn countdown(&mut self, left: &'a mut Rounds) -> &mut Self {
        self.countdowns.push(left);
        self
    }
}
