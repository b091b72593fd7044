//! Format 2 of a search's checkpoint, in which scripts say more. Frozen, but for new optional fields of [`Question`].

use std::ops::RangeInclusive;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::v1;
pub use super::v1::{
    Action, Baselines, BeginLinks, Layout, Limits, Plan, PropertyBits, Rank, Score, Shape, StagedAction,
    Trigger,
};
use crate::stored::convert::{Convert, convert, unchanged};
use crate::stored::switches::Switches;

#[derive(Clone, Serialize, Deserialize)]
pub struct Checkpoint {
    /// A [`Question`] as JSON.
    pub question: String,
    pub limits: Limits,
    pub elapsed: Duration,
    pub searches: Vec<SizeSearch>,
    pub baselines: Vec<Option<Baselines>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SizeSearch {
    pub strategy: Strategy,
    pub generation: Vec<Trial>,
    pub evaluations: u64,
    pub best: Option<Trial>,
    pub violation: Option<Trial>,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Strategy {
    Genetic(Genetic),
    Greedy(Greedy),
    Random,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Genetic {
    pub scripts: Vec<Island>,
    pub plans: Vec<Island>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Greedy {
    pub script: Script,
    pub decided: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Island {
    pub members: Vec<Trial>,
    pub stale: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Trial {
    pub genome: Genome,
    pub score: Score,
    pub fitness: Score,
    pub rounds: u64,
    pub levels: u32,
    pub violated: PropertyBits,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Genome {
    Random(u64),
    Script(Script),
    Plan(Plan),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Script {
    pub layouts: Vec<Layout>,
    pub resets: Vec<ForcedReset>,
    pub keeps_first_error: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ForcedReset {
    pub levels_before: Extent,
    pub lost_layout: Option<Layout>,
    pub trigger: Trigger,
    pub in_ack: bool,
    pub victim: u32,
    pub victims: u32,
    pub hiding: Extent,
    pub slow_reset: bool,
    pub random_seed: Option<u64>,
    pub own_layouts: Vec<(u32, Layout)>,
    pub overrides: Vec<Option<Layout>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Extent {
    Exactly(u32),
    Utmost,
}

/// Its fields and values go by name. A field may be added if its absence keeps the old meaning; a release that does
/// not know it refuses the file.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    pub sizes: RangeInclusive<usize>,
    pub model: Model,
    pub bounds: Bounds,
    pub objective: String,
    pub strategy: String,
    pub seed: u64,
    pub topology: Option<String>,
    pub multi_links: Option<u32>,
    #[serde(default)]
    pub properties: Vec<String>,
    #[serde(default)]
    pub fine_moves: bool,
    /// The rounds with which every run begins.
    pub opening: Option<crate::stored::network::Network>,
}

#[derive(Serialize, Deserialize)]
pub struct Model {
    pub name: String,
    pub rules: Switches,
    pub inputs: Option<Vec<u32>>,
    /// The kind, name and expression of each invariant and goal.
    #[serde(default)]
    pub claims: Vec<(String, String, String)>,
}

#[derive(Serialize, Deserialize)]
pub struct Bounds {
    pub levels: Option<u32>,
    pub max_estimate: Option<u32>,
}

unchanged!(Baselines, Layout, Limits, Plan, PropertyBits, Score);

convert! {
    forwards
    struct v1::Checkpoint, Checkpoint { question, limits, elapsed, searches, baselines }
    struct v1::SizeSearch, SizeSearch { strategy, generation, evaluations, best, violation }
    enum v1::Strategy, Strategy { Genetic(genetic), Greedy(greedy), Random }
    struct v1::Genetic, Genetic { scripts, plans }
    struct v1::Greedy, Greedy { script, decided }
    struct v1::Island, Island { members, stale }
    struct v1::Trial, Trial { genome, score, fitness, rounds, levels, violated }
    enum v1::Genome, Genome { Random(seed), Script(script), Plan(plan) }
}

impl Convert<Script> for v1::Script {
    fn convert(&self) -> Script {
        Script { layouts: self.layouts.convert(), resets: self.resets.convert(), keeps_first_error: false }
    }
}

impl Convert<ForcedReset> for v1::ForcedReset {
    fn convert(&self) -> ForcedReset {
        let Self {
            levels_before,
            lost_layout,
            trigger,
            in_ack,
            victim,
            victims,
            hiding,
            slow_reset,
            random_seed,
        } = self.clone();
        ForcedReset {
            levels_before: Extent::Exactly(levels_before),
            lost_layout,
            trigger,
            in_ack,
            victim,
            victims,
            hiding: Extent::Exactly(hiding),
            slow_reset,
            random_seed,
            own_layouts: Vec::new(),
            overrides: Vec::new(),
        }
    }
}
