//! The graphs with which a script delays a message, or hides an error.

use super::forced_reset::ForcedReset;
use crate::network::Graph;
use crate::protocol::{Message, Phase, Process};
use crate::search::shapes::{by_priority, chain, spokes};
use crate::system::Run;

/// Whether it has met an error, and not yet performed the reset.
pub fn is_alarmed(process: &Process) -> bool {
    matches!(process.phase, Phase::Wait { .. })
        || matches!(process.message(), Message::Error(_) | Message::Reset(_))
}

/// Hands the best message to all but a queue, which is just long enough for its end to go without. Where graphs
/// need not be connected, the victims are simply cut off.
pub fn starve(run: &Run, forced: &ForcedReset) -> Graph {
    let (order, is_connected) = (by_priority(run, forced.victim), run.setup().is_connected());
    let later_rounds = run.world().leader().phase.rounds_left().map_or(0, |left| left.0 - 1);
    let queued = forced.victims + if is_connected { later_rounds } else { 0 };
    let served = order.len().saturating_sub(queued as usize).max(1);
    let queue = chain(&order[served - 1..]).filter(|_| is_connected);
    Graph::new(spokes(order[0], order[..served].iter().copied()).chain(queue))
}

/// Lets the Reset message reach one more process, `victim` last; or keeps it from `victim` for good.
pub fn slow_reset(run: &Run, victim: u32) -> Graph {
    let mut order = by_priority(run, victim);
    if run.setup().is_connected() {
        return Graph::new(chain(&order));
    }
    order.retain(|&p| p != victim || p == 0);
    Graph::new(spokes(0, order))
}

/// Lets the errors reach just one more process, the leader last, while the others work on undisturbed. Where graphs
/// need not be connected, they reach none.
pub fn hide_errors(run: &Run) -> Graph {
    let (alarmed, calm): (Vec<u32>, Vec<u32>) = (by_priority(run, 0).into_iter())
        .partition(|&p| is_alarmed(&run.world().members[p as usize].process));
    let spare = calm.iter().copied().rfind(|&p| p != 0).unwrap_or(0);
    let errors = chain(&alarmed).chain([(alarmed[0], spare)]).filter(|_| run.setup().is_connected());
    Graph::new(errors.chain(spokes(calm[0], calm.iter().copied())))
}
