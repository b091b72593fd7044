//! What a check has found.

use super::question::Check;
use crate::api::{Trace, Verdict, Violation};
use crate::check::{Checked, Job, Status};
use crate::system::{self, Claim, Run};

/// What [`check`](crate::check()) found.
pub struct CheckAnswer {
    pub(crate) question: Check,
    pub(crate) job: Job,
    pub(crate) checked: Checked,
    pub(crate) threads: usize,
    pub(crate) goals: Vec<GoalAnswer>,
    /// The earliest first. Only `all_violations` finds more than one.
    pub(crate) counterexamples: Vec<Counterexample>,
    /// The first counterexample, or else a longest run.
    pub(super) trace: Option<Trace>,
    /// A limit has left work that a checkpoint could take up.
    pub(super) is_stopped: bool,
}

pub struct GoalAnswer {
    pub goal: Claim,
    pub job: Job,
    pub round: Option<u64>,
    /// Why it may yet be reached, or reached sooner.
    pub doubt: Option<String>,
    pub trace: Option<Trace>,
    pub run: Option<Run>,
    /// Some run ends at an undefined step, beyond which the goal was not looked for.
    pub is_undefined: bool,
}

pub struct Counterexample {
    /// Those for which it is the counterexample. It may break others on the way.
    pub violations: Vec<system::Violation>,
    pub run: Run,
    pub trace: Trace,
}

impl CheckAnswer {
    /// A pass speaks only of the runs within the question's bounds.
    pub fn verdict(&self) -> Verdict {
        Verdict::of_check(self.checked.verdict)
    }

    /// Why some part of the question is undecided, if one is.
    pub fn reason(&self) -> Option<String> {
        self.checked.reason.clone()
    }

    /// Whether the check has shown the property with this name. Even after a pass, it has not shown one that was
    /// not selected, does not apply, or was never exercised.
    pub fn holds(&self, property: &str) -> bool {
        self.checked.status_of(property) == Status::Holds
    }

    /// The selected properties that the counterexample breaks or, after `all_violations`, that any run does.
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

    /// The counterexample to the property with this name, or a shortest run to the goal with it, if one was found.
    /// Unless there is a [`reason`](Self::reason), a goal without one is never reached within the bounds.
    pub fn trace_of(&self, name: &str) -> Option<&Trace> {
        let breaks =
            |found: &&Counterexample| found.violations.iter().any(|violation| violation.name() == name);
        let goal = self.goals.iter().find(|answer| *answer.goal.name == *name);
        goal.map_or(self.counterexamples.iter().find(breaks).map(|found| &found.trace), |goal| {
            goal.trace.as_ref()
        })
    }
}
