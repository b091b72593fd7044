//! The properties that the judge knows, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// Stored files number the variants in this order, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Property {
    /// An output equals n
    Count,
    /// Working processes have the leader's DiamEstimate
    EstimateAgreement,
    /// Unless the leader is waiting, every process is in its phase or in an error phase
    PhaseAgreement,
    /// Working processes have the leader's level, VHT, NextFreshID, TempVHT and LevelGraph
    VhtAgreement,
    /// The VHT is a generalized view of the ideal one, and IDs name the right nodes
    View,
    /// The first m levels have at most 2n(m + n) red edges
    RedEdges,
    /// DiamEstimate is at most 4n
    EstimateBound,
    /// No run stalls, and the leader has answered once level 3n is finished
    Termination,
    /// Messages fit in O(log n) bits, not counting round numbers
    MessageSize,
    /// The leader never runs BroadcastError
    LeaderNeverErrs,
    /// No step of the pseudocode is undefined
    Defined,
    /// All processes output in the same round, n rounds after a leader has counted (simultaneous, leaderless)
    Simultaneity,
    /// The leader outputs the exact multiset of inputs (inputs)
    Multiset,
    /// ObsList holds exactly the observations still to be accepted (optimized)
    ObsList,
    /// Every output gives the exact frequencies of the inputs (leaderless)
    Frequencies,
    /// A level needs at most two broadcasts, and one more for each class that splits off (wide)
    FewBroadcasts,
}

impl Property {
    /// Those of the basic algorithm, before the extensions' own.
    pub fn basic() -> impl Iterator<Item = Property> {
        Self::all().take_while(|&property| property <= Self::Defined)
    }

    pub fn all() -> impl Iterator<Item = Property> {
        Self::value_variants().iter().copied()
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Properties(u32);

impl Properties {
    pub const NONE: Self = Self(0);

    pub const fn of(mut properties: &[Property]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = properties {
            bits |= 1 << *first as u32;
            properties = rest;
        }
        Self(bits)
    }

    pub fn contains(self, property: Property) -> bool {
        self.0 >> property as u32 & 1 == 1
    }

    pub fn insert(&mut self, property: Property) {
        self.0 |= 1 << property as u32;
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Property> {
        Property::all().filter(move |&property| self.contains(property))
    }
}

impl FromIterator<Property> for Properties {
    fn from_iter<I: IntoIterator<Item = Property>>(properties: I) -> Self {
        properties.into_iter().fold(Self::NONE, |set, property| set | Self::of(&[property]))
    }
}

impl BitOr for Properties {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Properties {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Properties {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Properties {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
