//! The library as a dependent crate sees it.

mod common;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use common::{Folder, project_file};
use mc::{
    CancelToken, Check, Control, Engine, Graph, Model, Objective, Replay, Run, Search, SystemView, Topology,
    Trace, Verdict,
};

fn model(name: &str) -> Model {
    Model::load(name).unwrap()
}

fn path(system: &SystemView) -> Graph {
    Graph::path(0..system.n())
}

#[track_caller]
fn assert_refused<T>(result: Result<T, mc::Error>, part: &str) {
    let message = result.err().expect("it was accepted").to_string();
    assert!(message.contains(part), "{message}");
}

#[test]
fn a_check_gives_what_the_command_gives() {
    let folder = Folder::new();
    folder.write("path.g6", "Bg\n");
    let small = |name| Check::new(model(name), 3).levels(2);
    for (question, flags) in [
        (small("paper").engine(Engine::Stateright), ""),
        (small("paper").multi_links(2), "--multi-links 2"),
        (small("paper").graphs_file(folder.path("path.g6")), "--graphs path.g6"),
        (small("as-printed").property("view"), "--model as-printed --property view"),
        (small("paper").topology(Topology::Any).max_estimate(4), "--topology any --max-estimate 4"),
        (Check::new(model("inputs").inputs([0, 1]), 3).levels(2), "--model inputs --inputs 0,1"),
    ] {
        let answer = mc::check(&question, &Control::new()).unwrap();
        let code = i32::from(answer.verdict() == Verdict::Violation);
        let report = folder.json(&format!("check --n 3 --levels 2 {flags}"), code);
        assert_eq!(report["verdict"], answer.verdict().to_string());
        assert_eq!(report["worst_rounds"].as_u64(), answer.worst_rounds());
        assert_eq!(
            report["violations"][0]["round"].as_u64(),
            answer.violations().first().map(|found| found.round)
        );
        for (property, status) in report["properties"].as_object().unwrap() {
            assert_eq!(status == "holds", answer.holds(property), "{flags}: {property}");
        }
        answer.trace().unwrap().save(folder.path("mine.json")).unwrap();
        folder.json("replay mine.json", 0);
    }
}

#[test]
fn a_search_gives_what_the_command_gives() {
    let (folder, control) = (Folder::new(), Control::new().threads(1));
    let answer = mc::search(&Search::new(model("paper"), 5).seed(3).evaluations(40), &control).unwrap();
    let report = folder.json("search --n 5 --seed 3 --evaluations 40", 0);
    assert_eq!((answer.verdict(), answer.seed(), answer.evaluations()), (Verdict::NoneFound, 3, 40));
    assert_eq!(answer.trace(), Some(&Trace::load(folder.path(report["trace"].as_str().unwrap())).unwrap()));

    let hunt = Search::new(model("as-printed"), 4).objective(Objective::Violation).seed(1).evaluations(200);
    let answer = mc::search(&hunt, &control).unwrap();
    assert!(answer.verdict() == Verdict::Violation && !answer.trace().unwrap().violations().is_empty());
}

#[test]
fn an_adversary_is_asked_for_every_round_and_sees_the_processes() {
    let mut seen = Vec::new();
    let mut watcher = |system: &SystemView| {
        let leader = system.processes().next().unwrap();
        seen.push((
            system.round(),
            leader.phase().to_owned(),
            leader.message(),
            leader.id(),
            leader.estimate(),
        ));
        path(system)
    };
    let answer = mc::run(&Run::new(model("paper"), 4), &mut watcher, &Control::new()).unwrap();
    let (trace, report) = (answer.trace(), Folder::new().json("run --n 4 --adversary path", 0));
    assert_eq!((answer.verdict(), trace.output()), (Verdict::Pass, Some(4)));
    assert_eq!(report["rounds"], trace.rounds());
    assert!(seen.iter().map(|seen| seen.0).eq(1..=trace.rounds()));
    assert_eq!(seen[0], (1, "begin".to_owned(), "Begin(0)".to_owned(), 0, 1));
    assert_eq!(seen.last().unwrap().4, trace.max_estimate());
    assert_eq!(
        [0, 1, trace.rounds() + 1].map(|round| trace.graph(round)),
        [None, Some(Graph::path(0..4)), None]
    );
}

#[test]
fn a_graph_that_breaks_the_promise_is_an_error_that_names_its_round() {
    // A clique, but for `graph` in the `rounds`.
    let play = |question: &Run, rounds: std::ops::RangeInclusive<u64>, graph: Graph| {
        let clique = Graph::new((0..4).flat_map(|b| (0..b).map(move |a| (a, b))));
        let mut adversary =
            |system: &SystemView| if rounds.contains(&system.round()) { &graph } else { &clique }.clone();
        mc::run(question, &mut adversary, &Control::new())
    };
    let paper = Run::new(model("paper"), 4);
    assert_refused(play(&paper, 5..=5, Graph::path(0..3)), "round 5 is not connected");
    assert_refused(play(&paper, 2..=2, Graph::path([0, 1, 2, 3, 1 << 32])), "round 2 has the link");
    assert_refused(
        play(&paper.topology(Topology::Trees), 1..=2, Graph::path(0..4)),
        "round 3 is not one of the trees",
    );

    let union = Run::new(model("union").switch("block", 2).unwrap(), 4);
    assert_eq!(play(&union, 4..=4, Graph::new([])).unwrap().trace().output(), Some(4));
    assert_refused(play(&union, 4..=5, Graph::new([])), "rounds 4 to 5");
    let leaderless = Run::new(model("leaderless").switch("diameter", 2).unwrap().inputs([0, 1]), 4);
    assert_eq!(play(&leaderless, 3..=3, Graph::path(0..4)).unwrap().verdict(), Verdict::Pass);
    assert_refused(play(&leaderless, 3..=4, Graph::path(0..4)), "rounds 3 to 4");
}

#[test]
fn a_run_that_is_cut_short_is_incomplete_and_its_trace_replays() {
    let folder = Folder::new();
    for rounds in [0, 7] {
        let answer =
            mc::run(&Run::new(model("paper"), 3).max_rounds(rounds), &mut path, &Control::new()).unwrap();
        assert_eq!((answer.verdict(), answer.trace().rounds()), (Verdict::Incomplete, rounds));
        answer.trace().save(folder.path("cut.json")).unwrap();
        folder.json("replay cut.json", 0);
    }
}

#[test]
fn a_replay_tells_what_another_model_does_differently() {
    let question = Replay::new(Trace::load(project_file("counterexamples/fault-3-any.json")).unwrap());
    assert_eq!(mc::replay(&question, &Control::new()).unwrap().reproduced(), Some(true));
    let answer = mc::replay(&question.model(model("repaired")), &Control::new()).unwrap();
    assert!(answer.reproduced() == Some(false) && answer.trace().violations().is_empty());
    assert!(answer.differences().iter().any(|difference| difference.contains("`violations`")));
}

#[test]
fn progress_is_reported_and_a_token_stops_only_its_own_work() {
    let cancelling = || {
        let (token, work) = (CancelToken::new(), Arc::new(AtomicU64::new(0)));
        let seen = work.clone();
        let control =
            Control::new().threads(1).cancel_on(&token).on_progress(Duration::ZERO, move |progress| {
                if progress.work() > 0 {
                    seen.store(progress.work(), Ordering::Relaxed);
                    token.cancel();
                }
            });
        (control, work)
    };
    type Reason<'a> = &'a dyn Fn(&Control) -> Option<String>;
    let reasons: [Reason; 3] = [
        &|control| mc::check(&Check::new(model("paper"), 6), control).unwrap().reason(),
        &|control| mc::search(&Search::new(model("paper"), 4), control).unwrap().reason(),
        &|control| mc::run(&Run::new(model("paper"), 100), &mut path, control).unwrap().reason(),
    ];
    for reason in reasons {
        let (control, work) = cancelling();
        assert_eq!(reason(&control).as_deref(), Some("it was interrupted"));
        assert!(work.load(Ordering::Relaxed) > 0);
        let replay = Replay::new(Trace::load(project_file("counterexamples/worst-3.json")).unwrap());
        assert_eq!(mc::replay(&replay, &control).unwrap().reproduced(), None);
        assert_eq!(mc::replay(&replay, &Control::new()).unwrap().reproduced(), Some(true));
    }
}

#[test]
fn senseless_questions_are_errors() {
    let (paper, control) = (model("paper"), Control::new());
    let check = |question: Check| mc::check(&question, &control);
    assert_refused(Model::load("nonesuch"), "unknown model");
    assert_refused(paper.clone().switch("nonesuch", true), "nonesuch");
    assert_refused(paper.clone().switch("check_ack", "perhaps"), "check_ack");
    assert_refused(check(Check::new(paper.clone(), 0)), "n is 0");
    assert_refused(check(Check::new(paper.clone(), usize::MAX)), "too many");
    assert_refused(check(Check::new(paper.clone(), 3).levels(0)), "levels");
    assert_refused(check(Check::new(paper.clone(), 3).multi_links(0)), "multi-links");
    assert_refused(check(Check::new(paper.clone(), 3).property("nonesuch")), "no property `nonesuch`");
    assert_refused(check(Check::new(paper.clone().inputs([1]), 3)), "inputs");
    assert_refused(check(Check::new(model("inputs").inputs([]), 3)), "empty");
    assert_refused(mc::check(&Check::new(paper.clone(), 3), &Control::new().threads(usize::MAX)), "threads");
    assert_refused(mc::search(&Search::new(paper.clone(), 1001), &control), "at most 1000");
    assert_refused(mc::run(&Run::new(paper, 0), &mut path, &control), "n is 0");
}

/// It fails to compile if a change inside takes from a public type what its users may rely on.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Check, Search, Run, Replay, Control, Trace, mc::Error)>();
    is_shareable::<(mc::CheckAnswer, mc::SearchAnswer, mc::RunAnswer, mc::ReplayAnswer)>();
};
