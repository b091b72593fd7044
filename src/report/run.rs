//! The summary of one run.

use serde_json::{Value, json};

use super::words::{self, abridged, count, field, number};
use super::{claims, explain};
use crate::api::Verdict;
use crate::model::Model;
use crate::network::Network;
use crate::system::{Ending, Run};

const LISTED: usize = 12;

pub fn json(run: &Run, model: &Model) -> Value {
    let mut object = json!({ "verdict": Verdict::of_run(run.outcome()).to_string(), "model": model.name, "n": run.setup().n });
    if let (Some(object), Value::Object(outcome)) = (object.as_object_mut(), json!(run.outcome())) {
        object.extend(outcome);
    }
    claims::add_json(&mut object, &model.claims, Some(run.outcome()));
    object
}

pub fn text(run: &Run, model: &Model, network: &Network) -> String {
    let outcome = run.outcome();
    let end = match (outcome.ending, run.world().leader().output()) {
        (Some(Ending::Output), Some(answer)) => {
            let everyone =
                run.world().processes().all(|process| process.output().is_some()) && network.n() > 1;
            format!("{} {answer}", if everyone { "all output" } else { "the leader outputs" })
        }
        (Some(Ending::LevelBound), _) => "the bound on levels is reached, with no answer yet".to_owned(),
        (Some(Ending::EstimateBound), _) => {
            "the leader would reset to an estimate above the bound".to_owned()
        }
        (Some(Ending::Undefined), _) => "the pseudocode does not say how to go on".to_owned(),
        (Some(Ending::Stalled), _) => "the run is given up as endless".to_owned(),
        _ => "the run has not ended".to_owned(),
    };
    let or_none = |list: String| if list.is_empty() { "none".to_owned() } else { list };
    let reset = |&(round, level): &(u64, u32)| format!("to level {level} in round {}", number(round));
    let finished = match outcome.finished.last() {
        Some(&last) => format!("{}, the last in round {}", outcome.finished.len(), number(last)),
        None => "none".to_owned(),
    };
    [
        words::model(model),
        field(
            "Network",
            &format!("{}, {} given", count(network.n() as u64, "process"), count(network.rounds(), "round")),
        ),
        field("Levels", &finished),
        field("Resets", &or_none(abridged(outcome.resets.iter().map(reset), "\n", LISTED))),
        field(
            "Largest",
            &format!("DiamEstimate {}, message {} bits", outcome.max_estimate, number(outcome.message_bits)),
        ),
        field("End", &format!("after {}, {end}", count(outcome.rounds, "round"))),
        claims::unseen(&model.claims, outcome),
        explain::violations(run, network),
    ]
    .concat()
}
