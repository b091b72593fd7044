//! The adversary's side of a run.

use std::sync::Arc;

use crate::network::Graph;
use crate::system::Run;

/// Sees every state, and picks a graph for each round, or under `union` for each block. The schedule fits the
/// graph to the topology.
pub trait Adversary {
    fn choose(&mut self, run: &Run) -> Choice;
}

pub enum Choice {
    /// For one round.
    Once(Arc<Graph>),
    /// For as long as the processes only relay messages.
    Held(Arc<Graph>),
}

impl Choice {
    pub fn once(graph: Graph) -> Self {
        Self::Once(Arc::new(graph))
    }
}
