//! One question, as passes of an engine: one for each goal, then one for the properties. Under
//! `--all-violations` that one is repeated, without the properties that have failed, until none fails.

use std::sync::Arc;

use anyhow::Result;

use super::answer::{CheckAnswer, Counterexample, GoalAnswer};
use super::question::Check;
use super::traces;
use crate::api::{Control, Stage, Trace};
use crate::check::saved::Saved;
use crate::check::{Checked, Checkpoints, Conclusion, Effort, Findings, Job, Snapshot, Verdict, Workers};
use crate::network::Network;
use crate::system::{Ending, Kind, Property};

/// What a pass other than the last has found, which a checkpoint must hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settled {
    /// A shortest run to the goal or to a violation.
    pub run: Option<Network>,
    /// Why there may be such a run, though none was found.
    pub doubt: Option<String>,
    pub effort: Effort,
    pub answers_foreseen: bool,
    /// Some run ended at an undefined step.
    pub is_undefined: bool,
}

/// The passes that are settled, and the state of the next if it was begun.
pub type Resumed = (Vec<Settled>, Option<Saved>);

/// Saves the passes that are settled, and the state of the next.
pub type Save<'a> = dyn FnMut(&[Settled], &Job, &Snapshot) + Send + 'a;

pub struct Passes<'a> {
    pub question: &'a Check,
    pub control: &'a Control,
    pub settled: Vec<Settled>,
    pub resumed: Option<Saved>,
    pub interval: std::time::Duration,
    pub save: &'a mut Save<'a>,
    pub workers: Option<Arc<dyn Workers>>,
}

impl Passes<'_> {
    /// `job` is that of the properties.
    pub fn answer(mut self, job: Job) -> Result<CheckAnswer> {
        let question = self.question;
        let goal_jobs = question.goals().map(|goal| job.for_goal(goal)).collect::<Result<Vec<_>>>()?;
        let (mut number, mut goals, mut efforts) = (0, Vec::new(), Effort::default());
        let (mut is_stopped, mut answers_foreseen) = (false, false);
        for (goal, job) in question.goals().zip(goal_jobs) {
            let mut answer = GoalAnswer {
                goal: goal.clone(),
                job,
                round: None,
                doubt: None,
                trace: None,
                run: None,
                is_undefined: false,
            };
            if is_stopped {
                answer.doubt = answer.job.budget.check().err().map(|stop| stop.to_string());
            } else {
                let mut checked = self.pass(number, &answer.job)?;
                is_stopped = !self.settle(&mut number, &answer.job, &checked);
                answer.doubt = doubt(&answer.job, &checked);
                answer.is_undefined = checked.endings.contains(&Ending::Undefined);
                answers_foreseen |= checked.answers_foreseen;
                if checked.verdict == Verdict::Violation {
                    answer.trace = traces::example(question, &answer.job, &mut checked).map(Trace);
                    answer.round = checked.violations.first().map(|arrival| arrival.round);
                    answer.run = checked.example.take().map(|(_, run)| run);
                }
                efforts += checked.effort;
            }
            goals.push(answer);
        }

        let (mut rest, mut counterexamples, mut trace) = (job.clone(), Vec::new(), None);
        let (mut failed, mut checked) = (Vec::new(), Checked::of_nothing(&job));
        while !is_stopped && !rest.selected.is_empty() {
            let mut pass = self.pass(number, &rest)?;
            let goes_on = question.all_violations && pass.verdict == Verdict::Violation;
            is_stopped = match goes_on {
                true => !self.settle(&mut number, &rest, &pass),
                false => pass.verdict == Verdict::Incomplete && rest.budget.check().is_err(),
            };
            let example = traces::example(question, &rest, &mut pass).map(Trace);
            efforts += pass.effort;
            if let (Verdict::Violation, Some(trace), Some((_, run))) = (pass.verdict, &example, &pass.example)
            {
                let (violations, run) = (pass.violations.clone(), run.clone());
                counterexamples.push(Counterexample { violations, run, trace: trace.clone() });
            }
            trace = trace.or(example);
            if !goes_on {
                checked = pass;
                break;
            }
            rest = rest.without(&pass.violations)?;
            failed.push(pass);
        }
        failed.iter().rev().for_each(|earlier| checked.take_in(earlier));
        checked.effort = efforts;
        checked.answers_foreseen |= answers_foreseen;
        let stop = job.budget.check().err().filter(|_| is_stopped).map(|stop| stop.to_string());
        if let Some(reason) = stop.or_else(|| goals.iter().find_map(|goal| goal.doubt.clone())) {
            checked.leave_open(reason);
        }
        let threads = self.control.pool()?.current_num_threads();
        Ok(CheckAnswer {
            question: question.clone(),
            job,
            checked,
            threads,
            goals,
            counterexamples,
            trace,
            is_stopped,
        })
    }

    /// Runs the pass with this number, unless the checkpoint has its result.
    fn pass(&mut self, number: usize, job: &Job) -> Result<Checked> {
        if let Some(Settled { run, doubt, effort, answers_foreseen, is_undefined }) =
            self.settled.get(number).cloned()
        {
            let mut checked = match run {
                Some(network) => {
                    Checked::confirm(job, Findings::of(Conclusion::Violated { network, shortest: true }))?
                }
                None => Checked::of_nothing(job),
            };
            doubt.into_iter().for_each(|doubt| checked.leave_open(doubt));
            (checked.effort, checked.answers_foreseen) = (effort, answers_foreseen);
            checked.endings.extend(is_undefined.then_some(Ending::Undefined));
            return Ok(checked);
        }
        let Self { question, control, settled, resumed, interval, save, workers } = self;
        let mut job = job.clone();
        let (resumed, job) = (resumed.take().map(|saved| saved.resume(&mut job, control.warner())), &job);
        let save = &mut |snapshot: &Snapshot| save(settled, job, snapshot);
        let (checkpoints, pool) = (Checkpoints { resumed, interval: *interval, save }, control.pool()?);
        let goal = job.setup.claims.of(Kind::Goal).next().filter(|_| job.selected.contains(Property::Reach));
        let subject = goal.map(|goal| format!("for `{}`, ", goal.name)).unwrap_or_default();
        let stage = || {
            let (states, histories, activity) = job.progress.read();
            Stage::Checking { states, histories, activity: format!("{}{subject}{activity}", control.subject) }
        };
        control.watching(&job.budget, stage, || {
            pool.install(|| crate::check::check(job, question.engine, checkpoints, workers.clone()))
        })
    }

    /// Notes the result of a pass for later checkpoints, and counts it, unless it was cut short.
    fn settle(&mut self, number: &mut usize, job: &Job, checked: &Checked) -> bool {
        if *number == self.settled.len() {
            let doubt = doubt(job, checked);
            if doubt.is_some() && job.budget.check().is_err() {
                return false;
            }
            let run = checked.example.as_ref().filter(|_| checked.verdict == Verdict::Violation);
            self.settled.push(Settled {
                run: run.map(|(network, _)| network.clone()),
                doubt,
                effort: checked.effort,
                answers_foreseen: checked.answers_foreseen,
                is_undefined: checked.endings.contains(&Ending::Undefined),
            });
        }
        *number += 1;
        true
    }
}

/// Why a pass has not found the earliest round, nor shown that there is none.
fn doubt(job: &Job, checked: &Checked) -> Option<String> {
    match checked.verdict {
        Verdict::Violation if !checked.shortest => job.budget.check().err().map(|stop| stop.to_string()),
        _ => checked.reason.clone(),
    }
}
