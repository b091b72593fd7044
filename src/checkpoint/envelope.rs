//! The bytes of a checkpoint: a line that names its kind and format, the contents, and a checksum of both.

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::Kind;

pub const UNREADABLE: &str = "another version of mc wrote it";

fn heading(kind: Kind) -> String {
    format!("mc {} checkpoint, format {}", kind.name, kind.format)
}

/// Sums what passes through. It keeps a failure to itself, because postcard would drop its cause.
struct Summing<W> {
    sink: W,
    sum: Xxh3,
    written: io::Result<()>,
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.written.is_ok() {
            self.sum.update(bytes);
            self.written = self.sink.write_all(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Streams the bytes, because a job that has reached its memory limit has no room for a copy of its state.
pub fn seal(kind: Kind, contents: &impl Serialize, sink: impl Write) -> io::Result<()> {
    let mut buffered = BufWriter::with_capacity(1 << 16, Summing { sink, sum: Xxh3::new(), written: Ok(()) });
    writeln!(buffered, "{}", heading(kind))?;
    postcard::to_io(contents, &mut buffered).map_err(io::Error::other)?;
    let Summing { mut sink, sum, written } = buffered.into_inner().map_err(|error| error.into_error())?;
    written.and_then(|()| sink.write_all(&sum.digest128().to_le_bytes()))
}

/// The format, which may be an earlier one than that of `kind`, and the contents.
pub fn open(kind: Kind, bytes: &[u8]) -> Result<(u32, &[u8])> {
    let (body, _) = (bytes.split_last_chunk())
        .filter(|(body, checksum)| xxh3_128(body).to_le_bytes() == **checksum)
        .context("it is damaged (its checksum is wrong)")?;
    let mut parts = body.splitn(2, |&byte| byte == b'\n');
    let (found, expected) = (String::from_utf8_lossy(parts.next().unwrap_or_default()), heading(kind));
    let format = (1..=kind.format)
        .find(|&format| found == heading(Kind { format, ..kind }))
        .with_context(|| format!("it is an `{found}`, but this mc reads an `{expected}`"))?;
    Ok((format, parts.next().unwrap_or_default()))
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).context(UNREADABLE)
}
