//! History trees, views and `CountFromView`. Nothing here knows of the protocol.

mod count;
mod ordered;
mod proportions;
mod published;
#[cfg(test)]
mod samples;
mod view;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub use count::{Counter, Cut, Seed};
pub use proportions::proportions;
pub use published::PublishedCounter;
pub use view::View;

/// No node, or no guess.
const NONE: u32 = u32::MAX;

/// Pairs of a source and a multiplicity.
pub type Multiset = SmallVec<[(u32, u32); 4]>;

/// A class of indistinguishable processes. It names nodes by their position in the level above.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Node {
    /// The black edge. Level 0 has no level above it, and holds the node's input label here.
    pub parent: u32,
    /// The red edges, ascending by source, with parallel ones added up.
    pub red: Multiset,
}

impl Node {
    pub fn new(parent: u32, red: impl IntoIterator<Item = (u32, u32)>) -> Self {
        Self { parent, red: multiset(red) }
    }

    /// The multiplicity of the red edge from `source`, or 0.
    pub fn multiplicity(&self, source: u32) -> u32 {
        self.red.iter().find(|edge| edge.0 == source).map_or(0, |edge| edge.1)
    }
}

/// Sorts the pairs by source, and adds up those with the same source.
pub fn multiset<S: Ord>(pairs: impl IntoIterator<Item = (S, u32)>) -> SmallVec<[(S, u32); 4]> {
    let mut pairs: SmallVec<[(S, u32); 4]> = pairs.into_iter().collect();
    pairs.sort_unstable();
    pairs.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 = kept.1.saturating_add(later.1);
        }
        same
    });
    pairs
}
