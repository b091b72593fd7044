//! Benchmark: peers.

fn main() {}
