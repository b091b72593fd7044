//! Measuring `mc check` and Spin from outside, as a user would run them.
#![allow(dead_code, reason = "each benchmark uses its own part of this")]

pub mod mc;
pub mod spin;

use bytesize::ByteSize;
use clap::Parser;

/// The benchmark's arguments, or `None` when it was started by `cargo test` and must do nothing slow.
pub fn arguments<T: Parser>() -> Option<T> {
    let benchmarking = std::env::args().any(|word| word == "--bench");
    benchmarking.then(|| T::parse_from(std::env::args().filter(|word| word != "--bench")))
}

pub fn megabytes(bytes: u64) -> String {
    format!("{:.0} MB", ByteSize(bytes).as_mb())
}

/// A figure that may be only a lower bound, because the run behind it was stopped at a limit.
#[derive(Clone, Copy)]
pub struct Figure {
    pub value: f64,
    pub exact: bool,
}

impl Figure {
    /// How many times longer this time is than `other`. Nothing is known if `other` was cut short.
    pub fn over(self, other: Self) -> Option<Self> {
        other.exact.then_some(Self { value: self.value / other.value, exact: self.exact })
    }

    pub fn show(self, decimals: usize, unit: &str) -> String {
        format!("{}{:.decimals$}{unit}", if self.exact { "" } else { "> " }, self.value)
    }

    pub fn at_least(self, goal: f64) -> &'static str {
        match (self.value >= goal, self.exact) {
            (true, _) => "met",
            (false, true) => "MISSED",
            (false, false) => "undecided",
        }
    }

    pub fn at_most(self, goal: f64) -> &'static str {
        match (self.value <= goal, self.exact) {
            (false, _) => "MISSED",
            (true, true) => "met",
            (true, false) => "undecided",
        }
    }
}
