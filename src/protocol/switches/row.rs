//! What a row of the table of switches says.

use super::Rules;
use crate::protocol::Facts;

/// A part that a model may or may not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Part {
    Processes,
    #[strum(to_string = "virtual history tree")]
    Vht,
    Resets,
    Leader,
    Announcement,
    #[strum(to_string = "Input messages")]
    InputMessages,
    Journal,
    #[strum(to_string = "known diameter")]
    KnownDiameter,
    Blocks,
    #[strum(to_string = "wide messages")]
    WideMessages,
}

pub struct Switch {
    pub name: &'static str,
    pub meaning: &'static str,
    /// Empty for a number.
    pub values: fn() -> Vec<&'static str>,
    /// Whether it is set otherwise than in the model `paper`.
    pub is_changed: fn(&Rules) -> bool,
    pub row: Row,
}

pub struct Row {
    /// Without this part, the switch has no effect.
    pub acts_on: Part,
    /// It is there to break the protocol, so changing it to no effect is refused, and not only noted.
    pub is_mutation: bool,
    /// How its setting departs from the printed listings, if it does.
    pub departure: fn(&Rules) -> Option<String>,
    /// Why the rules are refused, given that it is changed.
    pub refusal: fn(&Rules) -> Option<String>,
    /// What the protocol reads once it is changed. The reductions that forget any of that are then off.
    pub reads: fn(&Rules) -> Facts,
    /// Why the crowd engine's argument does not cover it, once it is changed.
    pub beyond_crowd: Option<&'static str>,
}

/// Declares [`Rules`] and `SWITCHES` from entries of the form `/// meaning`, `name: type = default => row;`.
macro_rules! switches {
    ($(#[doc = $meaning:literal] $name:ident: $type:ty = $default:expr => $row:expr;)*) => {
        /// A setting of every switch. The default is the model `paper`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct Rules {
            $(#[doc = $meaning] pub $name: $type,)*
        }

        const PAPER: Rules = Rules { $($name: $default,)* };

        impl Default for Rules {
            fn default() -> Self {
                PAPER
            }
        }

        pub static SWITCHES: &[Switch] = &[$(Switch {
            name: stringify!($name),
            meaning: $meaning.trim_ascii(),
            values: <$type as Setting>::values,
            is_changed: |rules| rules.$name != PAPER.$name,
            row: $row,
        },)*];
    };
}

pub(super) use switches;
