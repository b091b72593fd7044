//! The best run of one size, as JSON and in words.

use serde_json::{Value, json};

use crate::report::words::{count, number};
use crate::search::SizeResult;
use crate::system::{Ending, Outcome};

pub fn size_json(size: &SizeResult) -> Value {
    let outcome = size.best.as_ref().map(|(outcome, _)| outcome);
    json!({
        "n": size.n,
        "worst_rounds": outcome.map(|outcome| outcome.rounds),
        "max_estimate": outcome.map(|outcome| outcome.max_estimate),
        "answering_level": outcome.and_then(answering_level),
        "message_bits": outcome.map(|outcome| outcome.message_bits),
        "trace": size.best.as_ref().map(|(_, path)| path.to_string_lossy()),
    })
}

fn answering_level(outcome: &Outcome) -> Option<usize> {
    (outcome.ending == Some(Ending::Output)).then_some(outcome.finished.len())
}

pub fn describe(outcome: &Outcome, n: usize) -> String {
    let end = match answering_level(outcome) {
        Some(level) => format!("answers at level {level}"),
        None => format!("no answer after {}", count(outcome.finished.len() as u64, "level")),
    };
    format!(
        "{} ({:.1} n^3) for n = {n}: {end}\n{}, DiamEstimate {}, largest message {} bits",
        count(outcome.rounds, "round"),
        outcome.rounds as f64 / (n as f64).powi(3),
        count(outcome.resets.len() as u64, "reset"),
        outcome.max_estimate,
        number(outcome.message_bits)
    )
}
