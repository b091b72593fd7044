//! The worst case or the counterexample of a check, as a trace and as files.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::question::Check;
use crate::check::{Checked, Job};
use crate::collections::digest;
use crate::trace::Trace;
use crate::trace::shrink::{Scope, shrink};

#[derive(Default)]
pub struct TraceFiles {
    pub trace: Option<PathBuf>,
    /// A counterexample on fewer processes than were checked.
    pub shrunk_trace: Option<PathBuf>,
}

/// A counterexample first loses the links that it can spare, unless its graphs were given.
pub fn example(question: &Check, job: &Job, checked: &mut Checked) -> Option<Trace> {
    let (network, run) = checked.example.as_ref()?;
    let trace = |description| Trace::of(run, network.clone(), &question.model.0, description);
    let Some(property) = checked.violations.first().map(|violation| violation.property) else {
        return Some(trace("A longest run within the bounds, found by mc check".to_owned()));
    };
    let trace = trace(format!("A counterexample to {property}, found by mc check"));
    let fewer_links =
        question.graphs.is_none().then(|| shrink(&trace, property, Scope::KeepProcesses, &job.budget));
    Some(fewer_links.filter(|fewer| checked.adopt_counterexample(job, &fewer.network)).unwrap_or(trace))
}

/// Saves the example and, beside a counterexample, one on fewer processes if that can be found.
pub fn save(
    trace: &Trace,
    folder: &Path,
    question: &Check,
    job: &Job,
    checked: &Checked,
) -> Result<TraceFiles> {
    let path = |kind: &str| folder.join(format!("{}-{kind}.json", file_stem(question, job)));
    let (mut files, property) =
        (TraceFiles::default(), checked.violations.first().map(|found| found.property));
    trace.save(
        files.trace.insert(path(&property.map_or("worst".to_owned(), |property| property.to_string()))),
    )?;
    if let Some(property) = property.filter(|_| question.graphs.is_none()) {
        let smallest = shrink(trace, property, Scope::Everything, &job.budget);
        if smallest.network.n() < job.setup.n {
            smallest.save(files.shrunk_trace.insert(path(&format!("{property}-shrunk"))))?;
        }
    }
    Ok(files)
}

/// Ends in a digest of the whole question, so that different checks do not overwrite each other's files.
fn file_stem(question: &Check, job: &Job) -> String {
    let name: String = question
        .model
        .name()
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
        .take(60)
        .collect();
    let levels = job.setup.bounds.levels.map(|levels| format!("-l{levels}")).unwrap_or_default();
    let question = digest(&(&job.setup, job.family.graphs(), &job.alphabet, job.selected));
    format!("check-{name}-n{}{levels}-{:06x}", job.setup.n, question >> 104)
}
