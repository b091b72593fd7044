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
            let is_given = matches.value_source(id) == Some(ValueSource::CommandLine);
            let values: Vec<String> = values.map(|value| value.to_string_lossy().into_owned()).collect();
            let values = match flag.get_value_delimiter() {
                Some(_) => vec![values.join(",")],
                // A flag that takes no value has the empty one.
                None if !flag.get_action().takes_values() => is_given.then(String::new).into_iter().collect(),
                None => values,
            };
            let settings = values.into_iter().map(|value| (name.to_owned(), value));
            given.0.extend(settings.clone().filter(|_| is_given));
            all.0.extend(settings);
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
