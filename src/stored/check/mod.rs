//! The checkpoint of a check. `check::saved` and `api::check` convert the latest version to and from the live types.

pub mod v1;
pub mod v2;
pub mod world;

use anyhow::{Context, Result};

use crate::checkpoint::{Settings, decode};
pub use v2 as latest;

pub const FORMAT: u32 = 2;

/// Reads a checkpoint of any format up to [`FORMAT`], and returns it with the bytes that follow it.
pub fn read<'a>(format: u32, settings: &Settings, bytes: &'a [u8]) -> Result<(latest::Checkpoint, &'a [u8])> {
    if format == 1 {
        return Ok((v2::Checkpoint::upgraded(decode(bytes)?, settings)?, &[]));
    }
    postcard::take_from_bytes(bytes).context("another version of mc wrote it")
}
