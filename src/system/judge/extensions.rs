//! The properties of the extensions in sections 5 and 6.

use std::borrow::Borrow;

use crate::history::{Node, multiset};
use crate::protocol::{Answer, Phase};
use crate::system::{Breach, Member, Properties, Property, Setup, Tally};

/// Reports every breach, and returns the properties that the state puts to the test.
pub(super) fn inspect(
    setup: &Setup,
    members: &[impl Borrow<Member>],
    tally: Tally,
    report: &mut impl FnMut(Breach),
) -> Properties {
    use Property::*;
    let mut exercised = Properties::NONE;
    let applies = |property| setup.applicable.contains(property);
    let leader = &members[0].borrow().process;
    let processes = || members.iter().map(|member| &member.borrow().process).enumerate();

    if (applies(Simultaneity) || applies(Multiset))
        && processes().any(|(_, process)| process.output().is_some())
    {
        exercised |= Properties::of(&[Simultaneity, Multiset, Frequencies]);
        let shares = multiset(processes().map(|(_, process)| (process.label.input(), 1))).into_boxed_slice();
        if leader.output().is_some_and(|answer| answer.shares != shares) {
            report(Breach::WrongShares { process: 0, property: Multiset });
        }
        let frequencies = Answer::frequencies(shares);
        for (p, process) in processes() {
            if process.output().is_some() != leader.output().is_some() {
                report(Breach::OutOfStep { process: p });
            }
            if process.output().is_some_and(|answer| *answer != frequencies) {
                report(Breach::WrongShares { process: p, property: Frequencies });
            }
        }
        if setup.rules.simultaneous && leader.output().is_some() && tally.announced as usize != setup.n {
            report(Breach::WrongDeadline { rounds: tally.announced });
        }
    }

    if !matches!(leader.phase, Phase::Vht { left, .. } if left == leader.estimate)
        || leader.current_level == 0
    {
        return exercised;
    }
    // Before the first reset nothing has been rebuilt.
    if applies(ObsList) && tally.resets > 0 {
        exercised.insert(ObsList);
        for (p, member) in members.iter().map(Borrow::borrow).enumerate() {
            if member.process.is_working()
                && !holds_the_rest_of_its_observations(member, leader.current_level)
            {
                report(Breach::WrongObservations { process: p });
            }
        }
    }
    if applies(FewBroadcasts) {
        exercised.insert(FewBroadcasts);
        let nodes = &leader.ledger.growing.nodes;
        let allowed = 2 + nodes.len() - multiset(nodes.iter().map(|node| (node.parent, 1))).len();
        if tally.accepted as usize > allowed {
            report(Breach::ManyBroadcasts { allowed });
        }
    }
    exercised
}

/// The red edges above the process's node in `TempVHT` and those in its `ObsList` must make up its ideal node.
fn holds_the_rest_of_its_observations(Member { process, witness }: &Member, level: u32) -> bool {
    if let Some(&truth) = witness.truth.get(level as usize) {
        return process.observations.is_empty() && truth == Some(process.my_id);
    }
    let whole = || {
        let accepted = process.ledger.temp.collapse(process.my_id).ok()?;
        let place = |&(id, multiplicity): &(u32, u32)| {
            Some((process.ledger.last_level().position(id)? as u32, multiplicity))
        };
        let pending: Vec<_> = process.observations.iter().map(place).collect::<Option<_>>()?;
        Some(Node::new(accepted.parent, accepted.red.into_iter().chain(pending)))
    };
    witness.ideal.is_some() && whole() == witness.ideal
}
