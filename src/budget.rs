//! Time limits, memory limits and Ctrl-C, as one flag that long loops poll.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once, OnceLock};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

const POLL_INTERVAL: Duration = Duration::from_millis(10);
const DEFAULT_MEMORY: u64 = 8 << 30;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Why work was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stop {
    Time,
    Memory,
    Interrupt,
    /// Another process of a cluster is missing, dead or frozen, or has stopped.
    Peer,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Stop::Time => "the time limit was reached",
            Stop::Memory => "the memory limit was reached",
            Stop::Interrupt => "it was interrupted",
            Stop::Peer => "a process of the cluster was lost",
        })
    }
}

/// Copies share one flag.
#[derive(Clone, Debug)]
pub struct Budget {
    started: Instant,
    stop: Arc<OnceLock<Stop>>,
}

impl Budget {
    pub fn unlimited() -> Self {
        Self { started: Instant::now(), stop: Arc::default() }
    }

    /// Starts a watchdog, which also turns Ctrl-C and SIGTERM into a stop. It ends with the last copy.
    pub fn watched(time: Option<Duration>, memory: Option<u64>) -> Self {
        catch_interrupts();
        let budget = Self::unlimited();
        let (started, flag) = (budget.started, Arc::downgrade(&budget.stop));
        let memory = memory.unwrap_or_else(default_memory);
        std::thread::spawn(move || {
            while let Some(flag) = flag.upgrade() {
                let stop = if INTERRUPTED.load(Ordering::Relaxed) {
                    Some(Stop::Interrupt)
                } else if time.is_some_and(|limit| started.elapsed() >= limit) {
                    Some(Stop::Time)
                } else {
                    (resident_memory() > memory).then_some(Stop::Memory)
                };
                if let Some(stop) = stop {
                    flag.get_or_init(|| stop);
                    return;
                }
                std::thread::sleep(POLL_INTERVAL);
            }
        });
        budget
    }

    /// Fails once the work has to stop. Cheap enough for inner loops.
    pub fn check(&self) -> Result<(), Stop> {
        self.stop.get().map_or(Ok(()), |stop| Err(*stop))
    }

    /// Stops the work from outside, unless it has been stopped already.
    pub fn halt(&self, stop: Stop) {
        self.stop.get_or_init(|| stop);
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }
}

fn catch_interrupts() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // Without a handler a signal still ends the program, only without a summary.
        let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    });
}

/// The bytes of memory that this process occupies now.
pub fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The most bytes that this process has occupied, where the system says so.
pub fn peak_memory() -> u64 {
    kernel_figure("/proc/self/status", "VmHWM:").unwrap_or_else(resident_memory)
}

fn default_memory() -> u64 {
    kernel_figure("/proc/meminfo", "MemTotal:")
        .map_or(DEFAULT_MEMORY, |total| DEFAULT_MEMORY.min(total / 4 * 3))
}

fn kernel_figure(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let kibibytes = text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? * 1024)
}
