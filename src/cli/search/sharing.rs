//! A search on several machines. Every process searches and saves; process 0 also keeps the time.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::{Value, json};

use crate::cli::cluster;
use crate::cluster::{Islands, Terms};
use crate::report::words::{count, field};
use crate::search::Campaign;

/// All processes need the same seed, so that one command resumes any of them.
pub const DEFAULT_SEED: u64 = 0;

/// The processes may share a file system, and each must find its own checkpoint there.
pub fn folder(out: &Path, process: usize) -> PathBuf {
    if process == 0 { out.to_owned() } else { out.join(format!("process-{process}")) }
}

pub fn terms(campaign: &Campaign) -> Result<Terms> {
    let mut settings = campaign.store.settings().clone();
    // A process without this limit would keep the others waiting for ever.
    settings.0.extend(campaign.limits.evaluations.map(|most| ("evaluations".to_owned(), most.to_string())));
    Terms::new("search", &settings)?.with_digest("the model", &campaign.question.model)
}

pub fn text(islands: &Islands) -> String {
    let evaluations = count(islands.evaluations().iter().sum(), "evaluation");
    field("Cluster", &format!("{}\n{evaluations} on all processes", cluster::describe(&islands.peers)))
}

pub fn json(islands: &Islands) -> Value {
    let mut object = cluster::json(&islands.peers);
    object["evaluations"] = json!(islands.evaluations());
    object
}
