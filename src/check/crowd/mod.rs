//! The crowd engine: the real agreement layer over an opaque builder, for every number of processes at once.
//!
//! docs/every-n.md argues that it covers every run. Its sections are these files:
//!
//! | Section | File |
//! | --- | --- |
//! | Proposals | `opaque.rs` |
//! | The crowd | `state.rs`, `abstraction.rs`, `round.rs`, `explore.rs` |
//! | The invariant | `invariant.rs` |
//! | Every level | `levels.rs` |
//! | Every estimate | `time.rs` |
//! | Connected networks | `connected.rs` |

mod abstraction;
mod connected;
mod explore;
mod invariant;
mod levels;
mod opaque;
mod round;
mod state;
#[cfg(test)]
mod tests;
mod time;

use anyhow::{Result, bail};
use enumset::{EnumSet, enum_set};

use super::job::Progress;
use crate::budget::Budget;
use crate::protocol::{self, Rules};
use crate::system::{Bounds, Properties, Property};
use abstraction::Abstraction;
use connected::Connected;
pub use explore::{Halt, Reach};
pub use invariant::Suspicion;
use levels::Levels;
use round::Rounds;
use time::{Estimates, LEAST_SYMBOLIC};

/// The other properties need the real tree.
pub const JUDGED: Properties = enum_set!(
    Property::SameBuild
        | Property::EstimateAgreement
        | Property::PhaseAgreement
        | Property::VhtAgreement
        | Property::LeaderNeverErrs
);

/// That some of the [`JUDGED`] properties hold in every run within the bounds.
#[derive(Clone, Copy, Debug)]
pub struct Conjecture {
    pub rules: Rules,
    pub bounds: Bounds,
    /// Connected networks of 2 to so many processes; or else any networks at all.
    pub connected_up_to: Option<usize>,
    pub selected: Properties,
}

/// Fails, naming the switch, if the argument does not cover the model.
pub fn ensure_covered(rules: &Rules) -> Result<()> {
    match rules.changed().find_map(|switch| Some((switch.name, switch.row.beyond_crowd?))) {
        Some((name, reason)) => {
            bail!("the crowd engine does not cover this model's setting of `{name}`: {reason}")
        }
        None => Ok(()),
    }
}

impl Conjecture {
    pub fn prove(&self, budget: &Budget, progress: &Progress) -> Result<(), Halt> {
        let explore = |conjecture: &Self| {
            conjecture.abstractions().iter().try_for_each(|abstraction| {
                explore::explore(abstraction, &mut Rounds::new(abstraction), budget, progress).map(drop)
            })
        };
        // What holds on any graphs needs no count of processes, which would cost states in proportion to n.
        match explore(&Self { connected_up_to: None, ..*self }) {
            Err(Halt::Suspected(..)) if self.connected_up_to.is_some() => explore(self),
            result => result,
        }
    }

    /// Together they cover every run.
    fn abstractions(&self) -> Vec<Abstraction> {
        let Self { rules, bounds, connected_up_to, selected } = *self;
        let connected = connected_up_to.map(|most| Connected {
            most_processes: most as u32,
            fewest_proposals: protocol::fewest_proposals(&rules),
        });
        let least_symbolic = LEAST_SYMBOLIC.max(connected.map_or(0, |connected| connected.most_processes));
        let estimates = bounds.max_estimate.map_or(Estimates::SymbolicFrom(least_symbolic), Estimates::UpTo);
        // A bound on levels is none on the marks of messages.
        let levels = match bounds.levels.filter(|_| !rules.optimized) {
            Some(bound) => vec![Levels::UpTo(bound)],
            None => Levels::every(rules.first_mark()).to_vec(),
        };
        // Where work resumes, and how long a level takes, follow from what a process has accepted.
        let is_premise = rules.optimized || connected.is_some();
        let abstraction = |levels| Abstraction {
            rules,
            levels,
            estimates,
            connected,
            judges_same_build: is_premise
                || !selected.is_disjoint(Property::SameBuild | Property::VhtAgreement),
            judges_leader_errors: selected.contains(Property::LeaderNeverErrs),
            reads: rules.changed().flat_map(|switch| (switch.row.reads)(&rules)).collect(),
            freedoms: EnumSet::all(),
        };
        levels.into_iter().map(abstraction).collect()
    }
}
