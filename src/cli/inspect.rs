//! `mc inspect`

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use super::source::{NetworkFlags, noting};
use super::{Console, Exit};
use crate::report;

const EXAMPLES: &str = "Examples:
  mc inspect friends.graphml
  mc inspect contacts.dat --window 1h --merge-until-connected
  mc inspect meetings.txt --time-column 3 --end-column 4 --json";

/// Show how a network file is understood, without running it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The network, as for --network
    #[arg(conflicts_with = "network")]
    file: Option<PathBuf>,
    #[command(flatten)]
    source: NetworkFlags,
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let path = arguments.file.as_ref().or(arguments.source.network.as_ref());
    let request = arguments.source.request(path.context("no network is given: use mc inspect FILE")?);
    let (source, notes) = noting(|notes| request.inspect(notes))?;
    console.report(|| report::inspect::text(&source), || report::inspect::json(&source, &notes));
    Ok(Exit::Success)
}
