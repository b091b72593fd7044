//! Where the time of a shared check goes, and what more workers would make of it.

use std::time::Duration;

use serde::Serialize;

/// The cluster for which the time is estimated: 64 workers.
const PROCESSES: usize = 8;
const THREADS: usize = 8;

/// In CPU time, which other loads on the machines hardly change.
#[derive(Serialize)]
pub struct Cost {
    /// Expanding classes, on all processes.
    pub shared_seconds: f64,
    /// Everything else that process 0 did.
    pub serial_seconds: f64,
    pub estimated_seconds_on_64_workers: f64,
}

#[derive(Default)]
pub struct Meter {
    shared: Duration,
    /// The part of `shared` that was spent in this process.
    own: Duration,
    on_64_workers: Duration,
}

impl Meter {
    /// Takes the time of each part of a batch, in order, and whether this process expanded it.
    pub fn add_batch(&mut self, parts: &[(Duration, bool)]) {
        let mut busy = [[Duration::ZERO; THREADS]; PROCESSES];
        for (index, &(time, is_own)) in parts.iter().enumerate() {
            self.shared += time;
            self.own += if is_own { time } else { Duration::ZERO };
            if let Some(first_free) = busy[index / THREADS % PROCESSES].iter_mut().min() {
                *first_free += time;
            }
        }
        self.on_64_workers += busy.into_iter().flatten().max().unwrap_or_default();
    }

    pub fn cost(&self, process_time: Duration) -> Cost {
        let serial = process_time.saturating_sub(self.own);
        Cost {
            shared_seconds: self.shared.as_secs_f64(),
            serial_seconds: serial.as_secs_f64(),
            estimated_seconds_on_64_workers: (serial + self.on_64_workers).as_secs_f64(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_lasts_as_long_as_its_busiest_worker() {
        let (mut meter, second) = (Meter::default(), Duration::from_secs(1));
        meter.add_batch(&[(second, false); 128]);
        meter.add_batch(&[(10 * second, true), (second, false)]);
        let cost = meter.cost(13 * second);
        assert_eq!((cost.shared_seconds, cost.serial_seconds), (139.0, 3.0));
        assert_eq!(cost.estimated_seconds_on_64_workers, 3.0 + 2.0 + 10.0);
    }
}
