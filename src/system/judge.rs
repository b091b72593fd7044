//! Applies the table of properties to one state. The judge reads the processes and never changes them.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::property::{Findings, Scene, test_each};
use super::{Breach, Member, MemberRef, Properties, Property, Setup, Tally, World};
use crate::protocol::{Answer, Phase};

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

/// The broken properties, with what else the state shows.
pub fn violated(setup: &Setup, members: &[MemberRef], tally: Tally) -> (Properties, Observed) {
    let (findings, observed) = inspect(&Scene { setup, members, tally }, Properties::empty());
    (findings.violated, observed)
}

/// Whether a claim would fail if the leader of `world`, who has just finished a level, had output n there.
/// An engine that explores as if the leader never answered has to ask this wherever it does.
pub fn breaks_a_claim_by_answering(setup: &Setup, world: &World) -> bool {
    if setup.claims.is_empty() {
        return false;
    }
    let mut leader = world.members[0].clone();
    leader.process.phase = Phase::Output(Answer::count(setup.n as u32));
    let members: Vec<_> = std::iter::once(&leader).chain(&world.members[1..]).map(Member::parts).collect();
    let mut findings = Findings::explaining(Properties::empty());
    test_each(
        Property::Invariant | Property::Reach,
        &Scene { setup, members: &members, tally: world.tally },
        &mut findings,
    );
    !findings.violated.is_empty()
}

/// Every breach of the `wanted` properties, with what else the state shows.
pub fn breaches(
    setup: &Setup,
    members: &[Member],
    tally: Tally,
    wanted: Properties,
) -> (Vec<Breach>, Observed) {
    let members: SmallVec<[MemberRef; 64]> = members.iter().map(Member::parts).collect();
    let (Findings { mut breaches, .. }, observed) =
        inspect(&Scene { setup, members: &members, tally }, wanted);
    breaches.sort_by_key(place_in_a_trace);
    (breaches, observed)
}

fn inspect(scene: &Scene, explained: Properties) -> (Findings, Observed) {
    let mut findings = Findings::explaining(explained);
    test_each(scene.setup.applicable, scene, &mut findings);
    let message_bits = scene.processes().map(|(_, process)| process.message_size().bits).max().unwrap_or(0);
    let observed =
        Observed { exercised: findings.exercised, max_estimate: scene.leader().estimate.0, message_bits };
    (findings, observed)
}

/// Stored traces list the violations of one round by these groups, then by process. Other properties come last.
fn place_in_a_trace(breach: &Breach) -> (usize, usize, Option<usize>) {
    use Property::*;
    const GROUPS: [&[Property]; 5] = [
        &[
            MessageSize,
            Defined,
            Count,
            PhaseAgreement,
            EstimateAgreement,
            VhtAgreement,
            View,
            RedEdges,
            LeaderNeverErrs,
        ],
        &[Multiset, Simultaneity, Frequencies],
        &[ObsList, FewBroadcasts],
        &[EstimateBound],
        &[Termination],
    ];
    let group = GROUPS.iter().position(|group| group.contains(&breach.property)).unwrap_or(GROUPS.len());
    let rank =
        GROUPS.get(group).and_then(|group| group.iter().position(|&property| property == breach.property));
    (group, breach.process.unwrap_or(usize::MAX), rank)
}
