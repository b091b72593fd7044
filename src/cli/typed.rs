//! A group of flags as text, so that a checkpoint can store them and name those that conflict.

use std::marker::PhantomData;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::checkpoint::{Settings, Wanted};

/// Flattened just before the flags `F`, which take their values out of the matches. It adds none of its own.
pub struct Typed<F> {
    /// Those on the command line.
    given: Settings,
    /// Those with their defaults too.
    pub all: Settings,
    flags: PhantomData<fn() -> F>,
}

impl<F: Args> Typed<F> {
    pub fn wanted(&self, number: Option<u64>) -> Wanted {
        Wanted { settings: self.given.clone(), number }
    }
}

impl<F: Args> FromArgMatches for Typed<F> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (mut given, mut all) = (Settings::default(), Settings::default());
        for flag in F::augment_args(Command::new("")).get_arguments() {
            let id = flag.get_id().as_str();
            let (Some(name), Some(values)) = (flag.get_long(), matches.get_raw(id)) else { continue };
            let value = values.map(|value| value.to_string_lossy()).collect::<Vec<_>>().join(",");
            if matches.value_source(id) == Some(ValueSource::CommandLine) {
                given.0.push((name.to_owned(), value.clone()));
            }
            all.0.push((name.to_owned(), value));
        }
        Ok(Self { given, all, flags: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|typed| *self = typed)
    }
}

impl<F: Args> Args for Typed<F> {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
