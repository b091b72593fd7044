//! The graphs among which an exhaustive adversary chooses.

use std::fmt;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::Graph;

pub const MAX_CHECKED_PROCESSES: usize = 6;
const MAX_CANDIDATE_GRAPHS: u64 = 1 << 20;

/// What a round's graph may look like.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Topology {
    /// Every connected graph
    #[default]
    Connected,
    /// Every graph, disconnected ones too
    Any,
    /// Every spanning tree
    Trees,
    /// Every path through all processes
    Paths,
}

impl Topology {
    /// Whether `graph` has this shape, counting parallel links once and ignoring self-loops.
    pub fn admits(self, graph: &Graph, n: usize) -> bool {
        let mut links: Vec<_> = graph.links().filter(|(a, b)| a != b).collect();
        links.dedup();
        let is_tree = || links.len() + 1 == n && graph.is_connected(n);
        let degree = |p: u32| links.iter().filter(|&&(a, b)| a == p || b == p).count();
        match self {
            Topology::Any => true,
            Topology::Connected => graph.is_connected(n),
            Topology::Trees => is_tree(),
            Topology::Paths => is_tree() && (0..n as u32).all(|p| degree(p) <= 2),
        }
    }
}

impl fmt::Display for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Topology::Connected => "connected",
            Topology::Any => "any",
            Topology::Trees => "trees",
            Topology::Paths => "paths",
        })
    }
}

/// A set of graphs that is closed under renaming the processes, which the engines' symmetry relies on.
#[derive(Clone, Debug, Hash)]
pub struct Family {
    /// Sparsest first, so that traces use few links.
    graphs: Vec<Graph>,
    description: String,
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

impl Family {
    /// Every graph of the `topology` with at most `multi_links` links between two processes.
    pub fn new(n: usize, topology: Topology, multi_links: u32) -> Result<Self> {
        ensure!(
            n <= MAX_CHECKED_PROCESSES,
            "{n} processes are too many to check exhaustively (the limit is {MAX_CHECKED_PROCESSES}); \
             try `mc search --n {n}`"
        );
        let pairs: Vec<(u32, u32)> = (0..n as u32).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
        let base = u64::from(multi_links) + 1;
        let candidates = base.saturating_pow(pairs.len() as u32);
        ensure!(
            candidates <= MAX_CANDIDATE_GRAPHS,
            "--multi-links {multi_links} on {n} processes gives more than {MAX_CANDIDATE_GRAPHS} graphs a round; \
             lower it, or try `mc search`"
        );
        let decode = |mut code: u64| {
            Graph::new(pairs.iter().flat_map(|&pair| {
                let copies = code % base;
                code /= base;
                std::iter::repeat_n(pair, copies as usize)
            }))
        };
        let mut graphs: Vec<_> =
            (0..candidates).map(decode).filter(|graph| topology.admits(graph, n)).collect();
        graphs.sort_by_key(|graph| graph.arcs().len());
        let links = if multi_links > 1 {
            format!("up to {multi_links} parallel links")
        } else {
            "simple graphs".to_owned()
        };
        Ok(Self { graphs, description: format!("topology {topology}, {links}") })
    }

    pub fn graphs(&self) -> &[Graph] {
        &self.graphs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn families_have_their_known_sizes() {
        let sizes = |topology, links| -> Vec<usize> {
            (1..=4).map(|n| Family::new(n, topology, links).unwrap().graphs().len()).collect()
        };
        assert_eq!(sizes(Topology::Connected, 1), [1, 1, 4, 38]);
        assert_eq!(sizes(Topology::Any, 1), [1, 2, 8, 64]);
        assert_eq!(sizes(Topology::Trees, 1), [1, 1, 3, 16]);
        assert_eq!(sizes(Topology::Paths, 1), [1, 1, 3, 12]);
        assert_eq!(sizes(Topology::Trees, 2), [1, 2, 3 * 4, 16 * 8]);
    }
}
