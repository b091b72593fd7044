//! Follows a real run through the abstraction, round by round.

use itertools::Itertools;

use super::super::abstraction::Abstraction;
use super::super::explore::Explored;
use super::super::invariant::Suspicion;
use super::super::round::{Rounds, Successor};
use super::super::state::{Crowd, MemberId, State};
use super::super::time;
use super::image::Image;
use super::runs::Recording;
use crate::protocol::{Mark, Message};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Followed {
    ToTheEnd,
    /// Up to a state that would have ended the exploration.
    ToASuspicion,
    /// No abstract state covers the real one after this round, or none suspects its violation.
    Lost(usize),
}

/// With `explored`, it goes from one stored state to the next. Without, each round starts from the smallest state
/// that covers the real one, which leaves the abstraction no slack.
pub fn follow(
    abstraction: &Abstraction,
    rounds: &mut Rounds,
    explored: Option<&Explored>,
    run: &Recording,
    k: Mark,
) -> Followed {
    let mut candidates = vec![(rounds.start(), 0)];
    for round in 1..run.worlds.len() {
        let is_violation = run.ends_in_violation && round + 1 == run.worlds.len();
        let others = run.worlds[round].processes().skip(1);
        let alarmed = others.filter(|process| matches!(process.message(), Message::Error(_))).count() as u32;
        let mut next = Vec::new();
        for (state, elapsed) in candidates {
            let may_linger = time::is_symbolic(&state.leader.process) && rounds.deadline(&state).is_some();
            let successors = rounds.successors(&state);
            for elapsed in std::iter::once(0).chain(may_linger.then_some(elapsed + 1)) {
                let image = Image { abstraction, worlds: &run.worlds[round..], k, elapsed };
                let (leader, members) = (image.leader(), image.members().unique().collect_vec());
                let ids = members.into_iter().map(|member| rounds.intern(member)).collect_vec();
                for successor in successors.iter().filter(|successor| successor.state.leader == leader) {
                    // A stale process may resume elsewhere than the leader does, and then has no exact image.
                    let is_astray =
                        is_violation && abstraction.rules.optimized && !successor.suspects.is_empty();
                    if is_astray || is_suspected(successor, &ids) {
                        return Followed::ToASuspicion;
                    }
                    let covering =
                        covering(rounds, explored, &successor.state, &ids, alarmed).filter(|_| !is_violation);
                    next.extend(covering.map(|state| (state, elapsed)).filter(|found| !next.contains(found)));
                }
            }
        }
        if next.is_empty() {
            return Followed::Lost(round);
        }
        candidates = next;
    }
    Followed::ToTheEnd
}

/// The ranks of proposals say nothing of what follows a foreign acceptance, so that one need match no real member.
fn is_suspected(successor: &Successor, ids: &[MemberId]) -> bool {
    let is_real = |&(id, suspicion): &(MemberId, Suspicion)| {
        ids.contains(&id) || suspicion == Suspicion::ForeignAcceptance
    };
    successor.suspicion.is_some() || successor.suspects.iter().any(is_real)
}

fn covering(
    rounds: &Rounds,
    explored: Option<&Explored>,
    state: &State,
    ids: &[MemberId],
    alarmed: u32,
) -> Option<State> {
    let real = ids
        .iter()
        .map(|&id| state.crowd.iter().find(|member| member.0 == id && member.1 < alarmed.max(1)))
        .collect::<Option<Vec<_>>>()?;
    let crowd = match explored {
        Some(explored) => explored.cover(state, rounds.deadline(state))?.clone(),
        None => Crowd::new(real),
    };
    Some(State { leader: state.leader.clone(), crowd })
}
