//! Switches are stored by name, and one that is left out is set as in the model `paper`. So a new switch needs no
//! new type.

use serde::Serialize;
use serde_json::{Map, Value};

pub type Switches = Map<String, Value>;

/// The switches that format 1 knows, in the order in which it lists them.
pub const OF_FORMAT_1: [&str; 30] = [
    "messages",
    "edge_priority",
    "restore_fresh_id",
    "restore_my_id",
    "reset_ceiling",
    "check_ack",
    "check_begin",
    "leader_acknowledges",
    "prevent_cycles",
    "self_edge",
    "count_multiplicity",
    "adopt_estimate",
    "estimate_factor",
    "error_priority",
    "wait",
    "counting",
    "fresh_ids",
    "simultaneous",
    "inputs",
    "optimized",
    "leaderless",
    "diameter",
    "union",
    "block",
    "shared_deadline",
    "compare_inputs",
    "rebuild_observations",
    "full_phases",
    "store_block",
    "merge_nodes",
];

/// Every switch of format 1, then those later ones that are not at their default.
pub fn of<Rules: Serialize + Default>(rules: &Rules) -> Switches {
    let (mut own, usual) = (all(rules), all(&Rules::default()));
    let mut stored: Switches = OF_FORMAT_1.iter().filter_map(|&name| own.shift_remove_entry(name)).collect();
    stored.extend(own.into_iter().filter(|(name, value)| usual[name] != *value));
    stored
}

pub fn all(rules: &impl Serialize) -> Switches {
    match serde_json::to_value(rules) {
        Ok(Value::Object(switches)) => switches,
        _ => unreachable!("rules are a struct of plain values"),
    }
}

pub fn fit_format_1(switches: &Switches) -> bool {
    switches.keys().all(|name| OF_FORMAT_1.contains(&name.as_str()))
}
