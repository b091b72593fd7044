//! What a check has found.

use super::question::{Check, named};
use crate::api::{Trace, Verdict, Violation};
use crate::check::{Checked, Job, Status};

/// What [`check`](crate::check()) found.
pub struct CheckAnswer {
    pub(crate) question: Check,
    pub(crate) job: Job,
    pub(crate) checked: Checked,
    pub(crate) threads: usize,
    pub(super) trace: Option<Trace>,
}

impl CheckAnswer {
    /// A pass speaks only of the runs within the question's bounds.
    pub fn verdict(&self) -> Verdict {
        Verdict::of_check(self.checked.verdict)
    }

    /// Why the check is incomplete, if it is.
    pub fn reason(&self) -> Option<String> {
        self.checked.reason.clone()
    }

    /// Whether the check has shown the property with this name. Even after a pass, it has not shown one that was
    /// not selected, does not apply, or was never exercised.
    pub fn holds(&self, property: &str) -> bool {
        named(property).is_some_and(|property| self.checked.status(property) == Status::Holds)
    }

    /// The selected properties that the counterexample breaks.
    pub fn violations(&self) -> Vec<Violation> {
        Violation::list(&self.checked.violations)
    }

    /// The most rounds of any run, which is known only after a pass.
    pub fn worst_rounds(&self) -> Option<u64> {
        self.checked.worst_rounds()
    }

    /// A counterexample, or after a pass a longest run.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
    }
}
