//! Benchmark: networks.

fn main() {}
