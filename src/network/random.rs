//! Seeded random networks for property tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Graph, Network};

/// The same `cases` on every run, with no file left behind.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Default::default() }
}

/// Connected networks of up to `most` processes, with multi-links, self-loops and graphs that linger.
pub fn connected_networks(most: usize) -> impl Strategy<Value = Network> {
    (1..=most, any::<u64>()).prop_map(|(n, seed)| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut network = Network::new(n);
        // A narrow choice of parents gives long paths, which are what causes errors and resets.
        let (spread, extra) = (rng.random_range(1..=n), rng.random_range(0..=n));
        for _ in 0..rng.random_range(1..30) {
            let mut order: Vec<u32> = (0..n as u32).collect();
            order.shuffle(&mut rng);
            let mut links: Vec<_> =
                (1..n).map(|i| (order[i], order[rng.random_range(i.saturating_sub(spread)..i)])).collect();
            for _ in 0..rng.random_range(0..=extra) {
                links.push((rng.random_range(0..n as u32), rng.random_range(0..n as u32)));
            }
            network.push(Graph::new(links), rng.random_range(1..4));
        }
        network
    })
}
