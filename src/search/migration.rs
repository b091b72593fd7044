//! What searches of the same question tell each other, when they run side by side.

use serde::{Deserialize, Serialize};

use super::genome::Trial;
use super::objective::{Objective, Score};
use super::size_search::SizeSearch;
use crate::budget::Stop;
use crate::system::Properties;

/// The other searches. Only [`Neighbours::wait`] blocks.
pub trait Neighbours: Sync {
    /// This search's own number among them, below 256.
    fn number(&self) -> usize;
    fn send(&self, migrants: &Migrants);
    fn receive(&self) -> Option<Migrants>;
    /// Says that no more migrants follow. With a `stop` the others end too.
    fn close(&self, stop: Option<Stop>);
    /// Waits for the others to close, and says whether all did so in good order.
    fn wait(&self) -> bool;
}

#[derive(Serialize, Deserialize)]
pub struct Migrants {
    /// All that the sender has made.
    pub evaluations: u64,
    /// Each with the index of its size.
    trials: Vec<(usize, Trial)>,
}

/// What tells an elite from the one before it.
type Signature = (Score, Score, Properties);

pub(super) struct Migration<'a> {
    pub neighbours: &'a dyn Neighbours,
    objective: Objective,
    /// For each size, the signatures of the elites that the others know.
    told: Vec<Vec<Signature>>,
}

impl<'a> Migration<'a> {
    pub fn new(neighbours: &'a dyn Neighbours, objective: Objective) -> Self {
        Self { neighbours, objective, told: Vec::new() }
    }

    /// Sends the elites that have changed, and takes in those of the others.
    pub fn exchange(&mut self, searches: &mut [SizeSearch]) {
        let migrants = self.migrants(searches);
        if !migrants.trials.is_empty() {
            self.neighbours.send(&migrants);
        }
        self.receive(searches);
    }

    pub fn close(&self, searches: &[SizeSearch], stop: Option<Stop>) {
        self.neighbours.send(&self.migrants(searches));
        self.neighbours.close(stop);
    }

    pub fn receive(&mut self, searches: &mut [SizeSearch]) {
        for (at, trial) in
            std::iter::from_fn(|| self.neighbours.receive()).flat_map(|migrants| migrants.trials)
        {
            if let Some(search) = searches.get_mut(at) {
                search.admit_migrant(trial, self.objective);
            }
        }
        // Everyone has been sent what came, so it is not passed on.
        self.told = searches.iter().map(signatures).collect();
    }

    fn migrants(&self, searches: &[SizeSearch]) -> Migrants {
        let changed = searches
            .iter()
            .enumerate()
            .filter(|&(at, search)| self.told.get(at) != Some(&signatures(search)));
        let trials = changed.flat_map(|(at, search)| search.elites().map(move |trial| (at, trial.clone())));
        Migrants {
            evaluations: searches.iter().map(|search| search.evaluations).sum(),
            trials: trials.collect(),
        }
    }
}

fn signatures(search: &SizeSearch) -> Vec<Signature> {
    search.elites().map(|trial| (trial.score, trial.fitness, trial.violated)).collect()
}
