//! Turns the world at one of the leader's begin rounds into its class.
//!
//! A layered class keeps only the levels that a step can still read, without their edges, and with IDs
//! replaced by their ranks. What that assumes of the world is checked here, never taken on trust.

use std::collections::BTreeSet;

use super::space::Mode;
use crate::check::canonical::sort_members;
use crate::collections::{Shared, Stack};
use crate::history::Node;
use crate::protocol::{Id, Ledger, Level, Phase, Process, Rules};
use crate::system::{Member, Setup, Tally, Witness, World};

/// The leader's levels that a class keeps, a bit for each.
pub type Kept = u32;

pub struct Class {
    pub world: World,
    pub kept: Kept,
    /// Where each of its members stood in the world that it came from.
    pub order: Vec<usize>,
}

/// Layering needs priorities that ranks preserve, resets that restore IDs, and errors that reach the leader soon.
pub fn best_mode(setup: &Setup) -> Mode {
    let (rules, paper) = (setup.rules, Rules::default());
    let free = Rules {
        reset_ceiling: rules.reset_ceiling,
        counting: rules.counting,
        estimate_factor: rules.estimate_factor,
        union: rules.union,
        block: rules.block,
        ..paper
    };
    if rules == free && setup.is_connected() { Mode::Layered } else { Mode::Flat }
}

/// `None` if the world breaks an assumption of layering.
pub fn classify(world: World, mode: Mode) -> Option<Class> {
    let (mut world, kept) = match mode {
        Mode::Flat => (world, 0),
        Mode::Layered => strip(&world)?,
    };
    let order = sort_members(&mut world);
    Some(Class { world, kept, order })
}

fn strip(world: &World) -> Option<(World, Kept)> {
    let leader = world.leader();
    let top = leader.current_level;
    if leader.phase != Phase::Begin {
        return None;
    }
    let error_level =
        |process: &Process| if let Phase::Error { level } = process.phase { Some(level) } else { None };
    // A reset goes to the level of some error, or to the ceiling, and reads the level above that.
    let named: BTreeSet<u32> = (world.processes().filter_map(error_level))
        .chain([top])
        .chain((leader.ceiling <= top).then_some(leader.ceiling))
        .collect();
    let renumber = |level: u32| named.range(..=level).count() as u32;
    let depths: Vec<usize> = named.range(..=top).map(|&level| level as usize - 1).collect();

    let mut next_id = 0;
    let mut ranked = |level: &Level| {
        let ids: Vec<Id> = (next_id..).take(level.ids.len()).collect();
        next_id += ids.len() as Id;
        Shared::new(Level { nodes: vec![Node::default(); ids.len()], ids, next_fresh_id: next_id })
    };
    let old = &leader.ledger.levels;
    let levels: Vec<Shared<Level>> = depths.iter().map(|&depth| ranked(&old[depth])).collect();
    let rename = |index: usize, id: Id| Some(levels[index].ids[old[depths[index]].position(id)?]);
    let ledger_of = |count: usize, next_fresh_id| {
        Shared::new(Ledger {
            levels: Stack::from_iter(levels[..count].iter().cloned()),
            next_fresh_id,
            ..Ledger::default()
        })
    };
    let working_ledger = ledger_of(levels.len(), next_id);

    let strip_member = |Member { process, witness }: &Member| {
        // Deeper levels than these are stale. They are dropped, so if one comes within reach again this fails.
        let held = error_level(process).map_or(top, |level| level.min(top).min(leader.ceiling)) as usize;
        if (0..held).any(|depth| process.ledger.levels.get(depth) != old.get(depth)) {
            return None;
        }
        let count = depths.partition_point(|&depth| depth < held);
        let lineage = (0..count)
            .map(|index| rename(index, *process.lineage.get(depths[index])?))
            .collect::<Option<_>>()?;
        let mut stripped = Process { lineage, ..process.clone() };
        match &mut stripped.phase {
            Phase::Error { level } => {
                *level = renumber(*level);
                stripped.ledger = ledger_of(count, 0);
            }
            Phase::Begin if process.ledger == leader.ledger && process.current_level == top => {
                stripped.my_id = rename(count - 1, process.my_id)?;
                stripped.current_level = renumber(top);
                stripped.ledger = working_ledger.clone();
            }
            _ => return None,
        }
        if process.ceiling != u32::MAX {
            stripped.ceiling = renumber(process.ceiling);
        }
        let truth = |index: usize| rename(index, (*witness.truth.get(depths[index])?)?);
        Some(Member {
            process: stripped,
            witness: Witness {
                truth: (0..depths.len()).map(truth).collect(),
                ideal: None,
                begun: Vec::new(),
            },
        })
    };
    let members = world.members.iter().map(strip_member).collect::<Option<_>>()?;
    let fresh_ids_are_newest = leader.ledger.next_fresh_id == leader.ledger.last_level().next_fresh_id;
    let kept = depths.iter().try_fold(0, |kept, &depth| Some(kept | Kept::checked_shl(1, depth as u32)?))?;
    fresh_ids_are_newest.then_some((World { members, tally: Tally::default(), windows: world.windows }, kept))
}
