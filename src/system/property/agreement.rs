//! That the processes at work agree with the leader.

use std::fmt::Display;

use super::{Findings, Record, Scene, Scope, Subject};
use crate::protocol::switches::Part;
use crate::protocol::{Facts, Phase, Process};

pub const ESTIMATE_AGREEMENT: Record = Record {
    meaning: "Working processes have the leader's DiamEstimate",
    source: "Lemma 4.1 in section 4",
    claim: "non-error processes agree on DiamEstimate",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Resets),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        for (p, process) in working_with_leader(scene) {
            findings.exercise();
            compare(
                findings,
                p,
                Subject::DiamEstimate,
                "DiamEstimate",
                [process.estimate, scene.leader().estimate],
            );
        }
    },
};

pub const PHASE_AGREEMENT: Record = Record {
    meaning: "Unless the leader is waiting, every process is in its phase or in an error phase",
    source: "Lemma 4.2 in section 4",
    claim: "non-error processes are in the leader's phase",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Vht),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        let leader = scene.leader();
        for (p, process) in scene.processes().skip(1) {
            let is_judged =
                !matches!(process.phase, Phase::Error { .. } | Phase::Output(_) | Phase::Undefined(_));
            if is_judged && leader.is_working() {
                findings.exercise();
            }
            if is_judged && process.is_out_of_step_with(leader) {
                let [own, leaders] = [process, leader]
                    .map(|process| (process.phase.name(), process.phase.rounds_left().unwrap_or_default()));
                findings.breach(Some(p), Subject::Phase, || {
                    format!(
                        "has phase {} ({} left), but the leader has {} ({} left)",
                        own.0, own.1, leaders.0, leaders.1
                    )
                });
            }
        }
    },
};

pub const VHT_AGREEMENT: Record = Record {
    meaning: "Working processes have the leader's level, VHT, NextFreshID, TempVHT and LevelGraph",
    source: "Corollary 4.3 in section 4",
    claim: "non-error processes agree on the VHT and its variables",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Vht),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        let leader = scene.leader();
        for (p, process) in working_with_leader(scene) {
            findings.exercise();
            compare(findings, p, Subject::CurrentLevel, "CurrentLevel", [process.level(), leader.level()]);
            let (own, leaders) = (process.ledger(), leader.ledger());
            if own == leaders {
                continue;
            }
            if own.levels != leaders.levels || own.growing != leaders.growing {
                findings.breach(Some(p), Subject::Vht, || "and the leader differ in VHT".into());
            }
            compare(
                findings,
                p,
                Subject::NextFreshId,
                "NextFreshID",
                [own.next_fresh_id, leaders.next_fresh_id],
            );
            if own.temp != leaders.temp && leader.phase != Phase::Begin && process.phase != Phase::Begin {
                findings.breach(Some(p), Subject::TempVht, || {
                    "and the leader differ in TempVHT or LevelGraph".into()
                });
            }
        }
    },
};

pub const SAME_BUILD: Record = Record {
    meaning: "Working processes took part in the leader's present build of every level, and accepted the same",
    source: "the proof of Lemma 4.4 in section 4",
    claim: "a process's ID names the node that represents it in the leader's VHT",
    scope: Scope::OnRequest,
    applies: |rules| rules.has(Part::Resets),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        let leader = scene.leader();
        for (p, process) in working_with_leader(scene) {
            findings.exercise();
            match scene.members[p].ghost.participation {
                Some(share) if !share.is_in_step && share.shared < process.mark => {
                    findings.breach(Some(p), Subject::Build, || {
                        let what =
                            if scene.setup.rules.optimized { "the messages from number" } else { "level" };
                        format!(
                            "is at work, but took no part in the leader's present build of {what} {}",
                            share.shared
                        )
                    });
                }
                Some(share)
                    if !share.is_in_step
                        || leader.phase != Phase::Begin
                            && !process.ledger().has_accepted_the_same(leader.ledger()) =>
                {
                    findings.breach(Some(p), Subject::Build, || {
                        "has not accepted what the leader has in this level".into()
                    });
                }
                _ => {}
            }
        }
    },
};

/// The non-leaders that are working while the leader is.
fn working_with_leader<'a>(scene: &'a Scene) -> impl Iterator<Item = (usize, &'a Process)> {
    let others = if scene.leader().is_working() { usize::MAX } else { 0 };
    scene.processes().skip(1).take(others).filter(|(_, process)| process.is_working())
}

fn compare<T: PartialEq + Display>(
    findings: &mut Findings,
    p: usize,
    subject: Subject,
    name: &str,
    [own, leaders]: [T; 2],
) {
    if own != leaders {
        findings.breach(Some(p), subject, || format!("has {name} {own}, but the leader has {leaders}"));
    }
}
