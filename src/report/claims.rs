//! What reports say of the user's invariants and goals.

use serde_json::{Map, Value, json};

use super::words::field;
use crate::system::{Claim, Claims, Kind, Outcome};

/// Adds `expressions`, and `goals` and `reached` as one run shows them.
pub fn add_json(object: &mut Value, claims: &Claims, outcome: Option<&Outcome>) {
    add_json_with(object, claims, |goal| Some(outcome?.finding(&goal.name)?.round));
}

pub fn add_json_with(object: &mut Value, claims: &Claims, round_of: impl Fn(&Claim) -> Option<u64>) {
    let expression = |claim: &Claim| (claim.name.to_string(), json!(claim.expression.text()));
    let goal = |goal: &Claim| (goal.name.to_string(), json!(round_of(goal)));
    object["expressions"] = claims.iter().map(expression).collect::<Map<_, _>>().into();
    object["goals"] = claims.of(Kind::Goal).map(goal).collect::<Map<_, _>>().into();
    // That of --reach comes after those of the model file.
    object["reached"] = json!(claims.of(Kind::Goal).last().and_then(round_of));
}

/// The invariants that one run keeps, and the goals that it misses.
pub fn unseen(claims: &Claims, outcome: &Outcome) -> String {
    let line = |Claim { kind, name, expression }: &Claim| match kind {
        Kind::Invariant => field("Kept", &format!("{name}: `{expression}` is true throughout this run")),
        Kind::Goal => field("Not reached", &format!("{name}: `{expression}` is false throughout this run")),
    };
    claims.iter().filter(|claim| outcome.finding(&claim.name).is_none()).map(line).collect()
}
