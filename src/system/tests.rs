use proptest::prelude::*;

use super::*;
use crate::budget::Budget;
use crate::model::{self, Model};
use crate::network::random::{connected_networks, seeded};
use crate::network::{Graph, Network, Topology, json};
use crate::protocol::Rules;

fn setup(model: &str, n: usize) -> Setup {
    let mut rules = Model::load(model).unwrap().rules;
    (rules.diameter, rules.block) = (rules.leaderless.then_some(n as u32), rules.union.then_some(2));
    Setup::new(n, rules, Topology::Connected, Bounds::default()).unwrap()
}

fn run(model: &str, network: &Network) -> Outcome {
    let mut run = Run::new(&setup(model, network.n()));
    run.play(network, u64::MAX, &Budget::unlimited()).unwrap();
    run.outcome().clone()
}

fn static_path(n: u32) -> Network {
    Network::from_rounds(n as usize, [Graph::new((1..n).map(|p| (p - 1, p)))])
}

fn violations(outcome: &Outcome) -> Vec<(Property, u64)> {
    outcome.violations.iter().map(|violation| (violation.property, violation.round)).collect()
}

#[test]
fn every_reference_run_has_its_recorded_outcome() {
    let runs = include_str!("../../tests/data/runs.jsonl");
    assert_eq!(runs.lines().count(), 40);
    for line in runs.lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let outcome = run("paper", &json::parse(&case["network"].to_string()).unwrap());
        assert_eq!(outcome.violations, []);
        let found = serde_json::to_value(outcome).unwrap();
        for (field, expected) in case["expect"].as_object().unwrap() {
            assert_eq!(&found[field], expected, "{field} of {line}");
        }
    }
}

#[test]
fn the_static_path_of_eight_takes_6267_rounds() {
    assert_eq!(run("paper", &static_path(8)).rounds, 6267);
}

#[test]
fn fault_1_shows_on_the_static_path_of_three() {
    assert_eq!(violations(&run("as-printed", &static_path(3)))[0], (Property::VhtAgreement, 10));
}

#[test]
fn fault_3_makes_33_processes_disagree() {
    let network = json::parse(include_str!("../../tests/data/disagreement-33.json")).unwrap();
    assert!(violations(&run("paper", &network)).contains(&(Property::VhtAgreement, 64)));
    let repaired = run("repaired", &network);
    assert_eq!((repaired.output, repaired.violations), (Some(33), vec![]));
}

#[test]
fn fault_3_makes_267_processes_count_as_two_under_either_priority() {
    let witnesses = [
        ("paper", include_str!("../../tests/data/wrong-count-267.json")),
        ("as-printed", include_str!("../../tests/data/wrong-count-267-listing.json")),
    ];
    for (priority_of, text) in witnesses {
        let mut setup = setup("paper", 267);
        setup.rules.edge_priority = Model::load(priority_of).unwrap().rules.edge_priority;
        let mut run = Run::new(&setup);
        run.play(&json::parse(text).unwrap(), 1000, &Budget::unlimited()).unwrap();
        assert_eq!((run.outcome().output, run.outcome().rounds), (Some(2), 298));
        assert_eq!(run.outcome().violated(), Properties::from([Property::View, Property::Count]));
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn correct_models_count_every_network(network in connected_networks(10)) {
        for model in ["repaired", "uncongested"] {
            let outcome = run(model, &network);
            prop_assert_eq!((outcome.output, outcome.violations), (Some(network.n() as u32), vec![]));
        }
    }

    #[test]
    fn skipping_rounds_changes_nothing_in_any_model(network in connected_networks(6)) {
        for (model, _) in model::built_in() {
            let mut skipping = Run::new(&setup(model, network.n()));
            let mut stepping = skipping.clone();
            while !skipping.is_over() && skipping.outcome().rounds < 1500 {
                for _ in 0..skipping.advance(u64::MAX, |round| network.graph(round)) {
                    stepping.step(network.graph(stepping.outcome().rounds + 1));
                }
                prop_assert_eq!(skipping.world(), stepping.world());
                prop_assert_eq!(skipping.outcome(), stepping.outcome());
            }
        }
    }
}

/// Runs `model` with the smallest diameter or block that `network` allows.
fn run_extension(model: &str, network: &Network, inputs: &[u32]) -> Run {
    let rules = Model::load(model).unwrap().rules;
    let with = |value| {
        let rules = Rules {
            diameter: rules.leaderless.then_some(value),
            block: rules.union.then_some(value),
            ..rules
        };
        let setup = Setup::new(network.n(), rules, Topology::Connected, Bounds::default()).unwrap();
        setup.with_inputs(Some(inputs)).unwrap()
    };
    let allowed = |setup: &Setup| setup.admit(network).and(setup.admit_repeated(network)).is_ok();
    let mut run = Run::new(&(1..).map(with).find(allowed).unwrap());
    run.play(network, u64::MAX, &Budget::unlimited()).unwrap();
    assert_eq!(run.outcome().violations, [], "{model}");
    run
}

/// Deals the links of each graph out over two rounds, so that single rounds are seldom connected.
fn thinned(network: &Network) -> Network {
    let half = |graph: &Graph, skip| Graph::new(graph.links().skip(skip).step_by(2));
    Network::from_rounds(
        network.n(),
        network.stretches().flat_map(|(_, graph, _)| [half(graph, 0), half(graph, 1)]),
    )
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn every_extension_outputs_the_truth(network in connected_networks(12), inputs in prop::collection::vec(0..3u32, 12)) {
        let (n, inputs) = (network.n() as u32, &inputs[..network.n()]);
        let holders = |input| inputs.iter().filter(|&&own| own == input).count() as u32;
        let multiset: Vec<_> = (0..3).map(|input| (input, holders(input))).filter(|pair| pair.1 > 0).collect();

        for model in ["optimized-repaired", "wide+repaired"] {
            prop_assert_eq!(run_extension(model, &network, inputs).outcome().output, Some(n));
        }
        for model in ["union+repaired", "union+uncongested"] {
            prop_assert_eq!(run_extension(model, &thinned(&network), inputs).outcome().output, Some(n));
        }
        for model in ["inputs+repaired", "inputs+uncongested", "inputs+optimized-repaired+wide+simultaneous"] {
            prop_assert_eq!(run_extension(model, &network, inputs).outcome().multiset.clone(), Some(multiset.clone()));
        }

        let run = run_extension("simultaneous+repaired", &network, inputs);
        prop_assert_eq!(run.outcome().rounds, run.outcome().finished.last().unwrap() + u64::from(n));
        prop_assert!(run.world().processes().all(|process| process.output().unwrap().count == Some(n)));

        for model in ["leaderless", "leaderless+wide"] {
            for process in run_extension(model, &network, inputs).world().processes() {
                let answer = process.output().unwrap();
                let scaled = answer.shares.iter().map(|&(input, share)| (input, u64::from(share * n)));
                prop_assert!(scaled.eq(multiset.iter().map(|&(input, count)| (input, u64::from(count) * answer.total()))));
            }
        }
    }
}
