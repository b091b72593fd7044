//! What files hold, frozen by version. These types know nothing of the live ones, whose modules convert them.
//!
//! A released type never changes: a test pins its schema, and tests/data/formats has samples. What is new goes
//! into a type of the next format.

pub mod check;
pub mod convert;
pub mod model;
pub mod network;
pub mod search;
pub mod switches;
#[cfg(test)]
mod tests;
pub mod trace;
