//! Enums as the values of flags: strum gives their names, and their doc comments are the help.

use std::ffi::OsStr;
use std::sync::LazyLock;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, Command, ValueEnum};
use strum::{EnumMessage, VariantArray};

use crate::check::Engine;
use crate::network::Topology;
use crate::network::files::{DateOrder, Format};
use crate::report::account::Detail;
use crate::report::table::Style;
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

flag_values!(Classic, DateOrder, Detail, Engine, Format, Objective, StrategyName, Style, Topology);

impl ValueEnum for Property {
    fn value_variants<'a>() -> &'a [Self] {
        static BUILT_IN: LazyLock<Vec<Property>> = LazyLock::new(|| Property::all().collect());
        &BUILT_IN
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(<&str>::from(self)).help(self.record().meaning))
    }
}

/// The name of a property. Help lists the built-in ones, but only the model or the trace knows them all.
#[derive(Clone)]
pub struct PropertyName;

impl TypedValueParser for PropertyName {
    type Value = String;

    fn parse_ref(&self, command: &Command, flag: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Property::value_variants().iter().filter_map(Property::to_possible_value)))
    }
}
