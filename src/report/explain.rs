//! Explains the violations of a run: the paper's claim that fails, what differs, and how it came about.

mod detail;
mod story;

use indexmap::IndexMap;

use super::breach;
use super::words::{self, count, field, number};
use crate::network::Network;
use crate::system::{Evidence, Properties, Property, Run};

/// Larger groups of processes are counted, not named.
const NAMED: usize = 4;
const OUTPUTS: Properties = Properties::of(&[Property::Count, Property::Multiset, Property::Frequencies]);

/// What each violation was, and the errors and resets that led to it.
pub fn violations(run: &Run, network: &Network) -> String {
    let block = |(rank, evidence): (usize, &Evidence)| {
        let (property, round) = (evidence.breach.property(), number(evidence.round));
        let what = breach::describe(evidence, run.setup(), network);
        let (source, claim) = claim(property);
        // Later violations mostly follow from the first, but a wrong output is worth understanding anyway.
        let rest = if rank == 0 || OUTPUTS.contains(property) {
            format!("\ncontradicts {source}: {claim}\n{}", detail::lines(evidence, run.setup(), network))
        } else {
            format!(" (contradicts {source})")
        };
        field("Violation", &format!("{property}, after round {round}: {what}{rest}"))
    };
    run.evidence().iter().enumerate().map(block).collect::<String>() + &story::tell(run, network)
}

/// Where the paper claims the property, and the gist of the claim.
fn claim(property: Property) -> (&'static str, &'static str) {
    use Property::*;
    const CLAIMS: [(Property, &str, &str); 12] = [
        (EstimateAgreement, "Lemma 4.1 in section 4", "non-error processes agree on DiamEstimate"),
        (PhaseAgreement, "Lemma 4.2 in section 4", "non-error processes are in the leader's phase"),
        (
            VhtAgreement,
            "Corollary 4.3 in section 4",
            "non-error processes agree on the VHT and its variables",
        ),
        (
            View,
            "Lemma 4.4 in section 4",
            "the VHT is a generalized view of the ideal one, with the right IDs",
        ),
        (RedEdges, "Lemma 4.6 in section 4", "the first m levels have at most 2n(m + n) red edges"),
        (EstimateBound, "Lemma 4.7 in section 4", "DiamEstimate never exceeds 4n"),
        (Count, "Theorem 4.8 in section 4", "the algorithm is correct"),
        (Termination, "Theorem 4.8 in section 4", "the algorithm ends within O(n^3 log n) rounds"),
        (MessageSize, "Corollary 4.9 in section 4", "messages have O(log n) bits"),
        (FewBroadcasts, "section 6", "messages of O(n log n) bits would save a factor of n"),
        (LeaderNeverErrs, "section 3.7", "only non-leader processes run BroadcastError"),
        (Defined, "Listings 1 to 6 in appendix A", "they take for granted that every look-up succeeds"),
    ];
    let row = CLAIMS.iter().find(|row| row.0 == property);
    row.map_or(("section 5", "the extension does what is described there"), |row| (row.1, row.2))
}

fn who(network: &Network, processes: &[usize]) -> String {
    if processes.len() > NAMED || processes.len() == network.n() {
        count(processes.len() as u64, "process")
    } else {
        words::processes(network, processes)
    }
}

/// Groups processes by what is said of them, as in "processes 1, 2 with Error(1); process 3 with Error(2)".
fn grouped(network: &Network, remarks: impl IntoIterator<Item = (usize, String)>) -> String {
    let mut groups = IndexMap::<String, Vec<usize>>::new();
    remarks.into_iter().for_each(|(p, remark)| groups.entry(remark).or_default().push(p));
    groups.values_mut().for_each(|group| group.sort_unstable());
    words::abridged(groups.iter().map(|(remark, group)| format!("{} {remark}", who(network, group))), "; ", 3)
}
