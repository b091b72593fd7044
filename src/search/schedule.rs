//! Turns an adversary's choices into rounds that keep the model's promise, and spares it those that cannot
//! matter.

use std::sync::Arc;

use super::adversary::{Adversary, Choice};
use super::shapes::{clique, star};
use crate::network::Graph;
use crate::protocol::Hearing;
use crate::system::{Promise, Run, Setup};

pub struct Schedule {
    block: u64,
    /// The promised bound on the dynamic diameter, unless connectivity ensures it.
    diameter: Option<u64>,
    /// Keeps the promise by itself. One graph for all rounds that cannot matter keeps traces small.
    filler: Arc<Graph>,
    /// The last round that has been given to the filler.
    filled_until: u64,
    /// The graph of the current round, or under `union` of each round of the current block.
    rounds: Vec<Arc<Graph>>,
}

impl Schedule {
    pub fn new(setup: &Setup) -> Self {
        let diameter = match setup.promise() {
            Some(Promise::Diameter(diameter)) => Some(u64::from(diameter)),
            _ => None,
        };
        Self {
            block: setup.rules.block_length().into(),
            diameter,
            filler: Arc::new(if diameter.is_some() { clique(setup.n) } else { star(setup.n, 0) }),
            filled_until: 0,
            rounds: Vec::new(),
        }
    }

    /// The graph of the coming round, and for how many rounds it may be held.
    pub fn next(&mut self, run: &Run, adversary: &mut dyn Adversary) -> (&Arc<Graph>, u64) {
        let now = run.outcome().rounds;
        if now >= self.filled_until && now.is_multiple_of(self.block) {
            // No window of `diameter` rounds may go without a clique.
            let slack = self.diameter.map_or(u64::MAX, |diameter| self.filled_until + diameter - 1 - now);
            let foregone = self.foregone_rounds(run).or((slack == 0).then_some(1));
            if let Some(rounds) = foregone {
                self.filled_until = now + rounds * self.block;
            } else {
                self.rounds.clear();
                match adversary.choose(run) {
                    Choice::Held(graph) => {
                        self.rounds.resize(self.block as usize, graph);
                        return (&self.rounds[0], slack);
                    }
                    Choice::Once(graph) if self.block == 1 => self.rounds.push(graph),
                    Choice::Once(graph) => self.rounds.extend(spread(&graph, self.block as usize)),
                }
            }
        }
        if now < self.filled_until {
            (&self.filler, self.filled_until - now)
        } else {
            (&self.rounds[(now % self.block) as usize], 1)
        }
    }

    /// The rounds until someone acts, if the best message reaches all by then whatever the adversary does.
    fn foregone_rounds(&self, run: &Run) -> Option<u64> {
        let needed = self.diameter.unwrap_or(run.setup().n as u64 - 1);
        run.world().processes().try_fold(u64::MAX, |least, process| match process.hearing_of_phase() {
            Hearing::Best { rounds } if u64::from(rounds) >= needed => Some(least.min(rounds.into())),
            _ => None,
        })
    }
}

/// The rounds of a block: the k-th copy of a link goes in round k. So the first round of every block is
/// connected, and with it every window, while the others need not be.
fn spread(graph: &Graph, block: usize) -> impl Iterator<Item = Arc<Graph>> {
    let links: Vec<_> = graph.links().collect();
    let round = move |k| links.chunk_by(|a, b| a == b).filter_map(|copies| copies.get(k).copied()).collect();
    (0..block).map(round).map(|links: Vec<_>| Arc::new(Graph::new(links)))
}
