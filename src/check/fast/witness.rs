//! What real runs are known to do. A walk that lets runs go on for too long may report no more than that.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::classes::{ClassId, Classes};
use super::concretise::concretise;
use super::extremes::Extreme;
use super::space::Space;
use super::summary::{OF_ANSWERS, Summary};
use super::walk::Path;
use crate::check::verdict::play_out;
use crate::network::Network;
use crate::system::Ending;
use crate::system::judge::Observed;

#[derive(Default, Serialize, Deserialize)]
pub struct Witnesses {
    observed: Observed,
    endings: BTreeSet<Ending>,
    /// The longest run that has been played: its rounds, and the path on which it sets out.
    longest: Option<(u64, Path)>,
    #[serde(skip)]
    longest_network: Option<Network>,
    /// A path that may give a longer one.
    pub unplayed: Option<Path>,
}

impl Witnesses {
    /// Takes in an exact walk, whose bound on levels need not be the job's.
    pub fn trust(&mut self, summary: &Summary) {
        self.observed.absorb(summary.observed);
        self.endings.extend(summary.endings.iter().filter(|&&ending| ending != Ending::LevelBound));
    }

    pub fn has_seen(&self, ending: Ending) -> bool {
        self.endings.contains(&ending)
    }

    /// Whether real runs do all that `summary` says.
    pub fn bear_out(&self, summary: &Summary) -> bool {
        summary.endings.is_subset(&self.endings)
            && summary.observed.max_estimate <= self.observed.max_estimate
            && (summary.observed.exercised - OF_ANSWERS).is_subset(self.observed.exercised)
    }

    /// Plays a run that follows `path` for as long as both last. Returns the rounds of the path.
    pub fn play(&mut self, space: &Space, classes: &Classes, start: ClassId, path: &Path) -> Option<Network> {
        let beginning = concretise(space, classes, start, path, Extreme::Longest)?;
        let (network, run) = play_out(space.job, &beginning)?;
        let (outcome, rounds) = (run.outcome(), network.rounds());
        self.observed.max_estimate = self.observed.max_estimate.max(outcome.max_estimate);
        self.endings.extend(outcome.ending);
        let known = self.longest.as_ref().map(|longest| longest.0);
        if known < Some(rounds) || known == Some(rounds) && self.longest_network.is_none() {
            (self.longest, self.longest_network) = (Some((rounds, path.clone())), Some(network));
        }
        Some(beginning)
    }

    /// The longest run known.
    pub fn longest(&mut self, space: &Space, classes: &Classes, start: ClassId) -> Option<Network> {
        let forgotten =
            self.longest.clone().filter(|_| self.longest_network.is_none()).map(|longest| longest.1);
        for path in forgotten.into_iter().chain(self.unplayed.take()) {
            self.play(space, classes, start, &path);
        }
        self.longest_network.clone()
    }
}
