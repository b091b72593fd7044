//! The flags that spread a check or a search over several machines.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::console::warn;
use super::flags::{duration, typed_duration};
use crate::budget::Budget;
use crate::cluster::{Hosts, Peers, Terms, ensure_available};
use crate::report::words::{count, quoted};

#[derive(Args)]
#[command(next_help_heading = "Cluster (trusted networks only; needs the cargo feature `cluster`)")]
pub struct ClusterFlags {
    /// Share the work among the processes in this file, which has a line host:port for each
    #[arg(long, value_name = "FILE", requires = "process")]
    hostfile: Option<PathBuf>,
    /// Which of them this one is, counting from 0; process 0 reports the result
    #[arg(long, value_name = "I", requires = "hostfile")]
    process: Option<usize>,
    /// Stop, as incomplete, when another process is missing or silent for this long
    #[arg(long, value_name = "T", value_parser = duration, default_value = "1m", requires = "hostfile")]
    peer_timeout: Duration,
}

impl ClusterFlags {
    /// `None` on a single machine.
    pub fn hosts(&self) -> Result<Option<Hosts>> {
        let (Some(file), Some(process)) = (&self.hostfile, self.process) else { return Ok(None) };
        ensure_available()?;
        let hosts = Hosts::read(file, process)?;
        if let Some(wider) = hosts.wider_address() {
            let own = &hosts.addresses[process];
            warn("note", &format!("{own} is a loopback address here, so this process listens at {wider}"));
        }
        Ok(Some(hosts))
    }

    pub fn join(&self, hosts: &Hosts, terms: &Terms, threads: usize, budget: &Budget) -> Result<Peers> {
        Peers::join(hosts, terms, threads, self.peer_timeout, budget)
    }

    /// The flags as they could be typed again, after a space.
    pub fn typed(&self) -> String {
        let (Some(file), Some(process)) = (&self.hostfile, self.process) else { return String::new() };
        let timeout = typed_duration(self.peer_timeout);
        format!(" --hostfile {} --process {process} --peer-timeout {timeout}", quoted(file))
    }
}

/// Says what went wrong with another process, if anything did.
pub fn warn_of_failure(peers: &Peers) {
    peers.failure().inspect(|failure| warn("warning", failure));
}

/// For the line `Cluster` of a report.
pub fn describe(peers: &Peers) -> String {
    format!(
        "process {} of {}, {} in all; {} exchanged",
        peers.process,
        peers.count(),
        count(peers.threads.iter().sum::<usize>() as u64, "thread"),
        bytesize::ByteSize(peers.bytes()).display().si()
    )
}

/// For the field `cluster` of a report.
pub fn json(peers: &Peers) -> Value {
    json!({
        "process": peers.process,
        "threads": peers.threads,
        "bytes": peers.bytes(),
        "failure": peers.failure(),
    })
}
