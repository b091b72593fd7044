//! The part of a tree that a figure shows, and what is written on it.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

use super::sizes::Sizes;
use crate::protocol::Label;
use crate::report::export::history::{History, input_note};
use crate::report::export::tree::{TreeNode, arrange};

pub struct TreeOptions {
    /// Levels past the tree's last are passed over. `None` is all.
    pub levels: Option<RangeInclusive<u64>>,
    /// Leaves out the red edge from each node's own parent.
    pub hide_self_edges: bool,
    pub sizes: bool,
}

pub struct Excerpt {
    /// The number of its first level. The root is shown only above level 0.
    pub first: usize,
    pub levels: Vec<Vec<ShownNode>>,
    /// How it departs from the whole tree, for the end of a title.
    pub remarks: String,
}

/// Edges name their upper end by its position in the level above. Nodes of the first level have none.
pub struct ShownNode {
    /// The ID. The nodes of a view have none.
    pub label: String,
    pub parent: Option<usize>,
    pub red: Vec<(usize, u32)>,
    /// Lines that tell a node of level 0 from the others.
    pub note: Vec<String>,
    /// The true size, or `?`, if sizes were asked for.
    pub size: Option<String>,
    pub is_leader: bool,
    pub is_finished: bool,
    /// It has a child in a level that is not shown.
    pub goes_on: bool,
}

impl Excerpt {
    /// `subject` names the tree in an error.
    pub fn of(history: &History, options: &TreeOptions, sizes: Option<Sizes>, subject: &str) -> Result<Self> {
        let whole = arrange(history.levels());
        let wanted = options.levels.clone().unwrap_or(0..=u64::MAX);
        ensure!(
            *wanted.start() < whole.len().max(1) as u64,
            "--levels asks for level {}, but the {subject} {}",
            wanted.start(),
            whole.len().checked_sub(1).map_or("is empty".to_owned(), |last| format!("ends at level {last}"))
        );
        let (first, end) =
            (*wanted.start() as usize, wanted.end().saturating_add(1).min(whole.len() as u64) as usize);
        let has_inputs =
            whole.iter().take(1).flatten().filter_map(|node| node.input).any(|label| label.input() > 0);

        let (finished, mut levels) = (history.finished(), Vec::<Vec<ShownNode>>::new());
        for (depth, level) in whole[..end].iter().enumerate() {
            let cut_off = whole.get(end).filter(|_| depth + 1 == end).map_or(&[][..], Vec::as_slice);
            let show = |(place, node): (usize, &TreeNode)| {
                let is_hidden =
                    |source| depth == first || options.hide_self_edges && Some(source) == node.parent;
                ShownNode {
                    label: node.id.map(|id| id.to_string()).unwrap_or_default(),
                    parent: node.parent.filter(|_| depth > first),
                    red: node.red.iter().copied().filter(|&(source, _)| !is_hidden(source)).collect(),
                    note: node.input.map(|label| input_note(label, has_inputs)).unwrap_or_default(),
                    size: (sizes.as_ref().map(|sizes| sizes[depth][node.stored]))
                        .map(|size| size.map_or("?".to_owned(), |size| size.to_string())),
                    is_leader: node.input.is_some_and(Label::is_leader)
                        || node.parent.is_some_and(|parent| levels[depth - 1][parent].is_leader),
                    is_finished: depth < finished,
                    goes_on: cut_off.iter().any(|child| child.parent == Some(place)),
                }
            };
            levels.push(level.iter().enumerate().map(show).collect());
        }
        let remarks = [
            (end - first < whole.len()).then(|| format!(", levels {first} to {}", end - 1)),
            options.hide_self_edges.then(|| ", without self-edges".to_owned()),
            options.sizes.then(|| ", with true sizes in blue".to_owned()),
        ];
        Ok(Self { first, levels: levels.split_off(first), remarks: remarks.into_iter().flatten().collect() })
    }
}
