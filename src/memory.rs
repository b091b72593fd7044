//! How much memory this process uses, and how much the system lets it have.
//!
//! Linux tells both in files. Where they are missing, only the fixed default limits the resident memory.

use std::fs::read_to_string;
use std::path::Path;

const DEFAULT_LIMIT: u64 = 8 << 30;
/// Each limit of `ulimit` at which an allocation fails, and the figure of the process that it applies to.
const RLIMITS: [(&str, &str); 2] = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];

/// The sizes at which work has to stop while it can still be saved.
pub struct MemoryLimit {
    resident: u64,
    /// Figures of virtual memory, and their limits.
    mapped: Vec<(&'static str, u64)>,
}

impl MemoryLimit {
    /// `resident` replaces the default, but not the limits of `ulimit`, past which the process would abort.
    pub fn new(resident: Option<u64>) -> Self {
        let limits = read_to_string("/proc/self/limits").unwrap_or_default();
        // Half of the room is kept free, because a growing table needs its old and its new place at once.
        let halfway = |&(limit, usage)| Some((usage, own_figure(usage)?.midpoint(figure(&limits, limit)?)));
        Self {
            resident: resident.unwrap_or_else(default_limit),
            mapped: RLIMITS.iter().filter_map(halfway).collect(),
        }
    }

    pub fn is_exceeded(&self) -> bool {
        resident_memory() > self.resident
            || self.mapped.iter().any(|&(usage, limit)| own_figure(usage) > Some(limit))
    }
}

/// The bytes of memory that this process occupies now.
pub fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The most bytes that this process has occupied, where the system says so.
pub fn peak_memory() -> u64 {
    own_figure("VmHWM:").unwrap_or_else(resident_memory)
}

fn default_limit() -> u64 {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let available =
        [kibibytes("/proc/meminfo", "MemTotal:"), cgroup_limit(&groups, Path::new("/sys/fs/cgroup"))];
    available.into_iter().flatten().map(|bytes| bytes / 4 * 3).fold(DEFAULT_LIMIT, u64::min)
}

/// The tightest limit on any of the `groups` or their ancestors: Slurm limits a job, not each of its tasks,
/// and a container sees its own group as the root.
fn cgroup_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let files: &[&str] = match controllers {
            "" => &["memory.max", "memory.high"],
            _ if controllers.split(',').any(|name| name == "memory") => &["memory.limit_in_bytes"],
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors();
        let paths = folders
            .flat_map(|folder| files.iter().map(move |file| mount.join(controllers).join(folder).join(file)));
        paths.filter_map(|path| read_to_string(path).ok()?.trim().parse().ok()).min()
    };
    groups.lines().filter_map(limit).min()
}

fn own_figure(label: &str) -> Option<u64> {
    kibibytes("/proc/self/status", label)
}

fn kibibytes(file: &str, label: &str) -> Option<u64> {
    Some(figure(&read_to_string(file).ok()?, label)? * 1024)
}

/// The number after `label`, which is missing where the kernel writes `unlimited`.
fn figure(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_cgroup_above_the_process_counts_in_either_version() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("slurm/job/task/memory.max", "max"),
            ("slurm/job/memory.max", "500"),
            ("slurm/memory.max", "900"),
            ("slurm/throttled/memory.high", "100"),
            ("memory/memory.limit_in_bytes", "700"),
        ] {
            crate::files::write_atomically(&mount.path().join(file), format!("{limit}\n").as_bytes())
                .unwrap();
        }
        let limit = |groups| cgroup_limit(groups, mount.path());
        assert_eq!(limit("0::/slurm/job/task\n"), Some(500));
        assert_eq!(limit("0::/slurm/throttled\n"), Some(100));
        assert_eq!(limit("5:cpu:/slurm\n4:memory:/docker/unseen\n0::/\n"), Some(700));
        assert_eq!(limit("0::/elsewhere\n"), None);
    }
}
