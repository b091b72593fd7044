//! The kinds of number in the listings, kept apart by type.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! units {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub u32);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl From<$name> for u64 {
            fn from(value: $name) -> u64 {
                value.0.into()
            }
        }
    )*};
}

units! {
    /// The temporary ID of a class of processes, and of its node in the VHT.
    Id,
    /// The index of a level of the VHT.
    Level,
    /// What an Error or a Reset names: a level or, in the `optimized` model, a number of accepted messages.
    Mark,
    /// A guess at the dynamic diameter.
    Estimate,
    /// The rounds left of something. Countdowns stand for the listings' `CurrentRound`, and keep the clock out
    /// of the state.
    Rounds,
}

impl Level {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Mark {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

impl Estimate {
    pub fn times(self, factor: u32) -> Self {
        Self(self.0.saturating_mul(factor))
    }

    /// The length of a broadcast phase.
    pub fn rounds(self) -> Rounds {
        Rounds(self.0)
    }
}

impl Rounds {
    pub fn and_one(self) -> Self {
        Self(self.0.saturating_add(1))
    }

    /// Lets one round pass, and says whether that was the last.
    pub fn count_down(&mut self) -> bool {
        self.0 = self.0.saturating_sub(1);
        self.is_over()
    }

    pub fn is_over(self) -> bool {
        self.0 == 0
    }
}
