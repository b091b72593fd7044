use proptest::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::model::Model;
use crate::network::Topology;
use crate::network::random::seeded;
use crate::system::Bounds;

fn setup(n: usize, model: &str, topology: Topology) -> Setup {
    let bounds = Bounds { levels: None, max_estimate: (topology == Topology::Any).then_some(4) };
    Setup::new(n, Model::load(model).unwrap().rules, topology, bounds).unwrap()
}

fn play(plan: &Plan, setup: &Setup) -> Played {
    plan.play(setup, &Budget::unlimited()).unwrap()
}

proptest! {
    #![proptest_config(seeded(96))]
    #[test]
    fn every_plan_gives_an_admitted_network_that_replays(
        n in 1..=12usize,
        model in prop::sample::select(&["paper", "as-printed", "uncongested", "broken-errors-first"]),
        topology in prop::sample::select(&[Topology::Connected, Topology::Any, Topology::Trees, Topology::Paths]),
        seed: u64,
    ) {
        let (setup, mut rng) = (setup(n, model, topology), ChaCha8Rng::seed_from_u64(seed));
        let plan = (0..seed % 20).fold(Plan::random(&setup, &mut rng), |plan, _| plan.mutated(&setup, &mut rng));
        let played = play(&plan, &setup);
        setup.admit(&played.network).unwrap();
        let mut replayed = Run::new(&setup);
        replayed.play(&played.network, played.network.rounds(), &Budget::unlimited()).unwrap();
        prop_assert_eq!(replayed.outcome(), played.run.outcome());

        let again = play(&postcard::from_bytes(&postcard::to_stdvec(&plan).unwrap()).unwrap(), &setup);
        prop_assert_eq!((again.network, again.near_miss), (played.network, played.near_miss));
    }
}
