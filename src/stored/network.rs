//! A network inside a checkpoint. Unlike one in a file of its own, it may have no rounds.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Network {
    pub n: usize,
    pub inputs: Option<Vec<u32>>,
    /// The links of each graph, with the number of rounds for which it lasts.
    pub stretches: Vec<(Vec<(u32, u32)>, u64)>,
}
