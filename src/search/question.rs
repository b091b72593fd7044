//! What a search is asked: everything that decides its result, but for how long it goes on.

use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Result, ensure};
use rand::SeedableRng;

use super::instance::Instance;
use super::level_cache::LevelCache;
use super::objective::Objective;
use super::rng::Rng;
use super::strategy::StrategyName;
use crate::budget::Budget;
use crate::model::Model;
use crate::network::{MAX_MULTI_LINKS, Network, Topology};
use crate::system::{Bounds, Promise, Property, Run};

/// A genome takes memory in proportion to n squared.
pub(super) const MAX_SEARCHED_PROCESSES: usize = 1000;
const MAX_SIZES: usize = 64;
/// The size of all level caches together, which comes to about 10 MB.
const CACHED_PROCESSES_AND_LINKS: usize = 1 << 18;

#[derive(Clone)]
pub struct Question {
    pub sizes: Sizes,
    pub model: Model,
    pub topology: Topology,
    /// The most parallel links between two processes in a round.
    pub multi_links: u32,
    pub bounds: Bounds,
    /// Judged besides those that always are.
    pub properties: Vec<Property>,
    pub objective: Objective,
    pub strategy: StrategyName,
    pub seed: u64,
    /// Whether scripts look ahead and override single graphs. A search from a checkpoint of format 1 does neither,
    /// so that its seed gives the result that it gave before.
    pub fine_moves: bool,
    /// The rounds with which every run begins.
    pub opening: Option<Arc<Network>>,
}

impl Question {
    /// One for each size.
    pub(super) fn instances(&self) -> Result<Vec<Instance>> {
        ensure!(*self.sizes.0.end() <= MAX_SEARCHED_PROCESSES, too_many());
        ensure!(
            (1..=MAX_MULTI_LINKS).contains(&self.multi_links),
            "--multi-links must be from 1 to {MAX_MULTI_LINKS}"
        );
        ensure!(
            self.objective != Objective::WrongCount || self.topology != Topology::Any,
            "under --topology any the leader never answers, so there is no wrong count; try --objective violation"
        );
        ensure!(
            self.opening.is_none() || !self.sizes.is_sweep(),
            "--from has one number of processes, so --n cannot be a range"
        );
        self.sizes.0.clone().map(|n| self.instance(n)).collect()
    }

    fn instance(&self, n: usize) -> Result<Instance> {
        let setup = self.model.setup(n, self.topology, self.bounds)?.judging_all(&self.properties)?;
        let setup = setup.opening_with(self.opening.clone())?;
        ensure!(
            self.topology == Topology::Connected || !matches!(setup.promise(), Some(Promise::Diameter(_))),
            "--topology {} needs a --diameter of at least n - 1 = {}",
            self.topology,
            n - 1
        );
        // The other objectives need the size of every message, or the judge's word on every state.
        let needs_only_ends =
            matches!(self.objective, Objective::Rounds | Objective::Estimate | Objective::Level);
        let capacity = CACHED_PROCESSES_AND_LINKS / self.sizes.0.clone().count();
        let level_cache = LevelCache::new(&setup, capacity).filter(|_| needs_only_ends);
        let (start, prefix) = Run::opened(&setup, &Budget::unlimited()).map_err(anyhow::Error::msg)?;
        start.ensure_opened()?;
        Ok(Instance {
            multi_links: self.multi_links,
            fine_moves: self.fine_moves,
            level_cache,
            ..Instance::starting_at(start, prefix)
        })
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
#[derive(Clone, Debug)]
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
