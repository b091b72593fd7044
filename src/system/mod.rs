//! Processes in lock-step, and the judge that watches them from outside.

mod ghost;
pub mod judge;
mod outcome;
mod participation;
mod promise;
pub mod property;
mod relay;
mod run;
mod setup;
#[cfg(test)]
mod tests;
mod world;

pub use ghost::{Ghost, LeaderEvent};
pub use outcome::{Outcome, Violation};
pub use participation::{Deed, Participation};
pub use promise::{MAX_CHECKED_WINDOW, Promise, Windows};
pub use property::{Breach, Claim, Claims, Kind, Properties, Property, Subject};
pub use run::{Evidence, Run};
pub use setup::{Bounds, MAX_ESTIMATE_BOUND, Setup};
pub use world::{Ending, Member, MemberRef, Tally, World};
