//! What the adversary promises of several rounds together, and how that is enforced.

use anyhow::{Result, bail};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::network::{Graph, MAX_CHECKED_PROCESSES as MOST, Network};

/// An exhaustive check remembers the windows that are still open, so they must be short.
pub const MAX_CHECKED_WINDOW: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    /// The links of any so many consecutive rounds together form a connected graph.
    Union(u32),
    /// In any so many consecutive rounds, what each process broadcasts reaches all.
    Diameter(u32),
}

impl Promise {
    pub fn window(self) -> u32 {
        let (Self::Union(rounds) | Self::Diameter(rounds)) = self;
        rounds
    }

    /// The same promise, made of single rounds.
    pub fn within_one_round(self) -> Self {
        if let Self::Union(_) = self { Self::Union(1) } else { Self::Diameter(1) }
    }

    /// Fails at the first window that breaks the promise. Only windows that end by `last_round` count.
    pub(super) fn admit(self, network: &Network, last_round: u64) -> Result<()> {
        let window = u64::from(self.window());
        for (first, _, repeat) in network.stretches() {
            // All windows inside a stretch are alike. For a union, later starts only add links.
            let leaving =
                if let Self::Union(_) = self { 0..0 } else { repeat.saturating_sub(window).max(1)..repeat };
            for start in std::iter::once(0).chain(leaving).map(|offset| first + offset) {
                let end = start + window - 1;
                if end > last_round {
                    return Ok(());
                }
                if let Some(fault) = self.fault(network, (start..=end).map(|round| network.graph(round))) {
                    let repeated = if end > network.rounds() { " (the rounds repeat)" } else { "" };
                    bail!("rounds {start} to {end}{repeated} {fault}");
                }
            }
        }
        Ok(())
    }

    fn fault<'a>(self, network: &Network, graphs: impl Iterator<Item = &'a Graph>) -> Option<String> {
        let n = network.n();
        if let Self::Union(block) = self {
            let union = Graph::new(graphs.flat_map(Graph::links));
            let components = || network.list_components(&union);
            return (!union.is_connected(n)).then(|| {
                format!(
                    "are not connected even together, so --block {block} is too small: the components are {}",
                    components()
                )
            });
        }
        let words = n.div_ceil(64);
        let mut heard = vec![0u64; n * words];
        (0..n).for_each(|p| heard[p * words + p / 64] = 1 << (p % 64));
        let lacking = |heard: &[u64]| {
            heard
                .chunks(words)
                .position(|row| row.iter().map(|word| word.count_ones() as usize).sum::<usize>() < n)
        };
        for graph in graphs {
            lacking(&heard)?;
            let before = heard.clone();
            for &(to, from) in graph.arcs() {
                (0..words).for_each(|word| {
                    heard[to as usize * words + word] |= before[from as usize * words + word]
                });
            }
        }
        let to = lacking(&heard)?;
        let from = (0..n).find(|q| heard[to * words + q / 64] >> (q % 64) & 1 == 0)?;
        let (from, to, diameter) = (network.name(from), network.name(to), self.window());
        Some(format!(
            "do not carry a broadcast from process {from} to process {to}, so --diameter {diameter} is too small"
        ))
    }
}

/// For each open window, newest first, and each process: a bit for each process not yet heard from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Windows([[u8; MOST]; MAX_CHECKED_WINDOW as usize - 1]);

impl Windows {
    /// The windows after a round of `graph`, or `None` if that would break the promise.
    pub fn after(self, promise: Promise, graph: &Graph, n: usize) -> Option<Self> {
        let fresh: [u8; MOST] = std::array::from_fn(|p| if p < n { ((1 << n) - 1) & !(1 << p) } else { 0 });
        let extend = |unheard: [u8; MOST]| {
            let mut next = unheard;
            graph.arcs().iter().for_each(|&(to, from)| next[to as usize] &= unheard[from as usize]);
            if let Promise::Union(_) = promise {
                // Order in time does not matter to a union, so close the relation transitively.
                for via in 0..n {
                    (0..n).for_each(|p| next[p] &= if next[p] >> via & 1 == 0 { next[via] } else { u8::MAX });
                }
            }
            next
        };
        let mut extended = std::iter::once(fresh).chain(self.0).map(extend);
        let mut open = Self::default();
        open.0
            .iter_mut()
            .take(promise.window() as usize - 1)
            .zip(&mut extended)
            .for_each(|(slot, window)| *slot = window);
        (extended.next()? == [0; MOST]).then_some(open)
    }

    /// The order that sorts the non-leaders by their `keys`. Equal processes may differ in what the adversary
    /// owes them, so ties are broken by the least windows: symmetric states must get one representative.
    pub fn canonical_order(self, keys: &[impl Ord]) -> Vec<usize> {
        let mut sorted: Vec<usize> = (0..keys.len()).collect();
        sorted[1..].sort_by_key(|&p| &keys[p]);
        if self == Self::default() {
            return sorted;
        }
        let ties = sorted[1..].chunk_by(|&p, &q| keys[p] == keys[q]);
        let orders = ties.map(|tie| tie.iter().copied().permutations(tie.len())).multi_cartesian_product();
        let orders = orders.map(|parts| [vec![0], parts.concat()].concat());
        orders.min_by_key(|order| self.reordered(order)).unwrap_or(sorted)
    }

    /// The same windows after the process in place `order[p]` has moved to place `p`.
    pub fn reordered(self, order: &[usize]) -> Self {
        let rename = |unheard: u8| (0..).zip(order).map(|(p, &before)| (unheard >> before & 1) << p).sum();
        Self(
            self.0.map(|window| {
                std::array::from_fn(|p| order.get(p).map_or(0, |&before| rename(window[before])))
            }),
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn open_windows_allow_exactly_the_networks_that_are_admitted(
            rounds in prop::collection::vec((prop::collection::vec((0..4u32, 0..4u32), 2..7), 1..4u64), 1..4),
            window in 1..=MAX_CHECKED_WINDOW,
            union: bool,
        ) {
            let promise = if union { Promise::Union(window) } else { Promise::Diameter(window) };
            let mut network = Network::new(4);
            rounds.into_iter().for_each(|(links, repeat)| network.push(Graph::new(links), repeat));
            let mut graphs = (1..=network.rounds()).map(|round| network.graph(round));
            let allowed = graphs.try_fold(Windows::default(), |windows, graph| windows.after(promise, graph, 4));
            prop_assert_eq!(allowed.is_some(), promise.admit(&network, network.rounds()).is_ok());
        }
    }
}
