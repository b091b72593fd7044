//! The graph that carries out a plan in one round.
//!
//! The leader's *circle* shares its best message. *Outcasts* are kept apart from it: those who hold an error,
//! and those who are to miss a message. To keep the round connected, all outcasts are linked to one *spare* of
//! the circle, whose own message tells them nothing new. A spare that hears an error is an outcast in the next
//! round, so hiding errors uses up one process a round, which is the least that a connected network allows.

use std::cmp::Ordering;
use std::sync::Arc;

use rand::SeedableRng;

use super::plan::{Group, Orders, Plan, Rank, Seating, Shape};
use crate::network::Graph;
use crate::protocol::{Message, Phase, Process};
use crate::search::Rng;
use crate::search::adversary::{Adversary, Choice};
use crate::search::shapes::{Link, RandomGraphs, by_priority, chain, spokes, star};
use crate::system::Run;

const LEADER: u32 = 0;

/// The adversary that follows a plan.
pub(super) struct Wiring<'a> {
    plan: &'a Plan,
    groups: Vec<Group>,
}

impl<'a> Wiring<'a> {
    pub fn new(plan: &'a Plan, n: usize) -> Self {
        Self { plan, groups: plan.cast(n) }
    }
}

impl Adversary for Wiring<'_> {
    fn choose(&mut self, run: &Run) -> Choice {
        let (n, orders) = (run.setup().n, self.plan.orders(run.world()));
        let graph = match (orders.shape, &run.world().leader().phase) {
            (Some(Shape::Sorted), _) => Graph::new(chain(&by_priority(run, LEADER))),
            (Some(Shape::Random { seed }), _) => {
                let mut rng = Rng::seed_from_u64(u64::from(seed) << 32 | run.outcome().rounds);
                Graph::new(RandomGraphs::any(n, &mut rng).links(n, &mut rng))
            }
            // No error can change what the leader does now, so it joins everybody at no cost.
            (None, Phase::Wait { .. }) => star(n, LEADER),
            (None, Phase::Reset { .. }) if !orders.deprived.contains(&true) => star(n, LEADER),
            (None, _) => {
                let sent = run.world().processes().map(Process::message).collect();
                Graph::new(Round { run, groups: &self.groups, orders, sent }.links())
            }
        };
        Choice::Once(Arc::new(graph))
    }
}

struct Round<'a> {
    run: &'a Run,
    groups: &'a [Group],
    orders: Orders,
    sent: Vec<Message>,
}

impl Round<'_> {
    fn links(&self) -> Vec<Link> {
        let (mut outcasts, mut circle): (Vec<_>, Vec<_>) =
            (1..self.sent.len() as u32).partition(|&p| self.is_outcast(p));
        let mut links = Vec::with_capacity(self.sent.len());
        if let Some(at) = self.messenger(&outcasts) {
            links.push((LEADER, outcasts.remove(at)));
        }
        let seating = self.orders.seating;
        let door =
            seating.and_then(|seating| circle.iter().copied().find(|&p| self.group(p) == seating.door));
        let spent_door = door.filter(|_| seating.is_some_and(|seating| seating.door_is_spare));
        if let Some(spare) = spent_door.or_else(|| self.pick_spare(&mut circle, &mut outcasts)) {
            links.extend(spokes(spare, outcasts));
        }
        match seating.zip(door.or(circle.last().copied())) {
            Some((seating, door)) => links.extend(circle.iter().flat_map(|&p| self.seat(p, seating, door))),
            None => {
                let better = |best, &p: &u32| if self.compare(p, best).is_gt() { p } else { best };
                let centre = circle.iter().fold(LEADER, better);
                links.extend(spokes(centre, circle.into_iter().chain([LEADER])));
            }
        }
        links
    }

    fn is_outcast(&self, p: u32) -> bool {
        // An error below the leader's own Reset is about to be cleared.
        let is_cleared = matches!(self.sent[0], Message::Reset(_)) && self.compare(p, LEADER).is_le();
        self.orders.deprived[self.group(p)] || self.holds_error(p) && !is_cleared
    }

    /// The position of the outcast whose error the leader is to hear.
    fn messenger(&self, outcasts: &[u32]) -> Option<usize> {
        let holders = (0..outcasts.len()).filter(|&at| self.holds_error(outcasts[at]));
        let compare = |&a: &usize, &b: &usize| self.compare(outcasts[a], outcasts[b]);
        match self.orders.revealed? {
            Rank::Lowest => holders.min_by(compare),
            Rank::Highest => holders.max_by(compare),
        }
    }

    /// The last process of the circle that would tell the outcasts nothing, if there are any outcasts.
    /// Where the circle has none, the outcast with the least to tell joins it.
    fn pick_spare(&self, circle: &mut Vec<u32>, outcasts: &mut Vec<u32>) -> Option<u32> {
        let weakest = (0..outcasts.len()).rev().min_by(|&a, &b| self.compare(outcasts[a], outcasts[b]))?;
        circle.iter().rev().copied().find(|&p| self.compare(p, outcasts[weakest]).is_le()).or_else(|| {
            circle.push(outcasts.remove(weakest));
            circle.last().copied()
        })
    }

    /// The links that tie a process of the circle to the leader, directly or through the door.
    fn seat(&self, p: u32, seating: Seating, door: u32) -> impl Iterator<Item = Link> {
        let direct = usize::from(seating.links[self.group(p)]);
        std::iter::repeat_n((if direct > 0 || p == door { LEADER } else { door }, p), direct.max(1))
    }

    fn group(&self, p: u32) -> Group {
        self.groups[p as usize]
    }

    fn holds_error(&self, p: u32) -> bool {
        matches!(self.sent[p as usize], Message::Error(_))
    }

    /// Compares the priorities of two processes' messages.
    fn compare(&self, p: u32, q: u32) -> Ordering {
        self.sent[p as usize].compare_priority(&self.sent[q as usize], &self.run.setup().rules)
    }
}
