//! The worst case or the counterexample of a check, as a trace and as files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use indexmap::IndexMap;

use super::answer::CheckAnswer;
use super::question::Check;
use crate::check::{Checked, Job};
use crate::collections::digest;
use crate::trace::shrink::{Scope, shrink};
use crate::trace::{Trace, describe};

#[derive(Clone, Default)]
pub struct TraceFiles {
    /// The first counterexample, or else the worst case.
    pub trace: Option<PathBuf>,
    /// That counterexample on fewer processes than were checked.
    pub shrunk_trace: Option<PathBuf>,
    /// For each property that is violated and each goal that is reached.
    pub by_name: IndexMap<String, PathBuf>,
}

/// A counterexample first loses the links that it can spare, unless its graphs were given.
pub fn example(question: &Check, job: &Job, checked: &mut Checked) -> Option<Trace> {
    let (network, run) = checked.example.as_ref()?;
    let trace =
        |what: &str| Trace::of(run, network.clone(), &question.model.0, format!("{what}, found by mc check"));
    let Some(found) = checked.violations.first() else {
        let is_exact = checked.worst_between.is_none();
        return Some(trace(if is_exact {
            "A longest run within the bounds"
        } else {
            "The longest run that is known"
        }));
    };
    let (trace, scope) = (trace(&describe(found)), Scope::After(job.setup.opening_rounds()));
    // Under --all-violations, a simpler run might lose one of the properties that this one has settled.
    let may_change = question.graphs.is_none() && (!question.all_violations || checked.violations.len() == 1);
    let fewer_links = may_change.then(|| shrink(&trace, found.name(), scope, &job.budget));
    Some(fewer_links.filter(|fewer| checked.adopt_counterexample(job, &fewer.network)).unwrap_or(trace))
}

/// Saves every trace of the answer and, beside the first counterexample, one on fewer processes if that can be found.
pub fn save(answer: &CheckAnswer, folder: &Path) -> Result<TraceFiles> {
    let CheckAnswer { question, job, goals, counterexamples, .. } = answer;
    let save = |trace: &Trace, job: &Job, kind: &str| {
        let path = folder.join(format!("{}-{kind}.json", file_stem(question, job)));
        trace.save(&path).map(|()| path)
    };
    let mut files = TraceFiles::default();
    for found in counterexamples {
        let path = save(&found.trace.0, job, found.violations[0].name())?;
        files
            .by_name
            .extend(found.violations.iter().map(|violation| (violation.name().to_owned(), path.clone())));
        files.trace.get_or_insert(path);
    }
    for goal in goals {
        let path = goal.trace.as_ref().map(|trace| save(&trace.0, &goal.job, &goal.goal.name)).transpose()?;
        files.by_name.extend(path.map(|path| (goal.goal.name.to_string(), path)));
    }
    match (counterexamples.first(), answer.trace()) {
        (None, Some(worst)) => files.trace = Some(save(&worst.0, job, "worst")?),
        (Some(first), _) if question.graphs.is_none() && question.opening.is_none() => {
            let property = first.violations[0].name();
            let smallest = shrink(&first.trace.0, property, Scope::Everything, &job.budget);
            if smallest.network.n() < job.setup.n {
                files.shrunk_trace = Some(save(&smallest, job, &format!("{property}-shrunk"))?);
            }
        }
        _ => {}
    }
    Ok(files)
}

/// Ends in a digest of the whole question, so that different checks do not overwrite each other's files.
fn file_stem(question: &Check, job: &Job) -> String {
    let name = question.model.file_stem();
    let levels = job.setup.bounds.levels.map(|levels| format!("-l{levels}")).unwrap_or_default();
    let question = digest(&(&job.setup, job.family.graphs(), &job.alphabet, job.selected));
    format!("check-{name}-n{}{levels}-{:06x}", job.setup.n, question >> 104)
}
