//! Explains the violations of a run.

use super::breach;
use super::words::{field, number};
use crate::network::Network;
use crate::system::{Evidence, Run};

/// What each violation was, with the round after which it showed.
pub fn violations(run: &Run, network: &Network) -> String {
    let line = |evidence: &Evidence| {
        let what = breach::describe(evidence, run.setup(), network);
        field(
            "Violation",
            &format!("{}, after round {}: {what}", evidence.breach.property(), number(evidence.round)),
        )
    };
    run.evidence().iter().map(line).collect()
}
