//! Explains the violations of a run: the paper's claim that fails, what differs, and how it came about.

mod detail;
mod story;

use indexmap::IndexMap;

use super::words::{self, count, field, number};
use crate::network::Network;
use crate::system::property::{Label, Record};
use crate::system::{Evidence, Run, Subject};

/// Larger groups of processes are counted, not named.
const NAMED: usize = 4;

/// What each violation was, each goal that was reached, and the errors and resets that led there.
pub fn violations(run: &Run, network: &Network) -> String {
    findings(run, network, |_| true)
}

/// The same, for the properties whose names are `wanted`.
pub fn findings(run: &Run, network: &Network, wanted: impl Fn(&str) -> bool) -> String {
    let block = |(rank, evidence): (usize, &&Evidence)| {
        let (breach, round) = (&evidence.breach, number(evidence.round));
        let (what, detail) =
            (words::breach(breach, network), || detail::lines(evidence, run.setup(), network));
        let Record { source, claim, .. } = breach.property.record();
        // Later violations mostly follow from the first, but a wrong output is worth understanding anyway.
        let rest = match breach.subject {
            Subject::Values => format!("\n{}", detail()),
            subject if rank == 0 || subject == Subject::Output => {
                format!("\ncontradicts {source}: {claim}\n{}", detail())
            }
            _ => format!(" (contradicts {source})"),
        };
        let label = if breach.label() == Label::Reached { "Reached" } else { "Violation" };
        field(label, &format!("{}, after round {round}: {what}{rest}", breach.name()))
    };
    let evidence: Vec<&Evidence> =
        run.evidence().iter().filter(|evidence| wanted(evidence.breach.name())).collect();
    evidence.iter().enumerate().map(block).collect::<String>() + &story::tell(run, &evidence, network)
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
