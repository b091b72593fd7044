//! Every estimate at once: a large estimate is a symbol d, and a countdown is a·d + b.
//!
//! The step function computes with [`SYMBOL`] in place of d. It only multiplies estimates, adds 1 and counts down,
//! so a and b can be read off its results. A state holds the countdowns as they were when one last ended.

use super::opaque::{Phase, Process};
use super::state::Numbers;
use crate::protocol::Estimate;

/// No estimate that is played as it is comes near it.
pub const SYMBOL: u32 = 1 << 20;
/// While b is less than this, and d is not, every d puts the countdowns in the same order.
pub const LEAST_SYMBOLIC: u32 = 4;
/// An estimate that the leader has left behind, or one that is never read.
pub const STALE: Estimate = Estimate(0);

#[derive(Clone, Copy, Debug)]
pub enum Estimates {
    /// Estimates as they are. A run ends where the leader would order a larger one.
    UpTo(u32),
    /// Estimates from this one on are the symbol.
    SymbolicFrom(u32),
}

/// Which of the rounds before the next deadline is played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pace {
    /// The next one, with countdowns as they are.
    Exact,
    /// Any but the last.
    Linger,
    /// The last, which is so many rounds away.
    Leap(u32),
}

impl Estimates {
    pub fn is_past_bound(self, leader: &Process) -> bool {
        matches!((self, &leader.phase), (Self::UpTo(bound), Phase::Reset { order, .. }) if order.estimate.0 > bound)
    }

    /// Whether the leader's new `estimate` is to become the symbol.
    pub fn is_large(self, estimate: Estimate) -> bool {
        matches!(self, Self::SymbolicFrom(least) if estimate.0 >= least)
    }
}

impl Pace {
    /// Sets the countdowns so that the step function plays this round.
    pub fn prepare(self, process: &mut Process) {
        for left in Numbers::of(process).countdowns.into_iter().filter(|left| !left.is_over()) {
            match self {
                Self::Exact => {}
                Self::Linger => left.0 += 1,
                Self::Leap(rounds) => left.0 -= rounds - 1,
            }
        }
    }
}

pub fn is_symbolic(leader: &Process) -> bool {
    leader.estimate.0 == SYMBOL
}

/// The rounds until one of the process's countdowns ends. A begin round is one of a single round.
pub fn deadline(process: &Process) -> Option<u32> {
    let is_beginning = process.phase == Phase::Begin;
    countdowns(process).into_iter().filter(|&left| left > 0).chain(is_beginning.then_some(1)).min()
}

/// Whether b is small in each of its countdowns.
pub fn has_small_offsets(process: &Process) -> bool {
    countdowns(process).into_iter().all(|left| left % SYMBOL < LEAST_SYMBOLIC)
}

/// Makes the leader's new `estimate` the symbol, in a process that is in error or has just performed the reset.
pub fn rescale(process: &mut Process, estimate: Estimate) {
    process.estimate = if process.estimate == estimate { Estimate(SYMBOL) } else { STALE };
    Numbers::of(process).countdowns.into_iter().for_each(|left| left.0 = SYMBOL);
}

fn countdowns(process: &Process) -> Vec<u32> {
    Numbers::of(&mut process.clone()).countdowns.iter().map(|left| left.0).collect()
}
