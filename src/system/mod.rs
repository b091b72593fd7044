//! Processes in lock-step, and the judge that watches them from outside.

mod breach;
pub mod judge;
mod promise;
mod property;
mod relay;
mod run;
mod setup;
#[cfg(test)]
mod tests;
mod witness;
mod world;

pub use breach::{Breach, Stall, Variable};
pub use promise::{MAX_CHECKED_WINDOW, Promise, Windows};
pub use property::{Properties, Property};
pub use run::{Evidence, Outcome, Run, Violation};
pub use setup::{Bounds, MAX_ESTIMATE_BOUND, Setup};
pub use witness::{News, Witness};
pub use world::{Ending, Member, Tally, World};
