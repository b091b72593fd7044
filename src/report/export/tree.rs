//! A VHT or a view, as levels of nodes with siblings side by side.

use super::history::StoredLevel;
use crate::history::Node;
use crate::protocol::{Id, Label};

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
    /// Its position in the level as a process stores it.
    pub stored: usize,
}

/// The levels from 0 down, each sorted by parent. The root above them is left implicit.
pub fn arrange<'a>(stored: impl IntoIterator<Item = StoredLevel<'a>>) -> Vec<Vec<TreeNode>> {
    let mut levels: Vec<Vec<TreeNode>> = Vec::new();
    // Where each stored node of the level above went.
    let mut places: Vec<usize> = Vec::new();
    for (depth, (nodes, ids)) in stored.into_iter().enumerate() {
        let convert = |(stored, node): (usize, &Node)| {
            let place = |stored: u32| places.get(stored as usize).copied();
            TreeNode {
                id: ids.get(stored).copied(),
                parent: place(node.parent),
                red: node.red.iter().filter_map(|&(from, times)| Some((place(from)?, times))).collect(),
                input: (depth == 0).then_some(Label(node.parent)),
                stored,
            }
        };
        let mut level: Vec<_> = nodes.iter().enumerate().map(convert).collect();
        level.sort_by_key(|node| node.parent);
        places = vec![0; level.len()];
        level.iter().enumerate().for_each(|(place, node)| places[node.stored] = place);
        levels.push(level);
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
