//! Turns an adversary's choices into rounds that keep the model's promise, and spares it those that cannot
//! matter.

use std::sync::Arc;

use super::adversary::{Adversary, Choice};
use super::fit::{fits, rounds_of_block};
use super::instance::Instance;
use super::shapes::{clique, path, star};
use crate::network::{Graph, Topology};
use crate::protocol::Hearing;
use crate::system::{Promise, Run};

pub struct Schedule<'a> {
    instance: &'a Instance,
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

impl<'a> Schedule<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (setup, now) = (instance.setup(), instance.start.outcome().rounds);
        let block = u64::from(setup.rules.block_length());
        let (diameter, filler) = match (setup.promise(), setup.topology) {
            (Some(Promise::Diameter(diameter)), _) => (Some(u64::from(diameter)), clique(setup.n)),
            (_, Topology::Paths) => (None, path(setup.n)),
            _ => (None, star(setup.n, 0)),
        };
        // Earlier rounds may have left a window or a block open, which the filler closes.
        let filled_until = (now + u64::from(now > 0 && diameter.is_some())).next_multiple_of(block);
        Self { instance, block, diameter, filler: Arc::new(filler), filled_until, rounds: Vec::new() }
    }

    /// The graph of the coming round, and for how many rounds it may be held.
    pub fn next(&mut self, run: &Run, adversary: &mut dyn Adversary) -> (&Arc<Graph>, u64) {
        let now = run.outcome().rounds;
        if now >= self.filled_until && now.is_multiple_of(self.block) {
            // No window of `diameter` rounds may go without a clique.
            let slack = self.diameter.map_or(u64::MAX, |diameter| self.filled_until + diameter - 1 - now);
            let has_no_choice = slack == 0 && self.instance.multi_links == 1;
            if let Some(rounds) = self.foregone_rounds(run).or(has_no_choice.then_some(1)) {
                self.filled_until = now + rounds * self.block;
            } else {
                self.rounds.clear();
                match adversary.choose(run) {
                    Choice::Once(graph) | Choice::Held(graph) if slack == 0 => {
                        let is_missing = |link: &_| graph.arcs().binary_search(link).is_err();
                        let links = graph.links().chain(self.filler.links().filter(is_missing));
                        self.rounds.push(Arc::new(Graph::new(links)));
                        self.filled_until = now + 1;
                        return (&self.rounds[0], 1);
                    }
                    Choice::Held(graph) if fits(&graph, self.instance) => {
                        self.rounds.resize(self.block as usize, graph);
                        return (&self.rounds[0], slack);
                    }
                    Choice::Once(graph) if self.block == 1 && fits(&graph, self.instance) => {
                        self.rounds.push(graph)
                    }
                    Choice::Once(graph) | Choice::Held(graph) => {
                        self.rounds.extend(rounds_of_block(&graph, run, self.instance).map(Arc::new));
                    }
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
        let needed = self.diameter.or(run.setup().is_connected().then(|| run.setup().n as u64 - 1))?;
        run.world().processes().try_fold(u64::MAX, |least, process| match process.hearing_of_phase() {
            Hearing::Best { rounds } if u64::from(rounds) >= needed => Some(least.min(rounds.into())),
            _ => None,
        })
    }
}
