//! To and from the form that checkpoints hold.

use super::{Graph, Network};
use crate::stored::network as stored;

impl From<&Network> for stored::Network {
    fn from(network: &Network) -> Self {
        let stretches =
            network.stretches().map(|(_, graph, rounds)| (graph.links().collect(), rounds)).collect();
        Self { n: network.n(), inputs: network.inputs.clone(), stretches }
    }
}

impl From<stored::Network> for Network {
    fn from(stored::Network { n, inputs, stretches }: stored::Network) -> Self {
        let blank = Self { inputs, ..Self::new(n) };
        blank.with_rounds(stretches.into_iter().map(|(links, rounds)| (Graph::new(links), rounds)))
    }
}
