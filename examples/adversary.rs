//! Plays the algorithm against an adversary of one's own, and compares that with a search.

use mc::{Adversary, Control, Graph, Model, Run, Search, SystemView};

/// Lines the processes up by the priority of their messages, so that the best one spreads slowly.
struct SortedLine;

impl Adversary for SortedLine {
    fn choose(&mut self, system: &SystemView) -> Graph {
        let mut processes: Vec<_> = system.processes().collect();
        processes.sort_by(|a, b| a.compare_priority(b));
        Graph::path(processes.iter().map(|process| process.number()))
    }
}

fn main() -> Result<(), mc::Error> {
    let (model, control) = (Model::load("paper")?, Control::new());

    let answer = mc::run(&Run::new(model.clone(), 6), &mut SortedLine, &control)?;
    println!("the sorted line: {}, after {} rounds", answer.verdict(), answer.trace().rounds());
    assert_eq!(answer.trace().output(), Some(6));

    let found = mc::search(&Search::new(model, 6).seed(1).evaluations(200), &control)?;
    if let Some(trace) = found.trace() {
        println!("the slowest of {} runs of a search: {} rounds", found.evaluations(), trace.rounds());
    }
    Ok(())
}
