//! The properties, as conditions on one state. The judge reads the processes and never changes them.

mod extensions;

use std::borrow::Borrow;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Breach, Member, Properties, Property, Setup, Stall, Tally, Variable};
use crate::protocol::{Message, Phase, Process};

/// What a set of states has shown, short of a violation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Observed {
    /// The properties whose condition some state put to the test.
    pub exercised: Properties,
    pub max_estimate: u32,
    pub message_bits: u64,
}

impl Observed {
    pub fn absorb(&mut self, other: Self) {
        self.exercised |= other.exercised;
        self.max_estimate = self.max_estimate.max(other.max_estimate);
        self.message_bits = self.message_bits.max(other.message_bits);
    }
}

/// Calls `report` with every breach of an applicable property.
pub fn inspect(
    setup: &Setup,
    members: &[impl Borrow<Member>],
    tally: Tally,
    mut report: impl FnMut(Breach),
) -> Observed {
    use Property::*;
    let mut report = |breach: Breach| {
        if setup.applicable.contains(breach.property()) {
            report(breach);
        }
    };
    let leader = &members[0].borrow().process;
    let exercised = Properties::of(&[Termination, MessageSize, LeaderNeverErrs, Defined]);
    let mut observed = Observed { exercised, max_estimate: leader.estimate, message_bits: 0 };
    for (p, Member { process, witness }) in members.iter().map(Borrow::borrow).enumerate() {
        let message = process.message();
        observed.message_bits = observed.message_bits.max(message.bits());
        if u64::from(message.largest_number()) >> setup.number_bits() > 0
            || message.numbers() > setup.numbers_per_message()
        {
            report(Breach::LargeMessage { process: p });
        }
        match &process.phase {
            Phase::Undefined(cause) => report(Breach::Undefined { process: p, cause: *cause }),
            Phase::Output(answer) => {
                observed.exercised.insert(Count);
                if answer.count != Some(setup.n as u32) {
                    report(Breach::WrongOutput { process: p });
                }
            }
            Phase::Error { .. } => {}
            _ if p > 0 && leader.is_working() => {
                observed.exercised |= Properties::of(&[EstimateAgreement, PhaseAgreement, VhtAgreement]);
                compare_with_leader(process, leader, |variable| {
                    report(Breach::Disagreement { process: p, variable })
                });
            }
            _ if process.is_working() && matches!(leader.phase, Phase::Reset { .. }) => {
                report(Breach::Disagreement { process: p, variable: Variable::Phase });
            }
            _ => {}
        }
        if leader.phase == Phase::Begin && process.phase == Phase::Begin && leader.current_level > 0 {
            let truth = witness.truth.last().copied().flatten();
            if truth != Some(process.my_id) {
                report(Breach::WrongId { process: p, truth });
            }
        }
    }
    // The leader's VHT changes only just before these phases.
    match leader.phase {
        Phase::Vht { left, .. } if left == leader.estimate => {
            observed.exercised.insert(View);
            inspect_growing_level(members, &mut report);
        }
        Phase::Begin | Phase::Announce { .. } | Phase::Output(_) => {
            let levels = leader.ledger.levels.len().saturating_sub(1);
            let edges = leader.ledger.levels.iter().map(|level| level.red_edges()).sum();
            if edges > 0 {
                observed.exercised.insert(RedEdges);
            }
            if edges > setup.red_edge_bound(levels) {
                report(Breach::RedEdges { levels, edges });
            }
        }
        Phase::Error { .. } => report(Breach::LeaderErred),
        _ => {}
    }
    observed.exercised |= extensions::inspect(setup, members, tally, &mut report);
    if tally.resets > 0 {
        observed.exercised.insert(EstimateBound);
    }
    if leader.estimate as usize > 4 * setup.n {
        report(Breach::EstimateTooLarge);
    }
    match stall(setup, leader, tally) {
        // An old Reset might still rescue the leader, so the stall is not certain.
        Some(Stall::LeaderInError)
            if members.iter().any(|m| matches!(m.borrow().process.message(), Message::Reset(_))) => {}
        Some(stall) => report(Breach::Stall(stall)),
        None => {}
    }
    observed
}

/// The broken properties, with what else the state shows.
pub fn violated(setup: &Setup, members: &[impl Borrow<Member>], tally: Tally) -> (Properties, Observed) {
    let mut violated = Properties::NONE;
    let observed = inspect(setup, members, tally, |breach| violated.insert(breach.property()));
    (violated, observed)
}

/// The most resets of a run that is not taken to be endless.
pub fn most_resets(setup: &Setup) -> u32 {
    4 * setup.n as u32 + 16
}

pub(super) fn stall(setup: &Setup, leader: &Process, tally: Tally) -> Option<Stall> {
    // Each process has at most n observations and one Done message to send.
    let most_accepted = setup.n * (setup.n + 1);
    if matches!(leader.phase, Phase::Error { .. }) {
        Some(Stall::LeaderInError)
    } else if setup.is_connected() && leader.current_level > setup.answering_level() && !leader.has_answer() {
        Some(Stall::NoAnswer)
    } else if tally.resets > most_resets(setup) {
        Some(Stall::EndlessResets)
    } else {
        (tally.accepted as usize > most_accepted).then_some(Stall::EndlessLevel)
    }
}

/// For a working leader, and a process that is not in an error phase.
fn compare_with_leader(process: &Process, leader: &Process, mut differs: impl FnMut(Variable)) {
    let place = |process: &Process| (std::mem::discriminant(&process.phase), process.phase.rounds_left());
    if place(process) != place(leader) {
        differs(Variable::Phase);
    }
    if !process.is_working() {
        return;
    }
    if process.estimate != leader.estimate {
        differs(Variable::DiamEstimate);
    }
    if process.current_level != leader.current_level {
        differs(Variable::CurrentLevel);
    }
    let (own, leaders) = (&process.ledger, &leader.ledger);
    if own != leaders {
        if own.levels != leaders.levels || own.growing != leaders.growing {
            differs(Variable::Vht);
        }
        if own.next_fresh_id != leaders.next_fresh_id {
            differs(Variable::NextFreshId);
        }
        if own.temp != leaders.temp && leader.phase != Phase::Begin && process.phase != Phase::Begin {
            differs(Variable::TempVht);
        }
    }
}

/// Each node that the leader has added must be the ideal node of some process, and no two the same one.
fn inspect_growing_level(members: &[impl Borrow<Member>], report: &mut impl FnMut(Breach)) {
    let ledger = &members[0].borrow().process.ledger;
    if ledger.temp.has_cycle() {
        report(Breach::Cycle);
    }
    if ledger.growing.ids.is_empty() {
        return;
    }
    let mut represents_someone: SmallVec<[bool; 64]> = smallvec::smallvec![false; ledger.growing.ids.len()];
    let depth = ledger.levels.len();
    let truths = members.iter().filter_map(|member| *member.borrow().witness.truth.get(depth)?);
    truths.filter_map(|id| ledger.growing.position(id)).for_each(|at| represents_someone[at] = true);
    if let Some(at) = represents_someone.iter().position(|&real| !real) {
        report(Breach::FalseNode { id: ledger.growing.ids[at] });
    }
}
