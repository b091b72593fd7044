//! Time limits, memory limits and cancellation, as one flag that long loops poll.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::memory::MemoryLimit;

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A longer gap between two polls means that the process was suspended.
const LONGEST_GAP: Duration = Duration::from_millis(200);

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

/// Copies share one flag and one clock.
#[derive(Clone, Debug)]
pub struct Budget(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    stop: OnceLock<Stop>,
    cancelled: Arc<AtomicBool>,
    clock: Mutex<Clock>,
}

/// Counts the time for which the process has been awake, if it is read more often than `longest_gap`.
#[derive(Debug)]
struct Clock {
    counted: Duration,
    last_read: Instant,
    longest_gap: Duration,
}

impl Clock {
    fn read(&mut self, now: Instant) -> Duration {
        self.counted += self.longest_gap.min(now - self.last_read);
        self.last_read = now;
        self.counted
    }
}

impl Budget {
    fn new(cancelled: Arc<AtomicBool>, longest_gap: Duration) -> Self {
        let clock = Mutex::new(Clock { counted: Duration::ZERO, last_read: Instant::now(), longest_gap });
        Self(Arc::new(Shared { stop: OnceLock::new(), cancelled, clock }))
    }

    pub fn unlimited() -> Self {
        Self::new(Arc::default(), Duration::MAX)
    }

    /// Starts a watchdog, which stops the work at a limit or once `cancelled` is set. It ends with the last copy.
    pub fn watched(time: Option<Duration>, memory: Option<u64>, cancelled: Arc<AtomicBool>) -> Self {
        let (budget, memory) = (Self::new(cancelled, LONGEST_GAP), MemoryLimit::new(memory));
        let shared = Arc::downgrade(&budget.0);
        budget.heed_cancellation();
        std::thread::spawn(move || {
            while let Some(budget) = shared.upgrade().map(Self) {
                let elapsed = budget.elapsed();
                budget.heed_cancellation();
                if time.is_some_and(|limit| elapsed >= limit) {
                    budget.halt(Stop::Time);
                } else if budget.check().is_ok() && memory.is_exceeded() {
                    budget.halt(Stop::Memory);
                }
                std::thread::sleep(POLL_INTERVAL);
            }
        });
        budget
    }

    /// For work that must go on after the time is up, but can still be cancelled.
    pub fn overtime(&self) -> Self {
        Self::watched(None, None, self.0.cancelled.clone())
    }

    /// Fails once the work has to stop. Cheap enough for inner loops.
    pub fn check(&self) -> Result<(), Stop> {
        self.0.stop.get().map_or(Ok(()), |stop| Err(*stop))
    }

    /// Stops the work from outside, unless it has been stopped already.
    pub fn halt(&self, stop: Stop) {
        self.0.stop.get_or_init(|| stop);
    }

    /// The time since the start, without that for which the process was suspended.
    pub fn elapsed(&self) -> Duration {
        let mut clock = self.0.clock.lock().unwrap_or_else(PoisonError::into_inner);
        clock.read(Instant::now())
    }

    fn heed_cancellation(&self) {
        if self.0.cancelled.load(Ordering::Relaxed) {
            self.halt(Stop::Interrupt);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_skips_a_suspension() {
        let start = Instant::now();
        let mut clock = Clock { counted: Duration::ZERO, last_read: start, longest_gap: LONGEST_GAP };
        let readings = [10, 30, 3_600_000, 3_600_010].map(|at| clock.read(start + Duration::from_millis(at)));
        assert_eq!(readings.map(|reading| reading.as_millis()), [10, 30, 230, 240]);
    }
}
