//! A process's whole view, and how views merge when they are exchanged.

use serde::{Deserialize, Serialize};

use super::Node;
use crate::collections::Shared;

/// Every level is sorted, so isomorphic views are equal. The last level holds only the process's own node.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct View {
    levels: Vec<Shared<Vec<Node>>>,
}

impl View {
    /// The view before the first round, of a process whose input has this `label`.
    pub fn initial(label: u32) -> Self {
        Self { levels: vec![Shared::new(vec![Node::new(label, [])])] }
    }

    pub fn levels(&self) -> impl Iterator<Item = &[Node]> {
        self.levels.iter().map(|level| level.as_slice())
    }

    /// The view one round later, having `heard` these views, all of the same depth as this one.
    pub fn extended(&self, heard: &[&View]) -> Self {
        let views: Vec<&View> = std::iter::once(self).chain(heard.iter().copied()).collect();
        let mut levels = Vec::with_capacity(self.levels.len() + 1);
        for (depth, own) in self.levels.iter().enumerate() {
            if heard.iter().any(|view| view.levels[depth] != *own) {
                break;
            }
            // Settling on one copy makes the comparison above immediate in later rounds.
            let copies = views.iter().map(|view| &view.levels[depth]);
            levels.push(copies.min_by_key(|copy| copy.address()).unwrap_or(own).clone());
        }
        // For each view, where its nodes of the level above went; `None` while they stay in place.
        let mut moved: Vec<Option<Vec<u32>>> = vec![None; views.len()];
        let place = |moved: &Option<Vec<u32>>, at: u32| moved.as_ref().map_or(at, |to| to[at as usize]);
        for depth in levels.len()..self.levels.len() {
            let renumber = |node: &Node, moved: &Option<Vec<u32>>| {
                Node::new(
                    place(moved, node.parent),
                    node.red.iter().map(|&(at, count)| (place(moved, at), count)),
                )
            };
            let renumbered: Vec<Vec<Node>> = (views.iter().zip(&moved))
                .map(|(view, moved)| view.levels[depth].iter().map(|node| renumber(node, moved)).collect())
                .collect();
            let mut union = renumbered.concat();
            union.sort_unstable();
            union.dedup();
            let position = |node: &Node| union.partition_point(|other| other < node) as u32;
            moved = renumbered.iter().map(|nodes| Some(nodes.iter().map(position).collect())).collect();
            levels.push(Shared::new(union));
        }
        let own = Node::new(place(&moved[0], 0), moved[1..].iter().map(|moved| (place(moved, 0), 1)));
        levels.push(Shared::new(vec![own]));
        Self { levels }
    }
}
