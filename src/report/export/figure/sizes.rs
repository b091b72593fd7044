//! How many processes each node of a tree truly stands for, which no process knows.

use anyhow::Result;
use itertools::Itertools;

use crate::collections::{FastMap, Interner};
use crate::history::Node;
use crate::protocol::{Event, Id, Phase};
use crate::report::export::history::History;
use crate::report::export::playback::{Playback, Recording};

/// For each level, a size for each node in the order in which they are stored, unless it is unknown.
pub type Sizes = Vec<Vec<Option<usize>>>;

/// Those of the tree that `process` holds after `round`.
pub fn true_sizes(recording: &Recording, round: u64, process: usize) -> Result<Sizes> {
    let start = recording.play_to(0)?;
    match start.history(process) {
        History::Vht(_) => of_vht(recording, start, round, process),
        History::View(_) => of_view(recording, start, round, process),
    }
}

/// The judge knows each process's true node in the leader's VHT, until an error dooms the level. So a node is
/// counted when it is added, and only if `process` adds it along with the leader.
fn of_vht(recording: &Recording, mut playback: Playback, round: u64, process: usize) -> Result<Sizes> {
    let count = |playback: &Playback, depth: usize| -> FastMap<Id, usize> {
        let counts = playback.ghosts().filter_map(|ghost| *ghost.truth.get(depth)?).counts();
        let ids = playback.history(0).levels().get(depth).map_or(&[][..], |level| level.1);
        ids.iter().map(|&id| (id, counts.get(&id).copied().unwrap_or(0))).collect()
    };
    let mut known = vec![count(&playback, 0)];
    recording.stride_to(&mut playback, round, |playback| {
        let turn = playback.turn(process);
        if matches!(turn.event, Event::Accepted | Event::Added(_) | Event::Finished) {
            let (depth, earlier) = (turn.before.ledger().levels.len(), &turn.before.ledger().growing);
            known.resize_with(depth + 1, FastMap::default);
            if turn.event == playback.turn(0).event && playback.history(process) == playback.history(0) {
                known[depth] = count(playback, depth);
            } else {
                known[depth].retain(|&id, _| earlier.position(id).is_some());
            }
        }
        Ok(())
    })?;
    let levels = playback.history(process).levels().into_iter().enumerate();
    Ok(levels
        .map(|(depth, (_, ids))| ids.iter().map(|id| known.get(depth)?.get(id).copied()).collect())
        .collect())
}

/// A view is a part of the history tree of the real graphs, which is built here beside it.
fn of_view(recording: &Recording, mut playback: Playback, round: u64, process: usize) -> Result<Sizes> {
    let mut levels = vec![Classes::of(playback.turns().map(|turn| Node::new(turn.after.label().0, [])))];
    // In the `union` model a level takes several rounds.
    let mut heard = vec![Vec::new(); playback.network.n()];
    recording.stride_to(&mut playback, round, |playback| {
        let above = &levels[levels.len() - 1].of_process;
        for &(to, from) in playback.graph().map_or(&[][..], |graph| graph.arcs()) {
            if matches!(playback.turn(from as usize).before.phase, Phase::Exchange(_)) {
                heard[to as usize].push((above[from as usize], 1));
            }
        }
        if playback.turn(process).event == Event::Finished {
            let nodes = above.iter().zip(&mut heard).map(|(&own, heard)| Node::new(own, heard.drain(..)));
            levels.push(Classes::of(nodes));
        }
        Ok(())
    })?;

    let mut above: Vec<Option<u32>> = Vec::new();
    let stored = playback.history(process).levels().into_iter().zip(&levels).enumerate();
    let sizes = stored.map(|(depth, ((nodes, _), classes))| {
        let class = |node: &Node| {
            let parent = if depth == 0 { node.parent } else { above[node.parent as usize]? };
            let red = node.red.iter().map(|&(source, times)| Some((above[source as usize]?, times)));
            Some(classes.nodes.get_index_of(&Node::new(parent, red.collect::<Option<Vec<_>>>()?))? as u32)
        };
        above = nodes.iter().map(class).collect();
        let counts = classes.of_process.iter().counts();
        above.iter().map(|class| class.map(|class| counts[&class])).collect()
    });
    Ok(sizes.collect())
}

/// A level of the history tree.
struct Classes {
    nodes: Interner<Node>,
    of_process: Vec<u32>,
}

impl Classes {
    fn of(each: impl Iterator<Item = Node>) -> Self {
        let mut nodes = Interner::default();
        let of_process = each.map(|node| nodes.insert_full(node).0 as u32).collect();
        Self { nodes, of_process }
    }
}
