//! The flags that spread a check or a search over several machines.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;

use super::console::warn;
use super::flags::{duration, typed_duration};
use crate::api::Membership;
use crate::cluster::{Hosts, ensure_available};
use crate::report::words::quoted;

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
    pub fn membership(&self) -> Result<Option<Membership>> {
        let (Some(file), Some(process)) = (&self.hostfile, self.process) else { return Ok(None) };
        ensure_available()?;
        let hosts = Hosts::read(file, process)?;
        if let Some(wider) = hosts.wider_address() {
            let own = &hosts.addresses[process];
            warn("note", &format!("{own} is a loopback address here, so this process listens at {wider}"));
        }
        Ok(Some(Membership { hosts, timeout: self.peer_timeout }))
    }

    /// The flags as they could be typed again, after a space.
    pub fn typed(&self) -> String {
        let (Some(file), Some(process)) = (&self.hostfile, self.process) else { return String::new() };
        let timeout = typed_duration(self.peer_timeout);
        format!(" --hostfile {} --process {process} --peer-timeout {timeout}", quoted(file))
    }
}
