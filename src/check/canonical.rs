//! The two reductions that both engines use: dead state is dropped, and the non-leaders are sorted.
//!
//! docs/engines.md argues why each is sound.

use super::reduction::Reduction::*;
use super::reduction::Reductions;
use crate::collections::{Shared, digest};
use crate::protocol::{Estimate, Hearing, Id, Ledger, Level, Mark, Phase, Process, Rules, Tree};
use crate::system::World;

/// The ledger that was left when a tree was last cut. The next cut mostly leaves the same, and can share it.
#[derive(Default)]
pub(super) struct LastCut(Shared<Ledger>);

/// Clears what `process` will overwrite before reading it. `ceiling` is the leader's.
pub(super) fn drop_dead_state(
    process: &mut Process,
    rules: &Rules,
    on: Reductions,
    ceiling: Option<Mark>,
    last: &mut LastCut,
) {
    if on.contains(BestOfBlock)
        && process.hearing_of_phase() != Hearing::Everything
        && let Some(block) = &mut process.block
    {
        block.stored.drain(..block.stored.len().saturating_sub(1));
    }
    let ceiling = ceiling.filter(|_| on.contains(CutAtCeiling)).unwrap_or(Mark(u32::MAX));
    // The deepest reset that it may yet perform; `None` in a begin round.
    let deepest = match process.phase {
        Phase::Error { mark } => Some(if on.contains(CutAtError) { mark.min(ceiling) } else { ceiling }),
        Phase::Wait { .. } => Some(process.mark.min(ceiling)),
        Phase::Reset { order, .. } => Some(order.mark),
        Phase::Begin => None,
        _ => return,
    };
    let tree = &mut process.builder;
    if on.contains(DeadObservations) {
        tree.observations.clear();
    }
    let Some(deepest) = deepest else {
        if on.contains(DeadTrees) && !tree.ledger.temp.nodes().is_empty() {
            tree.ledger = Shared::new(Ledger { temp: Shared::default(), ..Ledger::clone(&tree.ledger) });
        }
        return;
    };
    if on.contains(DeadTrees) {
        cut_tree(tree, deepest, rules, on, last);
    }
    if on.contains(DeadLevels) {
        process.mark = if process.leader { deepest.min(process.mark) } else { Mark(0) };
    }
    if on.contains(DeadEstimates) && !process.leader {
        process.estimate = Estimate(0);
    }
}

/// Keeps only what a reset to `deepest`, or a shallower one, can read.
pub(super) fn cut_tree(
    tree: &mut Tree,
    deepest: Mark,
    rules: &Rules,
    on: Reductions,
    LastCut(last): &mut LastCut,
) {
    let kept = match &mut tree.journal {
        Some(journal) => journal.rewind(deepest, rules).map_or(usize::MAX, Level::index),
        None => deepest.0 as usize,
    };
    tree.my_id = Id(0);
    tree.lineage.truncate(kept);
    let ledger = &tree.ledger;
    let next_fresh_id = if on.contains(DeadFreshIds) { Id(0) } else { ledger.next_fresh_id };
    let is_bare = ledger.growing.ids.is_empty() && ledger.temp.nodes().is_empty();
    if !is_bare || ledger.levels.len() > kept || ledger.next_fresh_id != next_fresh_id {
        let mut levels = ledger.levels.clone();
        levels.truncate(kept);
        if last.next_fresh_id != next_fresh_id || last.levels != levels {
            *last = Shared::new(Ledger { levels, next_fresh_id, ..Ledger::default() });
        }
        tree.ledger = last.clone();
    }
}

/// Applies both reductions.
pub(super) fn canonicalise(world: &mut World, rules: &Rules, on: Reductions) {
    let (ceiling, last) = (world.leader().ceiling, &mut LastCut::default());
    world
        .members
        .iter_mut()
        .for_each(|member| drop_dead_state(&mut member.process, rules, on, ceiling, last));
    sort_members(world);
}

/// Sorts the non-leaders, and returns where each member stood before.
pub(super) fn sort_members(world: &mut World) -> Vec<usize> {
    // A collision would only keep two symmetric states apart.
    let order = world.windows.canonical_order(&world.members.iter().map(digest).collect::<Vec<_>>());
    let mut members: Vec<_> = world.members.drain(..).map(Some).collect();
    world.members.extend(order.iter().filter_map(|&p| members[p].take()));
    world.windows = world.windows.reordered(&order);
    order
}
