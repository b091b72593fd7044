//! Cutting a counterexample down.
//!
//! An edit is kept if the network still keeps the adversary's promise, still breaks the property no later
//! than before, and is smaller. Nothing is random, so the same trace always shrinks to the same result.

mod edit;
mod passes;
#[cfg(test)]
mod tests;
mod trial;

use anyhow::{Result, bail};

use super::Trace;
use crate::budget::{Budget, Stop};
pub use trial::Size;
use trial::{Halt, Shrinker};

/// The work that [`shrink`] may do, in steps of one process and messages delivered: a few seconds' worth.
const QUICK_STEPS: u64 = 20_000_000;

/// What may be removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Rounds and links after this round.
    After(u64),
    /// Any round or link, and processes too.
    Everything,
}

pub struct Shrunk {
    pub trace: Trace,
    /// Why it may be no local minimum.
    pub stop: Option<Stop>,
}

/// The smallest trace found with a fixed amount of work. It ends in the round in which `property` fails, or
/// in which it is reached if it names a goal.
///
/// A trace that does not break `property`, or that `budget` leaves no time to play, comes back as it is.
pub fn shrink(trace: &Trace, property: &str, scope: Scope, budget: &Budget) -> Trace {
    reduce(trace, property, scope, budget, QUICK_STEPS).map_or_else(|| trace.clone(), |shrunk| shrunk.trace)
}

/// Goes on until no single round, link or process can be removed. `None` if `trace` does not break `property`.
pub fn minimise(trace: &Trace, property: &str, scope: Scope, budget: &Budget) -> Option<Shrunk> {
    reduce(trace, property, scope, budget, u64::MAX)
}

/// The property that has to stay violated: the one `asked` for, or else the first that the trace records.
pub fn target<'a>(trace: &'a Trace, asked: Option<&'a str>) -> Result<&'a str> {
    let found: Vec<&str> = trace.header.outcome.findings().map(|found| found.name()).collect();
    match (found.first(), asked) {
        (None, _) => bail!("the trace violates no property, so there is nothing to shrink"),
        (Some(&first), None) => Ok(first),
        (_, Some(asked)) if found.contains(&asked) => Ok(asked),
        (_, Some(asked)) => bail!("the trace does not violate {asked}; it violates {}", found.join(", ")),
    }
}

fn reduce(trace: &Trace, property: &str, scope: Scope, budget: &Budget, steps: u64) -> Option<Shrunk> {
    let fixed = if let Scope::After(round) = scope { round } else { 0 };
    if trace.header.outcome.finding(property).is_some_and(|found| found.round <= fixed) {
        return Some(Shrunk { trace: trace.clone(), stop: None });
    }
    let (trace, halt) = match Shrinker::start(trace, property, fixed, budget, steps) {
        Ok(shrinker) => {
            let mut shrinker = shrinker?;
            let halt = passes::run(&mut shrinker, scope).err();
            (shrinker.into_best(), halt)
        }
        Err(halt) => (trace.clone(), Some(halt)),
    };
    Some(Shrunk { trace, stop: halt.and_then(Halt::stop) })
}
