//! The checkpoint of a search. `search::state` converts the latest version to and from the live types.

pub mod v1;
pub mod v2;

use anyhow::Result;

use super::convert::Convert;
use crate::checkpoint::decode;
pub use v2 as latest;

pub const FORMAT: u32 = 2;

/// Reads a checkpoint of any format up to [`FORMAT`].
pub fn read(format: u32, bytes: &[u8]) -> Result<latest::Checkpoint> {
    if format == 1 { Ok(decode::<v1::Checkpoint>(bytes)?.convert()) } else { decode(bytes) }
}
