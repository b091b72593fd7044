//! A VHT or a view, as levels of nodes in the order in which they are drawn.

use super::history::{History, StoredLevel, input_note};
use crate::collections::digest;
use crate::history::Node;
use crate::protocol::{Id, Label};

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
        Self { levels: arrange(history.levels()), finished: history.finished() }
    }

    pub fn note(&self, node: &TreeNode) -> Option<String> {
        let has_inputs = self.levels[0].iter().filter_map(|node| node.input).any(|label| label.input() > 0);
        Some(input_note(node.input?, has_inputs).join(", ")).filter(|note| !note.is_empty())
    }
}

impl TreeNode {
    /// What is written in its circle.
    pub fn label(&self) -> String {
        self.id.map(|id| id.to_string()).unwrap_or_default()
    }
}

/// Sorts each level by parent, so that no black edges cross.
fn arrange<'a>(stored: impl IntoIterator<Item = StoredLevel<'a>>) -> Vec<Vec<TreeNode>> {
    let mut levels: Vec<Vec<TreeNode>> = Vec::new();
    // Where each stored node of the level above went.
    let mut places: Vec<usize> = Vec::new();
    for (depth, (nodes, ids)) in stored.into_iter().enumerate() {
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
