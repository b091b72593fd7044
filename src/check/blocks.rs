//! The reduction `whole-blocks`: a block of `union` is played as one round of the sum of its graphs.

use itertools::Itertools;

use crate::network::{Family, Graph, Topology};
use crate::system::{Promise, Setup};

/// Every sum of the graphs of a block. `None` unless `family` has all graphs up to some multiplicity, since
/// only then is [`split`] sure to stay within it.
pub fn sums(setup: &Setup, family: &Family) -> Option<Family> {
    let Promise::Union(rounds) = setup.promise()? else { return None };
    let copies = family.graphs().iter().flat_map(|graph| graph.links().dedup_with_count().map(|link| link.0));
    let multi_links = copies.max()?;
    let pairs = (setup.n * (setup.n - 1) / 2) as u32;
    let is_complete = (multi_links + 1).checked_pow(pairs) == Some(family.graphs().len());
    is_complete.then(|| Family::new(setup.n, Topology::Connected, multi_links as u32 * rounds).ok())?
}

/// So many graphs that add up to `sum`. The first is connected if `sum` is, and every window holds a first one.
pub fn split(sum: &Graph, rounds: u32) -> impl Iterator<Item = Graph> {
    (0..rounds as usize).map(move |round| {
        let share = |(copies, link)| (round..copies).step_by(rounds as usize).map(move |_| link);
        Graph::new(sum.links().dedup_with_count().flat_map(share))
    })
}
