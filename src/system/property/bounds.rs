//! That nothing grows larger than the paper says.

use super::{Record, Scope, Subject};
use crate::history::multiset;
use crate::protocol::switches::Part;
use crate::protocol::{Facts, Level, Phase};
use crate::system::Ending;

/// It reads the past, but layered classes bound the sum for themselves.
pub const RED_EDGES: Record = Record {
    meaning: "The first m levels have at most 2n(m + n) red edges",
    source: "Lemma 4.6 in section 4",
    claim: "the first m levels have at most 2n(m + n) red edges",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Vht),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        if !matches!(scene.leader().phase, Phase::Begin | Phase::Announce { .. } | Phase::Output(_)) {
            return;
        }
        let finished = &scene.leader().ledger().levels;
        let (levels, edges) =
            (finished.len().saturating_sub(1), finished.iter().map(|level| level.red_edges()).sum::<usize>());
        if edges > 0 {
            findings.exercise();
        }
        let bound = scene.setup.red_edge_bound(levels);
        if edges > bound {
            findings.breach(None, Subject::Other, || {
                format!("the first {levels} levels have {edges} red edges, more than {bound}")
            });
        }
    },
};

pub const ESTIMATE_BOUND: Record = Record {
    meaning: "DiamEstimate is at most 4n, or 8n under own-up",
    source: "Lemma 4.7 in section 4",
    claim: "DiamEstimate never exceeds 4n",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Resets),
    needs_connectivity: true,
    reads: Facts::empty(),
    hidden_by: &[Ending::EstimateBound],
    test: |scene, findings| {
        if scene.tally.resets > 0 {
            findings.exercise();
        }
        // Owning up can cost one more reset: see docs/faults.md.
        let factor = if scene.setup.rules.own_up { 8 } else { 4 };
        let (estimate, bound) = (scene.leader().estimate, factor * scene.setup.n);
        if estimate.0 as usize > bound {
            findings.breach(None, Subject::Other, || {
                format!("DiamEstimate is {estimate}, more than {factor}n = {bound}")
            });
        }
    },
};

/// It reads the values of IDs and levels, but layered classes bound them for themselves.
pub const MESSAGE_SIZE: Record = Record {
    meaning: "Messages fit in O(log n) bits, not counting round numbers",
    source: "Corollary 4.9 in section 4",
    claim: "messages have O(log n) bits",
    scope: Scope::Basic,
    applies: |rules| rules.has(Part::Vht),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        findings.exercise();
        let (numbers, bits) = (scene.setup.numbers_per_message(), scene.setup.number_bits());
        for (p, process) in scene.processes() {
            let size = process.message_size();
            if u64::from(size.largest_number) >> bits > 0 || size.numbers > numbers {
                findings.breach(Some(p), Subject::Other, || {
                    format!("sends {}, which exceeds {numbers} numbers of {bits} bits", process.message())
                });
            }
        }
    },
};

pub const FEW_BROADCASTS: Record = Record {
    meaning: "A level needs at most two broadcasts, and one more for each class that splits off (wide)",
    source: "section 6",
    claim: "messages of O(n log n) bits would save a factor of n",
    scope: Scope::Extension,
    applies: |rules| rules.has(Part::WideMessages),
    needs_connectivity: false,
    reads: Facts::empty(),
    hidden_by: &[],
    test: |scene, findings| {
        if !scene.is_proposing() || scene.leader().level() == Level(0) {
            return;
        }
        findings.exercise();
        let (nodes, taken) = (&scene.leader().ledger().growing.nodes, scene.tally.accepted);
        let allowed = 2 + nodes.len() - multiset(nodes.iter().map(|node| (node.parent, 1))).len();
        if taken as usize > allowed {
            findings.breach(None, Subject::Other, || {
                format!("the level has taken {taken} broadcasts, more than {allowed}")
            });
        }
    },
};
