//! Listing 3: what the builders of a tree propose, and its priority.

use std::cmp::{Ordering, Reverse};
use std::fmt;

use itertools::Itertools;
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::Label;
use crate::collections::Shared;
use crate::history::Node;
use crate::protocol::agreement::Proposed;
use crate::protocol::{EdgePriority, Id, Rules};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Proposal {
    End,
    Done(Id),
    Edge(Id, Id, u32),
    /// Under `inputs`, a node of level 0.
    Input(Label),
    /// Under `wide`, pairs of IDs, ascending.
    Forest(Shared<Vec<(Id, Id)>>),
    /// Under `wide`, nodes that name their parents and sources by ID, ascending.
    Nodes(Shared<Vec<Node>>),
}

impl Proposed for Proposal {
    #[inline]
    fn compare_priority(&self, other: &Self, rules: &Rules) -> Ordering {
        match (self, other) {
            (&Self::Edge(a, b, m), &Self::Edge(x, y, z)) => match rules.edge_priority {
                EdgePriority::Lexicographic => (x, y, z).cmp(&(a, b, m)),
                EdgePriority::Listing => compare_products([x.0, y.0, z], [a.0, b.0, m]),
            },
            (Self::Forest(a), Self::Forest(b)) => b.as_slice().cmp(a),
            (Self::Nodes(a), Self::Nodes(b)) => b.as_slice().cmp(a),
            _ => self.rank().cmp(&other.rank()),
        }
    }

    fn is_end(&self) -> bool {
        matches!(self, Self::End)
    }

    fn merges(&self) -> bool {
        matches!(self, Self::Forest(_) | Self::Nodes(_))
    }
}

impl Proposal {
    /// The label's place, then the place among messages with that label, where a smaller number wins.
    fn rank(&self) -> (u8, Reverse<u32>) {
        match self {
            Self::End => (0, Reverse(0)),
            Self::Done(id) => (1, Reverse(id.0)),
            Self::Nodes(_) => (2, Reverse(0)),
            Self::Edge(..) => (3, Reverse(0)),
            Self::Forest(_) => (4, Reverse(0)),
            Self::Input(label) => (5, Reverse(label.0)),
        }
    }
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

impl fmt::Display for Proposal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::End => f.write_str("End"),
            Self::Done(id) => write!(f, "Done({id})"),
            Self::Edge(a, b, multiplicity) => write!(f, "Edge({a},{b},{multiplicity})"),
            Self::Input(label) => write!(f, "Input({label})"),
            Self::Forest(links) => {
                write!(f, "Forest({})", links.iter().map(|(a, b)| format!("{a}-{b}")).join(","))
            }
            Self::Nodes(nodes) => {
                write!(f, "Nodes(under {})", nodes.iter().map(|node| node.parent).join(","))
            }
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
