//! Turns the world at one of the leader's begin rounds into its class.
//!
//! A layered class keeps only the levels that a step can still read, without their edges, and with IDs
//! replaced by their ranks. What that assumes of the world is checked here, never taken on trust.

use std::collections::BTreeSet;

use super::space::Mode;
use crate::check::canonical::sort_members;
use crate::collections::{Shared, Stack};
use crate::history::Node;
use crate::protocol::{Id, Ledger, Mark, Phase, Process, VhtLevel};
use crate::system::{Ghost, Member, Participation, Tally, World};

/// The leader's levels that a class keeps, a bit for each.
pub type Kept = u32;

pub struct Class {
    pub world: World,
    pub kept: Kept,
    /// Where each of its members stood in the world that it came from.
    pub order: Vec<usize>,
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
    let top = leader.mark;
    if leader.phase != Phase::Begin {
        return None;
    }
    let error_mark =
        |process: &Process| if let Phase::Error { mark } = process.phase { Some(mark) } else { None };
    // A reset goes to the level of some error, or to the ceiling, and reads the level above that.
    let named: BTreeSet<Mark> = world
        .processes()
        .filter_map(error_mark)
        .chain([top])
        .chain(leader.ceiling.filter(|&ceiling| ceiling <= top))
        .collect();
    let renumber = |mark: Mark| Mark(named.range(..=mark).count() as u32);
    let depths: Vec<usize> = named.range(..=top).map(|mark| mark.0 as usize - 1).collect();

    let mut next_id = 0;
    let mut ranked = |level: &VhtLevel| {
        let ids: Vec<Id> = (next_id..).map(Id).take(level.ids.len()).collect();
        next_id += ids.len() as u32;
        Shared::new(VhtLevel { nodes: vec![Node::default(); ids.len()], ids, next_fresh_id: Id(next_id) })
    };
    let old = &leader.ledger().levels;
    let levels: Vec<Shared<VhtLevel>> = depths.iter().map(|&depth| ranked(&old[depth])).collect();
    let rename = |index: usize, id: Id| Some(levels[index].ids[old[depths[index]].position(id)?]);
    let ledger_of = |count: usize, next_fresh_id| {
        Shared::new(Ledger {
            levels: Stack::from_iter(levels[..count].iter().cloned()),
            next_fresh_id,
            ..Ledger::default()
        })
    };
    let working_ledger = ledger_of(levels.len(), Id(next_id));

    let strip_member = |Member { process, ghost }: &Member| {
        // Deeper levels than these are stale. They are dropped, so if one comes within reach again this fails.
        let held = error_mark(process).map_or(top, |mark| mark.min(top).min(leader.ceiling.unwrap_or(top))).0
            as usize;
        if (0..held).any(|depth| process.ledger().levels.get(depth) != old.get(depth)) {
            return None;
        }
        let count = depths.partition_point(|&depth| depth < held);
        let mut stripped = Process { ceiling: process.ceiling.map(renumber), ..process.clone() };
        let (tree, lineage) = (&mut stripped.builder, &process.builder.lineage);
        tree.lineage =
            (0..count).map(|index| rename(index, *lineage.get(depths[index])?)).collect::<Option<_>>()?;
        match &mut stripped.phase {
            Phase::Error { mark } => (*mark, tree.ledger) = (renumber(*mark), ledger_of(count, Id(0))),
            Phase::Begin if process.ledger() == leader.ledger() && process.mark == top => {
                (tree.my_id, tree.ledger) = (rename(count - 1, process.id())?, working_ledger.clone());
                stripped.mark = renumber(top);
            }
            _ => return None,
        }
        let truth = |index: usize| rename(index, (*ghost.truth.get(depths[index])?)?);
        let participation =
            ghost.participation.map(|own| Participation { shared: renumber(own.shared), ..own });
        let ghost = Ghost {
            truth: (0..depths.len()).map(truth).collect(),
            ideal: None,
            begun: Vec::new(),
            participation,
        };
        Some(Member { process: stripped, ghost })
    };
    let members = world.members.iter().map(strip_member).collect::<Option<_>>()?;
    let fresh_ids_are_newest = leader.ledger().next_fresh_id == leader.ledger().last_level().next_fresh_id;
    let kept = depths.iter().try_fold(0, |kept, &depth| Some(kept | Kept::checked_shl(1, depth as u32)?))?;
    fresh_ids_are_newest.then_some((World { members, tally: Tally::default(), windows: world.windows }, kept))
}
