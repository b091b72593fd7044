//! The graphs from which adversaries are built. All are connected and simple.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::rng::Rng;
use crate::network::Graph;
use crate::system::Run;

pub type Link = (u32, u32);

pub fn star(n: usize, centre: u32) -> Graph {
    Graph::new(spokes(centre, 0..n as u32))
}

pub fn clique(n: usize) -> Graph {
    Graph::new((0..n as u32).flat_map(|b| (0..b).map(move |a| (a, b))))
}

pub fn path(n: usize) -> Graph {
    Graph::new((1..n as u32).map(|p| (p - 1, p)))
}

pub fn spokes(centre: u32, processes: impl IntoIterator<Item = u32>) -> impl Iterator<Item = Link> {
    processes.into_iter().filter(move |&p| p != centre).map(move |p| (centre, p))
}

pub fn chain(order: &[u32]) -> impl Iterator<Item = Link> + '_ {
    order.windows(2).map(|pair| (pair[0], pair[1]))
}

/// The processes, from the one that sends the best message down. Among equals, `last` comes last.
pub fn by_priority(run: &Run, last: u32) -> Vec<u32> {
    let n = run.setup().n as u32;
    let sent: Vec<_> = run.world().processes().map(|process| process.message()).collect();
    let mut order: Vec<u32> = (1..=n).map(|offset| (last + offset) % n).collect();
    order.sort_by(|&a, &b| sent[b as usize].compare(&sent[a as usize], &run.setup().rules));
    order
}

/// A family of random graphs: a tree in which each process hangs from one of the `reach` before it in a
/// random order, with up to `extra` more links.
#[derive(Clone, Copy)]
pub struct RandomGraphs {
    reach: usize,
    extra: usize,
}

impl RandomGraphs {
    pub const PATHS: Self = Self { reach: 1, extra: 0 };

    /// Sparse families are the likeliest, because they are the slow ones.
    pub fn any(n: usize, rng: &mut Rng) -> Self {
        match rng.random_range(0..4) {
            0 | 1 => Self::PATHS,
            2 => Self { reach: rng.random_range(1..=n), extra: 0 },
            _ => Self { reach: rng.random_range(1..=n), extra: rng.random_range(1..=2 * n) },
        }
    }

    pub fn links(self, n: usize, rng: &mut Rng) -> Vec<Link> {
        let mut order: Vec<u32> = (0..n as u32).collect();
        order.shuffle(rng);
        let mut links: Vec<Link> =
            (1..n).map(|i| (order[i], order[rng.random_range(i.saturating_sub(self.reach)..i)])).collect();
        links.extend((0..self.extra).map(|_| (rng.random_range(0..n as u32), rng.random_range(0..n as u32))));
        simple(links)
    }
}

/// Sorted, with the smaller end first, and without self-loops or repeats.
pub fn simple(mut links: Vec<Link>) -> Vec<Link> {
    links.retain(|(a, b)| a != b);
    links.iter_mut().for_each(|link| *link = (link.0.min(link.1), link.0.max(link.1)));
    links.sort_unstable();
    links.dedup();
    links
}
