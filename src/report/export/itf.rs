//! A run in the Informal Trace Format of Apalache and Quint (Apalache's ADR-015).

use std::collections::BTreeMap;
use std::fmt::Display;

use anyhow::Result;
use serde_json::{Value, json};

use super::history::History;
use super::playback::{Playback, Recording, Turn};
use super::tree::{TreeNode, arrange};
use super::{MAX_FILE_MEGABYTES, Rounds, ensure_room};
use crate::collections::Interner;

/// Each variable, and its type as Apalache writes it.
const VARIABLES: [(&str, &str); 5] = [
    ("round", "Int"),
    ("links", "<<Str, Str>> -> Int"),
    (
        "processes",
        "Str -> { input: Int, id: Int, phase: Str, level: Int, estimate: Int, nextFreshId: Int, \
         obsList: Seq(<<Int, Int>>), message: Str, event: Str, vht: Int }",
    ),
    ("vhts", "Seq(Seq(Set({ id: Int, parent: Int, red: Int -> Int })))"),
    ("violated", "Set(Str)"),
];

pub fn itf(recording: &Recording, rounds: &Rounds) -> Result<String> {
    let header = &recording.trace.header;
    let meta = json!({
        "format": "ITF",
        "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
        "description": header.description,
        "version": crate::VERSION,
        "model": header.model.name,
        "varTypes": BTreeMap::from(VARIABLES),
    });
    let names = json!(VARIABLES.map(|(name, _)| name));
    let mut text = format!("{{\n\"#meta\": {meta},\n\"vars\": {names},\n\"states\": [\n");
    recording.each_round(rounds, |playback| {
        text += &state(playback, playback.round() - rounds.start()).to_string();
        text += if playback.round() < *rounds.end() { ",\n" } else { "\n]\n}\n" };
        ensure_room(text.len(), MAX_FILE_MEGABYTES, rounds, playback.round())
    })?;
    Ok(text)
}

fn state(playback: &Playback, index: u64) -> Value {
    let name = |process: usize| json!(playback.network.name(process));
    let mut links = BTreeMap::<_, usize>::new();
    for (a, b) in playback.graph().into_iter().flat_map(|graph| graph.links()) {
        *links.entry((a as usize, b as usize)).or_default() += 1;
    }
    // Most processes hold the same VHT, which is far larger than the rest of their state.
    let mut histories = Interner::<&History>::default();
    let processes = map(playback
        .turns()
        .enumerate()
        .map(|(p, turn)| (name(p), process(turn, histories.insert_full(playback.history(p)).0 + 1))));
    record([
        ("#meta", json!({ "index": index })),
        ("round", integer(playback.round())),
        ("links", map(links.into_iter().map(|((a, b), times)| (pair(name(a), name(b)), integer(times))))),
        ("processes", processes),
        ("vhts", histories.into_iter().map(|history| levels(&arrange(history.levels()))).collect()),
        ("violated", set(playback.violations().iter().map(|violation| json!(violation.name())))),
    ])
}

fn process(turn: Turn, vht: usize) -> Value {
    let process = turn.after;
    let observations = process.observations().iter().map(|&(id, times)| pair(integer(id), integer(times)));
    record([
        ("input", integer(process.label().input())),
        ("id", integer(process.id().0)),
        ("phase", process.phase.name().into()),
        ("level", integer(process.level().0)),
        ("estimate", integer(process.estimate)),
        ("nextFreshId", integer(process.ledger().next_fresh_id.0)),
        ("obsList", observations.collect()),
        ("message", process.message().to_string().into()),
        ("event", turn.event_name().into()),
        ("vht", integer(vht)),
    ])
}

/// A node of a view has no ID, so its position in its level stands in. The root's ID is -1, as in the paper.
fn levels(tree: &[Vec<TreeNode>]) -> Value {
    let id = |depth: usize, place: usize| integer(tree[depth][place].id.map_or(place, |id| id.0 as usize));
    let node = |depth: usize, place: usize, node: &TreeNode| {
        record([
            ("id", id(depth, place)),
            ("parent", node.parent.map_or(integer(-1), |parent| id(depth - 1, parent))),
            ("red", map(node.red.iter().map(|&(source, times)| (id(depth - 1, source), integer(times))))),
        ])
    };
    (tree.iter().enumerate())
        .map(|(depth, level)| set(level.iter().enumerate().map(|(place, each)| node(depth, place, each))))
        .collect()
}

/// Unlike `json!`, this does not copy the values.
fn record<const N: usize>(fields: [(&str, Value); N]) -> Value {
    fields.into_iter().collect()
}

fn integer(value: impl Display) -> Value {
    record([("#bigint", value.to_string().into())])
}

fn pair(first: Value, second: Value) -> Value {
    record([("#tup", vec![first, second].into())])
}

fn set(items: impl Iterator<Item = Value>) -> Value {
    record([("#set", items.collect())])
}

fn map(entries: impl Iterator<Item = (Value, Value)>) -> Value {
    record([("#map", entries.map(|(key, value)| Value::from(vec![key, value])).collect())])
}
