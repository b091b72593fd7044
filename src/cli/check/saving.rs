//! The files that a check leaves: checkpoints while it runs, and traces when it is done.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::check::{Checked, Job, Snapshot};
use crate::checkpoint::{Kind, Settings, Store, Wanted};
use crate::cli::console::warn;
use crate::collections::digest;
use crate::model::Model;
use crate::network::Graph;
use crate::report::check::Saved;
use crate::trace::Trace;
use crate::trace::shrink::{Scope, shrink};

const KIND: Kind = Kind { name: "check", format: 1 };

/// What the flags name but do not hold, because it comes from files that may change.
#[derive(Serialize, Deserialize)]
pub struct Inputs {
    pub model: Model,
    graphs: Vec<Vec<(u32, u32)>>,
}

impl Inputs {
    pub fn graphs(&self) -> Vec<Graph> {
        self.graphs.iter().map(|links| Graph::new(links.iter().copied())).collect()
    }

    pub fn of(model: &Model, job: &Job) -> Self {
        Self {
            model: model.clone(),
            graphs: job.family.graphs().iter().map(|graph| graph.links().collect()).collect(),
        }
    }
}

fn read_checkpoint(folder: &Path, wanted: &Wanted) -> Result<(Store, Inputs, Snapshot)> {
    let (store, (inputs, snapshot)) = Store::resume(folder, KIND, wanted, |text| warn("warning", text))?;
    Ok((store, inputs, snapshot))
}

fn write_checkpoint(store: &mut Store, inputs: &Inputs, snapshot: &Snapshot) -> Result<()> {
    store.save(&(inputs, snapshot))
}

/// A check's checkpoints. No file is made until there is something to save.
pub struct CheckpointWriter {
    folder: PathBuf,
    pub settings: Settings,
    pub store: Option<Store>,
    /// Why the latest save failed.
    pub failure: Option<anyhow::Error>,
}

impl CheckpointWriter {
    pub fn new(folder: &Path, settings: Settings) -> Self {
        Self { folder: folder.to_owned(), settings, store: None, failure: None }
    }

    pub fn resume(folder: &Path, wanted: &Wanted) -> Result<(Self, Inputs, Snapshot)> {
        let (store, inputs, snapshot) = read_checkpoint(folder, wanted)?;
        let settings = store.settings().clone();
        Ok((Self { store: Some(store), ..Self::new(folder, settings) }, inputs, snapshot))
    }

    /// A failure is no reason to give up the work in memory, so it is only noted.
    pub fn save(&mut self, inputs: &Inputs, snapshot: &Snapshot) {
        let store = self.store.take().map_or_else(
            || Store::create(&self.folder, KIND, self.settings.clone(), |text| warn("warning", text)),
            Ok,
        );
        self.failure =
            store.and_then(|store| write_checkpoint(self.store.insert(store), inputs, snapshot)).err();
        if let Some(failure) = &self.failure {
            warn("warning", &format!("{failure:#}"));
        }
    }

    /// Once the verdict is out, its checkpoints only take up room.
    pub fn discard(self) {
        self.store.into_iter().for_each(Store::discard);
    }
}

/// Saves the worst case or the counterexample. If `may_shrink`, a counterexample first loses the links that
/// it can spare, and one on fewer processes is saved beside it.
pub fn save_traces(
    folder: &Path,
    model: &Model,
    job: &Job,
    checked: &mut Checked,
    may_shrink: bool,
) -> Result<Saved> {
    let path = |kind: &str| folder.join(format!("{}-{kind}.json", file_stem(model, job)));
    let Some((network, run)) = &checked.example else { return Ok(Saved::default()) };
    let Some(property) = checked.violations.first().map(|violation| violation.property) else {
        let (path, description) = (path("worst"), "A longest run within the bounds, found by mc check");
        Trace::of(run, network.clone(), model, description.to_owned()).save(&path)?;
        return Ok(Saved { trace: Some(path), shrunk_trace: None });
    };
    let mut trace =
        Trace::of(run, network.clone(), model, format!("A counterexample to {property}, found by mc check"));
    let mut saved = Saved { trace: Some(path(&property.to_string())), shrunk_trace: None };
    if may_shrink {
        let fewer_links = shrink(&trace, property, Scope::KeepProcesses, &job.budget);
        if checked.adopt_counterexample(job, &fewer_links.network) {
            trace = fewer_links;
        }
    }
    trace.save(&path(&property.to_string()))?;
    let smallest = may_shrink.then(|| shrink(&trace, property, Scope::Everything, &job.budget));
    if let Some(smallest) = smallest.filter(|smallest| smallest.network.n() < job.setup.n) {
        smallest.save(saved.shrunk_trace.insert(path(&format!("{property}-shrunk"))))?;
    }
    Ok(saved)
}

/// Ends in a digest of the whole question, so that different checks do not overwrite each other's files.
fn file_stem(model: &Model, job: &Job) -> String {
    let name: String =
        model.name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).take(60).collect();
    let levels = job.setup.bounds.levels.map(|levels| format!("-l{levels}")).unwrap_or_default();
    let question = digest(&(&job.setup, job.family.graphs(), &job.alphabet, job.selected));
    format!("check-{name}-n{}{levels}-{:06x}", job.setup.n, question >> 104)
}
