use proptest::prelude::*;
use rand::SeedableRng;

use super::genome::Genome;
use super::play::Horizon;
use super::script::Script;
use super::{Classic, Objective, Question, Rng, Sizes, StrategyName, play};
use crate::budget::Budget;
use crate::model::Model;
use crate::network::random::seeded;
use crate::system::{Bounds, Run, Setup};

const MODELS: [&str; 9] = [
    "paper",
    "as-printed",
    "uncongested",
    "simultaneous+inputs",
    "optimized",
    "wide",
    "union",
    "leaderless",
    "broken-short-phases",
];

/// `parameter` is the block or the diameter, for the models that have one.
fn setup(name: &str, n: usize, parameter: u32) -> Setup {
    let mut model = Model { inputs: Some(vec![0, 0, 1]), ..Model::load(name).unwrap() };
    model.rules.block = model.rules.union.then_some(parameter);
    model.rules.diameter = model.rules.leaderless.then_some(parameter);
    let (objective, strategy) = (Objective::Rounds, StrategyName::Genetic);
    let question = Question {
        sizes: Sizes(n..=n),
        model,
        bounds: Bounds::default(),
        properties: Vec::new(),
        objective,
        strategy,
        seed: 0,
    };
    question.setups().unwrap().remove(0)
}

fn genome(setup: &Setup, seed: u64) -> Genome {
    let rng = &mut Rng::seed_from_u64(seed);
    let founder = Script::founder(setup, rng);
    match seed % 32 {
        0..8 => Genome::Dice(seed),
        changes => Genome::Script((8..changes).fold(founder, |script, _| script.mutated(setup, rng))),
    }
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn every_genome_keeps_the_promise_and_plays_as_it_would_round_by_round(
        model in prop::sample::select(&MODELS),
        n in 1..=6usize,
        parameter in 1..=3u32,
        seed: u64,
    ) {
        let (setup, budget) = (setup(model, n, parameter), Budget::unlimited());
        let trial = genome(&setup, seed).evaluate(&setup, Objective::Rounds, u64::MAX, &budget).unwrap();
        let (run, network) = trial.record(&setup, &budget).unwrap();
        prop_assert!(setup.admit(&network).is_ok(), "{:?}", setup.admit(&network));
        let mut naive = Run::new(&setup);
        for round in 1..=trial.rounds {
            // `mc check` allows simple graphs only, and the two must be comparable.
            prop_assert!(network.graph(round).arcs().is_sorted_by(|a, b| a < b));
            naive.step(network.graph(round));
        }
        prop_assert_eq!(naive.outcome(), run.outcome());
        prop_assert!(!trial.violated.is_empty() || run.is_over());
    }
}

#[test]
fn classic_adversaries_take_the_same_rounds_as_their_networks() {
    let (setup, budget) = (setup("paper", 8, 1), Budget::unlimited());
    let rounds = |mut classic: Classic| {
        let played = play::play(&mut classic, &setup, Horizon::FIRST_VIOLATION, &budget, None).unwrap();
        let mut run = Run::new(&setup);
        run.play(&classic.network(&setup, u64::MAX, &budget).unwrap(), u64::MAX, &budget).unwrap();
        assert_eq!((run.outcome(), run.outcome().output), (played.outcome(), Some(8)));
        run.outcome().rounds
    };
    let all: Vec<_> = <Classic as strum::VariantArray>::VARIANTS.iter().copied().map(rounds).collect();
    assert_eq!(all[0], 6267);
}

#[test]
fn the_plain_script_loses_a_whole_level_at_every_short_estimate() {
    let setup = setup("paper", 12, 1);
    let genome = Genome::Script(Script::plain(&setup));
    let trial = genome.evaluate(&setup, Objective::Rounds, u64::MAX, &Budget::unlimited()).unwrap();
    let outcome = trial.record(&setup, &Budget::unlimited()).unwrap().0.outcome().clone();
    assert_eq!(outcome.resets.iter().map(|reset| reset.1).collect::<Vec<_>>(), [1; 4]);
    assert!(outcome.finished[0] < outcome.resets[0].0);
}
