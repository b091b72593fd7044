//! Where messages end up after rounds in which every process only passes on the best that it has heard.

use super::{Setup, World};
use crate::network::Graph;
use crate::protocol::{Hearing, Message, Phase};

/// The message that every process holds after `rounds` rounds of one broadcast, if no graph could change that.
/// Most of a large run is such broadcasts, so this finds it without copying the others.
pub(super) fn sure_to_reach_all(setup: &Setup, world: &World, rounds: u64) -> Option<Message> {
    if !setup.is_connected() || rounds + 1 < setup.n as u64 {
        return None;
    }
    let mut best = &Message::Null;
    for process in world.processes() {
        let (Phase::Vht { top, .. } | Phase::Ack { top, .. }) = &process.phase else { return None };
        if *top != Message::Null && top.compare(best, &setup.rules).is_gt() {
            best = top;
        }
    }
    Some(best.clone())
}

/// For each process, whose message in `sent` it holds after the rounds of `graphs`.
pub(super) fn relay<'a>(
    setup: &Setup,
    world: &World,
    sent: &[Message],
    graphs: impl ExactSizeIterator<Item = &'a Graph>,
) -> Vec<usize> {
    let n = setup.n;
    let compare = |a: &usize, b: &usize| sent[*a].compare(&sent[*b], &setup.rules);
    let is_deaf = |&p: &usize| matches!(world.members[p].process.hearing(), Hearing::Nothing { .. });
    let deaf: Vec<usize> = (0..n).filter(is_deaf).collect();
    // In each connected round the best message gains a holder, unless a deaf process is in its way.
    if setup.is_connected() && graphs.len() + 1 >= n && deaf.is_empty() {
        return vec![(0..n).max_by(compare).unwrap_or(0); n];
    }
    let mut ascending: Vec<usize> = (0..n).collect();
    ascending.sort_unstable_by(compare);
    let mut ranks = vec![0u32; n];
    for (rank, pair) in (1..).zip(ascending.windows(2)) {
        ranks[pair[1]] = if sent[pair[0]] == sent[pair[1]] { ranks[pair[0]] } else { rank };
    }
    let top = ranks[ascending[n - 1]];
    let left_out = deaf.iter().filter(|&&p| ranks[p] != top).count();
    let mut next = ranks.clone();
    for graph in graphs {
        for &(to, from) in graph.arcs() {
            next[to as usize] = next[to as usize].max(ranks[from as usize]);
        }
        deaf.iter().for_each(|&p| next[p] = ranks[p]);
        ranks.copy_from_slice(&next);
        if ranks.iter().filter(|&&rank| rank != top).count() == left_out {
            break;
        }
    }
    ranks.into_iter().map(|rank| ascending[rank as usize]).collect()
}
