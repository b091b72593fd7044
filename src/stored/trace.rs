//! The fields that a trace has beyond those of a network, in JSON.
//!
//! A trace of format 2 has the fields of [`Additions`] beside those of [`Header`]. Readers of format 1 pass over
//! fields that they do not know, so a trace with any addition, or with a later switch, must say that it has format 2.

use serde::{Deserialize, Serialize};

use super::model::Expressions;

pub const LATEST: u32 = 2;

/// Format 1.
#[derive(Serialize, Deserialize)]
pub struct Header<Switches> {
    pub format: u32,
    pub description: String,
    pub model: Model<Switches>,
    pub topology: Topology,
    pub bounds: Bounds,
    pub seed: Option<u64>,
    pub outcome: Outcome,
}

#[derive(Serialize, Deserialize)]
pub struct Model<Switches> {
    pub name: String,
    pub rules: Switches,
    pub inputs: Option<Vec<u32>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Topology {
    Connected,
    Any,
    Trees,
    Paths,
}

#[derive(Serialize, Deserialize)]
pub struct Bounds {
    pub levels: Option<u32>,
    pub max_estimate: Option<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub output: Option<u32>,
    pub rounds: u64,
    pub finished: Vec<u64>,
    pub resets: Vec<(u64, u32)>,
    pub max_estimate: u32,
    pub message_bits: u64,
    pub violations: Vec<Finding>,
    pub ending: Option<Ending>,
    pub multiset: Option<Vec<(u32, u32)>>,
    pub frequencies: Option<Vec<(u32, u32, u64)>>,
}

#[derive(Serialize, Deserialize)]
pub struct Finding {
    pub property: String,
    pub round: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    Output,
    LevelBound,
    EstimateBound,
    Undefined,
    Stalled,
}

/// Format 2.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Additions {
    /// The built-in ones that are judged only on request.
    pub properties: Vec<String>,
    pub invariants: Expressions,
    pub reach: Expressions,
    /// The goals of `reach` that the run reaches.
    pub reached: Vec<Finding>,
}

impl Additions {
    pub fn is_empty(&self) -> bool {
        self.properties.is_empty() && self.invariants.is_empty() && self.reach.is_empty()
    }
}
