//! The summary of one run.

use serde_json::{Value, json};

use super::words::{self, abridged, count, field, number};
use super::{claims, explain};
use crate::api::Verdict;
use crate::model::Model;
use crate::network::Network;
use crate::system::property::Label;
use crate::system::{Ending, Evidence, Run};
use crate::text::printable;

const LISTED: usize = 12;
const BRIEFLY_LISTED: usize = 10;

pub fn json(run: &Run, model: &Model) -> Value {
    let mut object = json!({ "verdict": Verdict::of_run(run.outcome()).to_string(), "model": model.name, "n": run.setup().n });
    if let (Some(object), Value::Object(outcome)) = (object.as_object_mut(), json!(run.outcome())) {
        object.extend(outcome);
    }
    claims::add_json(&mut object, &model.claims, Some(run.outcome()));
    object
}

pub fn text(run: &Run, model: &Model, network: &Network) -> String {
    let resets = abridged(run.outcome().resets.iter().map(reset), "\n", LISTED);
    let findings = claims::unseen(&model.claims, run.outcome()) + &explain::violations(run, network);
    words::model(model) + &course(run, network, &resets) + &findings
}

/// The same in at most 17 lines, with no explanation.
pub fn brief(run: &Run, model: &Model, network: &Network) -> String {
    let resets = &run.outcome().resets;
    let resets = resets.last().map(|last| format!("{}, the last {}", resets.len(), reset(last)));
    let finding = |Evidence { round, breach, .. }: &Evidence| {
        let label = if breach.label() == Label::Reached { "Reached" } else { "Violation" };
        let what =
            format!("{}, after round {}: {}", breach.name(), number(*round), words::breach(breach, network));
        field(label, &printable(&what))
    };
    let findings: String = run.evidence().iter().take(BRIEFLY_LISTED).map(finding).collect();
    let more = match run.evidence().len() {
        0 => String::new(),
        1..=BRIEFLY_LISTED => {
            field("", "add `--detail none` for the explanation, or `--detail levels` for the run")
        }
        all => field("", &format!("and {} more; add `--detail none` for all", all - BRIEFLY_LISTED)),
    };
    field("Model", &printable(&model.name))
        + &course(run, network, &resets.unwrap_or_default())
        + &findings
        + &more
}

fn reset(&(round, level): &(u64, u32)) -> String {
    format!("to level {level} in round {}", number(round))
}

/// From the network to the end.
fn course(run: &Run, network: &Network, resets: &str) -> String {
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
    let finished = match outcome.finished.last() {
        Some(&last) => format!("{}, the last in round {}", outcome.finished.len(), number(last)),
        None => "none".to_owned(),
    };
    [
        field(
            "Network",
            &format!("{}, {} given", count(network.n() as u64, "process"), count(network.rounds(), "round")),
        ),
        field("Levels", &finished),
        field("Resets", if resets.is_empty() { "none" } else { resets }),
        field(
            "Largest",
            &format!("DiamEstimate {}, message {} bits", outcome.max_estimate, number(outcome.message_bits)),
        ),
        field("End", &format!("after {}, {end}", count(outcome.rounds, "round"))),
    ]
    .concat()
}
