//! What all evaluations of one size share: where they start, and what the adversary may do.

use rand::RngExt;

use super::level_cache::LevelCache;
use super::rng::Rng;
use super::shapes::{Link, RandomGraphs};
use crate::network::Network;
use crate::system::{Run, Setup};

pub struct Instance {
    /// Every evaluation goes on from a copy of this.
    pub start: Run,
    /// The rounds that led to `start`, with which every trace begins.
    pub prefix: Network,
    /// The most parallel links between two processes in a round.
    pub multi_links: u32,
    /// Whether scripts may look ahead and override single graphs.
    pub fine_moves: bool,
    /// `None` if every round of every evaluation has to be played.
    pub level_cache: Option<LevelCache>,
}

impl Instance {
    /// Whole runs on simple graphs.
    pub fn new(setup: &Setup) -> Self {
        Self::starting_at(Run::new(setup), Network::new(setup.n))
    }

    pub fn starting_at(start: Run, prefix: Network) -> Self {
        Self { start, prefix, multi_links: 1, fine_moves: true, level_cache: None }
    }

    /// The same choices for the adversary, in runs that go on from `start` and are not recorded.
    pub fn restarted(&self, start: Run) -> Self {
        let Self { multi_links, fine_moves, .. } = *self;
        Self { multi_links, fine_moves, ..Self::starting_at(start, Network::new(self.setup().n)) }
    }

    pub fn setup(&self) -> &Setup {
        self.start.setup()
    }

    /// The most copies of a link in the graph that an adversary picks, which under `union` stands for a block.
    pub fn most_copies(&self) -> u32 {
        self.multi_links.saturating_mul(self.setup().rules.block_length())
    }

    /// A graph of `family`, which may lose or repeat links where that is allowed. They stay sorted.
    pub fn random_links(&self, family: RandomGraphs, rng: &mut Rng) -> Vec<Link> {
        let mut links = family.links(self.setup().n, rng);
        if !self.setup().is_connected() && rng.random() {
            links.retain(|_| rng.random());
        }
        if self.multi_links > 1 && rng.random() {
            let copies = |link| std::iter::repeat_n(link, rng.random_range(1..=self.multi_links) as usize);
            links = links.into_iter().flat_map(copies).collect();
        }
        links
    }
}
