//! The graphs among which an exhaustive adversary chooses.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Graph, graph6};
use crate::text;

pub const MAX_CHECKED_PROCESSES: usize = 6;
pub const MAX_MULTI_LINKS: u32 = 8;
const MAX_CANDIDATE_GRAPHS: u64 = 1 << 20;

/// What a round's graph may look like.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::EnumString,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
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
             try `mc search`, which takes up to 1000"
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

    /// The graphs of a graph6 or sparse6 file under every labelling. Each must have `n` nodes and fit the `topology`.
    pub fn from_graphs(path: &Path, n: usize, topology: Topology) -> Result<Self> {
        let all = Self::new(n, topology, 1)?;
        all.narrowed(&text::read(path)?, n, topology).with_context(|| text::origin(path))
    }

    /// The given graphs under every labelling, which is how a checkpoint's family is made again.
    pub fn of(graphs: Vec<Graph>, n: usize, topology: Topology) -> Result<Self> {
        Ok(Self::new(n, topology, 1)?.keeping(graphs, n, topology))
    }

    fn narrowed(self, graph6: &str, n: usize, topology: Topology) -> Result<Self> {
        let mut graphs = BTreeSet::new();
        for entry in graph6::entries(graph6)? {
            let graph6::Entry { line, nodes, graph } = entry?;
            ensure!(nodes == n, "line {line}: the graph has {nodes} nodes, but --n is {n}");
            ensure!(
                graph.links().all(|(a, b)| a != b) && graph.arcs().windows(2).all(|pair| pair[0] != pair[1]),
                "line {line}: the graph has a self-loop or a multi-link, but --graphs takes only simple graphs"
            );
            ensure!(
                topology.admits(&graph, n),
                "line {line}: --topology {topology} does not admit this graph; remove it, or use --topology {}",
                if graph.is_connected(n) { "connected" } else { "any with --max-estimate" }
            );
            graphs.insert(graph);
        }
        Ok(self.keeping(graphs, n, topology))
    }

    fn keeping(mut self, graphs: impl IntoIterator<Item = Graph>, n: usize, topology: Topology) -> Self {
        let (mut labelled, mut shapes) = (BTreeSet::new(), 0);
        for graph in graphs {
            shapes += usize::from(!labelled.contains(&graph));
            // Swaps of neighbouring numbers generate every labelling.
            let mut pending = vec![graph];
            while let Some(graph) = pending.pop() {
                if labelled.insert(graph.clone()) {
                    pending.extend((1..n).map(|p| {
                        let mut names: Vec<u32> = (0..n as u32).collect();
                        names.swap(p - 1, p);
                        graph.relabelled(&names)
                    }));
                }
            }
        }
        self.graphs.retain(|graph| labelled.contains(graph));
        let shapes = if shapes == 1 { "the graph".to_owned() } else { format!("the {shapes} graphs") };
        self.description = format!("topology {topology}, only {shapes} given, under every labelling");
        self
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

    fn given(graph6: &str, n: usize, topology: Topology) -> Result<Family> {
        Family::new(n, topology, 1)?.narrowed(graph6, n, topology)
    }

    #[test]
    fn given_graphs_are_closed_under_every_labelling() {
        let same = |graph6, topology| {
            let given = given(graph6, 4, Topology::Connected).unwrap();
            assert_eq!(given.graphs(), Family::new(4, topology, 1).unwrap().graphs());
            given.to_string()
        };
        assert!(same("Ch\nCU\n", Topology::Paths).contains("only the graph given"));
        assert!(same(":Cdv\n", Topology::Paths).contains("only the graph given"));
        assert!(same("Ch\nCF\n", Topology::Trees).contains("only the 2 graphs given"));
        assert!(same("CF\nCU\nCV\nC]\nC^\nC~\n", Topology::Connected).contains("the 6 graphs"));
    }

    #[test]
    fn unfit_graphs_are_refused_by_line() {
        let refusal = |graph6, topology| given(graph6, 4, topology).unwrap_err().to_string();
        assert!(refusal("Ch\n\nBw\n", Topology::Connected).starts_with("line 3: the graph has 3 nodes"));
        assert!(refusal("Ch\nC?\n", Topology::Connected).starts_with("line 2: --topology connected"));
        assert!(refusal("CF\n", Topology::Paths).starts_with("line 1: --topology paths"));
        assert!(refusal(":C_\n", Topology::Any).contains("only simple graphs"));
        assert!(refusal("# nothing\n", Topology::Any).contains("no graph"));
    }
}
