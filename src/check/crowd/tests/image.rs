//! The map from real states to abstract ones, as docs/every-n.md defines it.

use std::cmp::Ordering;

use super::super::abstraction::Abstraction;
use super::super::levels::Levels;
use super::super::opaque::{self, Opaque, Rank};
use super::super::state::{Leader, Member};
use super::super::time::{STALE, SYMBOL};
use crate::protocol::agreement::{Proposed, ResetOrder};
use crate::protocol::{Estimate, Id, Mark, Message, Phase, Process, Proposal, Rounds};
use crate::system::{Participation, World};

pub struct Image<'a> {
    pub abstraction: &'a Abstraction,
    /// The state that is mapped, and those after it.
    pub worlds: &'a [World],
    /// The real level that is judged.
    pub k: Mark,
    /// The rounds since a countdown last ended.
    pub elapsed: u32,
}

impl Image<'_> {
    pub fn leader(&self) -> Leader {
        let (world, connected) = (&self.worlds[0], self.abstraction.connected);
        let fewest = connected.map_or(0, |connected| connected.fewest_proposals);
        let accepted = if world.leader().is_working() { world.tally.accepted.min(fewest) } else { 0 };
        Leader { process: self.process(world.leader()), accepted }
    }

    pub fn members(&self) -> impl Iterator<Item = Member> {
        self.worlds[0].members[1..].iter().map(|member| {
            let mut process = self.process(&member.process);
            self.abstraction.drop_dead_state(&mut process);
            let blur = |real: Participation| Participation { shared: self.mark(real.shared), ..real };
            Member { process, participation: member.ghost.participation.map(blur) }
        })
    }

    /// The real estimate that the symbol stands for.
    fn symbol(&self) -> Option<u32> {
        Some(self.worlds[0].leader().estimate)
            .filter(|&estimate| self.abstraction.estimates.is_large(estimate))
            .map(|d| d.0)
    }

    fn process(&self, real: &Process) -> opaque::Process {
        let phase = match &real.phase {
            Phase::Begin => opaque::Phase::Begin,
            Phase::Vht { top, left } => opaque::Phase::Vht { top: self.message(top), left: self.left(*left) },
            Phase::Ack { vht, top, left } => {
                opaque::Phase::Ack { vht: self.message(vht), top: self.message(top), left: self.left(*left) }
            }
            Phase::Error { mark } => opaque::Phase::Error { mark: self.mark(*mark) },
            Phase::Wait { left } => opaque::Phase::Wait { left: self.left(*left) },
            Phase::Reset { order, top } => {
                opaque::Phase::Reset { order: self.order(order), top: self.message(top) }
            }
            other => unreachable!("a recording has no {other:?}"),
        };
        let estimate = self
            .symbol()
            .map_or(real.estimate, |d| if real.estimate.0 == d { Estimate(SYMBOL) } else { STALE });
        let (mark, ceiling) = (self.mark(real.mark), real.ceiling.map(|mark| self.mark(mark)));
        let builder = Opaque::new(&self.abstraction.rules);
        opaque::Process { leader: real.leader, mark, estimate, ceiling, phase, builder, block: None }
    }

    fn message(&self, real: &Message) -> opaque::Message {
        match real {
            Message::Null => opaque::Message::Null,
            Message::Begin(_) => opaque::Message::Begin(Id(0)),
            Message::Proposal(proposal) => opaque::Message::Proposal(self.rank(proposal)),
            Message::Error(mark) => opaque::Message::Error(self.mark(*mark)),
            Message::Reset(order) => opaque::Message::Reset(self.order(order)),
            other => unreachable!("a recording has no {other:?}"),
        }
    }

    fn order(&self, real: &ResetOrder) -> ResetOrder {
        ResetOrder {
            mark: self.mark(real.mark),
            estimate: Estimate(self.linear(real.estimate.0)),
            left: self.left(real.left),
        }
    }

    fn left(&self, real: Rounds) -> Rounds {
        if real.is_over() { real } else { Rounds(self.linear(real.0 + self.elapsed)) }
    }

    fn linear(&self, value: u32) -> u32 {
        self.symbol().map_or(value, |d| value / d * SYMBOL + value % d)
    }

    fn mark(&self, real: Mark) -> Mark {
        let Levels::Around { first, k, .. } = self.abstraction.levels else { return real };
        match real.cmp(&self.k) {
            Ordering::Less => first,
            Ordering::Equal => k,
            Ordering::Greater => k.next(),
        }
    }

    fn rank(&self, real: &Proposal) -> Rank {
        let ahead =
            if let Phase::Vht { left, .. } = self.worlds[0].leader().phase { left.0 as usize } else { 0 };
        let Some(Phase::Ack { vht: Message::Proposal(kept), .. }) =
            self.worlds.get(ahead).map(|world| &world.leader().phase)
        else {
            return Rank::End;
        };
        match real.compare_priority(kept, &self.abstraction.rules) {
            Ordering::Equal if !kept.is_end() => Rank::Low,
            Ordering::Greater => Rank::High,
            _ => Rank::End,
        }
    }
}
