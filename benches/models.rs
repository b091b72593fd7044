//! How long each model takes to check.

fn main() {}
