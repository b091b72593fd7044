//! Checkpoints of long jobs: atomic, checksummed, locked, and with the previous one kept.
//!
//! Each job in a folder has a number of its own, as in `search-2.checkpoint`, so none can harm another.

mod envelope;
mod lock;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use serde::{Deserialize, Serialize};

pub use envelope::decode;
use lock::Lock;

const CURRENT: &str = ".checkpoint";
const PREVIOUS: &str = ".checkpoint.previous";
const DRAFT: &str = ".checkpoint.draft";
const LOCK: &str = ".lock";

/// A kind of job, and the version of the layout in which its state is written.
#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    pub format: u32,
}

/// The flags that decide a job's result, as (name without dashes, value). A flag may come more than once, and
/// one that takes no value has the empty one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings(pub Vec<(String, String)>);

impl Settings {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|flag| flag.0 == name).map(|flag| flag.1.as_str())
    }

    /// The flags as they could be typed again.
    pub fn typed(&self) -> String {
        let flag = |(name, value): &(String, String)| match value.as_str() {
            "" => format!("--{name}"),
            _ => format!("--{name} {}", shlex::try_quote(value).unwrap_or_default()),
        };
        self.0.iter().map(flag).collect::<Vec<_>>().join(" ")
    }

    /// Describes each flag of `given` that says something else.
    fn conflicts(&self, given: &Self) -> Vec<String> {
        let conflict = |(name, value): &(String, String)| match self.get(name) {
            _ if self.0.iter().any(|own| (&own.0, &own.1) == (name, value)) => None,
            None if value.is_empty() => Some(format!("it was begun without --{name}")),
            Some(own) => Some(format!("--{name} is {value}, but it was begun with --{name} {own}")),
            None => Some(format!("--{name} is {value}, but it was begun without --{name}")),
        };
        given.0.iter().filter_map(conflict).collect()
    }
}

/// Which job to resume: the latest that agrees with both.
#[derive(Default)]
pub struct Wanted {
    pub settings: Settings,
    pub number: Option<u64>,
}

/// One job's files. No other process can use them while this exists.
pub struct Store {
    files: Files,
    settings: Settings,
    /// A damaged checkpoint must not take the place of the sound one before it.
    current_is_sound: bool,
    lock: Lock,
}

impl Store {
    /// Starts a job under a number that no file in `folder` has.
    pub fn create(folder: &Path, kind: Kind, settings: Settings, warn: impl Fn(&str)) -> Result<Self> {
        crate::files::ensure_writable(folder)?;
        let mut files = Files { folder: folder.to_owned(), kind, number: 0 };
        let lock = files.renumber()?;
        lock.warning.iter().for_each(|warning| warn(warning));
        Ok(Self { files, settings, current_is_sound: false, lock })
    }

    /// `read` is given a format, from 1 to that of `kind`, the job's settings and the bytes of a state in that format.
    pub fn resume<T>(
        folder: &Path,
        kind: Kind,
        wanted: &Wanted,
        mut warn: impl FnMut(&str),
        read: impl Fn(u32, &Settings, &[u8]) -> Result<T>,
    ) -> Result<(Self, T)> {
        let mut refusal = None;
        let is_wanted = |number: &u64| wanted.number.is_none_or(|wanted| wanted == *number);
        for number in job_numbers(folder, kind)?.into_iter().filter(is_wanted) {
            let files = Files { folder: folder.to_owned(), kind, number };
            if ![CURRENT, PREVIOUS].iter().any(|suffix| files.path(suffix).exists()) {
                continue;
            }
            // Locked before it is read, or a job that is just ending could save something newer.
            let lock = files.lock();
            let (settings, state, fault) = match files.load(&read) {
                Ok(loaded) => loaded,
                // It may be the job that is meant, so an older one cannot stand in for it.
                Err(error) => return Err(refusal.unwrap_or(error)),
            };
            let conflicts = settings.conflicts(&wanted.settings);
            if conflicts.is_empty() {
                let store = Self { lock: lock?, files, settings, current_is_sound: fault.is_none() };
                store.lock.warning.iter().for_each(|warning| warn(warning));
                if let Some(fault) = fault {
                    warn(&format!("{fault:#}; falling back to the previous checkpoint"));
                }
                return Ok((store, state));
            }
            let path = files.path(CURRENT);
            refusal.get_or_insert(anyhow!("cannot resume {}: {}", path.display(), conflicts.join("; ")));
        }
        Err(refusal.unwrap_or_else(|| {
            let number = wanted.number.map(|number| format!(" with the number {number}")).unwrap_or_default();
            anyhow!("nothing to resume: {} has no checkpoint of a {}{number}", folder.display(), kind.name)
        }))
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn number(&self) -> u64 {
        self.files.number
    }

    /// The path of a file that belongs to this job. `suffix` starts with `-` or `.`.
    pub fn path(&self, suffix: &str) -> PathBuf {
        self.files.path(suffix)
    }

    /// Wherever this fails or is killed, a sound checkpoint remains if there was one.
    pub fn save(&mut self, state: &impl Serialize) -> Result<()> {
        self.reclaim()?;
        let [draft, current, previous] = [DRAFT, CURRENT, PREVIOUS].map(|suffix| self.path(suffix));
        let mut replace = || -> io::Result<()> {
            let mut file = File::create(&draft)?;
            envelope::seal(self.files.kind, &(&self.settings, state), &mut file)?;
            file.sync_all()?;
            if std::mem::take(&mut self.current_is_sound) && current.exists() {
                fs::rename(&current, &previous)?;
            }
            fs::rename(&draft, &current)?;
            self.current_is_sound = true;
            // Not every file system can sync a folder, and the file is already in place.
            let _ = File::open(&self.files.folder).and_then(|folder| folder.sync_all());
            Ok(())
        };
        replace()
            .inspect_err(|_| drop(fs::remove_file(&draft)))
            .with_context(|| format!("cannot write {}", current.display()))
    }

    /// After the folder has been deleted, takes the job's number again, or a new one if another job has it.
    fn reclaim(&mut self) -> Result<()> {
        if !self.lock.is_in_place() {
            crate::files::ensure_writable(&self.files.folder)?;
            self.lock = match self.files.reserve()? {
                Some(lock) => lock,
                None => self.files.renumber()?,
            };
        }
        Ok(())
    }

    /// Removes the checkpoints of a job that is done. One that stays behind does no harm.
    pub fn discard(self) {
        // Otherwise the files with this number are another job's.
        if !self.lock.is_in_place() {
            return;
        }
        for suffix in [CURRENT, PREVIOUS, LOCK] {
            let _ = fs::remove_file(self.path(suffix));
        }
    }
}

#[derive(Clone)]
struct Files {
    folder: PathBuf,
    kind: Kind,
    number: u64,
}

impl Files {
    fn path(&self, suffix: &str) -> PathBuf {
        self.folder.join(format!("{}-{}{suffix}", self.kind.name, self.number))
    }

    fn lock(&self) -> Result<Lock> {
        Lock::take(&self.path(LOCK), self.kind.name)
    }

    /// `None` if another job has this number.
    fn reserve(&self) -> Result<Option<Lock>> {
        match File::create_new(self.path(LOCK)) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(None),
            _ => self.lock().map(Some),
        }
    }

    /// Reserves a number that no file in the folder has.
    fn renumber(&mut self) -> Result<Lock> {
        let mut next = self.clone();
        next.number = job_numbers(&self.folder, self.kind)?.first().copied().unwrap_or(0);
        loop {
            next.number += 1;
            if let Some(lock) = next.reserve()? {
                *self = next;
                return Ok(lock);
            }
        }
    }

    /// The latest sound checkpoint and, if that is the previous one, what is wrong with the current one.
    fn load<T>(
        &self,
        read_state: impl Fn(u32, &Settings, &[u8]) -> Result<T>,
    ) -> Result<(Settings, T, Option<anyhow::Error>)> {
        let read = |suffix| -> Result<(Settings, T)> {
            let path = self.path(suffix);
            let contents = fs::read(&path).map_err(anyhow::Error::from);
            contents
                .and_then(|bytes| {
                    let (format, contents) = envelope::open(self.kind, &bytes)?;
                    let (settings, state) =
                        postcard::take_from_bytes(contents).context(envelope::UNREADABLE)?;
                    read_state(format, &settings, state).map(|state| (settings, state))
                })
                .with_context(|| format!("cannot use the checkpoint {}", path.display()))
        };
        match read(CURRENT) {
            Ok((settings, state)) => Ok((settings, state, None)),
            Err(fault) => match read(PREVIOUS) {
                Ok((settings, state)) => Ok((settings, state, Some(fault))),
                Err(second) => bail!("{fault:#}; {second:#}"),
            },
        }
    }
}

/// The numbers of the jobs that have any file in `folder`, the latest first.
fn job_numbers(folder: &Path, kind: Kind) -> Result<Vec<u64>> {
    let number = |entry: io::Result<fs::DirEntry>| {
        let name = entry.ok()?.file_name().into_string().ok()?;
        let digits = name.strip_prefix(kind.name)?.strip_prefix('-')?.split(['-', '.']).next()?;
        digits.parse::<u32>().ok().map(u64::from)
    };
    let mut numbers: Vec<u64> = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        entries => {
            entries.with_context(|| format!("cannot read {}", folder.display()))?.filter_map(number).collect()
        }
    };
    numbers.sort_unstable_by_key(|&number| Reverse(number));
    numbers.dedup();
    Ok(numbers)
}
