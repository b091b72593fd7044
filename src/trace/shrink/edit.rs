//! Smaller versions of a network. None of them knows whether the result is still a counterexample.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::network::{Graph, MAX_ROUNDS, Network};

/// A repeating network that would have more stretches when written out stays as it is.
const MOST_STRETCHES: u64 = 100_000;

/// A network with the same processes and no rounds.
fn blank(network: &Network) -> Network {
    network.with_rounds::<Graph>([])
}

/// The steps that it takes to visit every graph of the network.
pub fn extent(network: &Network) -> usize {
    network.stretches().map(|(_, graph, _)| network.n() + graph.arcs().len()).sum()
}

/// The first `rounds` rounds, written out, or the first round if that is none.
pub fn fitted(network: &Network, rounds: u64) -> Network {
    let (rounds, stretches) = (rounds.max(1), network.stretches().count() as u64);
    let laps = rounds.div_ceil(network.rounds());
    let mut fitted = blank(network);
    if rounds > MAX_ROUNDS || laps > 1 && stretches > 1 && laps.saturating_mul(stretches) > MOST_STRETCHES {
        return network.clone();
    }
    while fitted.rounds() < rounds {
        for (_, graph, repeat) in network.stretches() {
            let left = rounds - fitted.rounds();
            fitted.push(graph.clone(), if stretches == 1 { left } else { repeat.min(left) });
        }
    }
    fitted
}

/// Replaces the graph of each of these `rounds` by what `change` makes of it. `None` removes the round.
pub fn rewritten(
    network: &Network,
    rounds: RangeInclusive<u64>,
    mut change: impl FnMut(&Graph) -> Option<Graph>,
) -> Network {
    let mut result = blank(network);
    for (first, graph, repeat) in network.stretches() {
        let before = rounds.start().saturating_sub(first).min(repeat);
        let after = (first + repeat - 1).saturating_sub(*rounds.end()).min(repeat - before);
        result.push(Arc::clone(graph), before);
        if before + after < repeat
            && let Some(changed) = change(graph)
        {
            result.push(changed, repeat - before - after);
        }
        result.push(Arc::clone(graph), after);
    }
    result
}

/// Removes the links at the positions `doomed`, except those that `keep_components` needs.
pub fn thinned(graph: &Graph, n: usize, doomed: Range<usize>, keep_components: bool) -> Graph {
    let links = |wanted: bool| {
        let doomed = doomed.clone();
        graph.links().enumerate().filter(move |(at, _)| doomed.contains(at) == wanted).map(|(_, link)| link)
    };
    let mut kept: Vec<_> = links(false).collect();
    if keep_components {
        let mut parts = Partition::of(n, &kept);
        kept.extend(links(true).filter(|&link| parts.join(link)));
    }
    Graph::new(kept)
}

/// What becomes of the neighbours of removed processes.
#[derive(Clone, Copy)]
pub enum Mend {
    Nothing,
    /// Those that were connected only through them are linked to the first such neighbour.
    ToFirst,
    ToLast,
}

/// Removes the processes in `doomed`, and renumbers the later ones.
pub fn without_processes(network: &Network, doomed: Range<usize>, mend: Mend) -> Network {
    let n = network.n();
    let is_doomed = |p: u32| doomed.contains(&(p as usize));
    let renamed = |p: u32| if (p as usize) < doomed.start { p } else { p - doomed.len() as u32 };
    let survivors: Vec<_> = (0..doomed.start).chain(doomed.end..n).collect();
    let mut result = blank(network).with_processes(&survivors);
    for (_, graph, repeat) in network.stretches() {
        let mut kept: Vec<_> = graph.links().filter(|&(a, b)| !is_doomed(a) && !is_doomed(b)).collect();
        let inner: Vec<_> = graph.links().filter(|&(a, b)| is_doomed(a) && is_doomed(b)).collect();
        let (mut parts, mut holes) = (Partition::of(n, &kept), Partition::of(n, &inner));
        let border =
            graph.arcs().iter().filter(|&&(inside, outside)| is_doomed(inside) && !is_doomed(outside));
        let mut border: Vec<_> = border.map(|&(inside, outside)| (holes.find(inside), outside)).collect();
        border.sort_unstable();
        for around in border.chunk_by(|a, b| a.0 == b.0) {
            let hub = match mend {
                Mend::Nothing => break,
                Mend::ToFirst => around[0].1,
                Mend::ToLast => around[around.len() - 1].1,
            };
            kept.extend(around.iter().map(|&(_, p)| (hub, p)).filter(|&link| parts.join(link)));
        }
        result.push(Graph::new(kept.into_iter().map(|(a, b)| (renamed(a), renamed(b)))), repeat);
    }
    result
}

/// The components of a growing set of links.
struct Partition(Vec<u32>);

impl Partition {
    fn of(n: usize, links: &[(u32, u32)]) -> Self {
        let mut partition = Self((0..n as u32).collect());
        for &link in links {
            partition.join(link);
        }
        partition
    }

    fn find(&mut self, mut p: u32) -> u32 {
        while self.0[p as usize] != p {
            self.0[p as usize] = self.0[self.0[p as usize] as usize];
            p = self.0[p as usize];
        }
        p
    }

    /// Whether the link joins two components.
    fn join(&mut self, (a, b): (u32, u32)) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }
}
