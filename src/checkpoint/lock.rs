//! The file that reserves a job's number, and keeps a second process from its checkpoints.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use same_file::Handle;

/// The system releases the lock when the process ends, however it ends.
pub struct Lock {
    path: PathBuf,
    handle: Handle,
    /// Set if the file system could not lock the file.
    pub warning: Option<String>,
}

impl Lock {
    pub fn take(path: &Path, job: &str) -> Result<Self> {
        let file = File::options().create(true).append(true).open(path).and_then(Handle::from_file);
        let handle = file.with_context(|| format!("cannot write {}", path.display()))?;
        let warning = judge(handle.as_file().try_lock(), path, job)?;
        Ok(Self { path: path.to_owned(), handle, warning })
    }

    /// Whether the file has been neither deleted nor replaced.
    pub fn is_in_place(&self) -> bool {
        Handle::from_path(&self.path).is_ok_and(|found| found == self.handle)
    }
}

/// File systems without locks say so in many ways, so only a lock that another holds is a reason to stop.
/// Separate numbers still keep new jobs apart.
fn judge(attempt: Result<(), TryLockError>, path: &Path, job: &str) -> Result<Option<String>> {
    let path = path.display();
    match attempt {
        Ok(()) => Ok(None),
        Err(TryLockError::WouldBlock) => bail!("that {job} is still running: another process holds {path}"),
        Err(TryLockError::Error(error)) => Ok(Some(format!(
            "cannot lock {path}: {error}; going on without a lock, so do not resume this {job} while it runs"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_without_locks_only_earns_a_warning() {
        // ENOLCK, ENOSYS, ENOTSUP, and the kernel's own ENOTSUPP.
        for code in [37, 38, 95, 524] {
            let attempt = Err(TryLockError::Error(std::io::Error::from_raw_os_error(code)));
            let warning = judge(attempt, Path::new("job-1.lock"), "job").unwrap().unwrap();
            assert!(warning.contains("job-1.lock") && warning.contains(&code.to_string()), "{warning}");
        }
    }
}
