//! The graph that carries out a plan's orders in one round.
//!
//! The leader's *circle* shares its best message. *Outcasts* are kept apart from it: those who hold an error,
//! and those who are to miss a message. To keep the round connected, all outcasts are linked to one *spare* of
//! the circle, whose own message tells them nothing new. A spare that hears an error is an outcast in the next
//! round, so hiding errors uses up one process a round, which is the least that a connected network allows.

use std::cmp::Ordering;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::plan::{Group, Orders, Rank, Seating, Shape};
use crate::network::{Graph, Topology};
use crate::protocol::{Hearing, Message, Phase};
use crate::system::{Run, Setup};

const LEADER: usize = 0;

type Links = Vec<(usize, usize)>;

pub(super) fn graph(run: &Run, groups: &[Group], orders: &Orders) -> Graph {
    let (setup, leader) = (run.setup(), run.world().leader());
    let round = Round { run, groups, orders, sent: run.world().processes().map(|p| p.message()).collect() };
    let begins = leader.hearing() == Hearing::Everything;
    let links = match if begins { orders.begin_shape } else { orders.broadcast_shape } {
        Some(Shape::Sorted) => round.sorted_path(),
        Some(Shape::Random { seed }) => random_links(setup, u64::from(seed) << 32 | run.outcome().rounds),
        // A deaf leader joins everybody for free.
        None if matches!(leader.hearing(), Hearing::Nothing { .. }) => {
            (1..setup.n).map(|p| (LEADER, p)).collect()
        }
        None => round.ambush(orders.seating.filter(|_| begins), begins),
    };
    let graph = to_graph(links);
    if setup.topology == Topology::Paths { to_graph(walk(&graph, setup.n)) } else { graph }
}

struct Round<'a> {
    run: &'a Run,
    groups: &'a [Group],
    orders: &'a Orders,
    sent: Vec<Message>,
}

impl Round<'_> {
    /// Compares the messages of two processes.
    fn compare(&self, p: usize, q: usize) -> Ordering {
        self.sent[p].compare_priority(&self.sent[q], &self.run.setup().rules)
    }

    fn holds_error(&self, p: usize) -> bool {
        matches!(self.sent[p], Message::Error(_))
    }

    fn is_outcast(&self, p: usize) -> bool {
        match self.run.world().leader().phase {
            Phase::Reset { .. } => self.orders.withheld[self.groups[p]] || self.compare(p, LEADER).is_gt(),
            Phase::Ack { .. } => self.orders.starved[self.groups[p]] || self.holds_error(p),
            _ => self.holds_error(p),
        }
    }

    fn ambush(&self, seating: Option<Seating>, begins: bool) -> Links {
        let (mut outcasts, mut circle): (Vec<_>, Vec<_>) =
            (1..self.sent.len()).partition(|&p| self.is_outcast(p));
        let mut links = Links::with_capacity(self.sent.len());
        if let Some(at) = self.messenger(&outcasts) {
            links.push((LEADER, outcasts.remove(at)));
        }
        let door =
            seating.and_then(|seating| circle.iter().copied().find(|&p| self.groups[p] == seating.door));
        if self.run.setup().is_connected() {
            let spent_door = door.filter(|_| seating.is_some_and(|seating| seating.door_is_spare));
            if let Some(spare) = spent_door.or_else(|| self.pick_spare(&mut circle, &mut outcasts)) {
                links.extend(outcasts.iter().map(|&p| (spare, p)));
            }
        }
        if let Some((seating, door)) = seating.zip(door.or(circle.last().copied())) {
            for &p in &circle {
                match seating.links[self.groups[p]] {
                    0 => links.push((door, if p == door { LEADER } else { p })),
                    count => links.extend(std::iter::repeat_n((LEADER, p), count.into())),
                }
            }
        } else {
            let better = |best, &p: &usize| if !begins && self.compare(p, best).is_gt() { p } else { best };
            let centre = circle.iter().fold(LEADER, better);
            links.extend(circle.iter().map(|&p| (centre, if p == centre { LEADER } else { p })));
        }
        links
    }

    /// The last process of the circle that would tell the outcasts nothing, if there are any outcasts.
    /// Where the circle has none, the outcast with the least to tell joins it.
    fn pick_spare(&self, circle: &mut Vec<usize>, outcasts: &mut Vec<usize>) -> Option<usize> {
        let weakest = (0..outcasts.len()).rev().min_by(|&a, &b| self.compare(outcasts[a], outcasts[b]))?;
        circle.iter().rev().copied().find(|&p| self.compare(p, outcasts[weakest]).is_le()).or_else(|| {
            circle.push(outcasts.remove(weakest));
            circle.last().copied()
        })
    }

    /// The position of the outcast whose error the leader is to hear.
    fn messenger(&self, outcasts: &[usize]) -> Option<usize> {
        let rank = self.orders.revealed.filter(|_| self.run.world().leader().is_working())?;
        let holders = (0..outcasts.len()).filter(|&at| self.holds_error(outcasts[at]));
        let compare = |&a: &usize, &b: &usize| self.compare(outcasts[a], outcasts[b]);
        match rank {
            Rank::Lowest => holders.min_by(compare),
            Rank::Highest => holders.max_by(compare),
        }
    }

    fn sorted_path(&self) -> Links {
        let mut order: Vec<usize> = (0..self.sent.len()).collect();
        order.sort_by(|&p, &q| self.compare(q, p));
        path(&order)
    }
}

/// A random tree, from a star to a path, with a few more links where the topology allows them.
fn random_links(setup: &Setup, seed: u64) -> Links {
    let (n, mut rng) = (setup.n, ChaCha8Rng::seed_from_u64(seed));
    let mut order: Vec<usize> = (0..n).collect();
    order.shuffle(&mut rng);
    let spread = rng.random_range(1..=n);
    let mut links: Links =
        (1..n).map(|at| (order[at], order[rng.random_range(at.saturating_sub(spread)..at)])).collect();
    if matches!(setup.topology, Topology::Connected | Topology::Any) {
        links.extend((0..rng.random_range(0..n)).map(|_| (rng.random_range(0..n), rng.random_range(0..n))));
        links.iter_mut().for_each(|link| *link = (link.0.min(link.1), link.0.max(link.1)));
        links.retain(|(a, b)| a != b);
        links.sort_unstable();
        links.dedup();
    }
    links
}

/// The path that visits the processes of a connected graph in order of their distance from the leader.
fn walk(graph: &Graph, n: usize) -> Links {
    let (mut order, mut reached) = (vec![LEADER], vec![false; n]);
    reached[LEADER] = true;
    for at in 0..n {
        order.extend(graph.neighbours(order[at]).filter(|&q| !std::mem::replace(&mut reached[q], true)));
    }
    path(&order)
}

fn path(order: &[usize]) -> Links {
    order.windows(2).map(|pair| (pair[0], pair[1])).collect()
}

fn to_graph(links: Links) -> Graph {
    Graph::new(links.into_iter().map(|(a, b)| (a as u32, b as u32)))
}
