//! Layered classes and foreseen answers, against the engine without them and where they are unsound.

use super::*;
use crate::check::reduction::Reduction::{self, *};
use crate::protocol::EdgePriority;
use crate::system::{Claim, Kind};

fn try_check(job: &Job, reductions: Reductions) -> Result<Checked> {
    let checkpoints = Checkpoints { resumed: None, interval: HOUR, save: &mut |_| {} };
    check(&Job { reductions, ..job.clone() }, Engine::Fast, checkpoints)
}

fn reduced(job: &Job) -> Checked {
    try_check(job, job.reductions).unwrap()
}

fn without(job: &Job, reduction: Reduction) -> Checked {
    try_check(job, job.reductions - reduction).unwrap()
}

fn listing(case: Case) -> Job {
    case.job_with(|model| model.rules.edge_priority = EdgePriority::Listing)
}

fn on_paths(case: Case) -> Case {
    Case { topology: Topology::Paths, ..case }
}

/// Never counts where it can foresee.
fn foreseeing(job: Job) -> Job {
    Job { counting_steps: 0, ..job }
}

fn judging_same_build(case: Case) -> Job {
    let Job { setup, family, alphabet, budget, .. } = case.job();
    let setup = setup.judging(Property::SameBuild.into());
    Job::new(setup.clone(), family, alphabet, setup.applicable, budget).unwrap()
}

#[test]
fn layering_changes_no_result() {
    let to_the_end =
        ["published", "inputs+simultaneous+wide", "inputs+published+repaired", "inputs+own-up", "optimized"];
    let others = [
        case("paper", 4, 3).job(),
        case("optimized-repaired", 3, 3).job(),
        case("optimized-repaired+inputs", 3, 1).job(),
        case("broken-no-counting-wait", 4, None).job(),
        case("union", 3, 2).job(),
        case("wide", 4, 2).job(),
        on_paths(case("optimized", 4, 2)).job(),
        on_paths(case("optimized-repaired", 4, 2)).job(),
        case("inputs", 4, 1).job(),
        Case { multi_links: 2, ..case("paper", 3, 3) }.job(),
        listing(case("paper", 3, None)),
        listing(case("paper", 4, 2)),
        judging_same_build(on_paths(case("repaired", 4, 3))),
        judging_same_build(case("own-up", 4, 2)),
    ];
    for job in to_the_end.map(|model| case(model, 3, None).job()).into_iter().chain(others) {
        let (flat, layered, setup) = (without(&job, LayeredClasses), reduced(&job), &job.setup);
        assert_eq!(gist(&flat), gist(&layered), "{setup:?}");
        assert!(layered.bits_are_bound, "{setup:?} fell back to flat classes");
        assert!(flat.verdict != Verdict::Pass || flat.observed.message_bits <= layered.observed.message_bits);
    }
}

#[test]
fn dead_proposals_and_whole_blocks_save_states_and_change_no_result() {
    let with_blocks_of = |block, case: Case| case.job_with(|model| model.rules.block = Some(block));
    for (job, reduction) in [
        (case("paper", 4, 4).job(), DeadProposals),
        (case("wide+repaired", 4, 3).job(), DeadProposals),
        (case("optimized-repaired", 4, 2).job(), DeadProposals),
        (judging_same_build(case("own-up", 4, 3)), DeadProposals),
        (case("union", 3, 3).job(), DeadProposals),
        (case("union+simultaneous", 3, None).job(), WholeBlocks),
        (with_blocks_of(3, case("union", 3, 1)), WholeBlocks),
    ] {
        let (plain, reduced, setup) = (without(&job, reduction), reduced(&job), &job.setup);
        assert_eq!(gist(&plain), gist(&reduced), "{setup:?}");
        assert!(reduced.effort.states < plain.effort.states, "{reduction} of {setup:?}");
    }
}

#[test]
fn foreseeing_the_answer_changes_no_result() {
    let mut foreseen = 0;
    let models = ["paper", "published", "simultaneous", "inputs+repaired", "wide"];
    let small =
        models.into_iter().flat_map(|model| [Some(4), Some(5), None].map(|levels| case(model, 3, levels)));
    for case in small.chain([case("paper", 4, None), Case { max_estimate: Some(2), ..case("wide", 4, 7) }]) {
        let (counted, job) = (without(&case.job(), ForeseenAnswers), foreseeing(case.job()));
        let checked = reduced(&job);
        assert_eq!(gist(&checked), gist(&counted), "{case:?}");
        assert!(
            checked.covered.iter().zip(&counted.covered).all(|(a, b)| a.levels != b.levels || a == b),
            "{case:?}"
        );
        foreseen += usize::from(checked.answers_foreseen);
    }
    assert!(foreseen >= 10, "only {foreseen} verdicts were foreseen");
}

#[test]
fn a_question_that_leaves_out_counting_needs_no_histories() {
    let checked = reduced(&Case { only: Some(Property::View), ..case("paper", 3, 4) }.job());
    assert_eq!((checked.worst_rounds(), checked.effort.histories), (Some(198), 0));
    assert_ne!(reduced(&case("paper", 3, 4).job()).effort.histories, 0);
}

#[test]
fn a_check_that_is_stopped_bounds_the_worst_case() {
    let (job, mut saved) = (foreseeing(case("paper", 3, 5).job()), Vec::new());
    let save = &mut |snapshot: &Snapshot| {
        saved.push(postcard::to_stdvec(&saved::store(String::new(), Vec::new(), &job, snapshot)).unwrap());
    };
    check(&job, Engine::Fast, Checkpoints { resumed: None, interval: Duration::ZERO, save }).unwrap();
    let stopped_at = |bytes: &Vec<u8>| {
        let mut job = Job { budget: Budget::unlimited(), ..job.clone() };
        job.budget.halt(crate::budget::Stop::Time);
        let (stored, rest) = postcard::take_from_bytes(bytes).unwrap();
        let resumed = Some(saved::Saved::new(stored, rest).unwrap().resume(&mut job, |_| {}));
        let checked =
            check(&job, Engine::Fast, Checkpoints { resumed, interval: HOUR, save: &mut |_| {} }).unwrap();
        let (least, most) = checked.worst_between?;
        let (network, run) = checked.example.unwrap();
        assert!(
            run.is_over() && network.rounds() == least && least <= 243 && most.is_none_or(|most| most >= 243)
        );
        most
    };
    assert!(saved.iter().filter_map(stopped_at).count() > 0, "no stop came after an upper bound");
}

#[test]
fn forgetting_what_is_read_changes_the_result() {
    let of_inputs = Claim::new(Kind::Invariant, "late", "leader.input == 0 || leader.output == 0").unwrap();
    let of_inputs = case("inputs", 2, None).job_with(|model| model.claims.add(of_inputs).unwrap());
    for (job, reduction) in [
        (case("own-up", 3, 3).job(), DeadEstimates),
        (case("published", 3, None).job(), ShortenedHistories),
        (foreseeing(case("broken-no-division", 3, None).job()), ForeseenAnswers),
        (case("broken-short-counting-wait", 4, 4).job(), ForeseenAnswers),
        (of_inputs, DeadInputs),
        (case("own-up", 4, 2).job(), DeadFirstLevel),
    ] {
        // Often the engine sees that its assumption fails, and goes on with flat classes.
        let result = |checked: Checked| (gist(&checked), checked.bits_are_bound);
        let unsound = try_check(&job, job.reductions | reduction).map(result);
        assert_ne!(unsound.ok(), Some(result(reduced(&job))), "{reduction}");
    }
}
