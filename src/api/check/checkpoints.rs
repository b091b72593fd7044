//! A check's checkpoints.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};

use super::passes::{Resumed, Settled};
use super::question::{Check, Graphs};
use crate::api::{self, Control};
use crate::check::saved::{self, Saved};
use crate::check::{Effort, Engine, Job, Snapshot};
use crate::checkpoint::{Kind, Settings, Store, Wanted};
use crate::model::Model;
use crate::network::{Graph, Network};
use crate::stored::check::{self as stored, latest, latest::Question};
use crate::stored::convert::by_name;
use crate::system::Bounds;

const KIND: Kind = Kind { name: "check", format: stored::FORMAT };

/// The whole question, with what its files said, since they may change.
pub fn stored_question(question: &Check, job: &Job) -> Result<Question> {
    let Check {
        model,
        n,
        bounds,
        properties,
        topology,
        multi_links,
        graphs,
        engine: _,
        all_violations,
        opening,
    } = question;
    let Model { name, rules, inputs, claims } = &model.0;
    let mut switches: serde_json::Map<_, _> = by_name(rules)?;
    switches.retain(|name, _| rules.changed().any(|switch| switch.name == name));
    Ok(Question {
        model: name.clone(),
        switches,
        inputs: inputs.clone(),
        n: *n,
        levels: bounds.levels,
        max_estimate: bounds.max_estimate,
        properties: properties.clone(),
        topology: topology.to_string(),
        multi_links: *multi_links,
        graphs: graphs
            .as_ref()
            .map(|_| job.family.graphs().iter().map(|graph| graph.links().collect()).collect()),
        claims: by_name(claims)?,
        all_violations: *all_violations,
        opening: opening.as_deref().map(stored_network),
    })
}

fn restored_question(json: &str) -> Result<Check> {
    let Question {
        model,
        switches,
        inputs,
        n,
        levels,
        max_estimate,
        properties,
        topology,
        multi_links,
        graphs,
        claims,
        all_violations,
        opening,
    } = serde_json::from_str(json)?;
    Ok(Check {
        model: api::Model(Model {
            name: model,
            rules: by_name(&switches)?,
            inputs,
            claims: by_name(&claims)?,
        }),
        n,
        bounds: Bounds { levels, max_estimate },
        properties,
        topology: by_name(&topology)?,
        multi_links,
        graphs: graphs.map(|graphs| Graphs::Stored(graphs.into_iter().map(Graph::new).collect())),
        engine: Engine::Fast,
        all_violations,
        opening: opening.map(|opening| restored_network(opening).into()),
    })
}

fn stored_network(network: &Network) -> latest::Network {
    let stretches = network.stretches().map(|(_, graph, rounds)| (graph.links().collect(), rounds)).collect();
    latest::Network { n: network.n(), inputs: network.inputs.clone(), stretches }
}

fn restored_network(latest::Network { n, inputs, stretches }: latest::Network) -> Network {
    let mut network = Network::new(n);
    network.inputs = inputs;
    network.with_rounds(stretches.into_iter().map(|(links, rounds)| (Graph::new(links), rounds)))
}

fn stored_pass(Settled { run, doubt, effort, answers_foreseen, is_undefined }: &Settled) -> latest::Settled {
    let Effort { states, classes, histories } = *effort;
    latest::Settled {
        run: run.as_ref().map(stored_network),
        doubt: doubt.clone(),
        states,
        classes,
        histories,
        answers_foreseen: *answers_foreseen,
        is_undefined: *is_undefined,
    }
}

fn restored_pass(pass: latest::Settled) -> Settled {
    let latest::Settled { run, doubt, states, classes, histories, answers_foreseen, is_undefined } = pass;
    let effort = Effort { states, classes, histories };
    Settled { run: run.map(restored_network), doubt, effort, answers_foreseen, is_undefined }
}

fn read(format: u32, settings: &Settings, bytes: &[u8]) -> Result<(Check, Resumed)> {
    let (mut checkpoint, rest) = stored::read(format, settings, bytes)?;
    let question =
        restored_question(&checkpoint.question).context("it asks what only a later mc can check")?;
    let settled = checkpoint.settled.drain(..).map(restored_pass).collect();
    Ok((question, (settled, Some(Saved::new(checkpoint, rest)?))))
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
    ) -> Result<(Self, Check, Resumed)> {
        let (store, (question, saved)) =
            Store::resume(&destination.folder, KIND, wanted, control.warner(), read)?;
        let settings = store.settings().clone();
        Ok((Self { store: Some(store), ..Self::new(destination, settings, control) }, question, saved))
    }

    /// A failure is no reason to give up the work in memory, so it is only noted.
    pub fn save(&mut self, question: &Question, settled: &[Settled], job: &Job, snapshot: &Snapshot) {
        let create = || Store::create(&self.destination.folder, KIND, self.settings.clone(), self.warn);
        let store = self.store.take().map_or_else(create, Ok);
        let write = |store| {
            self.store.insert(store).save(&saved::store(
                serde_json::to_string(question)?,
                settled.iter().map(stored_pass).collect(),
                job,
                snapshot,
            ))
        };
        self.failure = store.and_then(write).err();
        if let Some(failure) = &self.failure {
            (self.warn)(&format!("{failure:#}"));
        }
    }
}
