//! The flags that say where a network comes from, and how to read it.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::network::{Network, Topology, json};
use crate::trace::Header;

#[derive(Args)]
#[command(next_help_heading = "Network")]
pub struct NetworkFlags {
    /// The network, or a trace
    #[arg(long, value_name = "FILE")]
    pub network: Option<PathBuf>,
}

pub struct Source {
    pub network: Network,
    /// Present if the file is a trace.
    pub header: Option<Header>,
    /// What messages call the file.
    pub origin: String,
}

impl NetworkFlags {
    /// With `connected`, a disconnected round is refused, unless the file is a trace that allows one.
    pub fn load(&self, connected: bool) -> Result<Source> {
        let path = self.network.as_ref().context("no network is given: use --network FILE")?;
        let (text, origin) = (crate::text::read(path)?, path.display().to_string());
        let network = json::parse(&text).context(origin.clone())?;
        let header = Header::parse(&text).context(origin.clone())?;
        if connected && header.as_ref().is_none_or(|header| header.topology != Topology::Any) {
            network.ensure_connected().context(origin.clone())?;
        }
        Ok(Source { network, header, origin })
    }
}
