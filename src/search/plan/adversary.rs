//! The graph that carries out a plan in one round.
//!
//! The *informed* processes share their best message with the leader. The *isolated* are kept apart: those who
//! hold an error, or are to miss a message. To keep the round connected, they are all linked to one informed
//! *spare*, whose own message tells them nothing new. A spare that hears an error is isolated in the next
//! round, so hiding errors uses up one process a round, which is the least that a connected network allows.

use std::cmp::Ordering;
use std::sync::Arc;

use rand::SeedableRng;

use super::actions::{BeginLinks, Group, Instructions, Plan, Rank, Shape};
use crate::network::Graph;
use crate::protocol::{Message, Phase, Process};
use crate::search::adversary::{Adversary, Choice};
use crate::search::rng::Rng;
use crate::search::shapes::{Link, RandomGraphs, by_priority, chain, spokes, star};
use crate::system::Run;

const LEADER: u32 = 0;

/// The adversary that follows a plan.
pub(super) struct PlanAdversary<'a> {
    plan: &'a Plan,
    groups: Vec<Group>,
}

impl<'a> PlanAdversary<'a> {
    pub fn new(plan: &'a Plan, n: usize) -> Self {
        Self { plan, groups: plan.group_of_each(n) }
    }
}

impl Adversary for PlanAdversary<'_> {
    fn choose(&mut self, run: &Run) -> Choice {
        let (n, instructions) = (run.setup().n, self.plan.instructions(run.world()));
        let graph = match (instructions.shape, &run.world().leader().phase) {
            (Some(Shape::Sorted), _) => Graph::new(chain(&by_priority(run, LEADER))),
            (Some(Shape::Random { seed }), _) => {
                let mut rng = Rng::seed_from_u64(u64::from(seed) << 32 | run.outcome().rounds);
                Graph::new(RandomGraphs::any(n, &mut rng).links(n, &mut rng))
            }
            // No error can change what the leader does now, so it joins everybody at no cost.
            (None, Phase::Wait { .. }) => star(n, LEADER),
            (None, Phase::Reset { .. }) if !instructions.deprived.contains(&true) => star(n, LEADER),
            (None, _) => {
                let sent = run.world().processes().map(Process::message).collect();
                Graph::new(Round { run, groups: &self.groups, instructions, sent }.links())
            }
        };
        Choice::Once(Arc::new(graph))
    }
}

struct Round<'a> {
    run: &'a Run,
    groups: &'a [Group],
    instructions: Instructions,
    sent: Vec<Message>,
}

impl Round<'_> {
    fn links(&self) -> Vec<Link> {
        let (mut isolated, mut informed): (Vec<_>, Vec<_>) =
            (1..self.sent.len() as u32).partition(|&p| self.is_isolated(p));
        let mut links = Vec::with_capacity(self.sent.len());
        if let Some(at) = self.messenger(&isolated) {
            links.push((LEADER, isolated.remove(at)));
        }
        let begin = self.instructions.begin;
        let gateway =
            begin.and_then(|begin| informed.iter().copied().find(|&p| self.group(p) == begin.gateway));
        let spent_gateway = gateway.filter(|_| begin.is_some_and(|begin| begin.gateway_is_spare));
        if let Some(spare) = spent_gateway.or_else(|| self.pick_spare(&mut informed, &mut isolated)) {
            links.extend(spokes(spare, isolated));
        }
        match begin.zip(gateway.or(informed.last().copied())) {
            Some((begin, gateway)) => {
                links.extend(informed.iter().flat_map(|&p| self.begin_links(p, begin, gateway)))
            }
            None => {
                let better = |best, &p: &u32| if self.compare(p, best).is_gt() { p } else { best };
                let centre = informed.iter().fold(LEADER, better);
                links.extend(spokes(centre, informed.into_iter().chain([LEADER])));
            }
        }
        links
    }

    fn is_isolated(&self, p: u32) -> bool {
        // An error below the leader's own Reset is about to be cleared.
        let is_cleared = matches!(self.sent[0], Message::Reset(_)) && self.compare(p, LEADER).is_le();
        self.instructions.deprived[self.group(p)] || self.holds_error(p) && !is_cleared
    }

    /// The position of the isolated process whose error the leader is to hear.
    fn messenger(&self, isolated: &[u32]) -> Option<usize> {
        let holders = (0..isolated.len()).filter(|&at| self.holds_error(isolated[at]));
        let compare = |&a: &usize, &b: &usize| self.compare(isolated[a], isolated[b]);
        match self.instructions.revealed? {
            Rank::Lowest => holders.min_by(compare),
            Rank::Highest => holders.max_by(compare),
        }
    }

    /// The last informed process that would tell the isolated ones nothing, if there are any of those.
    /// Where none will do, the isolated process with the least to tell joins the informed.
    fn pick_spare(&self, informed: &mut Vec<u32>, isolated: &mut Vec<u32>) -> Option<u32> {
        let weakest = (0..isolated.len()).rev().min_by(|&a, &b| self.compare(isolated[a], isolated[b]))?;
        informed.iter().rev().copied().find(|&p| self.compare(p, isolated[weakest]).is_le()).or_else(|| {
            informed.push(isolated.remove(weakest));
            informed.last().copied()
        })
    }

    /// The links that tie an informed process to the leader, directly or through the gateway.
    fn begin_links(&self, p: u32, begin: BeginLinks, gateway: u32) -> impl Iterator<Item = Link> {
        let direct = usize::from(begin.links[self.group(p)]);
        std::iter::repeat_n((if direct > 0 || p == gateway { LEADER } else { gateway }, p), direct.max(1))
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
