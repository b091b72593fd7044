//! Format 1 of a check's checkpoint. Frozen. The rest of the question is only in the text of its flags.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::world::{Node, World};

/// All that this format knows.
pub const PROPERTIES: &str = "count estimate-agreement phase-agreement vht-agreement view red-edges estimate-bound \
    termination message-size leader-never-errs defined simultaneity multiset obs-list frequencies few-broadcasts";

pub type Graph = Vec<(u32, u32)>;

#[derive(Deserialize)]
pub struct Checkpoint<Ahead = Expansion<World, Shape>> {
    pub model: Model,
    pub graphs: Vec<Graph>,
    pub mode: Mode,
    pub classes: Classes<Ahead>,
    /// The starts, the walk in hand and the places of the one before. Only their release could go on with them.
    _cursor: (Vec<u32>, Walk, u64),
    pub covered: Vec<Covered>,
    /// The shortest violation so far, which walking the same classes finds again.
    _violation: Option<(u32, Vec<(u32, u32)>)>,
}

#[derive(Deserialize)]
pub struct Model {
    pub name: String,
    pub rules: Rules,
    pub inputs: Option<Vec<u32>>,
}

#[derive(Serialize, Deserialize)]
pub struct Rules {
    pub messages: Messages,
    pub edge_priority: EdgePriority,
    restore_fresh_id: bool,
    restore_my_id: bool,
    reset_ceiling: bool,
    check_ack: bool,
    check_begin: bool,
    leader_acknowledges: bool,
    prevent_cycles: bool,
    self_edge: bool,
    count_multiplicity: bool,
    adopt_estimate: bool,
    estimate_factor: u32,
    error_priority: ErrorPriority,
    wait: Wait,
    counting: Counting,
    fresh_ids: FreshIds,
    pub simultaneous: bool,
    pub inputs: bool,
    pub optimized: bool,
    leaderless: bool,
    diameter: Option<u32>,
    union: bool,
    block: Option<u32>,
    shared_deadline: bool,
    compare_inputs: bool,
    rebuild_observations: bool,
    full_phases: bool,
    store_block: bool,
    merge_nodes: bool,
}

macro_rules! named {
    ($($name:ident { $($value:ident),+ })*) => {$(
        #[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum $name { $($value),+ }
    )*};
}

named! {
    Messages { Congested, Uncongested, Wide }
    EdgePriority { Lexicographic, Listing }
    ErrorPriority { Interleaved, ErrorsFirst, ResetsFirst }
    Wait { Full, None }
    Counting { Full, ShortWait, NoWait, Never }
    FreshIds { Increment, Double }
    Mode { Layered, Flat }
    Ending { Output, LevelBound, EstimateBound, Undefined, Stalled }
}

#[derive(Serialize, Deserialize)]
pub struct Covered {
    pub levels: u32,
    pub worst_rounds: u64,
}

#[derive(Deserialize)]
pub struct Classes<Ahead> {
    pub worlds: Vec<World>,
    pub expansions: Vec<Option<Expansion<u32, Finished>>>,
    pub unnumbered: Vec<(u32, Ahead)>,
    pub shapes: Vec<Vec<Node>>,
}

/// The numbers of a shape that holds only the leader's node, and of the whole level.
#[derive(Deserialize)]
pub struct Finished {
    pub leader: u32,
    pub level: u32,
}

#[derive(Deserialize)]
pub struct Shape {
    pub nodes: Vec<Node>,
    pub leader: usize,
}

#[derive(Deserialize)]
pub struct Expansion<C, S> {
    /// Each with its fewest and its most rounds.
    pub exits: Vec<(Exit<C, S>, u32, u32)>,
    pub states: u64,
    pub observed: Observed,
    pub fresh_ids: u32,
    pub red_edges: usize,
}

#[derive(Serialize, Deserialize)]
pub enum Exit<C, S> {
    Finish { class: C, kept: u32, shape: Option<S> },
    Reset { class: C, kept: u32 },
    End(Ending),
    Violation,
    Unsupported,
}

#[derive(Serialize, Deserialize)]
pub struct Observed {
    /// A bit for each property.
    pub exercised: u32,
    pub max_estimate: u32,
    pub message_bits: u64,
}

// The walk is only skipped, so its parts need no names.
type Link = (u32, u32, Option<u32>);
type Reach = [(u32, Link); 2];
type History = (u8, Option<u8>, [u8; 6], Vec<u32>);
type Reached = (u32, Vec<History>, Reach);
type Frontier = (u32, u32, BTreeMap<(u32, u32), Vec<Vec<Reached>>>);
type Ends = ([Option<Reach>; 3], Vec<Ending>, bool);
type Trail = Vec<(u32, [Link; 2])>;
type Walk = (Frontier, (u32, u32), Vec<Reached>, Vec<u32>, usize, Trail, usize, Ends, BTreeSet<u32>, u32);
