//! Writing files so that a crash or a full disk loses nothing already saved.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// Replaces `path` with `bytes` in one step, creating its folder if need be.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    // A rename would replace a link or a device, and not write to it.
    let place = resolved(path);
    ensure!(place.is_file() || !path.exists(), "cannot write {}: it is not a plain file", path.display());
    let folder = place.parent().unwrap_or(Path::new("."));
    let write = || -> std::io::Result<()> {
        fs::create_dir_all(folder)?;
        // Opened by us, so that it gets the usual permissions and not those of a private temporary file.
        let mut draft =
            tempfile::Builder::new().prefix(".mc-draft-").make_in(folder, |at| File::create_new(at))?;
        draft.write_all(bytes)?;
        draft.as_file().sync_all()?;
        draft.persist(&place)?;
        // Not every file system can sync a folder, and the file is already in place.
        let _ = File::open(folder).and_then(|handle| handle.sync_all());
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Fails now, not after hours of work, if nothing can be saved in `folder`.
pub fn ensure_writable(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)
        .and_then(|()| tempfile::tempfile_in(folder).map(drop))
        .with_context(|| format!("cannot write in the folder {}", folder.display()))
}

/// Where `path` leads, once the folders on its way that are missing have been made.
pub fn resolved(path: &Path) -> PathBuf {
    let mut place = std::env::current_dir().unwrap_or_default();
    for component in path.components() {
        if component == std::path::Component::ParentDir {
            place.pop();
        } else {
            place.push(component);
        }
        place = place.canonicalize().unwrap_or(place);
    }
    place
}

/// Names this very program. A version number would not tell apart two builds between releases.
pub fn own_build() -> Result<String> {
    let program = std::env::current_exe().and_then(std::fs::read).context("cannot read mc's own file")?;
    Ok(format!("{} ({:016x})", crate::VERSION, xxhash_rust::xxh3::xxh3_64(&program)))
}
