//! That what is output is right.

use itertools::Itertools;

use super::{Findings, Record, Scene, Scope, Subject};
use crate::history::multiset;
use crate::protocol::switches::Part;
use crate::protocol::{Answer, Fact, Facts};

const INPUTS_LISTED: usize = 16;

pub const COUNT: Record = Record {
    meaning: "An output equals n",
    source: "Theorem 4.8 in section 4",
    claim: "the algorithm is correct",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Leader),
    needs_connectivity: true,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        for (p, answer) in outputs(scene) {
            findings.exercise();
            let n = scene.setup.n;
            if answer.count != Some(n as u32) {
                findings.breach(Some(p), Subject::Output, || {
                    format!("outputs {answer}, but there are {n} processes")
                });
            }
        }
    },
};

pub const SIMULTANEITY: Record = Record {
    meaning: "All processes output in the same round, n rounds after a leader has counted (simultaneous, leaderless)",
    source: "section 5",
    claim: "the extension does what is described there",
    scope: Scope::Extension,
    applies: |rules| rules.simultaneous || rules.leaderless,
    needs_connectivity: true,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        if outputs(scene).next().is_none() {
            return;
        }
        findings.exercise();
        let (has_output, n, rounds) =
            (scene.leader().output().is_some(), scene.setup.n, scene.tally.announced);
        for (p, _) in scene.processes().filter(|(_, process)| process.output().is_some() != has_output) {
            findings
                .breach(Some(p), Subject::Other, || "does not output in the same round as the leader".into());
        }
        if scene.setup.rules.simultaneous && has_output && rounds as usize != n {
            findings.breach(None, Subject::Other, || {
                format!("the leader outputs {rounds} rounds after it has counted, not {n}")
            });
        }
    },
};

/// It reads the inputs, but the walk of layered classes compares the counts with the true sizes for itself.
pub const MULTISET: Record = Record {
    meaning: "The leader outputs the exact multiset of inputs (inputs)",
    source: "section 5",
    claim: "the extension does what is described there",
    scope: Scope::Extension,
    applies: |rules| rules.inputs && !rules.leaderless,
    needs_connectivity: true,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        let Some(answer) = scene.leader().output() else { return };
        findings.exercise();
        if answer.shares != true_shares(scene) {
            wrong_shares(scene, findings, 0, answer);
        }
    },
};

pub const FREQUENCIES: Record = Record {
    meaning: "Every output gives the exact frequencies of the inputs (leaderless)",
    source: "section 5",
    claim: "the extension does what is described there",
    scope: Scope::Extension,
    applies: |rules| rules.leaderless,
    needs_connectivity: true,
    reads: enumset::enum_set!(Fact::Past),
    hidden_by: &[],
    test: |scene, findings| {
        let mut truth = None;
        for (p, answer) in outputs(scene) {
            findings.exercise();
            if answer != truth.get_or_insert_with(|| Answer::frequencies(true_shares(scene))) {
                wrong_shares(scene, findings, p, answer);
            }
        }
    },
};

fn outputs<'a>(scene: &'a Scene) -> impl Iterator<Item = (usize, &'a Answer)> {
    scene.processes().filter_map(|(p, process)| Some((p, process.output()?)))
}

fn true_shares(scene: &Scene) -> Box<[(u32, u32)]> {
    multiset(scene.processes().map(|(_, process)| (process.label().input(), 1))).into_boxed_slice()
}

fn wrong_shares(scene: &Scene, findings: &mut Findings, p: usize, answer: &Answer) {
    findings.breach(Some(p), Subject::Output, || {
        let inputs =
            scene.processes().take(INPUTS_LISTED).map(|(_, process)| process.label().input()).join(", ");
        match scene.setup.n.saturating_sub(INPUTS_LISTED) {
            0 => format!("outputs {answer}, but the inputs are {inputs}"),
            rest => format!("outputs {answer}, but the inputs are {inputs} and {rest} more"),
        }
    });
}
