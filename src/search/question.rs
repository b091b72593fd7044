//! What a search is asked: everything that decides its result, but for how long it goes on.

use std::ops::RangeInclusive;
use std::str::FromStr;

use anyhow::{Result, ensure};
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::{Objective, Rng, StrategyName};
use crate::model::Model;
use crate::network::Topology;
use crate::system::{Bounds, Property, Setup};

/// A genome takes memory in proportion to n squared.
pub(super) const MAX_SEARCHED_PROCESSES: usize = 1000;
const MAX_SIZES: usize = 64;

#[derive(Clone, Serialize, Deserialize)]
pub struct Question {
    pub sizes: Sizes,
    pub model: Model,
    pub bounds: Bounds,
    /// Judged besides those that always are.
    pub properties: Vec<Property>,
    pub objective: Objective,
    pub strategy: StrategyName,
    pub seed: u64,
}

impl Question {
    pub(super) fn setups(&self) -> Result<Vec<Setup>> {
        ensure!(*self.sizes.0.end() <= MAX_SEARCHED_PROCESSES, too_many());
        self.sizes
            .0
            .clone()
            .map(|n| self.model.setup(n, Topology::Connected, self.bounds)?.judging_all(&self.properties))
            .collect()
    }

    /// The random numbers of one evaluation, which are the same whichever thread draws them, and when.
    pub(super) fn rng(&self, evaluation: u64) -> Rng {
        let mut rng = Rng::seed_from_u64(self.seed);
        rng.set_stream(evaluation);
        rng
    }
}

fn too_many() -> String {
    format!("a search takes at most {MAX_SEARCHED_PROCESSES} processes")
}

/// One number of processes, or a range with both ends included.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sizes(pub RangeInclusive<usize>);

impl Sizes {
    pub fn is_sweep(&self) -> bool {
        self.0.start() != self.0.end()
    }
}

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let size = |text: &str| match text.parse() {
            Ok(0) => Err("n must be at least 1: a network has at least its leader".to_owned()),
            Ok(n) if n <= MAX_SEARCHED_PROCESSES => Ok(n),
            Ok(_) => Err(too_many()),
            Err(error) => Err(format!("{error}; n is a number of processes, or a range such as 4..16")),
        };
        let (first, last) = text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text));
        match (size(first)?, size(last)?) {
            (first, last) if first > last => Err(format!("the range is empty; write {last}..{first}")),
            (first, last) if last - first >= MAX_SIZES => {
                Err(format!("a sweep has at most {MAX_SIZES} sizes"))
            }
            (first, last) => Ok(Self(first..=last)),
        }
    }
}
