//! The two reductions that both engines use: dead state is dropped, and the non-leaders are sorted.
//!
//! docs/engines.md argues why each is sound.

use crate::collections::{Shared, digest};
use crate::protocol::{ErrorPriority, Hearing, Ledger, Messages, Phase, Process, Rules, Wait};
use crate::system::World;

/// Clears what `process` will overwrite before reading it. `ceiling` is the leader's.
pub(super) fn drop_dead_state(process: &mut Process, rules: &Rules, ceiling: u32) {
    if !matches!(process.hearing_of_phase(), Hearing::Everything)
        && rules.messages != Messages::Wide
        && let Some(block) = &mut process.block
    {
        block.stored.drain(..block.stored.len().saturating_sub(1));
    }
    // Without the wait an older, deeper Reset may still be on its way.
    let ceiling = if rules.wait == Wait::Full { ceiling } else { u32::MAX };
    let deepest_mark = match process.phase {
        Phase::Error { .. } if rules.error_priority == ErrorPriority::ResetsFirst => u32::MAX,
        Phase::Error { level } => level.min(ceiling),
        Phase::Wait { .. } => process.mark().min(ceiling),
        Phase::Reset { order, .. } => order.level,
        Phase::Begin => {
            process.observations.clear();
            if rules.restore_my_id && !process.ledger.temp.nodes().is_empty() {
                process.ledger =
                    Shared::new(Ledger { temp: Shared::default(), ..Ledger::clone(&process.ledger) });
            }
            return;
        }
        _ => return,
    };
    process.observations.clear();
    let deepest_reset = match &mut process.journal {
        Some(journal) => {
            journal.rewind(deepest_mark).map_or(u32::MAX, |finished| rules.first_level() + finished)
        }
        None => deepest_mark,
    };
    if !process.leader {
        process.current_level = 0;
        if rules.adopt_estimate {
            process.estimate = 0;
        }
    }
    if rules.restore_my_id {
        process.my_id = 0;
        process.lineage.truncate(deepest_reset as usize);
        let ledger = &process.ledger;
        let next_fresh_id = if rules.restore_fresh_id { 0 } else { ledger.next_fresh_id };
        let is_bare = ledger.growing.ids.is_empty() && ledger.temp.nodes().is_empty();
        if !is_bare || ledger.levels.len() > deepest_reset as usize || ledger.next_fresh_id != next_fresh_id {
            let mut levels = ledger.levels.clone();
            levels.truncate(deepest_reset as usize);
            process.ledger = Shared::new(Ledger { levels, next_fresh_id, ..Ledger::default() });
        }
    }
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
