//! The engines against each other, and against known figures.

use std::time::Duration;

use super::job::Effort;
use super::reduction::{Reduction, Reductions};
use super::*;
use crate::budget::Budget;
use crate::model::{self, Model};
use crate::network::{Family, Topology};
use crate::system::{Bounds, Properties, Property};

const HOUR: Duration = Duration::from_secs(3600);

fn check(job: &Job, engine: Engine, checkpoints: Checkpoints) -> Result<Checked> {
    super::check(job, engine, checkpoints, None)
}

#[derive(Clone, Copy, Debug)]
struct Case<'a> {
    model: &'a str,
    n: usize,
    levels: Option<u32>,
    topology: Topology,
    max_estimate: Option<u32>,
    multi_links: u32,
    only: Option<Property>,
}

fn case(model: &str, n: usize, levels: impl Into<Option<u32>>) -> Case<'_> {
    Case {
        model,
        n,
        levels: levels.into(),
        topology: Topology::Connected,
        max_estimate: None,
        multi_links: 1,
        only: None,
    }
}

impl Case<'_> {
    fn job(self) -> Job {
        self.job_with(|_| {})
    }

    fn job_with(self, change: impl FnOnce(&mut Model)) -> Job {
        let mut model = Model::load(self.model).unwrap();
        model.inputs = model.rules.inputs.then(|| if self.n < 4 { vec![0, 1] } else { vec![0] });
        model.rules.diameter = model.rules.leaderless.then_some(2);
        model.rules.block = model.rules.union.then_some(2);
        change(&mut model);
        let setup = model
            .setup(self.n, self.topology, Bounds { levels: self.levels, max_estimate: self.max_estimate })
            .unwrap();
        let family = Family::new(self.n, setup.round_topology(), self.multi_links).unwrap();
        let selected = self.only.map_or(setup.applicable, |property| Properties::from([property]));
        Job::new(setup, family, model.inputs, selected, Budget::unlimited()).unwrap()
    }

    fn any(self, max_estimate: u32) -> Self {
        Self { topology: Topology::Any, max_estimate: Some(max_estimate), ..self }
    }

    fn check(self, engine: Engine, threads: usize) -> Checked {
        let checkpoints = Checkpoints { resumed: None, interval: HOUR, save: &mut |_| {} };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| check(&self.job(), engine, checkpoints)).unwrap()
    }

    fn unreduced(self) -> Checked {
        let job = Job { reductions: Reductions::empty(), ..self.job() };
        Checked::confirm(&job, reference::check(&job)).unwrap()
    }

    /// Both engines, on one thread and on two.
    fn assert_engines_agree(self) {
        let fast = self.check(Engine::Fast, 1);
        assert_eq!(self.check(Engine::Fast, 2).effort, fast.effort, "{self:?}");
        for (engine, threads) in [(Engine::Fast, 2), (Engine::Stateright, 1), (Engine::Stateright, 2)] {
            assert_eq!(
                gist(&self.check(engine, threads)),
                gist(&fast),
                "{self:?} on {engine:?} with {threads} threads"
            );
        }
    }
}

/// The verdict and the rounds of the worst case or shortest counterexample; after a pass, all else that is reported.
fn gist(checked: &Checked) -> String {
    let rounds = checked.example.as_ref().map(|(network, _)| network.rounds());
    let statuses: Vec<_> = Property::all().map(|property| checked.status(property)).collect();
    let rest = checked.worst_rounds().is_some().then_some((
        checked.observed.max_estimate,
        &checked.endings,
        statuses,
    ));
    format!("{:?} {rounds:?} {rest:?}", checked.verdict)
}

#[test]
fn the_reference_figures_hold() {
    let figures: [(usize, &[u64], u32); 4] = [
        (2, &[15, 30, 45, 45], 1),
        (3, &[61, 108, 153, 198, 243, 243], 2),
        (4, &[143, 262, 383], 4),
        (5, &[143], 4),
    ];
    for (n, worst_cases, estimate) in figures {
        for (levels, &worst) in (1..).zip(worst_cases) {
            let checked = case("paper", n, levels).check(Engine::Fast, 2);
            assert_eq!(
                (checked.worst_rounds(), checked.observed.max_estimate),
                (Some(worst), estimate),
                "n = {n}, level {levels}"
            );
        }
    }
}

#[test]
fn small_state_spaces_keep_their_sizes() {
    let states = |n, levels| case("paper", n, levels).check(Engine::Stateright, 1).effort.states;
    let unreduced = case("paper", 3, 1).unreduced().effort.states;
    assert_eq!(
        [states(2, 3), states(3, 1), states(3, 2), states(4, 1), unreduced],
        [46, 253, 1187, 2217, 993]
    );
    assert_eq!(
        case("paper", 3, None).check(Engine::Fast, 1).effort,
        Effort { states: 1348, classes: 19, histories: 46 }
    );
}

#[test]
fn count_is_not_exercised_before_any_leader_answers() {
    let status = |levels| case("paper", 4, levels).check(Engine::Fast, 2).status(Property::Count);
    assert_eq!([status(4), status(5)], [Status::NotExercised, Status::Holds]);
}

#[test]
fn the_engines_agree_on_every_model() {
    for (model, _) in model::built_in() {
        let is_large = Model::load(model).unwrap().rules.union;
        case(model, 2, None).assert_engines_agree();
        case(model, 3, if is_large { 1 } else { 2 }).assert_engines_agree();
    }
}

#[test]
fn the_engines_agree_to_the_end_of_a_run() {
    for model in
        ["paper", "repaired", "simultaneous", "wide", "broken-short-counting-wait", "broken-own-deadline"]
    {
        assert_eq!(
            gist(&case(model, 3, None).check(Engine::Stateright, 1)),
            gist(&case(model, 3, None).check(Engine::Fast, 2))
        );
    }
}

#[test]
fn the_engines_agree_under_every_kind_of_adversary() {
    case("paper", 3, 2).any(4).assert_engines_agree();
    case("repaired", 3, 2).any(2).assert_engines_agree();
    case("optimized", 3, 1).any(2).assert_engines_agree();
    Case { topology: Topology::Trees, ..case("paper", 4, 1) }.assert_engines_agree();
    Case { topology: Topology::Paths, ..case("leaderless", 3, None) }.assert_engines_agree();
    Case { multi_links: 2, ..case("paper", 3, 2) }.assert_engines_agree();
    Case { max_estimate: Some(2), ..case("paper", 4, 1) }.assert_engines_agree();
    case("leaderless", 4, None).assert_engines_agree();
    case("optimized+inputs+wide+simultaneous", 3, 1).assert_engines_agree();
}

#[test]
fn the_engines_agree_when_other_violations_are_passed_over() {
    for (model, only) in [
        ("as-printed", Property::Defined),
        ("broken-big-estimate", Property::View),
        ("broken-no-counting-wait", Property::View),
        ("broken-no-doubling", Property::View),
        ("broken-silent-leader", Property::View),
    ] {
        Case { only: Some(only), ..case(model, 3, 2) }.assert_engines_agree();
    }
}

#[test]
fn symmetry_and_dropping_dead_state_change_no_result() {
    let is_small = |case: &Case| !case.job().setup.rules.union && case.model != "broken-no-doubling";
    let every_model = model::built_in().map(|(model, _)| case(model, 3, 1)).filter(is_small);
    let deeper =
        ["paper", "own-up", "fault-1-mended", "repaired", "optimized"].map(|model| case(model, 3, 2));
    let disconnected = ["paper", "repaired", "own-up"].map(|model| case(model, 3, 1).any(2));
    for case in every_model.chain(deeper).chain(disconnected).chain([case("union", 2, 2)]) {
        assert_eq!(gist(&case.unreduced()), gist(&case.check(Engine::Fast, 2)), "{case:?}");
    }
}

#[test]
fn a_check_resumed_from_any_checkpoint_ends_as_an_unbroken_one() {
    for case in [case("paper", 3, None), case("paper", 3, 2).any(4), case("broken-no-counting-wait", 3, None)]
    {
        let mut saved = Vec::new();
        let save = &mut |snapshot: &Snapshot| {
            saved.push(
                postcard::to_stdvec(&saved::store(String::new(), Vec::new(), &case.job(), snapshot)).unwrap(),
            );
        };
        let unbroken =
            check(&case.job(), Engine::Fast, Checkpoints { resumed: None, interval: Duration::ZERO, save })
                .unwrap();
        assert!(!saved.is_empty());
        for bytes in saved.iter().step_by(saved.len().div_ceil(8)) {
            let (stored, rest) = postcard::take_from_bytes(bytes).unwrap();
            let resumed = saved::Saved::new(stored, rest)
                .unwrap()
                .resume(&mut case.job(), |warning| panic!("{warning}"));
            let checkpoints = Checkpoints { resumed: Some(resumed), interval: HOUR, save: &mut |_| {} };
            let resumed = check(&case.job(), Engine::Fast, checkpoints).unwrap();
            assert_eq!((gist(&resumed), resumed.effort), (gist(&unbroken), unbroken.effort), "{case:?}");
            assert_eq!(resumed.example.unwrap().0, unbroken.example.as_ref().unwrap().0);
        }
    }
}

#[test]
fn both_engines_catch_a_guess_that_is_not_divided_in_the_same_round() {
    let [fast, reference] = [Engine::Fast, Engine::Stateright]
        .map(|engine| case("broken-no-division", 3, None).check(engine, 1).violations);
    assert_eq!(fast[0].property, Property::Count);
    assert_eq!(fast, reference);
}

mod claims;
mod differential;
mod layering;
