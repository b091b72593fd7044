//! That the tree which is built is the true one.

use smallvec::SmallVec;

use super::{Findings, Record, Scene, Scope, Subject};
use crate::history::Node;
use crate::protocol::switches::Part;
use crate::protocol::{Facts, Id, Level, Phase};
use crate::system::MemberRef;

pub const VIEW: Record = Record {
    meaning: "The VHT is a generalized view of the ideal one, and IDs name the right nodes",
    source: "Lemma 4.4 in section 4",
    claim: "the VHT is a generalized view of the ideal one, with the right IDs",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Vht),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        if scene.is_proposing() {
            findings.exercise();
            inspect_growing_level(scene, findings);
        } else if scene.leader().phase == Phase::Begin && scene.leader().level() > Level(0) {
            inspect_ids(scene, findings);
        }
    },
};

pub const OBS_LIST: Record = Record {
    meaning: "ObsList holds exactly the observations still to be accepted (optimized)",
    source: "section 5",
    claim: "the extension does what is described there",
    scope: Scope::Extension,
    applies: |rules| rules.has(Part::Journal),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        // Before the first reset nothing has been rebuilt.
        let level = scene.leader().level();
        if !scene.is_proposing() || level == Level(0) || scene.tally.resets == 0 {
            return;
        }
        findings.exercise();
        for (p, process) in scene.processes().filter(|(_, process)| process.is_working()) {
            if !holds_the_rest_of_its_observations(scene.members[p], level) {
                findings.breach(Some(p), Subject::Other, || {
                    let pairs: Vec<_> =
                        process.observations().iter().map(|&(id, times)| (id.0, times)).collect();
                    format!("has ObsList {pairs:?}, which is not what is left of its begin round")
                });
            }
        }
    },
};

fn inspect_ids(scene: &Scene, findings: &mut Findings) {
    for (p, process) in scene.processes().filter(|(_, process)| process.phase == Phase::Begin) {
        let (id, truth) = (process.id(), scene.members[p].ghost.truth.last().copied().flatten());
        if truth != Some(id) {
            findings.breach(Some(p), Subject::MyId, || match truth {
                Some(truth) => format!("has ID {id}, but node {truth} represents it"),
                None => format!("has ID {id}, but no node represents it"),
            });
        }
    }
}

/// Each node that the leader has added must be the ideal node of some process, and no two the same one.
fn inspect_growing_level(scene: &Scene, findings: &mut Findings) {
    let ledger = scene.leader().ledger();
    if ledger.temp.has_cycle() {
        findings.breach(None, Subject::Other, || "the leader's LevelGraph has a cycle".into());
    }
    if ledger.growing.ids.is_empty() {
        return;
    }
    let mut represents_someone: SmallVec<[bool; 64]> = smallvec::smallvec![false; ledger.growing.ids.len()];
    let truths = scene.members.iter().filter_map(|member| *member.ghost.truth.get(ledger.levels.len())?);
    truths.filter_map(|id| ledger.growing.position(id)).for_each(|at| represents_someone[at] = true);
    if let Some(at) = represents_someone.iter().position(|&real| !real) {
        let id = ledger.growing.ids[at];
        findings.breach(None, Subject::Node(id), || {
            format!("node {id} of the leader's VHT stands for no process")
        });
    }
}

/// The red edges above the process's node in `TempVHT` and those in its `ObsList` must make up its ideal node.
fn holds_the_rest_of_its_observations(MemberRef { process, ghost }: MemberRef, level: Level) -> bool {
    if let Some(&truth) = ghost.truth.get(level.index()) {
        return process.observations().is_empty() && truth == Some(process.id());
    }
    let whole = || {
        let accepted = process.ledger().temp.collapse(process.id()).ok()?;
        let place = |&(id, multiplicity): &(Id, u32)| {
            Some((process.ledger().last_level().position(id)? as u32, multiplicity))
        };
        let pending: Vec<_> = process.observations().iter().map(place).collect::<Option<_>>()?;
        Some(Node::new(accepted.parent, accepted.red.into_iter().chain(pending)))
    };
    ghost.ideal.is_some() && whole() == ghost.ideal
}
