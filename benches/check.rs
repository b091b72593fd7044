//! Benchmark: check.

fn main() {}
