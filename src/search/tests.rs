use proptest::prelude::*;
use rand::SeedableRng;

use super::genome::Genome;
use super::instance::Instance;
use super::play::{Horizon, play};
use super::rng::Rng;
use super::schedule::Schedule;
use super::script::{ForcedReset, Script, ScriptAdversary};
use super::{Classic, Objective, Question, Sizes, StrategyName};
use crate::budget::Budget;
use crate::model::Model;
use crate::network::random::seeded;
use crate::network::{Graph, Topology};
use crate::protocol::Event;
use crate::system::{Bounds, Outcome, Property, Run};

const MODELS: [&str; 11] = [
    "paper",
    "as-printed",
    "repaired",
    "own-up",
    "uncongested",
    "simultaneous+inputs",
    "optimized",
    "wide",
    "union",
    "leaderless",
    "broken-short-phases",
];
const TOPOLOGIES: [Topology; 5] =
    [Topology::Connected, Topology::Connected, Topology::Any, Topology::Trees, Topology::Paths];

/// `parameter` is the block or the diameter, for the models that have one.
fn question(name: &str, n: usize, parameter: u32) -> Question {
    let mut model = Model { inputs: Some(vec![0, 0, 1]), ..Model::load(name).unwrap() };
    model.rules.block = model.rules.union.then_some(parameter);
    model.rules.diameter = model.rules.leaderless.then_some(parameter);
    Question {
        sizes: Sizes(n..=n),
        model,
        topology: Topology::Connected,
        multi_links: 1,
        bounds: Bounds::default(),
        properties: Vec::new(),
        objective: Objective::Rounds,
        strategy: StrategyName::Genetic,
        seed: 0,
        fine_moves: true,
        opening: None,
    }
}

fn instance(question: &Question) -> Instance {
    question.instances().unwrap().remove(0)
}

fn genome(instance: &Instance, seed: u64) -> Genome {
    let rng = &mut Rng::seed_from_u64(seed);
    let founder = Script::founder(instance, rng);
    match seed % 32 {
        0..8 => Genome::Random(seed),
        changes => Genome::Script((8..changes).fold(founder, |script, _| script.mutated(instance, rng))),
    }
}

/// The outcome of the whole run.
fn played(script: Script, instance: &Instance) -> Outcome {
    let budget = Budget::unlimited();
    let trial = Genome::Script(script).evaluate(instance, Objective::Rounds, u64::MAX, &budget).unwrap();
    trial.record(instance, &budget).unwrap().0.outcome().clone()
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn every_genome_keeps_the_promise_and_plays_as_it_would_round_by_round(
        model in prop::sample::select(&MODELS),
        topology in prop::sample::select(&TOPOLOGIES),
        multi_links in 1..=2u32,
        n in 1..=6usize,
        parameter in 1..=3u32,
        seed: u64,
    ) {
        let mut question = Question { multi_links, ..question(model, n, parameter) };
        if !question.model.rules.leaderless {
            question.topology = topology;
        }
        if question.topology == Topology::Any {
            question.bounds = Bounds { levels: Some(3), max_estimate: Some(4) };
        }
        let (instance, budget) = (instance(&question), Budget::unlimited());
        let trial = genome(&instance, seed).evaluate(&instance, Objective::Rounds, u64::MAX, &budget).unwrap();
        let (run, network) = trial.record(&instance, &budget).unwrap();
        prop_assert!(instance.setup().admit(&network).is_ok(), "{:?}", instance.setup().admit(&network));
        let mut naive = Run::new(instance.setup());
        for round in 1..=trial.rounds {
            // `mc check` allows no more parallel links, and the two must be comparable.
            let mut copies = network.graph(round).arcs().chunk_by(|a, b| a == b);
            prop_assert!(copies.all(|copies| copies.len() <= multi_links as usize));
            naive.step(network.graph(round));
        }
        prop_assert_eq!(naive.outcome(), run.outcome());
        prop_assert!(!trial.violated.is_empty() || run.is_over());
    }
}

proptest! {
    #![proptest_config(seeded(48))]
    #[test]
    fn the_level_cache_foretells_what_playing_gives(
        model in prop::sample::select(&["paper", "published", "repaired", "own-up", "optimized-repaired", "union"]),
        topology in prop::sample::select(&[Topology::Connected, Topology::Trees, Topology::Paths]),
        multi_links in 1..=2u32,
        levels in prop::option::of(1..12u32),
        n in 1..=7usize,
        seed: u64,
    ) {
        let bounds = Bounds { levels, max_estimate: None };
        let question = Question { topology, multi_links, bounds, ..question(model, n, 2) };
        let (cached, rng) = (instance(&question), &mut Rng::seed_from_u64(seed));
        let uncached = Instance { level_cache: None, ..instance(&question) };
        prop_assert!(cached.level_cache.is_some());
        let mut script = Script::founder(&cached, rng);
        for _ in 0..8 {
            script = script.mutated(&cached, rng);
            let [foretold, whole] = [&cached, &uncached].map(|instance| {
                let genome = Genome::Script(script.clone());
                let played = genome.outcome(instance, Horizon::FIRST_VIOLATION, &Budget::unlimited());
                Outcome { message_bits: 0, ..played.unwrap().0 }
            });
            prop_assert_eq!(foretold, whole);
        }
    }
}

#[test]
fn a_run_whose_levels_are_cached_is_played_only_until_it_is_settled() {
    let [warm, cold] = [(); 2].map(|()| instance(&question("paper", 8, 1)));
    let rounds = |instance: &Instance, steps| {
        let genome = Genome::Script(Script::of_paths(instance.setup()));
        genome.evaluate(instance, Objective::Rounds, steps, &Budget::unlimited()).unwrap().rounds
    };
    let whole = rounds(&warm, u64::MAX);
    let steps = (1..).find(|&steps| rounds(&warm, steps) == whole).unwrap();
    assert!(rounds(&cold, steps) < whole / 4);
}

#[test]
fn a_level_that_is_judged_as_a_whole_shows_the_faults_of_its_builder() {
    for model in ["paper", "broken-cycles", "broken-no-multiplicity", "broken-no-self-edge"] {
        let instance = instance(&question(model, 4, 1));
        let (mut run, resets) = (instance.start.clone(), vec![ForcedReset::at_once(4); 2]);
        let script = Script { resets, ..Script::of_paths(instance.setup()) };
        let (budget, mut schedule) = (Budget::unlimited(), Schedule::new(&instance));
        let mut adversary = ScriptAdversary::new(&script, &instance, &budget);
        while run.world().leader().estimate.0 < 4 {
            let (graph, most) = schedule.next(&run, &mut adversary);
            run.advance(most, |_| graph);
        }
        let (mut naive, graph) = (run.clone(), Graph::new([(0, 1), (0, 2), (1, 2), (2, 3)]));
        assert!(run.outcome().violations.is_empty(), "{model}");
        while run.outcome().violations.is_empty() && run.outcome().finished.len() < 3 {
            run.step(&graph);
            if run.events()[0] == Event::Began {
                run.play_until_end_is_proposed();
            }
        }
        (naive.outcome().rounds..run.outcome().rounds).for_each(|_| naive.step(&graph));
        assert!(naive.world().processes().eq(run.world().processes()), "{model}");
        let views = [&run, &naive].map(|run| run.outcome().violated().contains(Property::View));
        assert_eq!(views, [model != "paper"; 2], "{model}");
    }
}

#[test]
fn the_level_cache_is_off_wherever_a_level_depends_on_more_than_it_keeps() {
    let has_cache = |question: Question| instance(&question).level_cache.is_some();
    for model in ["as-printed", "broken-doubling-ids", "simultaneous", "inputs", "leaderless", "uncongested"]
    {
        assert!(!has_cache(question(model, 4, 3)), "{model}");
    }
    let (paper, bounds) = (question("paper", 4, 1), Bounds { levels: None, max_estimate: Some(4) });
    assert!(!has_cache(Question { topology: Topology::Any, bounds, ..paper.clone() }));
    for objective in [Objective::MessageSize, Objective::Violation, Objective::WrongCount] {
        assert!(!has_cache(Question { objective, ..paper.clone() }), "{objective}");
    }
    assert!(has_cache(Question { properties: vec![Property::SameBuild], ..paper }));
}

#[test]
fn classic_adversaries_take_the_same_rounds_as_their_networks() {
    let (instance, budget) = (instance(&question("paper", 8, 1)), Budget::unlimited());
    let rounds = |mut classic: Classic| {
        let played = play(&mut classic, &instance, Horizon::FIRST_VIOLATION, &budget, None).unwrap();
        let mut run = instance.start.clone();
        run.play(&classic.network(instance.setup(), u64::MAX, &budget).unwrap(), u64::MAX, &budget).unwrap();
        assert_eq!((run.outcome(), run.outcome().output), (played.outcome(), Some(8)));
        run.outcome().rounds
    };
    let all: Vec<_> = <Classic as strum::VariantArray>::VARIANTS.iter().copied().map(rounds).collect();
    assert_eq!(all[0], 6267);
}

#[test]
fn the_script_of_paths_loses_a_whole_level_at_every_short_estimate() {
    let instance = instance(&question("paper", 12, 1));
    let outcome = played(Script::of_paths(instance.setup()), &instance);
    assert_eq!(outcome.resets.iter().map(|reset| reset.1).collect::<Vec<_>>(), [1; 4]);
    assert!(outcome.finished[0] < outcome.resets[0].0);
}

#[test]
fn a_reset_at_the_last_moment_falls_in_the_level_that_would_have_ended_the_run() {
    let instance = instance(&question("paper", 6, 1));
    let resets = vec![ForcedReset::at_last_moment(6); 3];
    let outcome = played(Script { resets, ..Script::of_paths(instance.setup()) }, &instance);
    let last_level = outcome.finished.len() as u32;
    assert_eq!(outcome.resets.iter().map(|reset| reset.1).collect::<Vec<_>>(), [last_level; 3]);
}

#[test]
fn an_error_that_is_kept_at_large_doubles_the_last_estimate() {
    let bounds = Bounds { levels: Some(3), max_estimate: None };
    let instance = instance(&Question { bounds, ..question("paper", 17, 1) });
    let estimate = |keeps_first_error| {
        played(Script { keeps_first_error, ..Script::of_paths(instance.setup()) }, &instance).max_estimate
    };
    assert_eq!([estimate(false), estimate(true)], [16, 32]);
}
