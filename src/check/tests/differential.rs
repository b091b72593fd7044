//! Both engines on random questions. `MC_CASES=1000` draws more of them.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::budget::Stop;
use crate::protocol::EdgePriority;

const USUAL_CASES: u64 = 60;
/// A question with more states or histories than this is passed over.
const MOST_STATES: u64 = 6_000;
/// Every graph of three and of four nodes.
const GRAPH6: [&[&str]; 2] =
    [&["B?", "BO", "BW", "Bw"], &["C?", "CC", "CE", "CF", "CQ", "CT", "CU", "CV", "C]", "C^", "C~"]];

/// A question in words, and its job unless it is refused.
fn draw(rng: &mut ChaCha8Rng) -> Option<(String, Job)> {
    let (broken, sound): (Vec<_>, Vec<_>) =
        model::built_in().map(|(name, _)| name).partition(|name| name.starts_with("broken-"));
    let (sound_parts, broken_parts) = (rng.random_range(1..=2), rng.random_range(0..=1));
    let mut parts: Vec<_> = sound.sample(rng, sound_parts).collect();
    parts.extend(broken.sample(rng, broken_parts));
    let mut model = Model::load(&parts.iter().join("+")).ok()?;
    let n: usize = *[2, 3, 3, 3, 3, 4, 4].choose(rng)?;
    model.inputs = model.rules.inputs.then(|| (0..rng.random_range(1..=2)).collect());
    model.rules.diameter = model.rules.leaderless.then(|| rng.random_range(1..=3));
    model.rules.block = model.rules.union.then(|| rng.random_range(1..=3));

    if rng.random_bool(0.2) {
        model.rules.edge_priority = EdgePriority::Listing;
    }

    let topologies =
        [Topology::Connected, Topology::Connected, Topology::Any, Topology::Trees, Topology::Paths];
    let topology = *topologies.choose(rng)?;
    let levels = *[Some(1), Some(1), Some(2), Some(2), Some(3), None].choose(rng)?;
    let bounds =
        Bounds { levels, max_estimate: *[None, None, Some(1), Some(2), Some(3), Some(4)].choose(rng)? };
    let requested = Properties::from_iter(rng.random_bool(0.3).then_some(Property::SameBuild));
    let setup = model.setup(n, topology, bounds).ok()?.judging(requested);

    let file = tempfile::NamedTempFile::new().unwrap();
    let (family, graphs) = if n == 4 || n == 3 && rng.random_bool(0.3) {
        let count = rng.random_range(1..=2);
        let lines =
            GRAPH6[n - 3].sample(rng, count).chain(GRAPH6[n - 3].last().filter(|_| rng.random())).join("\n");
        std::fs::write(file.path(), &lines).unwrap();
        (Family::from_graphs(file.path(), n, setup.round_topology()), lines)
    } else {
        let links = *[1, 1, 1, 2].choose(rng)?;
        (Family::new(n, setup.round_topology(), links), format!("{links} links"))
    };
    let one = *setup.applicable.iter().collect_vec().choose(rng)?;
    let selected = if rng.random_bool(0.3) { Properties::from_iter([one]) } else { setup.applicable };
    let (inputs, rules) = (&model.inputs, &model.rules);
    let words = format!(
        "{}, n = {n}, {topology}, {bounds:?}, {graphs:?}, {selected:?}, {inputs:?}, {:?}, {:?}",
        model.name, rules.diameter, rules.block
    );
    let mut job = Job::new(setup, family.ok()?, model.inputs, selected, Budget::unlimited()).ok()?;
    if rng.random() {
        job.counting_steps = 0;
    }
    Some((words, job))
}

/// `None` if there are too many states.
fn check_if_small(job: &Job, engine: Engine, words: &str) -> Option<Checked> {
    let job = &Job { budget: Budget::unlimited(), progress: Default::default(), ..job.clone() };
    let checkpoints = Checkpoints { resumed: None, interval: HOUR, save: &mut |_| {} };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let checked = std::thread::scope(|scope| {
        let work = scope.spawn(|| pool.install(|| check(job, engine, checkpoints)));
        while !work.is_finished() {
            let (states, histories, _) = job.progress.read();
            if states.max(histories) > MOST_STATES {
                job.budget.halt(Stop::Memory);
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        work.join().unwrap_or_else(|_| panic!("{words}"))
    });
    let checked = checked.unwrap_or_else(|error| panic!("{error}: {words}"));
    job.budget.check().is_ok().then_some(checked)
}

#[test]
fn every_model_is_drawn() {
    let drawn =
        (0..1000).filter_map(|seed| draw(&mut ChaCha8Rng::seed_from_u64(seed))).map(|(words, _)| words);
    let names: Vec<String> =
        drawn.flat_map(|words| words.split(['+', ',']).map(str::to_owned).collect_vec()).collect();
    for (model, _) in model::built_in() {
        assert!(names.iter().any(|name| name == model), "{model}");
    }
}

#[test]
fn the_engines_agree_on_random_questions() {
    let cases = std::env::var("MC_CASES").map_or(USUAL_CASES, |cases| cases.parse().unwrap());
    let compare = |seed| {
        let (words, job) = draw(&mut ChaCha8Rng::seed_from_u64(seed))?;
        let fast = check_if_small(&job, Engine::Fast, &words)?;
        let reference = check_if_small(&job, Engine::Stateright, &words)?;
        assert_eq!(gist(&fast), gist(&reference), "seed {seed}: {words}");
        Some(format!("{:?}", fast.verdict))
    };
    let verdicts = (0..).filter_map(compare).take(cases as usize).counts();
    assert_eq!(verdicts.len(), 3, "some verdict never came up: {verdicts:?}");
}
