//! Enums as the values of flags: strum gives their names, and their doc comments are the help.

use clap::ValueEnum;
use clap::builder::PossibleValue;
use strum::{EnumMessage, VariantArray};

use crate::check::Engine;
use crate::network::{Format, Topology};
use crate::report::account::Detail;
use crate::search::{Classic, Objective, StrategyName};
use crate::system::Property;

macro_rules! flag_values {
    ($($name:ty),*) => {$(
        impl ValueEnum for $name {
            fn value_variants<'a>() -> &'a [Self] {
                Self::VARIANTS
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(PossibleValue::new(<&str>::from(self)).help(self.get_documentation().unwrap_or_default()))
            }
        }
    )*};
}

flag_values!(Classic, Detail, Engine, Format, Objective, StrategyName, Topology);

impl ValueEnum for Property {
    fn value_variants<'a>() -> &'a [Self] {
        Self::VARIANTS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(<&str>::from(self)).help(self.record().meaning))
    }
}
