//! Model files, in TOML.
//!
//! Format 2 adds `invariants`, `reach` and later switches. People write these files, so either number is accepted
//! with them: a release that knows only format 1 refuses the new names, and so cannot misread the file.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub const LATEST: i64 = 2;

/// From names to expressions.
pub type Expressions = IndexMap<String, String>;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File<Switches = toml::Table> {
    pub format: u32,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description: String,
    /// Built-in models whose switches come first.
    pub extends: Option<String>,
    pub inputs: Option<Vec<u32>>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub invariants: Expressions,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub reach: Expressions,
    /// As written, so that files can be laid over each other.
    #[serde(default, skip_serializing)]
    pub rules: Switches,
    pub broken: Option<Broken>,
}

/// How a deliberately broken model is caught.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Broken {
    pub caught_by: String,
    pub command: String,
}
