//! The reduction `dead-proposals`: what a working process will never get accepted, or accept, is forgotten.
//! docs/engines.md argues it.

use crate::check::canonical::{LastCut, cut_tree};
use crate::check::reduction::Reductions;
use crate::protocol::{Id, Mark, Message, Phase, Process, Proposal, Rules};

/// No broadcast returns an Error, so no acknowledgment matches this.
const UNMATCHED: Message = Message::Error(Mark(0));

/// The rounds after which a working process can next accept a message.
pub fn rounds_to_accept(process: &Process) -> Option<u32> {
    match process.phase {
        Phase::Begin => Some(1 + 2 * process.estimate.0),
        Phase::Vht { left, .. } => Some(left.0 + process.estimate.0),
        Phase::Ack { left, .. } => Some(left.0),
        _ => None,
    }
}

/// Whether an Error that `senders` processes send has reached all `n` after so many connected rounds.
pub fn reaches_all(senders: usize, rounds: u32, n: usize) -> bool {
    senders > 0 && senders + rounds as usize >= n
}

/// For a process that waits for an acknowledgment of another message than the leader's. It keeps its ledger,
/// which is still compared with the leader's.
pub fn forget_own_part(process: &mut Process) {
    if let Phase::Ack { vht, .. } = &mut process.phase {
        *vht = UNMATCHED;
    }
    process.builder.observations.clear();
    process.builder.my_id = Id(0);
}

/// For a working process, once nobody will accept a message before the next reset. `ceiling` is the leader's.
pub fn forget_level(
    process: &mut Process,
    rules: &Rules,
    on: Reductions,
    ceiling: Option<Mark>,
    last: &mut LastCut,
) {
    forget_own_part(process);
    if let Phase::Vht { top: Message::Proposal(top), .. } | Phase::Ack { top: Message::Proposal(top), .. } =
        &mut process.phase
    {
        *top = Proposal::End;
    }
    let deepest = ceiling.map_or(process.mark, |ceiling| ceiling.min(process.mark));
    cut_tree(&mut process.builder, deepest, rules, on, last);
}
