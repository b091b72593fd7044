//! Checking the agreement layer for every number of processes at once.

mod witness;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use super::check::Check;
use super::{Control, Error, Model, Stage, Trace, Verdict, Violation};
use crate::check::crowd::{self, Conjecture, Halt, JUDGED, Suspicion};
use crate::check::{Progress, Status};
use crate::collections::digest;
use crate::network::{MAX_PROCESSES, Topology};
use crate::system::{Property, Setup};

/// The question for [`check_every_n`]: do the processes stay in agreement, however many there are?
#[derive(Clone, Debug)]
pub struct EveryN {
    /// What is asked of each size. Its own `n` means nothing.
    pub(crate) check: Check,
    pub(crate) most: Option<usize>,
}

impl EveryN {
    /// Every number of processes, on any graphs, at every level and estimate.
    pub fn new(model: Model) -> Self {
        Self { check: Check::new(model, 2), most: None }
    }

    /// Only connected networks of 2 to `n` processes.
    #[must_use]
    pub fn up_to(self, n: usize) -> Self {
        Self { most: Some(n), ..self }
    }

    /// Ends each run when the leader first finishes this level.
    #[must_use]
    pub fn levels(self, levels: u32) -> Self {
        Self { check: self.check.levels(levels), ..self }
    }

    /// Ends each run where the leader would begin a reset to a larger estimate.
    #[must_use]
    pub fn max_estimate(self, estimate: u32) -> Self {
        Self { check: self.check.max_estimate(estimate), ..self }
    }

    /// Checks only the properties named by such calls, in place of `same-build`, the three agreement properties
    /// and `leader-never-errs`.
    #[must_use]
    pub fn property(self, name: &str) -> Self {
        Self { check: self.check.property(name), ..self }
    }

    fn conjecture(&self) -> Result<Conjecture> {
        let Check { model, bounds, topology, graphs, .. } = &self.check;
        ensure!(
            self.most.is_none_or(|most| (2..=MAX_PROCESSES).contains(&most)),
            "the crowd engine takes `--n any`, or an n from 2 to {MAX_PROCESSES}"
        );
        ensure!(
            graphs.is_none() && matches!(topology, Topology::Connected | Topology::Any),
            "the crowd engine covers all graphs at once, so it takes no --graphs, and no --topology but `connected` or `any`"
        );
        ensure!(
            model.0.claims.is_empty() && self.check.opening.is_none() && !self.check.all_violations,
            "the crowd engine holds no real variables and no real run, so it takes no --invariant, --reach, --from or --all-violations, and no model with invariants or goals"
        );
        let asked = self.check.asked()?;
        if let Some(property) = (asked - JUDGED).iter().next() {
            let judged = JUDGED.iter().join(", ");
            bail!(
                "`{property}` needs the real tree, and so a check of one n; the crowd engine judges {judged}"
            );
        }
        let conjecture = Conjecture {
            rules: model.validated()?.rules,
            bounds: *bounds,
            connected_up_to: self.most.filter(|_| *topology == Topology::Connected),
            selected: if asked.is_empty() { JUDGED } else { asked },
        };
        crowd::ensure_covered(&conjecture.rules)?;
        // It refuses senseless bounds.
        Setup::new(2, conjecture.rules, Topology::Connected, *bounds)?;
        Ok(conjecture)
    }
}

/// What [`check_every_n`] found.
pub struct EveryNAnswer {
    pub(crate) question: EveryN,
    pub(crate) conjecture: Conjecture,
    pub(crate) suspicion: Option<Suspicion>,
    pub(crate) states: u64,
    pub(crate) elapsed: Duration,
    reason: Option<String>,
    trace: Option<Trace>,
}

impl EveryNAnswer {
    /// A violation always comes with a real run. A failure of the abstraction alone is incomplete.
    pub fn verdict(&self) -> Verdict {
        match (&self.trace, &self.reason) {
            (Some(_), _) => Verdict::Violation,
            (None, Some(_)) => Verdict::Incomplete,
            (None, None) => Verdict::Pass,
        }
    }

    /// Why the check is incomplete, if it is.
    pub fn reason(&self) -> Option<String> {
        self.reason.clone()
    }

    /// Whether the check has shown the property with this name.
    pub fn holds(&self, property: &str) -> bool {
        property.parse().is_ok_and(|property| self.status(property) == Status::Holds)
    }

    /// The selected properties that the counterexample breaks.
    pub fn violations(&self) -> Vec<Violation> {
        Violation::list(&self.selected_violations())
    }

    /// The counterexample.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
    }

    pub(crate) fn selected_violations(&self) -> Vec<crate::system::Violation> {
        let all = self.trace.iter().flat_map(|trace| &trace.0.header.outcome.violations);
        all.filter(|violation| self.conjecture.selected.contains(violation.property)).cloned().collect()
    }

    pub(crate) fn status(&self, property: Property) -> Status {
        if self.trace.as_ref().is_some_and(|trace| trace.0.header.outcome.violated().contains(property)) {
            Status::Violated
        } else if self.verdict() == Verdict::Pass && self.conjecture.selected.contains(property) {
            Status::Holds
        } else {
            Status::Unknown
        }
    }

    /// Saves the counterexample, if there is one, under a name that no other question has.
    pub(crate) fn save(&self, folder: &Path) -> Result<Option<PathBuf>> {
        let Some((trace, first)) = self.trace.as_ref().zip(self.selected_violations().first().cloned())
        else {
            return Ok(None);
        };
        let (Conjecture { rules, bounds, selected, .. }, EveryN { check, most }) =
            (self.conjecture, &self.question);
        let question = digest(&(rules, bounds, selected, most, check.topology, &check.model.0.inputs)) >> 104;
        let path = folder.join(format!(
            "check-{}-crowd-{question:06x}-{}.json",
            check.model.file_stem(),
            first.property
        ));
        trace.0.save(&path)?;
        Ok(Some(path))
    }
}

/// Explores an abstraction that covers every run of every size, and looks for a real run behind any failure.
///
/// It says nothing of `count`, `view` or `termination`, which need the real tree. It fails if its argument does not
/// cover the model.
pub fn check_every_n(question: &EveryN, control: &Control) -> Result<EveryNAnswer, Error> {
    answer(question, control).map_err(Error)
}

fn answer(question: &EveryN, control: &Control) -> Result<EveryNAnswer> {
    ensure!(control.cluster.is_none(), "the crowd engine runs on one machine, so it takes no --hostfile");
    let (conjecture, budget, progress) = (question.conjecture()?, control.budget(), Progress::default());
    let stage = || Stage::Checking { states: progress.read().0, histories: 0, activity: "crowds".to_owned() };
    let (suspicion, reason, trace) = match control
        .watching(&budget, stage, || conjecture.prove(&budget, &progress))
    {
        Ok(()) => (None, None, None),
        Err(Halt::Stopped(stop)) => (None, Some(stop.to_string()), None),
        Err(Halt::Suspected(suspicion, reach)) => {
            let trace = witness::find(question, conjecture.selected, reach, control, &budget)?;
            let stop = budget.check().err().map(|stop| format!(" before {stop}")).unwrap_or_default();
            let reason = format!("in the abstraction {suspicion}, but no real run like that was found{stop}");
            (Some(suspicion), trace.is_none().then_some(reason), trace)
        }
    };
    let (states, elapsed) = (progress.read().0, budget.elapsed());
    Ok(EveryNAnswer { question: question.clone(), conjecture, suspicion, states, elapsed, reason, trace })
}
