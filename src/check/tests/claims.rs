//! Users' expressions and openings: the fast engine against the actor model with no reduction at all.

use std::sync::Arc;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::expression::tests::{draw, variable_count};
use crate::network::Network;
use crate::system::{Claim, Kind, Run, World};

const USUAL_DRAWS: usize = 4;

fn goal(case: Case, text: &str) -> Job {
    case.job().for_goal(&Claim::new(Kind::Goal, "goal", text).unwrap()).unwrap()
}

fn fast(job: &Job) -> anyhow::Result<Checked> {
    check(job, Engine::Fast, Checkpoints { resumed: None, interval: HOUR, save: &mut |_| {} })
}

fn actors(job: &Job, reductions: Reductions) -> Checked {
    let checkpoints = Checkpoints { resumed: None, interval: HOUR, save: &mut |_| {} };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| check(&Job { reductions, ..job.clone() }, Engine::Stateright, checkpoints)).unwrap()
}

fn round(checked: &Checked) -> Option<u64> {
    checked.violations.first().map(|found| found.round)
}

/// A random run, and its worlds from the start.
fn random_run(rng: &mut ChaCha8Rng, job: &Job) -> (Network, Vec<World>) {
    let (mut run, mut network) = (Run::new(&job.setup), Network::new(job.setup.n));
    network.inputs.clone_from(&job.setup.inputs);
    let mut worlds = vec![run.world().clone()];
    while !run.is_over() {
        let longer = |graph: &crate::network::Graph| {
            let mut longer = network.clone();
            longer.push(graph.clone(), 1);
            job.setup.admit(&longer).is_ok().then_some(longer)
        };
        network =
            std::iter::repeat_with(|| job.family.graphs().choose(rng).unwrap()).find_map(longer).unwrap();
        run.step(network.graph(network.rounds()));
        worlds.push(run.world().clone());
    }
    (network, worlds)
}

#[test]
fn random_expressions_over_every_variable_get_the_answers_of_the_unreduced_model() {
    let cases = [
        case("paper", 3, 2),
        case("paper", 3, 1),
        case("paper", 2, None),
        case("repaired", 3, 1),
        case("own-up", 3, 1),
        case("as-printed", 3, 1),
        case("optimized", 3, 1),
        case("wide", 3, 2),
        case("inputs", 2, None),
        case("simultaneous", 2, None),
        case("union", 2, 1),
        case("leaderless", 3, 1),
        case("paper", 2, 2).any(2),
    ];
    let draws = std::env::var("MC_CASES").map_or(USUAL_DRAWS, |cases| cases.parse().unwrap());
    let compare = |seed: usize| {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed as u64);
        let case = *cases.choose(rng).unwrap();
        let (_, worlds) = random_run(rng, &case.job());
        // What the reductions forget belongs to failed processes, and to the state in which the leader answers.
        let is_telling = |world: &&World| world.processes().any(|process| !process.is_working());
        let telling = worlds.iter().filter(is_telling).collect_vec();
        let world = telling.choose(rng).copied().filter(|_| rng.random_bool(0.8)).or(worlds.choose(rng));
        let text = draw(rng, seed % variable_count(), &world.unwrap().processes().collect_vec());
        let job = goal(case, &text);
        let found = round(&fast(&job).unwrap());
        assert_eq!(found, round(&actors(&job, Reductions::empty())), "seed {seed}: {text} in {case:?}");
        found
    };
    let rounds: Vec<_> = (0..draws * variable_count()).map(compare).collect();
    assert!(rounds.contains(&None) && rounds.iter().unique().count() > 10, "{rounds:?}");
}

#[test]
fn forgetting_what_an_expression_reads_changes_the_answer() {
    use Reduction::*;
    for (text, reductions) in [
        ("processes.exists(p, p.phase == 'error' && p.estimate == 1)", DeadEstimates.into()),
        ("processes.exists(p, p.phase == 'error' && p.level == 2)", DeadLevels.into()),
        ("processes.exists(p, p.phase == 'error' && p.id >= 6)", DeadTrees.into()),
        ("processes.exists(p, p.phase == 'error' && p.next_fresh_id > 2)", DeadFreshIds.into()),
        ("processes.exists(p, p.phase == 'error' && p.observations > 0)", DeadObservations.into()),
        ("leader.phase == 'vht' && leader.estimate == 2 && leader.rounds_left == 1", SkippedRounds.into()),
        ("leader.next_fresh_id == 14", LayeredClasses | DeadFreshIds),
    ] {
        let job = goal(case("paper", 3, 2), text);
        assert!(job.reductions.is_disjoint(reductions), "{text}");
        let unsound = fast(&Job { reductions: job.reductions | reductions, ..job.clone() });
        assert_ne!(unsound.ok().as_ref().map(round), Some(round(&fast(&job).unwrap())), "{text}");
    }
}

#[test]
fn layered_classes_judge_the_state_in_which_the_leader_answers() {
    for text in [
        "leader.phase == 'output'",
        "leader.output == n && leader.estimate == 2",
        "leader.output == n && processes.exists(p, p.phase == 'error')",
        "leader.output == n && leader.estimate == 4",
        "leader.output == n && leader.message == 'null' && leader.rounds_left == 0",
    ] {
        let job = goal(case("paper", 3, None), text);
        let layered = fast(&job).unwrap();
        assert!(layered.bits_are_bound, "{text} fell back to flat classes");
        let flat = fast(&Job { reductions: job.reductions - Reduction::LayeredClasses, ..job }).unwrap();
        assert_eq!(round(&layered), round(&flat), "{text}");
    }
}

#[test]
fn the_continuations_of_random_openings_are_those_of_the_unreduced_model() {
    let cases = [
        case("paper", 3, 1),
        case("paper", 3, 2),
        case("paper", 2, None),
        case("repaired", 3, 2),
        case("as-printed", 3, 1),
        case("inputs", 3, 1),
        case("optimized", 3, 1),
        case("union", 2, 2),
        case("paper", 2, 2).any(2),
    ];
    for (seed, case) in (0..).zip(cases.iter().cycle().take(3 * cases.len())) {
        let (rng, job) = (&mut ChaCha8Rng::seed_from_u64(seed), case.job());
        let (network, _) = random_run(rng, &job);
        let at = rng.random_range(0..=network.rounds());
        let opening = network.with_rounds((1..=at).map(|round| (network.graph(round).clone(), 1)));
        let setup = job.setup.opening_with(Some(Arc::new(opening))).unwrap();
        let job = Job::new(setup, job.family, None, job.selected, job.budget).unwrap();
        let checked = fast(&job).unwrap();
        assert_eq!(gist(&checked), gist(&actors(&job, Reductions::empty())), "{case:?} after round {at}");
        let (example, _) = checked.example.unwrap();
        assert!((1..=at).all(|round| example.graph(round) == network.graph(round)), "{case:?}");
    }
}
