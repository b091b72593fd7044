//! The order in which edits are tried: large ones of every kind first, so that stopping early costs little.

use super::Scope;
use super::edit::{self, Mend};
use super::trial::{Halt, Shrinker};

/// An error, the wait and the reset span about this many of the leader's marks.
const LONGEST_DETOUR: usize = 6;

type Pass = Result<(), Halt>;

/// Returns `Ok` at a local minimum.
pub fn run(shrinker: &mut Shrinker, scope: Scope) -> Pass {
    loop {
        let before = shrinker.size();
        for parts in (0..u64::BITS).map(|doublings| 1u64 << doublings) {
            // The length of each part, until the parts have been single items once.
            let chunk = |items: u64| (parts / 2 < items).then(|| items.div_ceil(parts));
            if let Some(chunk) = chunk((shrinker.network().n() - shrinker.leaders()) as u64)
                .filter(|_| scope == Scope::Everything)
            {
                remove_processes(shrinker, chunk as usize)?;
            }
            match chunk(shrinker.marks().len() as u64) {
                Some(1) => {
                    (1..=LONGEST_DETOUR).rev().try_for_each(|span| remove_phases(shrinker, span, 1))?
                }
                Some(span) => remove_phases(shrinker, span as usize, span as usize / 2)?,
                None => {}
            }
            if let Some(chunk) = chunk(shrinker.network().rounds()) {
                remove_rounds(shrinker, chunk)?;
                thin_rounds(shrinker, chunk)?;
            }
        }
        remove_links(shrinker)?;
        repeat_graphs(shrinker)?;
        if shrinker.size() == before {
            return Ok(());
        }
    }
}

/// From the last process down, and never the leader.
fn remove_processes(shrinker: &mut Shrinker, chunk: usize) -> Pass {
    let mends = [Mend::Nothing, Mend::ToFirst, Mend::ToLast];
    let mends = &mends[usize::from(shrinker.needs_connected_rounds())..];
    let mut end = shrinker.network().n();
    while end > shrinker.leaders() {
        let start = end.saturating_sub(chunk).max(shrinker.leaders());
        let mut tried = None;
        for &mend in mends {
            let network = edit::without_processes(shrinker.network(), start..end, mend);
            shrinker.spend(edit::extent(&network))?;
            if tried.replace(network.clone()).as_ref() != Some(&network) && shrinker.attempt(network)? {
                break;
            }
        }
        end = start;
    }
    Ok(())
}

/// Removes the rounds between a mark and the one `span` later, for every `stride`th mark.
fn remove_phases(shrinker: &mut Shrinker, span: usize, stride: usize) -> Pass {
    let mut at = 0;
    while let Some(&last) = shrinker.marks().get(at + span) {
        let rounds = shrinker.marks()[at] + 1..=last;
        if !shrinker.attempt(edit::rewritten(shrinker.network(), rounds, |_| None))? {
            at += stride;
        }
    }
    Ok(())
}

fn remove_rounds(shrinker: &mut Shrinker, chunk: u64) -> Pass {
    let mut first = 1;
    while first <= shrinker.network().rounds() {
        if !shrinker.attempt(edit::rewritten(shrinker.network(), first..=first + chunk - 1, |_| None))? {
            // Within a stretch, it makes no difference which rounds go.
            let stretches = shrinker.network().stretches();
            let next_stretch = stretches.map(|(start, _, repeat)| start + repeat).find(|&next| next > first);
            first = (first + chunk).max(next_stretch.unwrap_or(0).saturating_sub(chunk - 1));
        }
    }
    Ok(())
}

/// Leaves whole chunks of rounds with no links, or else with a spanning forest.
fn thin_rounds(shrinker: &mut Shrinker, chunk: u64) -> Pass {
    let (n, connected) = (shrinker.network().n(), shrinker.needs_connected_rounds());
    for first in (1..=shrinker.network().rounds()).step_by(chunk as usize) {
        for &keep_components in &[false, true][usize::from(connected)..] {
            let mut arcs = 0;
            let network = edit::rewritten(shrinker.network(), first..=first + chunk - 1, |graph| {
                arcs += graph.arcs().len();
                Some(edit::thinned(graph, n, 0..usize::MAX, keep_components))
            });
            shrinker.spend(arcs)?;
            shrinker.attempt(network)?;
        }
    }
    Ok(())
}

/// In each round, removes halves of the links, then quarters, and so on down to single links.
fn remove_links(shrinker: &mut Shrinker) -> Pass {
    let (n, connected) = (shrinker.network().n(), shrinker.needs_connected_rounds());
    let mut round = 1;
    while round <= shrinker.network().rounds() {
        let links = |shrinker: &Shrinker| shrinker.network().graph(round).links().count();
        let fewest = if connected { n - 1 } else { 0 };
        let (mut chunk, mut at) = (links(shrinker).div_ceil(2), 0);
        shrinker.spend(n)?;
        while chunk > 0 && links(shrinker) > fewest && round <= shrinker.network().rounds() {
            let network = edit::rewritten(shrinker.network(), round..=round, |graph| {
                Some(edit::thinned(graph, n, at..at + chunk, connected))
            });
            shrinker.spend(links(shrinker))?;
            if !shrinker.attempt(network)? {
                at += chunk;
            }
            if at >= links(shrinker) {
                (chunk, at) = (chunk / 2, 0);
            }
        }
        round += 1;
    }
    Ok(())
}

/// Gives each stretch the graph of the one before it, or else of the one after it.
fn repeat_graphs(shrinker: &mut Shrinker) -> Pass {
    let mut at = 1;
    loop {
        let pair: Vec<_> = shrinker.network().stretches().skip(at - 1).take(2).collect();
        let [(first, earlier, _), (second, later, repeat)] = pair[..] else { return Ok(()) };
        let [forwards, backwards] = [earlier, later].map(|graph| {
            edit::rewritten(shrinker.network(), first..=second + repeat - 1, |_| Some((**graph).clone()))
        });
        if !shrinker.attempt(forwards)? && !shrinker.attempt(backwards)? {
            at += 1;
        }
    }
}
