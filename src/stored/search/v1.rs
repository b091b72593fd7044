//! Format 1 of a search's checkpoint. Frozen.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Checkpoint {
    /// JSON with the fields `sizes`, `model`, `bounds`, `objective`, `strategy` and `seed`, as in format 2.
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
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ForcedReset {
    pub levels_before: u32,
    pub lost_layout: Option<Layout>,
    pub trigger: Trigger,
    pub in_ack: bool,
    pub victim: u32,
    pub victims: u32,
    pub hiding: u32,
    pub slow_reset: bool,
    pub random_seed: Option<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Layout(pub Arc<[(u32, u32)]>);

#[derive(Clone, Serialize, Deserialize)]
pub enum Trigger {
    Accepted(u32),
    LastDone,
    End,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Plan {
    pub sizes: [usize; 3],
    pub actions: Vec<StagedAction>,
    pub levels: Option<u8>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct StagedAction {
    pub resets: Option<u32>,
    pub level: Option<u32>,
    pub action: Action,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Action {
    Begin(BeginLinks),
    Starve { groups: [bool; 4], after: u32 },
    Reveal { error: Rank, after: u32 },
    Withhold([bool; 4]),
    Disorder { shape: Shape, begin: bool },
}

#[derive(Clone, Serialize, Deserialize)]
pub struct BeginLinks {
    pub links: [u8; 4],
    pub gateway: usize,
    pub gateway_is_spare: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Rank {
    Lowest,
    Highest,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Shape {
    Sorted,
    Random { seed: u32 },
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Score(pub u64, pub u64);

/// A bit for each property, in the order of their table.
#[derive(Clone, Serialize, Deserialize)]
pub struct PropertyBits(pub u32);

#[derive(Clone, Serialize, Deserialize)]
pub struct Limits {
    pub time: Option<Duration>,
    pub evaluations: Option<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Baselines {
    pub static_path: u64,
    pub random: u64,
    pub uncongested: u64,
}
