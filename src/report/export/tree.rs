//! A VHT or a view, as levels of nodes in the order in which they are drawn.

use crate::collections::{Shared, Stack, digest};
use crate::history::{Node, View};
use crate::protocol::{Id, Label, Phase, Process, VhtLevel};

/// What a process knows of the history tree.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum History {
    Vht { finished: Stack<Shared<VhtLevel>>, growing: Shared<VhtLevel> },
    View(Shared<View>),
}

/// How a process's VHT compares with the leader's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Agrees,
    /// It is a part of the leader's.
    Behind,
    Differs,
}

impl History {
    pub fn of(process: &Process) -> Self {
        match &process.phase {
            Phase::Exchange(view) => Self::View(view.clone()),
            _ => Self::Vht {
                finished: process.ledger().levels.clone(),
                growing: process.ledger().growing.clone(),
            },
        }
    }

    /// A process that outputs gives up its view, so the last one that it sent stays on show.
    pub fn follow(&mut self, process: &Process) {
        if matches!(self, Self::Vht { .. }) || matches!(process.phase, Phase::Exchange(_)) {
            *self = Self::of(process);
        }
    }

    /// Views always differ, and never disagree.
    pub fn standing(&self, leaders: &Self) -> Standing {
        let (Self::Vht { finished, growing }, Self::Vht { finished: ahead, growing: last }) = (self, leaders)
        else {
            return Standing::Agrees;
        };
        let next = ahead.get(finished.len()).unwrap_or(last);
        let is_in_next = |(&id, node)| next.position(id).is_some_and(|at| next.nodes.get(at) == Some(node));
        if self == leaders {
            Standing::Agrees
        } else if finished.iter().eq(ahead.iter().take(finished.len()))
            && growing.ids.iter().zip(&growing.nodes).all(is_in_next)
        {
            Standing::Behind
        } else {
            Standing::Differs
        }
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Self::Vht { .. } => "VHT",
            Self::View(_) => "view",
        }
    }
}

/// The levels from 0 down. The root above them is left implicit.
pub struct Tree {
    pub levels: Vec<Vec<TreeNode>>,
    /// How many levels are finished; one more may be under construction.
    pub finished: usize,
}

/// Edges name their upper end by its position in the level above.
pub struct TreeNode {
    /// The nodes of a view have none.
    pub id: Option<Id>,
    /// The black edge; `None` leads to the root.
    pub parent: Option<usize>,
    /// The red edges, with their multiplicities.
    pub red: Vec<(usize, u32)>,
    /// What tells a node of level 0 from the others.
    pub input: Option<Label>,
    /// The same in two trees if they agree on the node and its edges.
    pub key: u64,
}

impl Tree {
    pub fn of(history: &History) -> Self {
        match history {
            History::Vht { finished, growing } => {
                let levels = finished.iter().chain(Some(growing).filter(|level| !level.nodes.is_empty()));
                let levels = levels.map(|level| (level.nodes.as_slice(), level.ids.as_slice()));
                Self { levels: arrange(levels), finished: finished.len() }
            }
            History::View(view) => {
                let levels = arrange(view.levels().map(|nodes| (nodes, &[][..])));
                Self { finished: levels.len(), levels }
            }
        }
    }

    /// What is written beside a node of level 0. A model without inputs gives everyone the input 0.
    pub fn note(&self, node: &TreeNode) -> Option<String> {
        let label = node.input?;
        let has_inputs = self.levels[0].iter().filter_map(|node| node.input).any(|label| label.input() > 0);
        match (has_inputs, label.is_leader()) {
            (false, false) => None,
            (false, true) => Some("leader".to_owned()),
            (true, false) => Some(format!("input {}", label.input())),
            (true, true) => Some(format!("leader, input {}", label.input())),
        }
    }
}

impl TreeNode {
    /// What is written in its circle.
    pub fn label(&self) -> String {
        self.id.map(|id| id.to_string()).unwrap_or_default()
    }
}

/// Sorts each level by parent, so that no black edges cross.
fn arrange<'a>(stored: impl Iterator<Item = (&'a [Node], &'a [Id])>) -> Vec<Vec<TreeNode>> {
    let mut levels: Vec<Vec<TreeNode>> = Vec::new();
    // Where each stored node of the level above went.
    let mut places: Vec<usize> = Vec::new();
    for (depth, (nodes, ids)) in stored.enumerate() {
        let above = levels.last().map_or(&[][..], Vec::as_slice);
        let name = |place: usize| above[place].id.map_or(above[place].key, u64::from);
        let convert = |(at, node): (usize, &Node)| {
            let place = |stored: u32| places.get(stored as usize).copied();
            let (id, parent) = (ids.get(at).copied(), place(node.parent));
            let red: Vec<_> =
                node.red.iter().filter_map(|&(from, times)| Some((place(from)?, times))).collect();
            let input = (depth == 0).then_some(Label(node.parent));
            let sources: Vec<_> = red.iter().map(|&(from, times)| (name(from), times)).collect();
            let key = digest(&(depth, id, input, parent.map(name), sources)) as u64;
            (at, TreeNode { id, parent, red, input, key })
        };
        let mut level: Vec<_> = nodes.iter().enumerate().map(convert).collect();
        level.sort_by_key(|(_, node)| node.parent);
        places = vec![0; level.len()];
        level.iter().enumerate().for_each(|(place, &(at, _))| places[at] = place);
        levels.push(level.into_iter().map(|(_, node)| node).collect());
    }
    levels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_follow_their_nodes_when_a_level_is_sorted() {
        let levels = [
            (vec![Node::new(0, []), Node::new(1, [])], vec![Id(0), Id(1)]),
            (vec![Node::new(1, [(0, 1)]), Node::new(0, [(1, 3)])], vec![Id(2), Id(3)]),
            (vec![Node::new(0, [(1, 5)])], vec![Id(4)]),
        ];
        let arranged = arrange(levels.iter().map(|(nodes, ids)| (nodes.as_slice(), ids.as_slice())));
        assert_eq!([arranged[1][0].id, arranged[1][1].id], [Some(Id(3)), Some(Id(2))]);
        assert_eq!((arranged[2][0].parent, &arranged[2][0].red[..]), (Some(1), &[(0, 5)][..]));
        assert_eq!(arranged[0][1].parent, None);
    }
}
