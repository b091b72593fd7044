//! What searches of the same question tell each other, when they run side by side.

use serde::{Deserialize, Serialize};

use super::genome::Trial;
use super::hunt::Hunt;
use super::{Objective, Score};
use crate::budget::Stop;
use crate::system::Properties;

/// The other searches. Only [`Neighbours::wait`] blocks.
pub trait Neighbours: Sync {
    /// This search's own number among them, below 256.
    fn number(&self) -> usize;
    fn send(&self, news: &News);
    fn receive(&self) -> Option<News>;
    /// Says that no more news follows. With a `stop` the others end too.
    fn close(&self, stop: Option<Stop>);
    /// Waits for the others to close, and says whether all did so in good order.
    fn wait(&self) -> bool;
}

#[derive(Serialize, Deserialize)]
pub struct News {
    /// All that the sender has made.
    pub evaluations: u64,
    /// Each with the place of its hunt.
    trials: Vec<(usize, Trial)>,
}

/// What tells a champion from the one before it.
type Mark = (Score, Score, Properties);

pub(super) struct Exchange<'a> {
    pub neighbours: &'a dyn Neighbours,
    objective: Objective,
    /// For each hunt, the marks of the champions that the others know.
    told: Vec<Vec<Mark>>,
}

impl<'a> Exchange<'a> {
    pub fn new(neighbours: &'a dyn Neighbours, objective: Objective) -> Self {
        Self { neighbours, objective, told: Vec::new() }
    }

    /// Sends the champions that have changed, and takes in those of the others.
    pub fn trade(&mut self, hunts: &mut [Hunt]) {
        let news = self.news(hunts);
        if !news.trials.is_empty() {
            self.neighbours.send(&news);
        }
        self.listen(hunts);
    }

    pub fn close(&self, hunts: &[Hunt], stop: Option<Stop>) {
        self.neighbours.send(&self.news(hunts));
        self.neighbours.close(stop);
    }

    pub fn listen(&mut self, hunts: &mut [Hunt]) {
        for (at, trial) in std::iter::from_fn(|| self.neighbours.receive()).flat_map(|news| news.trials) {
            if let Some(hunt) = hunts.get_mut(at) {
                hunt.welcome(trial, self.objective);
            }
        }
        // Everyone has been sent what came, so it is not passed on.
        self.told = hunts.iter().map(marks).collect();
    }

    fn news(&self, hunts: &[Hunt]) -> News {
        let changed = hunts.iter().enumerate().filter(|&(at, hunt)| self.told.get(at) != Some(&marks(hunt)));
        let trials = changed.flat_map(|(at, hunt)| hunt.champions().map(move |trial| (at, trial.clone())));
        News { evaluations: hunts.iter().map(|hunt| hunt.evaluations).sum(), trials: trials.collect() }
    }
}

fn marks(hunt: &Hunt) -> Vec<Mark> {
    hunt.champions().map(|trial| (trial.score, trial.fitness, trial.violated)).collect()
}
