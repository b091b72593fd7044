use proptest::prelude::*;

use super::*;
use crate::model::Model;
use crate::network::random::{connected_networks, seeded};
use crate::network::{Graph, Network, Topology};
use crate::system::{Bounds, Run, Setup};

fn trace_of(network: Network, model: &str, topology: Topology) -> Trace {
    let model = Model::load(model).unwrap();
    let bounds = Bounds { levels: Some(3), max_estimate: Some(16) };
    let mut run = Run::new(&Setup::new(network.n(), model.rules, topology, bounds).unwrap());
    run.play(&network, 400, &Budget::unlimited()).unwrap();
    Trace::of(&run, network, &model, String::new())
}

/// Plays each round once, with no shortcut. `None` if the rounds break the adversary's promise.
fn naive_run(like: &Trace, rounds: &[Graph]) -> Option<Run> {
    let network = like.network.with_rounds(rounds.iter().map(|graph| (graph.clone(), 1)));
    let mut run = Run::new(&Trace { network, header: like.header.clone() }.setup().ok()?);
    for graph in rounds {
        if !run.is_over() {
            run.step(graph);
        }
    }
    Some(run)
}

fn rounds_of(network: &Network) -> Vec<Graph> {
    (1..=network.rounds()).map(|round| network.graph(round).clone()).collect()
}

fn path(n: u32) -> Network {
    Network::from_rounds(n as usize, [Graph::new((1..n).map(|p| (p - 1, p)))])
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn a_minimised_trace_breaks_the_property_and_has_no_round_or_link_to_spare(
        network in connected_networks(7),
        model in prop::sample::select(&["as-printed", "broken-cycles", "broken-no-ack-check"]),
        topology in prop::sample::select(&[Topology::Connected, Topology::Any]),
        scope in prop::sample::select(&[Scope::After(0), Scope::Everything]),
    ) {
        let trace = trace_of(network, model, topology);
        let violation = trace.header.outcome.violations.last();
        prop_assume!(violation.is_some());
        let property = violation.unwrap().property;
        let small = minimise(&trace, property.into(), scope, &Budget::unlimited()).unwrap().trace;
        let (before, after, rounds) = (Size::of(&trace), Size::of(&small), rounds_of(&small.network));
        prop_assert!(after.n <= before.n && after.rounds <= violation.unwrap().round);
        prop_assert!(scope == Scope::Everything || after.n == before.n);
        prop_assert_eq!(after.links, rounds.iter().map(|graph| graph.links().count() as u64).sum::<u64>());
        prop_assert_eq!(naive_run(&small, &rounds).unwrap().outcome().clone(), small.header.outcome.clone());

        let breaks = |rounds: &[Graph]| naive_run(&small, rounds).is_some_and(|run| run.outcome().violated().contains(property));
        prop_assert!(breaks(&rounds));
        for (at, graph) in rounds.iter().enumerate() {
            let with = |middle: &[Graph]| [&rounds[..at], middle, &rounds[at + 1..]].concat();
            prop_assert!(rounds.len() == 1 || !breaks(&with(&[])), "round {} can go", at + 1);
            for doomed in 0..graph.links().count() {
                let rest = graph.links().enumerate().filter(|link| link.0 != doomed).map(|link| link.1);
                prop_assert!(!breaks(&with(&[Graph::new(rest)])), "a link of round {} can go", at + 1);
            }
        }
    }

    #[test]
    fn removing_processes_keeps_rounds_connected(network in connected_networks(12), a in 1..12usize, b in 1..12usize) {
        let doomed = a.min(b).min(network.n())..(a.max(b) + 1).min(network.n());
        for mend in [edit::Mend::ToFirst, edit::Mend::ToLast] {
            let smaller = edit::without_processes(&network, doomed.clone(), mend);
            prop_assert_eq!((smaller.n(), smaller.rounds()), (network.n() - doomed.len(), network.rounds()));
            prop_assert!(smaller.ensure_connected().is_ok());
        }
    }
}

#[test]
fn a_path_stays_a_path() {
    let trace = trace_of(path(9), "as-printed", Topology::Paths);
    let small = shrink(&trace, "vht-agreement", Scope::Everything, &Budget::unlimited());
    assert_eq!((small.network.n(), small.header.topology), (3, Topology::Paths));
    assert!(small.setup().is_ok());
}

#[test]
fn inputs_stay_with_their_processes() {
    let mut network = path(5);
    network.inputs = Some(vec![10, 11, 12, 13, 14]);
    assert_eq!(edit::without_processes(&network, 1..3, edit::Mend::ToFirst).inputs, Some(vec![10, 13, 14]));
}

#[test]
fn with_no_steps_to_spend_the_trace_is_only_cut_at_the_violation() {
    let trace = trace_of(path(9), "as-printed", Topology::Connected);
    let first = &trace.header.outcome.violations[0];
    let cut =
        reduce(&trace, first.property.into(), Scope::Everything, &Budget::unlimited(), 0).unwrap().trace;
    assert!(first.round < trace.header.outcome.rounds);
    assert_eq!(
        (cut.network.n(), cut.network.rounds(), cut.header.outcome.rounds),
        (9, first.round, first.round)
    );
}

#[test]
fn a_trace_that_does_not_break_the_property_comes_back_as_it_is() {
    let trace = trace_of(path(3), "paper", Topology::Connected);
    assert_eq!(shrink(&trace, "count", Scope::Everything, &Budget::unlimited()), trace);
}

#[test]
fn a_long_repetition_is_not_written_out() {
    let network = Network::from_rounds(2, [Graph::new([(0, 1)]), Graph::new([(0, 1), (0, 1)])]);
    assert_eq!(edit::fitted(&network, 5).rounds(), 5);
    assert_eq!(edit::fitted(&network, 1 << 30), network);
    assert_eq!(edit::fitted(&path(2), 1 << 30).rounds(), 1 << 30);
}
