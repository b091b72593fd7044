//! What users read: terminal text, JSON and progress.

pub mod account;
pub mod catalogue;
pub mod check;
mod claims;
pub mod cluster;
pub mod every_n;
pub mod explain;
pub mod export;
pub mod inspect;
pub mod progress;
pub mod run;
pub mod search;
pub mod table;
pub mod words;
