//! The one verdict from which the summary, the JSON and the exit code all follow.

use std::fmt;

use anyhow::{Result, ensure};
use itertools::Itertools;
use serde::Serialize;

use super::job::{Conclusion, Covered, Effort, Findings, Job};
use crate::network::Network;
use crate::system::judge::Observed;
use crate::system::{Claims, Ending, Properties, Property, Run, Setup, Violation};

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
    /// If the exact worst case is not known: the rounds of the example, and a number that no run exceeds.
    pub worst_between: Option<(u64, Option<u64>)>,
    pub answers_foreseen: bool,
    applicable: Properties,
    selected: Properties,
    claims: Claims,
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

/// A whole run that begins as `beginning` does, and goes on with the densest graph. `None` if it breaks the
/// adversary's promise or a selected property.
pub(super) fn play_out(job: &Job, beginning: &Network) -> Option<(Network, Run)> {
    let (mut run, densest) = (play_unreduced(&job.setup, beginning), job.family.graphs().last()?);
    let mut network =
        beginning.with_rounds((1..=run.outcome().rounds).map(|round| (beginning.graph(round).clone(), 1)));
    while !run.is_over() {
        run.step(densest);
        network.push(densest.clone(), 1);
    }
    (selected_violations(job, &run).is_empty()
        && run.ensure_evaluated().is_ok()
        && job.setup.admit(&network).is_ok())
    .then_some((network, run))
}

/// Whether the last round of `network` is the first to break a selected property, or the opening has broken one.
pub(super) fn is_counterexample(job: &Job, network: &Network, run: &Run) -> bool {
    let first = selected_violations(job, run).first().map(|first| first.round);
    first.is_some_and(|round| round.max(job.setup.opening_rounds()) == network.rounds())
}

fn selected_violations(job: &Job, run: &Run) -> Vec<Violation> {
    run.outcome().findings().filter(|violation| job.selected.contains(violation.property)).cloned().collect()
}

impl Checked {
    pub fn confirm(job: &Job, findings: Findings) -> Result<Self> {
        const BUG: &str = "did not survive replay; this is a bug in mc, and there is no verdict";
        let Findings {
            conclusion,
            mut observed,
            bits_are_bound,
            endings,
            effort,
            covered,
            between,
            answers_foreseen,
        } = findings;
        let (mut example, mut violations, mut is_shortest) = (None, Vec::new(), false);
        job.opened.as_ref().inspect(|opened| observed.absorb(opened.observed));
        let is_exhaustive =
            matches!(conclusion, Conclusion::Explored(_)) && !endings.contains(&Ending::Stalled);
        let (verdict, reason) = match conclusion {
            Conclusion::CutShort(reason) => {
                example = between.as_ref().and_then(|between| play_out(job, &between.longest));
                (Verdict::Incomplete, Some(reason))
            }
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
                let whole = run.outcome().ending.is_some_and(|ending| endings.contains(&ending))
                    && run.outcome().rounds == network.rounds();
                ensure!(
                    whole && (run.outcome().violated() & job.selected).is_empty(),
                    "the worst case {BUG}"
                );
                example = Some((network, run));
                (Verdict::Pass, None)
            }
            Conclusion::Violated { network, shortest } => {
                let run = play_unreduced(&job.setup, &network);
                run.ensure_evaluated()?;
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
            worst_between: between.map(|between| (between.longest.rounds(), between.upper_bound)),
            answers_foreseen,
            applicable: job.setup.applicable,
            selected: job.selected,
            claims: job.setup.claims.clone(),
            is_exhaustive,
        };
        if verdict == Verdict::Pass && job.selected.iter().all(|asked| checked.status(asked) != Status::Holds)
        {
            (checked.verdict, checked.reason) = (Verdict::Incomplete, Some(checked.nothing_shown()));
        }
        Ok(checked)
    }

    /// The result of a job in which no property was looked at.
    pub fn of_nothing(job: &Job) -> Self {
        let (observed, endings, effort, covered, violations, claims) = Default::default();
        Self {
            worst_between: None,
            answers_foreseen: false,
            verdict: Verdict::Pass,
            reason: None,
            example: None,
            shortest: false,
            violations,
            observed,
            bits_are_bound: false,
            endings,
            effort,
            covered,
            applicable: job.setup.applicable,
            selected: job.selected,
            claims,
            is_exhaustive: false,
        }
    }

    /// Takes in the counterexample of an `earlier` check, whose violated properties this one passed over.
    pub fn take_in(&mut self, earlier: &Self) {
        self.shortest = earlier.shortest && (self.shortest || self.violations.is_empty());
        self.violations.splice(..0, earlier.violations.iter().cloned());
        self.selected |= earlier.selected;
        self.applicable |= earlier.applicable;
        // The advice to select a property is stale once that has failed.
        let is_advised = |found: &Violation| {
            self.reason.as_ref().is_some_and(|why| why.contains(&format!("select `{}`", found.name())))
        };
        if earlier.violations.iter().any(is_advised) {
            self.reason.iter_mut().for_each(|why| why.truncate(why.find(';').unwrap_or(why.len())));
        }
        // They say "no violation", which was true only of the other properties.
        self.covered.clear();
        self.worst_between = None;
        (self.verdict, self.example) = (Verdict::Violation, earlier.example.clone());
    }

    /// Some part of the question is undecided. A violation is still one.
    pub fn leave_open(&mut self, reason: String) {
        self.reason = Some(reason);
        if self.verdict == Verdict::Pass {
            self.verdict = Verdict::Incomplete;
        }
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

    /// What is known of a selected property whose status is `unknown`.
    pub fn remark(&self, property: Property) -> Option<&'static str> {
        match self.status(property) {
            Status::Unknown if self.is_exhaustive && self.hides_by_undefined(property) => {
                Some("some runs reach an undefined step")
            }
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
        let is_one = is_counterexample(job, network, &run) && run.ensure_evaluated().is_ok();
        if is_one {
            self.violations = selected_violations(job, &run);
            self.example = Some((network.clone(), run));
        }
        is_one
    }

    /// The most rounds of any run; known only if every run was seen.
    pub fn worst_rounds(&self) -> Option<u64> {
        self.example
            .as_ref()
            .filter(|_| self.is_exhaustive && self.violations.is_empty() && self.worst_between.is_none())
            .map(|(network, _)| network.rounds())
    }

    fn hides_by_undefined(&self, property: Property) -> bool {
        property == Property::Termination && self.endings.contains(&Ending::Undefined)
    }

    /// The status of the built-in property or the invariant with this name.
    pub fn status_of(&self, name: &str) -> Status {
        match Property::built_in(name) {
            Some(property) => self.status(property),
            None if self.violations.iter().any(|violation| violation.name() == name) => Status::Violated,
            None if self.is_exhaustive && self.claims.named(name).is_some() => Status::Holds,
            None => Status::Unknown,
        }
    }

    pub fn status(&self, property: Property) -> Status {
        if !self.applicable.contains(property) {
            Status::NotApplicable
        } else if self.violations.iter().any(|violation| violation.property == property) {
            Status::Violated
        } else if !self.is_exhaustive
            || !self.selected.contains(property)
            || self.hides_by_undefined(property)
        {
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
