//! That every run goes on, and comes to an end.

use super::{Record, Scope, Subject};
use crate::protocol::switches::Part;
use crate::protocol::{Facts, Message, Phase, Process};
use crate::system::{Ending, Setup, Tally};

/// It reads the level and the number of resets, but the walk of layered classes counts both for itself.
pub const TERMINATION: Record = Record {
    meaning: "No run stalls, and the leader has answered once level 3n is finished",
    source: "Theorem 4.8 in section 4",
    claim: "the algorithm ends within O(n^3 log n) rounds",
    scope: Scope::Basic,
    applies: |_| true,
    needs_connectivity: true,
    reads: Facts::empty(),
    hidden_by: &[Ending::LevelBound, Ending::EstimateBound],
    test: |scene, findings| {
        findings.exercise();
        let Some(stall) = stall(scene.setup, scene.leader(), scene.tally) else { return };
        // An old Reset might still rescue the leader, so that stall is not certain.
        if stall == Stall::LeaderInError
            && scene.processes().any(|(_, process)| matches!(process.message(), Message::Reset(_)))
        {
            return;
        }
        findings.breach(None, Subject::Other, || match stall {
            Stall::NoAnswer => format!("level {} is finished, with no answer", scene.setup.answering_level()),
            Stall::EndlessResets => format!("the leader has performed {} resets", scene.tally.resets),
            Stall::EndlessLevel => {
                format!("the leader has accepted {} messages in one level", scene.tally.accepted)
            }
            Stall::LeaderInError => "the leader waits for a Reset that only it could send".into(),
        });
    },
};

pub const LEADER_NEVER_ERRS: Record = Record {
    meaning: "The leader never runs BroadcastError",
    source: "section 3.7",
    claim: "only non-leader processes run BroadcastError",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Resets),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        findings.exercise();
        if matches!(scene.leader().phase, Phase::Error { .. }) {
            findings.breach(None, Subject::Other, || "the leader runs BroadcastError".into());
        }
    },
};

pub const DEFINED: Record = Record {
    meaning: "No step of the pseudocode is undefined",
    source: "Listings 1 to 6 in appendix A",
    claim: "they take for granted that every look-up succeeds",
    scope: Scope::Basic,
    applies: |_| true,
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        findings.exercise();
        for (p, process) in scene.processes() {
            if let Phase::Undefined(cause) = process.phase {
                findings.breach(Some(p), Subject::LookUp, || format!("cannot go on: {cause}"));
            }
        }
    },
};

/// Why a run is taken to go on for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stall {
    NoAnswer,
    EndlessResets,
    EndlessLevel,
    LeaderInError,
}

/// The most resets of a run that is not taken to be endless: more than a doubling estimate could need.
pub fn most_resets(setup: &Setup) -> u32 {
    4 * setup.n as u32 + 16
}

pub fn stall(setup: &Setup, leader: &Process, tally: Tally) -> Option<Stall> {
    // Each process has at most n observations and one Done message to send.
    let most_accepted = setup.n * (setup.n + 1);
    if matches!(leader.phase, Phase::Error { .. }) {
        Some(Stall::LeaderInError)
    } else if setup.is_connected() && leader.level().0 > setup.answering_level() && !leader.has_answer() {
        Some(Stall::NoAnswer)
    } else if tally.resets > most_resets(setup) {
        Some(Stall::EndlessResets)
    } else {
        (tally.accepted as usize > most_accepted).then_some(Stall::EndlessLevel)
    }
}
