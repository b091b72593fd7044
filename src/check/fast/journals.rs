//! Layered classes for `optimized`, where a reset can return to the middle of a level.
//!
//! Only a world in which all stand in a begin round is stripped. Under `reset_ceiling` all that lies before the
//! ceiling then becomes a *stub*, a level without nodes. A reset to the stub leads back to the *anchor*, the class
//! that the reset before it led to, and the walk remembers which that was.

use super::abstraction::{Kept, strip};
use super::space::Space;
use crate::check::canonical::sort_members;
use crate::collections::Shared;
use crate::protocol::{Entry, Id, Journal, Ledger, Mark, Phase, Process, Proposal, Rules};
use crate::system::{Member, Tally, World};

fn has_stub(world: &World) -> bool {
    world.leader().ledger().levels.front().is_some_and(|level| level.ids.is_empty())
}

/// The leader's finished levels, of which the walk has the histories.
pub fn real_levels(world: &World) -> usize {
    world.leader().ledger().levels.len() - usize::from(has_stub(world))
}

/// Whether the leader has just performed a reset to the stub.
pub fn is_at_stub(world: &World) -> bool {
    has_stub(world) && real_levels(world) == 0
}

/// If `class` is an anchor: the class that one more reset to it leads to, and where each member of that stood.
pub fn again(class: &World, rules: &Rules) -> Option<(World, Vec<usize>)> {
    let leader = class.leader();
    let is_anchor = rules.optimized
        && leader.ceiling == Some(leader.mark)
        && !has_stub(class)
        && class.processes().all(Process::is_working);
    let mut world = is_anchor.then(|| class.clone())?;
    for Member { process, .. } in &mut world.members {
        process.estimate = process.estimate.times(rules.estimate_factor);
        if let Phase::Vht { left, .. } = &mut process.phase {
            *left = process.estimate.rounds();
        }
    }
    let order = sort_members(&mut world);
    Some((world, order))
}

/// `None` if the world breaks an assumption of layering.
pub fn strip_journals(mut world: World, space: &Space) -> Option<(World, Kept)> {
    // `obs-list` asks whether there has been a reset.
    world.tally = Tally { resets: world.tally.resets.min(1), ..Tally::default() };
    let (levels, all_begin) = (real_levels(&world), world.processes().all(|p| p.phase == Phase::Begin));
    if is_at_stub(&world) {
        return all_begin.then_some((world, 0));
    } else if !all_begin || levels == 0 {
        return Some((world, Kept::checked_shl(1, levels as u32)? - 1));
    }
    let Process { mark: top, ceiling, .. } = *world.leader();
    for Member { process, ghost } in &mut world.members {
        if process.mark != top || ghost.participation.is_some_and(|own| own.shared != top) {
            return None;
        }
        (process.mark, process.ceiling, process.builder.journal) = (Mark(process.level().0), None, None);
    }
    let (mut class, _) = strip(&world, space)?;
    let needs_stub = ceiling.is_some_and(|ceiling| ceiling < top);
    let stubs = needs_stub.then(Shared::default);
    let ledger = class.leader().ledger();
    let kept = stubs.into_iter().chain(ledger.levels.iter().cloned()).collect();
    let ledger = Shared::new(Ledger { levels: kept, ..Ledger::clone(ledger) });
    let mark_after = |levels: usize| Mark(levels as u32 - space.setup.rules.first_level().0);
    let mark = mark_after(ledger.levels.len());
    let entries = (0..mark.0).map(|_| Entry::Accepted(Some(Proposal::End))).collect();
    let journal = Box::new(Journal { entries });
    for Member { process, ghost } in &mut class.members {
        process.mark = mark;
        process.ceiling = ceiling.filter(|_| process.leader).map(|_| mark_after(1));
        (process.builder.ledger, process.builder.journal) = (ledger.clone(), Some(journal.clone()));
        ghost.participation.iter_mut().for_each(|own| own.shared = mark);
        if needs_stub {
            process.builder.lineage.insert(0, Id(0));
            ghost.truth.insert(0, Some(Id(0)));
        }
    }
    Some((World { tally: world.tally, ..class }, 1 << (levels - 1)))
}
