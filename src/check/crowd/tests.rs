//! The abstraction against real runs.

mod follow;
mod image;
mod runs;

use std::path::Path;

use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::model::{self, Model};
use crate::network::Topology;
use crate::network::random::seeded;
use crate::protocol::Mark;
use crate::trace::Trace;
use follow::{Followed, follow};
use runs::Recording;

const BOUNDS: Bounds = Bounds { levels: Some(5), max_estimate: Some(32) };
const NO_BOUNDS: Bounds = Bounds { levels: None, max_estimate: None };
const REPAIRS: [&str; 3] = ["repaired", "own-up", "optimized-repaired"];

fn conjecture(model: &str, connected_up_to: Option<usize>, bounds: Bounds) -> Conjecture {
    Conjecture { rules: Model::load(model).unwrap().rules, bounds, connected_up_to, selected: JUDGED }
}

fn suspicion(conjecture: Conjecture) -> Option<Suspicion> {
    match conjecture.prove(&Budget::unlimited(), &Progress::default()) {
        Err(Halt::Suspected(suspicion, _)) => Some(suspicion),
        _ => None,
    }
}

fn explored(abstraction: &Abstraction, rounds: &mut Rounds) -> explore::Explored {
    explore::explore(abstraction, rounds, &Budget::unlimited(), &Progress::default()).ok().expect("it passes")
}

fn covered_models() -> Vec<&'static str> {
    let names = model::built_in().map(|entry| entry.0).chain(["own-up+broken-short-wait", "inputs+own-up"]);
    names.filter(|name| ensure_covered(&Model::load(name).unwrap().rules).is_ok()).collect()
}

fn random_run(model: &str, n: usize, topology: Topology, seed: u64) -> Recording {
    let mut model = Model::load(model).unwrap();
    model.inputs = model.rules.inputs.then(|| vec![0, 1]);
    let setup = model.setup(n, topology, BOUNDS).unwrap();
    runs::record(&setup, 1200, runs::fickle(&setup, seed))
}

fn stored_run(name: &str) -> (Trace, Recording) {
    let trace =
        Trace::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("counterexamples").join(name)).unwrap();
    let graph = |run: &crate::system::Run| trace.network.graph(run.outcome().rounds + 1).clone();
    let run = runs::record(&trace.setup().unwrap(), trace.header.outcome.rounds, graph);
    (trace, run)
}

/// The level of the run's violation, which is where the argument finds it; or else any level.
fn judged_level(run: &Recording, rules: &Rules, seed: u64) -> Mark {
    let last = run.worlds.last().unwrap().leader();
    if run.ends_in_violation { last.mark } else { Mark(rules.first_mark().0 + (seed % 4) as u32) }
}

fn abstraction_for(conjecture: Conjecture, k: Mark) -> Abstraction {
    let mut abstractions = conjecture.abstractions();
    abstractions.swap_remove(if k == conjecture.rules.first_mark() { abstractions.len() - 1 } else { 0 })
}

fn follow_under(
    conjecture: Conjecture,
    run: &Recording,
    seed: u64,
    change: impl Fn(&mut Abstraction),
) -> Followed {
    let k = judged_level(run, &conjecture.rules, seed);
    let mut abstraction = abstraction_for(conjecture, k);
    change(&mut abstraction);
    follow(&abstraction, &mut Rounds::new(&abstraction), None, run, k)
}

fn cases() -> u32 {
    std::env::var("MC_CASES").map_or(100, |cases| cases.parse().unwrap())
}

proptest! {
    #![proptest_config(seeded(cases()))]
    #[test]
    fn every_round_of_a_real_run_is_covered(
        model in prop::sample::select([covered_models(), ["paper", "optimized"].repeat(4), REPAIRS.repeat(3)].concat()),
        n in prop_oneof![2..=6usize, 7..=40usize],
        is_connected: bool,
        levels in prop::option::weighted(0.3, Just(5)),
        max_estimate in prop::option::weighted(0.3, Just(32)),
        seed: u64,
    ) {
        let run = random_run(model, n, if is_connected { Topology::Connected } else { Topology::Any }, seed);
        let conjecture = conjecture(model, is_connected.then_some(n), Bounds { levels, max_estimate });
        let followed = follow_under(conjecture, &run, seed, |_| {});
        prop_assert!(!matches!(followed, Followed::Lost(_)), "{followed:?}");
        // Only a broken model can fail a premise in a run that breaks no property.
        prop_assert!(followed == Followed::ToTheEnd || run.ends_in_violation || model.contains("broken"));
    }
}

#[test]
fn the_states_of_a_proof_cover_real_runs() {
    let conjectures = REPAIRS.map(|model| (model, None)).into_iter().chain([("paper", Some(12))]);
    let (mut estimates, mut levels) = (Vec::new(), Vec::new());
    for ((model, most), above_first) in conjectures.cartesian_product([0, 2]) {
        let conjecture = conjecture(model, most, NO_BOUNDS);
        let k = Mark(conjecture.rules.first_mark().0 + above_first);
        let abstraction = abstraction_for(conjecture, k);
        let mut rounds = Rounds::new(&abstraction);
        let proof = explored(&abstraction, &mut rounds);
        for seed in 0..6 {
            let (n, topology) =
                most.map_or((4 + 7 * seed as usize, Topology::Any), |n| (n, Topology::Connected));
            let run = random_run(model, n, topology, seed);
            assert_eq!(
                follow(&abstraction, &mut rounds, Some(&proof), &run, k),
                Followed::ToTheEnd,
                "{model} {seed}"
            );
            estimates.extend(run.worlds.iter().map(|world| world.leader().estimate.0).max());
            levels.extend(run.worlds.iter().map(|world| world.leader().level().0).max());
        }
    }
    assert!(estimates.contains(&32) && levels.iter().any(|&level| level >= 4), "{estimates:?} {levels:?}");
}

#[test]
fn runs_are_lost_without_any_one_rule() {
    let model = "optimized-repaired";
    let runs: Vec<_> = (0..24).map(|seed| (seed, random_run(model, 6, Topology::Any, seed))).collect();
    let loses_a_run = |change: &dyn Fn(&mut Abstraction)| {
        runs.iter().any(|(seed, run)| {
            matches!(follow_under(conjecture(model, None, NO_BOUNDS), run, *seed, change), Followed::Lost(_))
        })
    };
    for freedom in EnumSet::<abstraction::Freedom>::all() {
        assert!(loses_a_run(&|abstraction| abstraction.freedoms -= freedom), "{freedom:?}");
    }
    let with_one_level_below = |abstraction: &mut Abstraction| {
        if let Levels::Around { first, k, .. } = abstraction.levels {
            abstraction.levels = Levels::around(first, u32::from(k > first), 2);
        }
    };
    assert!(loses_a_run(&with_one_level_below));
}

#[test]
fn the_connected_rules_leave_no_slack() {
    let (trace, run) = stored_run("fault-3-disagreement.json");
    let follow = |most, fewest_proposals| {
        let connected = Some(Connected { most_processes: most, fewest_proposals });
        follow_under(conjecture("paper", Some(28), NO_BOUNDS), &run, 0, |abstraction| {
            abstraction.connected = connected
        })
    };
    assert_eq!((trace.network.n(), follow(28, 5)), (28, Followed::ToASuspicion));
    assert!(matches!([follow(27, 5), follow(28, 6)], [Followed::Lost(_), Followed::Lost(_)]));
}

#[test]
fn no_stored_violation_is_passed() {
    for name in
        ["fault-3-any", "fault-3-disagreement", "optimized-missed-reset", "wrong-count-176", "wrong-count"]
    {
        let (trace, run) = stored_run(&format!("{name}.json"));
        let most = Some(trace.network.n()).filter(|_| trace.header.topology != Topology::Any);
        assert!(run.ends_in_violation, "{name}");
        for bounds in [NO_BOUNDS, Bounds { levels: Some(3), max_estimate: Some(8) }] {
            let conjecture =
                Conjecture { rules: trace.header.model.rules, ..conjecture("paper", most, bounds) };
            assert_eq!(follow_under(conjecture, &run, 0, |_| {}), Followed::ToASuspicion, "{name}");
            assert!(suspicion(conjecture).is_some(), "{name}");
        }
    }
}

#[test]
fn no_fault_of_the_agreement_layer_is_passed_beside_a_repair() {
    let faults = ["no-ack-check", "silent-leader", "stale-estimate", "short-wait", "resets-first"];
    for (fault, repair) in faults.into_iter().cartesian_product(["repaired", "own-up"]) {
        assert!(
            suspicion(conjecture(&format!("{repair}+broken-{fault}"), None, NO_BOUNDS)).is_some(),
            "{repair} {fault}"
        );
    }
}

#[test]
fn more_representatives_of_levels_add_no_step() {
    for model in ["repaired", "own-up"] {
        let few = conjecture(model, None, NO_BOUNDS).abstractions().remove(0);
        let many = Abstraction { levels: Levels::around(few.rules.first_mark(), 4, 3), ..few.clone() };
        let sizes = [&few, &many].map(|abstraction| {
            let mut rounds = Rounds::new(abstraction);
            explored(abstraction, &mut rounds).crowds().map(|crowd| crowd.iter().len()).sorted().collect_vec()
        });
        assert_eq!(sizes[0], sizes[1], "{model}");
    }
}
