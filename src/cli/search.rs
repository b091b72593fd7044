//! `mc search`

use anyhow::{Result, bail};
use clap::Args;

use super::{Console, Exit};

/// Not available yet
#[derive(Args)]
pub struct Arguments {}

pub fn execute(_: &Arguments, _: &mut Console) -> Result<Exit> {
    bail!("mc search is not available yet")
}
