//! The one verdict from which the summary, the JSON and the exit code all follow.

use std::fmt;

use anyhow::{Result, ensure};
use itertools::Itertools;
use serde::Serialize;

use super::job::{Conclusion, Covered, Effort, Findings, Job};
use crate::network::Network;
use crate::system::judge::Observed;
use crate::system::{Ending, Properties, Property, Run, Setup, Violation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Pass,
    Violation,
    Incomplete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Holds,
    Violated,
    NotExercised,
    NotApplicable,
    /// It was not selected, the check ended before every run was seen, or a bound hid the rest of a run.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Status::Holds => "holds",
            Status::Violated => "VIOLATED",
            Status::NotExercised => "not exercised",
            Status::NotApplicable => "not applicable",
            Status::Unknown => "unknown",
        })
    }
}

pub struct Checked {
    pub verdict: Verdict,
    /// Why the check is incomplete.
    pub reason: Option<String>,
    /// The counterexample or a worst case, played again with no reduction.
    pub example: Option<(Network, Run)>,
    /// No counterexample is shorter than the example.
    pub shortest: bool,
    pub violations: Vec<Violation>,
    pub observed: Observed,
    pub bits_are_bound: bool,
    /// How runs ended.
    pub endings: Vec<Ending>,
    pub effort: Effort,
    pub covered: Vec<Covered>,
    applicable: Properties,
    selected: Properties,
    /// Every run within the bounds was seen, and none breaks a selected property.
    is_exhaustive: bool,
}

/// Plays every round of `network` in turn, or fewer if the run ends.
pub(super) fn play_unreduced(setup: &Setup, network: &Network) -> Run {
    let mut run = Run::new(&Setup { inputs: network.inputs.clone(), ..setup.clone() });
    while !run.is_over() && run.outcome().rounds < network.rounds() {
        run.step(network.graph(run.outcome().rounds + 1));
    }
    run
}

/// Whether the last round of `network` is the first to break a selected property.
pub(super) fn is_counterexample(job: &Job, network: &Network, run: &Run) -> bool {
    selected_violations(job, run).first().is_some_and(|first| first.round == network.rounds())
}

fn selected_violations(job: &Job, run: &Run) -> Vec<Violation> {
    run.outcome()
        .violations
        .iter()
        .filter(|violation| job.selected.contains(violation.property))
        .copied()
        .collect()
}

impl Checked {
    pub(super) fn confirm(job: &Job, findings: Findings) -> Result<Self> {
        const BUG: &str = "did not survive replay; this is a bug in mc, and there is no verdict";
        let Findings { conclusion, mut observed, bits_are_bound, endings, effort, covered } = findings;
        let (mut example, mut violations, mut is_shortest) = (None, Vec::new(), false);
        let (verdict, reason) = match conclusion {
            Conclusion::CutShort(reason) => (Verdict::Incomplete, Some(reason)),
            Conclusion::Explored(_) if endings.contains(&Ending::Stalled) => {
                let reason = "some runs were given up as endless; select `termination`, or set --levels and --max-estimate";
                (Verdict::Incomplete, Some(reason.to_owned()))
            }
            Conclusion::Explored(_)
                if endings.contains(&Ending::Undefined) && job.selected.contains(Property::Termination) =>
            {
                let reason = "some runs reach an undefined step, so `termination` is open; select `defined` to see one";
                (Verdict::Incomplete, Some(reason.to_owned()))
            }
            Conclusion::Explored(network) => {
                let run = play_unreduced(&job.setup, &network);
                let whole = run.is_over() && run.outcome().rounds == network.rounds();
                ensure!(
                    whole && (run.outcome().violated() & job.selected).is_empty(),
                    "the worst case {BUG}"
                );
                example = Some((network, run));
                (Verdict::Pass, None)
            }
            Conclusion::Violated { network, shortest } => {
                let run = play_unreduced(&job.setup, &network);
                ensure!(is_counterexample(job, &network, &run), "a counterexample {BUG}");
                violations = selected_violations(job, &run);
                observed.max_estimate = observed.max_estimate.max(run.outcome().max_estimate);
                (example, is_shortest) = (Some((network, run)), shortest);
                (Verdict::Violation, None)
            }
        };
        if let Some((network, _)) = &example {
            job.setup.admit(network)?;
        }
        // The fast engine sets level bounds of its own on the way.
        let is_asked_for =
            |ending: &Ending| *ending != Ending::LevelBound || job.setup.bounds.levels.is_some();
        let mut checked = Self {
            verdict,
            reason,
            example,
            shortest: is_shortest,
            violations,
            observed,
            bits_are_bound,
            endings: endings.into_iter().filter(is_asked_for).collect(),
            effort,
            covered,
            applicable: job.setup.applicable,
            selected: job.selected,
            is_exhaustive: verdict == Verdict::Pass,
        };
        if checked.is_exhaustive && job.selected.iter().all(|asked| checked.status(asked) != Status::Holds) {
            (checked.verdict, checked.reason) = (Verdict::Incomplete, Some(checked.nothing_shown()));
        }
        Ok(checked)
    }

    /// Why a check that saw every run has shown none of the selected properties, and what would help.
    fn nothing_shown(&self) -> String {
        let flags = [(Ending::LevelBound, "--levels"), (Ending::EstimateBound, "--max-estimate")];
        let mut reached = flags.iter().filter(|flag| self.endings.contains(&flag.0)).map(|flag| flag.1);
        let bounds = Some(reached.join(" or ")).filter(|bounds| !bounds.is_empty());
        format!(
            "no run within the bounds decides {}; raise {}",
            self.selected.iter().map(|property| format!("`{property}`")).join(" or "),
            bounds.as_deref().unwrap_or("--n")
        )
    }

    /// What is known of a property whose status is `unknown`.
    pub fn remark(&self, property: Property) -> Option<&'static str> {
        match self.status(property) {
            Status::Unknown if !self.selected.contains(property) => Some("not selected"),
            Status::Unknown if self.is_exhaustive => Some(if property == Property::Termination {
                "no run stalled so far, but a bound cut some off"
            } else {
                "a bound cut some runs off"
            }),
            _ => None,
        }
    }

    /// Takes a simpler `network` for the counterexample, if it is one.
    pub fn adopt_counterexample(&mut self, job: &Job, network: &Network) -> bool {
        let run = play_unreduced(&job.setup, network);
        let is_one = is_counterexample(job, network, &run);
        if is_one {
            self.violations = selected_violations(job, &run);
            self.example = Some((network.clone(), run));
        }
        is_one
    }

    /// The most rounds of any run; known only if every run was seen.
    pub fn worst_rounds(&self) -> Option<u64> {
        self.example.as_ref().filter(|_| self.is_exhaustive).map(|(network, _)| network.rounds())
    }

    pub fn status(&self, property: Property) -> Status {
        if !self.applicable.contains(property) {
            Status::NotApplicable
        } else if self.violations.iter().any(|violation| violation.property == property) {
            Status::Violated
        } else if !self.is_exhaustive || !self.selected.contains(property) {
            Status::Unknown
        } else if property.record().hidden_by.iter().any(|ending| self.endings.contains(ending)) {
            // The very runs that might break it were cut off. Released reports call that not exercised here.
            if property == Property::EstimateBound { Status::NotExercised } else { Status::Unknown }
        } else if self.observed.exercised.contains(property) {
            Status::Holds
        } else {
            Status::NotExercised
        }
    }
}
