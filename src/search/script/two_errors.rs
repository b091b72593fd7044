//! The tactic that drives the estimate past the first value at which no broadcast can fail.
//!
//! A *shallow* error stays at large, and the leader is alerted only by a *deep* one, whose holder misses reset after
//! reset. The leader's Resets then rank below the shallow error. So even the first that is long enough to reach
//! everyone revives no one, and the estimate doubles again.
//!
//! The shallow error costs a spare process in every begin round, but none while the leader waits, since the leader
//! then passes nothing on. During a reset it spreads only to processes that have the Reset already.

use crate::network::Graph;
use crate::protocol::{Mark, Message, Phase, Process};
use crate::search::shapes::{Link, chain, spokes};
use crate::system::Run;

/// The graph of the coming round, or `None` if the tactic does not apply or has run out of processes.
pub fn keep_shallow_error(run: &Run) -> Option<Graph> {
    let (processes, leader): (Vec<&Process>, _) = (run.world().processes().collect(), run.world().leader());
    let mark = processes.iter().copied().filter_map(error_sent).min()?;
    let (shallow, rest): (Vec<u32>, Vec<u32>) =
        (1..processes.len() as u32).partition(|&p| error_sent(processes[p as usize]) == Some(mark));
    let is_failed = |p: &u32| matches!(processes[*p as usize].phase, Phase::Error { .. });
    let links: Vec<Link> = match &leader.phase {
        Phase::Reset { order, .. } if order.mark > mark => {
            let is_relay = |&p: &u32| matches!(processes[p as usize].message(), Message::Reset(_));
            let front = [0].into_iter().chain(rest.iter().copied()).find(is_relay)?;
            // The one that has missed the most resets comes last, and misses this one too.
            let mut waiting: Vec<u32> = rest.iter().copied().filter(is_failed).collect();
            waiting.sort_by_key(|&p| std::cmp::Reverse(processes[p as usize].estimate));
            let queue = &waiting[waiting.len().checked_sub(order.left.0 as usize + 1)?..];
            let others = (0..processes.len() as u32).filter(|p| !queue[1..].contains(p));
            spokes(front, others).chain(chain(queue)).collect()
        }
        Phase::Wait { .. } if leader.mark > mark => {
            let reset_rounds = leader.estimate.times(run.setup().rules.estimate_factor).0;
            (rest.len() > reset_rounds as usize).then(|| spokes(0, 0..processes.len() as u32).collect())?
        }
        _ if leader.is_working() && leader.mark > mark && error_sent(leader) != Some(mark) => {
            let mut calm = rest.iter().copied().filter(|p| !is_failed(p));
            let spare = calm.next_back()?;
            // Until there is a deep error, one process hears the acknowledgment only through the spare: too late.
            let lacks_deep_error = matches!(leader.phase, Phase::Ack { .. }) && !rest.iter().any(is_failed);
            let victim = calm.next_back().filter(|_| lacks_deep_error);
            let served = rest.iter().copied().filter(|&p| Some(p) != victim);
            spokes(spare, shallow.into_iter().chain(victim)).chain(spokes(0, served)).collect()
        }
        _ => return None,
    };
    Some(Graph::new(links))
}

fn error_sent(process: &Process) -> Option<Mark> {
    if let Message::Error(mark) = process.message() { Some(mark) } else { None }
}
