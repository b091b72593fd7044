use proptest::prelude::*;
use rand::SeedableRng;

use super::*;
use crate::model::Model;
use crate::network::Topology;
use crate::network::random::seeded;
use crate::protocol::Phase;
use crate::search::rng::Rng;
use crate::system::{Bounds, Setup};

const MODELS: [&str; 10] = [
    "paper",
    "as-printed",
    "uncongested",
    "broken-errors-first",
    "simultaneous",
    "inputs",
    "optimized",
    "leaderless",
    "union",
    "wide",
];

/// `window` is the diameter or the block, for the models that take one.
fn setup(n: usize, model: &str, window: u32) -> Setup {
    let mut model = Model::load(model).unwrap();
    model.rules.diameter = model.rules.leaderless.then_some(window);
    model.rules.block = model.rules.union.then_some(window);
    model.inputs = model.rules.inputs.then(|| vec![0, 1, 1]);
    model.setup(n, Topology::Connected, Bounds::default()).unwrap()
}

fn play(plan: &Plan, setup: &Setup) -> Played {
    plan.play(&Instance::new(setup), &Budget::unlimited()).unwrap()
}

/// Group 0 is one process, which misses the first acknowledgment. The `rest` of the actions apply throughout.
fn after_one_error(rest: &[Action]) -> Plan {
    let action = Action::Starve { groups: [true, false, false, false], after: 0 };
    let rest = rest.iter().map(|&action| StagedAction { resets: None, level: None, action });
    let actions =
        std::iter::once(StagedAction { resets: Some(0), level: Some(1), action }).chain(rest).collect();
    Plan { sizes: [1, 0, 0], actions, levels: Some(4) }
}

#[test]
fn a_hidden_error_costs_one_process_a_round() {
    let setup = setup(30, "paper", 1);
    let network = play(&after_one_error(&[]), &setup).network;
    let mut run = Run::new(&setup);
    // The process fails in round 3, and the other 28 then shield the leader for a round each.
    for round in 1..=31 {
        run.step(network.graph(round));
        let has_failed = |phase: &Phase| matches!(phase, Phase::Error { .. });
        let failed = run.world().processes().filter(|process| has_failed(&process.phase)).count();
        assert_eq!(failed as u64, round.saturating_sub(2), "after round {round}");
        assert!(run.world().leader().is_working());
    }
    run.step(network.graph(32));
    assert!(!run.world().leader().is_working());
}

#[test]
fn a_missed_reset_scores_above_a_hidden_error_and_that_above_a_revealed_one() {
    let setup = setup(30, "paper", 1);
    let score = |rest: &[Action]| play(&after_one_error(rest), &setup).near_miss;
    let (revealed, hidden) = (score(&[Action::Reveal { error: Rank::Highest, after: 0 }]), score(&[]));
    let missed = score(&[Action::Withhold([true, false, false, true])]);
    assert!(revealed < hidden && hidden < missed, "{revealed:x}, {hidden:x}, {missed:x}");
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn every_plan_gives_an_admitted_network_that_replays(
        n in 1..=12usize,
        model in prop::sample::select(&MODELS),
        window in 1..=4u32,
        seed: u64,
    ) {
        let (setup, mut rng) = (setup(n, model, window), Rng::seed_from_u64(seed));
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
