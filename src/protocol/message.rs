//! Messages, their priority (Listing 3) and their size.

use std::cmp::{Ordering, Reverse};
use std::fmt;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::{Announcement, EdgePriority, ErrorPriority, Id, Label, Rules};
use crate::collections::Shared;
use crate::history::{Node, View};

const LABEL_BITS: u64 = 4;

/// What a Reset message says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ResetOrder {
    pub level: u32,
    pub estimate: u32,
    /// `StartingRound + NewDiam - CurrentRound`. A countdown keeps the clock out of the state.
    pub rounds_left: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Message {
    Null,
    Begin(Id),
    End,
    Done(Id),
    Edge(Id, Id, u32),
    Error(u32),
    Reset(ResetOrder),
    View(Shared<View>),
    Announce(Announcement),
    Input(Label),
    /// Pairs of IDs, ascending.
    Forest(Shared<Vec<(Id, Id)>>),
    /// Nodes that name their parents and sources by ID, ascending.
    Nodes(Shared<Vec<Node>>),
}

impl Message {
    /// Compares `Priority(self)` with `Priority(other)`.
    pub fn compare_priority(&self, other: &Self, rules: &Rules) -> Ordering {
        match (self, other) {
            (&Self::Edge(a, b, m), &Self::Edge(x, y, z)) => match rules.edge_priority {
                EdgePriority::Lexicographic => (x, y, z).cmp(&(a, b, m)),
                EdgePriority::Listing => compare_products([x, y, z], [a, b, m]),
            },
            (Self::Forest(a), Self::Forest(b)) => b.as_slice().cmp(a),
            (Self::Nodes(a), Self::Nodes(b)) => b.as_slice().cmp(a),
            _ => self.rank(rules).cmp(&other.rank(rules)),
        }
    }

    /// Priority, with ties broken by content, so that a step does not depend on the order of its inbox.
    pub fn compare(&self, other: &Self, rules: &Rules) -> Ordering {
        self.compare_priority(other, rules).then_with(|| match (self, other) {
            (Self::Begin(a), Self::Begin(b)) => a.cmp(b),
            (Self::Reset(a), Self::Reset(b)) => a.cmp(b),
            (Self::Announce(a), Self::Announce(b)) => a.cmp(b),
            (Self::View(a), Self::View(b)) => a.levels().cmp(b.levels()),
            _ => Ordering::Equal,
        })
    }

    /// The label's place, then the place among messages with that label, where a smaller number wins.
    fn rank(&self, rules: &Rules) -> (u8, Reverse<u64>) {
        let (label, number) = match *self {
            Self::Null | Self::View(_) => (0, 0),
            Self::Begin(_) => (1, 0),
            Self::End => (2, 0),
            Self::Done(id) => (3, u64::from(id)),
            Self::Nodes(_) => (4, 0),
            Self::Edge(..) => (5, 0),
            Self::Forest(_) => (6, 0),
            Self::Input(label) => (7, u64::from(label.0)),
            Self::Announce(_) => (10, 0),
            Self::Error(level) => {
                (8 + u8::from(rules.error_priority == ErrorPriority::ErrorsFirst), 2 * u64::from(level) + 1)
            }
            Self::Reset(order) => {
                (8 + u8::from(rules.error_priority == ErrorPriority::ResetsFirst), 2 * u64::from(order.level))
            }
        };
        (label, Reverse(number))
    }

    /// Lets `rounds` pass for a message that carries a countdown.
    pub(super) fn age(&mut self, rounds: u32) {
        if let Self::Reset(order) = self {
            order.rounds_left = order.rounds_left.saturating_sub(rounds);
        }
    }

    /// How many numbers the message carries, the largest that is no multiplicity or input, and the largest that is.
    #[inline(always)]
    fn parameters(&self) -> (u64, u32, u32) {
        match *self {
            Self::Null | Self::End => (0, 0, 0),
            Self::Begin(number) | Self::Done(number) | Self::Error(number) => (1, number, 0),
            Self::Edge(a, b, multiplicity) => (3, a.max(b), multiplicity),
            Self::Reset(order) => (3, order.level.max(order.estimate), 0),
            Self::Announce(Announcement { count, .. }) => (2, count, 0),
            Self::Input(label) => (1, 0, label.0),
            Self::Forest(ref links) => {
                (2 * links.len() as u64, links.iter().map(|link| link.1).max().unwrap_or(0), 0)
            }
            Self::Nodes(ref nodes) => parameters_of(nodes.iter()),
            Self::View(ref view) => parameters_of(view.levels().flatten()),
        }
    }

    #[inline]
    pub fn numbers(&self) -> u64 {
        self.parameters().0
    }

    /// The largest number that is no multiplicity or input. Those are up to the network, not the protocol.
    #[inline]
    pub fn largest_number(&self) -> u32 {
        self.parameters().1
    }

    /// The size with every number written as wide as the largest.
    #[inline]
    pub fn bits(&self) -> u64 {
        let (count, number, multiplicity) = self.parameters();
        LABEL_BITS + count * u64::from(number.max(multiplicity).max(1).ilog2() + 1)
    }
}

/// [`Message::parameters`] of a list of nodes, each written as its parent, its length and its red edges.
fn parameters_of<'a>(nodes: impl Iterator<Item = &'a Node>) -> (u64, u32, u32) {
    nodes.fold((0, 0, 0), |(count, name, multiplicity), node| {
        let (sources, multiplicities) =
            (node.red.iter().map(|edge| edge.0), node.red.iter().map(|edge| edge.1));
        (
            count + 2 + 2 * node.red.len() as u64,
            sources.fold(name.max(node.parent), u32::max),
            multiplicities.fold(multiplicity, u32::max),
        )
    })
}

/// Compares 2^a * 3^b * 5^c for two triples, exactly.
fn compare_products(left: [u32; 3], right: [u32; 3]) -> Ordering {
    const PRIMES: [u32; 3] = [2, 3, 5];
    const LOGARITHMS: [f64; 3] = [1.0, 1.584_962_500_721_156, 2.321_928_094_887_362];
    // Rounding stays below 1e-5 for exponents of 32 bits, so a larger gap decides.
    let gap: f64 = (0..3).map(|i| (f64::from(left[i]) - f64::from(right[i])) * LOGARITHMS[i]).sum();
    if gap.abs() > 1e-4 || left == right {
        return gap.total_cmp(&0.0);
    }
    let surplus = |a: [u32; 3], b: [u32; 3]| -> BigUint {
        (0..3).map(|i| BigUint::from(PRIMES[i]).pow(a[i].saturating_sub(b[i]))).product()
    };
    surplus(left, right).cmp(&surplus(right, left))
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("Null"),
            Self::Begin(id) => write!(f, "Begin({id})"),
            Self::End => f.write_str("End"),
            Self::Done(id) => write!(f, "Done({id})"),
            Self::Edge(a, b, multiplicity) => write!(f, "Edge({a},{b},{multiplicity})"),
            Self::Error(level) => write!(f, "Error({level})"),
            Self::Reset(order) => write!(f, "Reset({})", order.level),
            Self::Announce(announcement) => write!(f, "Announce({})", announcement.count),
            Self::Input(label) => write!(f, "Input({label})"),
            Self::Forest(links) => {
                let links: Vec<_> = links.iter().map(|(a, b)| format!("{a}-{b}")).collect();
                write!(f, "Forest({})", links.join(","))
            }
            Self::Nodes(nodes) => {
                let parents: Vec<_> = nodes.iter().map(|node| node.parent.to_string()).collect();
                write!(f, "Nodes(under {})", parents.join(","))
            }
            Self::View(view) => write!(f, "View({} nodes)", view.levels().flatten().count()),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::seeded;

    fn product([a, b, c]: [u32; 3]) -> BigUint {
        BigUint::from(2u32).pow(a) * BigUint::from(3u32).pow(b) * BigUint::from(5u32).pow(c)
    }

    #[test]
    fn products_too_close_for_floats_are_still_ordered() {
        let (left, right) = ([24_727, 0, 1], [0, 15_601, 1]);
        assert_eq!(compare_products(left, right), product(left).cmp(&product(right)));
        assert_eq!(compare_products(right, left), product(right).cmp(&product(left)));
    }

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn products_are_ordered_as_big_integers(left in [0..40u32, 0..30u32, 0..4u32], right in [0..40u32, 0..30u32, 0..4u32]) {
            prop_assert_eq!(compare_products(left, right), product(left).cmp(&product(right)));
        }
    }
}
