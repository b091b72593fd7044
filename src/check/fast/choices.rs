//! The adversary's choices, reduced to what each process can tell apart.

use std::sync::{Arc, RwLock};

use smallvec::SmallVec;

use crate::collections::{FastMap, Interner};
use crate::network::{Family, MAX_CHECKED_PROCESSES};

/// A small number for each process: its neighbourhood in a graph, or the rank of the message that it holds.
pub type Row = [u16; MAX_CHECKED_PROCESSES];

/// Rounds in which every process only passes on the best message that it has heard, unless it is deaf.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Relay {
    pub ranks: Row,
    /// A bit for each process.
    pub deaf: u8,
    pub rounds: u32,
}

pub struct Choices {
    n: usize,
    /// The distinct lists of senders that a process can have.
    neighbourhoods: Interner<SmallVec<[u8; 8]>>,
    /// For each graph of the family, each process's neighbourhood.
    graphs: Arc<[Row]>,
    outcomes: RwLock<FastMap<Relay, Arc<[Row]>>>,
}

impl Choices {
    pub fn new(n: usize, family: &Family) -> Self {
        let mut neighbourhoods = Interner::default();
        let mut number = |senders| neighbourhoods.insert_full(senders).0 as u16;
        let graphs = (family.graphs().iter())
            .map(|graph| std::array::from_fn(|p| number(graph.neighbours(p).map(|q| q as u8).collect())))
            .collect();
        Self { n, neighbourhoods, graphs, outcomes: RwLock::default() }
    }

    pub fn graphs(&self) -> &Arc<[Row]> {
        &self.graphs
    }

    pub fn neighbourhood_count(&self) -> usize {
        self.neighbourhoods.len()
    }

    pub fn senders(&self, neighbourhood: u16) -> impl Iterator<Item = usize> + '_ {
        self.neighbourhoods[usize::from(neighbourhood)].iter().map(|&q| usize::from(q))
    }

    /// Every ranking that some sequence of graphs can leave after `relay`, sorted.
    pub fn outcomes(&self, relay: Relay) -> Arc<[Row]> {
        if let Some(known) = self.outcomes.read().expect("no thread panics").get(&relay) {
            return Arc::clone(known);
        }
        let distinct = |mut rows: Vec<Row>| {
            rows.sort_unstable();
            rows.dedup();
            rows
        };
        let mut reached = vec![relay.ranks];
        if relay.rounds == 1 {
            let (best, mut seen) = (self.best_heard(relay), vec![false; self.n.pow(self.n as u32)]);
            let index =
                |row: &Row| row[..self.n].iter().fold(0, |index, &rank| index * self.n + usize::from(rank));
            let rows = self.graphs.iter().map(|graph| self.spread(relay, &best, graph));
            reached = distinct(rows.filter(|row| !std::mem::replace(&mut seen[index(row)], true)).collect());
        } else {
            for _ in 0..relay.rounds {
                let one_round = |&ranks: &Row| self.outcomes(Relay { ranks, rounds: 1, ..relay }).to_vec();
                let next = distinct(reached.iter().flat_map(one_round).collect());
                if next == reached {
                    break;
                }
                reached = next;
            }
        }
        let reached: Arc<[Row]> = reached.into();
        self.outcomes.write().expect("no thread panics").insert(relay, Arc::clone(&reached));
        reached
    }

    /// The numbers of graphs, one for each round, that take `relay` to one of its outcomes.
    pub fn graphs_to(&self, mut relay: Relay, outcome: Row) -> Option<Vec<usize>> {
        let rounds = relay.rounds;
        let choose = |_| {
            let best = self.best_heard(relay);
            let after = |graph: &Row| Relay {
                ranks: self.spread(relay, &best, graph),
                rounds: relay.rounds - 1,
                ..relay
            };
            let graph = self
                .graphs
                .iter()
                .position(|graph| self.outcomes(after(graph)).binary_search(&outcome).is_ok())?;
            relay = after(&self.graphs[graph]);
            Some(graph)
        };
        (0..rounds).map(choose).collect()
    }

    /// For each neighbourhood, the best rank that its senders hold.
    fn best_heard(&self, relay: Relay) -> Vec<u16> {
        let best = |senders: &SmallVec<[u8; 8]>| {
            senders.iter().map(|&q| relay.ranks[usize::from(q)]).max().unwrap_or(0)
        };
        self.neighbourhoods.iter().map(best).collect()
    }

    fn spread(&self, relay: Relay, best: &[u16], graph: &Row) -> Row {
        let mut next = relay.ranks;
        for p in (0..self.n).filter(|p| relay.deaf >> p & 1 == 0) {
            next[p] = next[p].max(best[usize::from(graph[p])]);
        }
        next
    }
}
