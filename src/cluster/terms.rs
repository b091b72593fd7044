//! What processes must agree on before they work together.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::checkpoint::Settings;

/// Values by the names that a user knows them by. Only text, so that any two builds can compare theirs.
#[derive(Clone, Serialize, Deserialize)]
pub struct Terms(BTreeMap<String, String>);

impl Terms {
    pub fn new(command: &str, settings: &Settings) -> Result<Self> {
        let build = crate::files::own_build()?;
        let fixed = [("the build of mc".to_owned(), build), ("the command".to_owned(), command.to_owned())];
        let flags = settings.0.iter().map(|(name, value)| (format!("--{name}"), value.clone()));
        Ok(Self(flags.chain(fixed).collect()))
    }

    /// Adds something that a flag names but does not hold.
    pub fn with_digest(mut self, name: &str, contents: &impl Serialize) -> Result<Self> {
        let digest = xxh3_64(&serde_json::to_vec(contents)?);
        self.0.insert(format!("the digest of {name}"), format!("{digest:016x}"));
        Ok(self)
    }

    pub(super) fn differences(&self, other: &Self) -> Vec<String> {
        let names: BTreeSet<&String> = self.0.keys().chain(other.0.keys()).collect();
        let difference = |name: &String| {
            let [here, there] =
                [self, other].map(|terms| terms.0.get(name).map_or("not given", String::as_str));
            (here != there).then(|| format!("{name} is {here} here, but {there} there"))
        };
        names.into_iter().filter_map(difference).collect()
    }
}
