//! How long a search goes on, and how often it saves.

use std::time::{Duration, Instant};

const DEFAULT_TIME: Duration = Duration::from_secs(60);
const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE_AFTER_A_RECORD: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// For one invocation of the command.
    pub time: Option<Duration>,
    /// For each size, over all invocations.
    pub evaluations: Option<u64>,
}

impl Limits {
    pub(super) fn or_default(self) -> Self {
        if self == Self::default() { Self { time: Some(DEFAULT_TIME), ..self } } else { self }
    }

    /// The limits of the next invocation: the rest of the time or, if it is used up, as much again.
    pub(super) fn after(self, spent: Duration) -> Self {
        let rest = |time: Duration| Duration::from_secs(time.saturating_sub(spent).as_secs());
        Self { time: self.time.map(|time| if rest(time).is_zero() { time } else { rest(time) }), ..self }
    }

    /// What holds on resuming with the flags `given`, after `evaluated` evaluations.
    pub(super) fn overridden(self, given: Self, evaluated: u64) -> Self {
        let unmet = self.evaluations.filter(|&most| evaluated < most);
        if given == Self::default() {
            self
        } else {
            Self { evaluations: given.evaluations.or(unmet), ..given }
        }
    }
}

/// Saves often at first and after a record, but never spends more than a tenth of the time on it.
pub struct SaveTimer {
    started: Instant,
    last_save: Instant,
    cost: Duration,
}

impl SaveTimer {
    pub fn new() -> Self {
        Self { started: Instant::now(), last_save: Instant::now(), cost: Duration::ZERO }
    }

    pub fn save_if_due(&mut self, has_record: bool, save: impl FnOnce()) {
        let longest = if has_record { LONGEST_PAUSE_AFTER_A_RECORD } else { LONGEST_PAUSE };
        let pause = (self.started.elapsed() / 10).clamp(SHORTEST_PAUSE, longest);
        if self.last_save.elapsed() >= pause.max(10 * self.cost).min(LONGEST_PAUSE) {
            let before = Instant::now();
            save();
            (self.last_save, self.cost) = (Instant::now(), before.elapsed());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limits(seconds: Option<u64>, evaluations: Option<u64>) -> Limits {
        Limits { time: seconds.map(Duration::from_secs), evaluations }
    }

    #[test]
    fn a_resumed_search_gets_the_rest_of_its_time_or_as_much_again() {
        let after = |spent| limits(Some(60), None).after(Duration::from_secs(spent));
        assert_eq!([after(20), after(61)], [limits(Some(40), None), limits(Some(60), None)]);
    }

    #[test]
    fn more_time_keeps_a_limit_on_evaluations_until_it_is_met() {
        let resumed = |evaluated| limits(Some(5), Some(100)).overridden(limits(Some(9), None), evaluated);
        assert_eq!([resumed(99), resumed(100)], [limits(Some(9), Some(100)), limits(Some(9), None)]);
    }
}
