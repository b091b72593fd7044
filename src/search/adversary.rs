//! The adversary's side of a run.

use std::sync::Arc;

use crate::network::Graph;
use crate::system::Run;

/// Sees every state, and picks connected graphs. Under `union` it picks one for each block.
pub trait Adversary {
    fn choose(&mut self, run: &Run) -> Choice;
}

pub enum Choice {
    /// For one round.
    Once(Arc<Graph>),
    /// For as long as the processes only relay messages.
    Held(Arc<Graph>),
}
