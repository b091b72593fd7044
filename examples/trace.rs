//! Reads a trace, prints its first rounds, and replays it. It takes the path of a trace, or uses one of mc's own.

use mc::{Control, Replay, Trace};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/counterexamples/fault-3-any.json");

fn main() -> Result<(), mc::Error> {
    let trace = Trace::load(std::env::args_os().nth(1).unwrap_or(SAMPLE.into()))?;
    println!("{}", trace.description());
    println!("model {}, {} processes, {} rounds", trace.model().name(), trace.n(), trace.rounds());
    for (round, graph) in (1..=5).map_while(|round| Some((round, trace.graph(round)?))) {
        println!("round {round}: {:?}", graph.links().collect::<Vec<_>>());
    }

    let answer = mc::replay(&Replay::new(trace), &Control::new())?;
    for violation in answer.trace().violations() {
        println!("{} fails after round {}", violation.property, violation.round);
    }
    assert_eq!(answer.reproduced(), Some(true), "{:?}", answer.differences());
    Ok(())
}
