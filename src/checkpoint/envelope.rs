//! The bytes of a checkpoint: a line that names its kind and format, the contents, and a checksum of both.

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_128;

use super::Kind;

fn heading(kind: Kind) -> String {
    format!("mc {} checkpoint, format {}", kind.name, kind.format)
}

pub fn seal(kind: Kind, contents: &impl Serialize) -> Result<Vec<u8>> {
    let mut bytes = postcard::to_extend(contents, format!("{}\n", heading(kind)).into_bytes())?;
    bytes.extend(xxh3_128(&bytes).to_le_bytes());
    Ok(bytes)
}

pub fn open<T: DeserializeOwned>(kind: Kind, bytes: &[u8]) -> Result<T> {
    let (body, _) = (bytes.split_last_chunk())
        .filter(|(body, checksum)| xxh3_128(body).to_le_bytes() == **checksum)
        .context("it is damaged (its checksum is wrong)")?;
    let mut parts = body.splitn(2, |&byte| byte == b'\n');
    let (found, expected) = (String::from_utf8_lossy(parts.next().unwrap_or_default()), heading(kind));
    ensure!(found == expected, "it is an `{found}`, but this mc reads an `{expected}`");
    postcard::from_bytes(parts.next().unwrap_or_default()).context("another version of mc wrote it")
}
