//! The settings of the switches that are more than on or off.

use serde::{Deserialize, Serialize};
use strum::VariantNames;

/// The type of a switch.
pub trait Setting {
    /// Its values, as a model file spells them.
    fn values() -> Vec<&'static str>;
}

impl Setting for bool {
    fn values() -> Vec<&'static str> {
        vec!["false", "true"]
    }
}

impl Setting for u32 {
    fn values() -> Vec<&'static str> {
        Vec::new()
    }
}

impl Setting for Option<u32> {
    fn values() -> Vec<&'static str> {
        Vec::new()
    }
}

macro_rules! settings {
    ($($name:ident { $($(#[$doc:meta])* $value:ident,)+ })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, VariantNames)]
        #[serde(rename_all = "kebab-case")]
        #[strum(serialize_all = "kebab-case")]
        pub enum $name { $($(#[$doc])* $value,)+ }

        impl Setting for $name {
            fn values() -> Vec<&'static str> {
                Self::VARIANTS.to_vec()
            }
        }
    )*};
}

settings! {
    Messages {
        /// A label and at most three numbers.
        Congested,
        /// Whole views.
        Uncongested,
        /// O(n) numbers.
        Wide,
    }
    EdgePriority {
        /// The lexicographically smaller triple wins.
        Lexicographic,
        /// The smaller 2^ID1 * 3^ID2 * 5^Mult wins, as in Listing 3.
        Listing,
    }
    ErrorPriority {
        /// Reset(k) above Error(k) above Reset(k + 1).
        Interleaved,
        ErrorsFirst,
        ResetsFirst,
    }
    Wait {
        /// 2 * `DiamEstimate` + 1 rounds.
        Full,
        None,
    }
    Counting {
        /// Answer once the view reaches as many levels below the cut as the cut has processes.
        Full,
        /// One level sooner.
        ShortWait,
        /// As soon as there is a cut.
        NoWait,
        Never,
    }
    Guesses {
        /// The rules R1 to R5, which make every guess that they can.
        All,
        /// One at a time, in the order of the authors' simulator.
        Published,
    }
    FreshIds {
        Increment,
        Double,
    }
}
