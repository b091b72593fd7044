use proptest::prelude::*;

use super::*;
use crate::budget::Budget;
use crate::model::{self, Model};
use crate::network::random::{connected_networks, seeded};
use crate::network::{Graph, Network, Topology, json};

fn setup(model: &str, n: usize) -> Setup {
    Setup::new(n, Model::load(model).unwrap().rules, Topology::Connected, Bounds::default()).unwrap()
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
        assert_eq!(run.outcome().violated(), Properties::of(&[Property::View, Property::Count]));
    }
}

proptest! {
    #![proptest_config(seeded(48))]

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
