//! The line `Cluster` of a summary, and the field `cluster` of its JSON.

use serde_json::{Value, json};

use super::words::{count, field};
use crate::api::check::Lead;
use crate::cluster::{Cost, Islands, Peers};

pub struct ClusterReport {
    pub text: String,
    pub json: Value,
}

impl ClusterReport {
    pub fn of(peers: &Peers) -> Self {
        Self::with_note(peers, "")
    }

    pub fn of_check(lead: &Lead) -> Self {
        let cost @ Cost { shared_seconds, serial_seconds, .. } = lead.dealer.cost();
        let times = format!("{shared_seconds:.1} s of CPU time shared, {serial_seconds:.1} s serial");
        let mut report = Self::with_note(&lead.peers, &times);
        report.json["cost"] = json!(cost);
        report
    }

    pub fn of_search(islands: &Islands) -> Self {
        let evaluations = count(islands.evaluations().iter().sum(), "evaluation");
        let mut report = Self::with_note(&islands.peers, &format!("{evaluations} on all processes"));
        report.json["evaluations"] = json!(islands.evaluations());
        report
    }

    fn with_note(peers: &Peers, note: &str) -> Self {
        let text = format!(
            "process {} of {}, {} in all; {} exchanged\n{note}",
            peers.process,
            peers.count(),
            count(peers.threads.iter().sum::<usize>() as u64, "thread"),
            bytesize::ByteSize(peers.bytes()).display().si()
        );
        let json = json!({
            "process": peers.process,
            "threads": peers.threads,
            "bytes": peers.bytes(),
            "failure": peers.failure(),
        });
        Self { text: field("Cluster", &text), json }
    }
}
