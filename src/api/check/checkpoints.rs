//! A check's checkpoints.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::question::{Check, Graphs};
use crate::api::{self, Control};
use crate::check::{Engine, Job, Snapshot};
use crate::checkpoint::{Kind, Settings, Store, Wanted};
use crate::model::Model;
use crate::network::Graph;
use crate::system::Bounds;

const KIND: Kind = Kind { name: "check", format: 1 };

/// What the flags name but do not hold, because it comes from files that may change.
#[derive(Serialize, Deserialize)]
pub struct Inputs {
    model: Model,
    graphs: Vec<Vec<(u32, u32)>>,
}

impl Inputs {
    pub fn of(question: &Check, job: &Job) -> Self {
        let graphs = job.family.graphs().iter().map(|graph| graph.links().collect()).collect();
        Self { model: question.model.0.clone(), graphs }
    }
}

fn read_checkpoint(folder: &Path, wanted: &Wanted, warn: fn(&str)) -> Result<(Store, Inputs, Snapshot)> {
    let (store, (inputs, snapshot)) = Store::resume(folder, KIND, wanted, warn)?;
    Ok((store, inputs, snapshot))
}

fn write_checkpoint(store: &mut Store, inputs: &Inputs, snapshot: &Snapshot) -> Result<()> {
    store.save(&(inputs, snapshot))
}

/// Format 1 holds the question's numbers and names only as the text of its flags.
fn stored_question(settings: &Settings, Inputs { model, graphs }: Inputs) -> Result<Check> {
    fn value<T: FromStr>(settings: &Settings, flag: &str) -> Result<Option<T>> {
        let parse =
            |text: &str| text.parse().ok().with_context(|| format!("the checkpoint has --{flag} {text}"));
        settings.get(flag).map(parse).transpose()
    }
    Ok(Check {
        model: api::Model(model),
        n: value(settings, "n")?.context("the checkpoint has no --n")?,
        bounds: Bounds { levels: value(settings, "levels")?, max_estimate: value(settings, "max-estimate")? },
        properties: settings
            .get("property")
            .into_iter()
            .flat_map(|names| names.split(','))
            .map(str::to_owned)
            .collect(),
        topology: value(settings, "topology")?.unwrap_or_default(),
        multi_links: value(settings, "multi-links")?.unwrap_or(1),
        graphs: settings.get("graphs").map(|_| Graphs::Stored(graphs.into_iter().map(Graph::new).collect())),
        engine: Engine::Fast,
        all_violations: false,
        opening: None,
    })
}

/// Where a check keeps its traces and checkpoints, and how often it saves one.
pub struct Destination {
    pub folder: PathBuf,
    pub interval: Duration,
}

/// No file is made until there is something to save.
pub struct CheckpointWriter {
    pub destination: Destination,
    pub settings: Settings,
    pub store: Option<Store>,
    /// Why the latest save failed.
    pub failure: Option<anyhow::Error>,
    warn: fn(&str),
}

impl CheckpointWriter {
    pub fn new(destination: Destination, settings: Settings, control: &Control) -> Self {
        Self { destination, settings, store: None, failure: None, warn: control.warner() }
    }

    pub fn resume(
        destination: Destination,
        wanted: &Wanted,
        control: &Control,
    ) -> Result<(Self, Check, Snapshot)> {
        let (store, inputs, snapshot) = read_checkpoint(&destination.folder, wanted, control.warner())?;
        let settings = store.settings().clone();
        let question = stored_question(&settings, inputs)?;
        Ok((Self { store: Some(store), ..Self::new(destination, settings, control) }, question, snapshot))
    }

    /// A failure is no reason to give up the work in memory, so it is only noted.
    pub fn save(&mut self, inputs: &Inputs, snapshot: &Snapshot) {
        let create = || Store::create(&self.destination.folder, KIND, self.settings.clone(), self.warn);
        let store = self.store.take().map_or_else(create, Ok);
        self.failure =
            store.and_then(|store| write_checkpoint(self.store.insert(store), inputs, snapshot)).err();
        if let Some(failure) = &self.failure {
            (self.warn)(&format!("{failure:#}"));
        }
    }
}
