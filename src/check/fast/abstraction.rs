//! Strips the world at one of the leader's begin rounds of its past.
//!
//! A layered class keeps only the levels that a step can still read, without their edges, and with IDs
//! renamed. What that assumes of the world is checked here, never taken on trust.

use std::collections::BTreeSet;

use super::futile::{reaches_all, rounds_to_accept};
use super::space::Space;
use crate::check::reduction::Reduction;
use crate::collections::{Shared, Stack};
use crate::history::{Node, multiset};
use crate::protocol::{Answer, Id, Label, Ledger, Mark, Phase, Process, VhtLevel};
use crate::system::{Ghost, Member, Participation, Tally, World};

/// The leader's levels that a class keeps, a bit for each.
pub type Kept = u32;

/// The layered `class` as it would be if the leader had just counted rightly, and were about to announce that.
pub fn answered(class: &World) -> World {
    let shares = multiset(class.processes().map(|process| (process.label().input(), 1)));
    let answer = Answer { count: Some(class.members.len() as u32), shares: shares.into_boxed_slice() };
    let mut world = class.clone();
    world.members[0].process.phase = Phase::Output(answer);
    world.members[0].process.announce_in_place_of_output();
    world
}

fn error_mark(process: &Process) -> Option<Mark> {
    if let Phase::Error { mark } = process.phase { Some(mark) } else { None }
}

/// The level without its edges, and with IDs from `first` on: their ranks, or else as far apart as they were.
fn renamed(level: &VhtLevel, first: Id, ranks: bool) -> VhtLevel {
    let least = level.ids.first().map_or(0, |id| id.0);
    let rename = |(rank, id): (usize, &Id)| Id(first.0 + if ranks { rank as u32 } else { id.0 - least });
    let ids: Vec<Id> = level.ids.iter().enumerate().map(rename).collect();
    VhtLevel {
        nodes: vec![Node::default(); ids.len()],
        next_fresh_id: rename((ids.len(), &level.next_fresh_id)),
        ids,
    }
}

/// Whether Errors from earlier levels are sure to end the leader's level before any message of it is accepted.
fn is_futile(world: &World) -> bool {
    let (leader, errors) = (world.leader(), world.processes().filter_map(error_mark));
    errors.clone().all(|mark| mark < leader.mark)
        && rounds_to_accept(leader)
            .is_some_and(|rounds| reaches_all(errors.count(), rounds, world.members.len()))
}

pub fn strip(world: &World, space: &Space) -> Option<(World, Kept)> {
    let (leader, on) = (world.leader(), space.job.reductions);
    let (top, old) = (leader.mark, &leader.ledger().levels);
    if leader.phase != Phase::Begin || old.len() != top.0 as usize {
        return None;
    }
    // A reset goes to the level of some error, or to the ceiling, and reads the level above that.
    let first_mark = (!on.contains(Reduction::DeadFirstLevel)).then(|| space.setup.rules.first_mark());
    let others = [Some(top), leader.ceiling.filter(|&ceiling| ceiling <= top), first_mark];
    let mut named: BTreeSet<Mark> = world.processes().map(error_mark).chain(others).flatten().collect();
    let keeps_inputs = named.remove(&Mark(0)) || !on.contains(Reduction::DeadInputs);
    let renumber = |mark: Mark| Mark(named.range(..=mark).count() as u32);
    let depths: Vec<usize> = named.range(..=top).map(|mark| mark.0 as usize - 1).collect();

    let mut next_fresh_id = if depths.is_empty() { leader.ledger().next_fresh_id } else { Id(0) };
    // Then no reset reads the last level either, and all its IDs become one.
    let is_futile = on.contains(Reduction::DeadProposals) && is_futile(world);
    let is_merged = |depth: usize| is_futile && depth + 1 == old.len();
    let merged = VhtLevel { ids: vec![Id(0)], nodes: Vec::new(), next_fresh_id: Id(1) };
    let mut keep = |&depth: &usize| {
        let level = if is_merged(depth) { &merged } else { &old[depth] };
        let level = renamed(level, next_fresh_id, on.contains(Reduction::RankedIds));
        next_fresh_id = level.next_fresh_id;
        Shared::new(level)
    };
    let levels: Vec<Shared<VhtLevel>> = depths.iter().map(&mut keep).collect();
    let rename = |index: usize, id: Option<Id>| {
        let position = if is_merged(depths[index]) { 0 } else { old[depths[index]].position(id?)? };
        Some(levels[index].ids[position])
    };
    let ledger_of = |count: usize, next_fresh_id| {
        let levels = Stack::from_iter(levels[..count].iter().cloned());
        Shared::new(Ledger { levels, next_fresh_id, ..Ledger::default() })
    };
    let working_ledger = ledger_of(levels.len(), next_fresh_id);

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
        tree.lineage = (0..count)
            .map(|index| rename(index, lineage.get(depths[index]).copied()))
            .collect::<Option<_>>()?;
        if !keeps_inputs {
            tree.label = Label::new(0, process.leader);
        }
        match &mut stripped.phase {
            Phase::Error { mark } => (*mark, tree.ledger) = (renumber(*mark), ledger_of(count, Id(0))),
            Phase::Begin if process.ledger() == leader.ledger() && process.mark == top => {
                tree.my_id = count
                    .checked_sub(1)
                    .map_or(Some(process.id()), |last| rename(last, Some(process.id())))?;
                (tree.ledger, stripped.mark) = (working_ledger.clone(), renumber(top));
            }
            _ => return None,
        }
        let truth = |index: usize| rename(index, ghost.truth.get(depths[index]).copied().flatten());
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
    let fresh_ids_are_newest =
        old.last().is_none_or(|last| last.next_fresh_id == leader.ledger().next_fresh_id);
    let kept = depths.iter().try_fold(0, |kept, &depth| Some(kept | Kept::checked_shl(1, depth as u32)?))?;
    fresh_ids_are_newest.then_some((World { members, tally: Tally::default(), windows: world.windows }, kept))
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::protocol::{EdgePriority, Message, Proposal, Rules};

    #[test]
    fn ranks_keep_the_lexicographic_order_of_edges_but_only_a_shift_keeps_the_listings() {
        let level = VhtLevel { ids: vec![Id(5), Id(6), Id(9)], nodes: Vec::new(), next_fresh_id: Id(12) };
        let order = |level: &VhtLevel, edge_priority| {
            let rules = Rules { edge_priority, ..Rules::default() };
            let edges = iproduct!(level.ids.iter().chain([&level.next_fresh_id]), &level.ids, 1..3);
            let edges =
                edges.map(|(&a, &b, times)| Message::Proposal(Proposal::Edge(a, b, times))).enumerate();
            edges.sorted_by(|a, b| a.1.compare(&b.1, &rules)).map(|edge| edge.0).collect_vec()
        };
        let keeps =
            |ranks, priority| order(&renamed(&level, Id(0), ranks), priority) == order(&level, priority);
        assert!(keeps(true, EdgePriority::Lexicographic) && keeps(false, EdgePriority::Listing));
        assert!(!keeps(true, EdgePriority::Listing));
    }
}
