//! What an expression can read of a process. Types, reductions and the table in docs/questions.md follow from it.

use crate::protocol::Fact::*;
use crate::protocol::{Facts, Ledger, Message, Process, Proposal, TempVht, VhtLevel};
use enumset::enum_set;

pub struct Variable {
    pub name: &'static str,
    pub reading: Reading,
    /// What a reduction must not forget, if the variable is to have its real value in every state.
    pub reads: Facts,
}

#[derive(Clone, Copy)]
pub enum Reading {
    Number(fn(&Process) -> u32),
    Flag(fn(&Process) -> bool),
    /// One of these words.
    Word(&'static [&'static str], fn(&Process) -> &'static str),
    /// A structure, of which an expression sees only whether two processes have the same.
    Structure(fn(&Ledger, &Ledger) -> bool),
}

const PHASES: &[&str] =
    &["begin", "vht", "ack", "error", "wait", "reset", "output", "undefined", "announce", "exchange"];
const LABELS: &[&str] = &[
    "null", "begin", "end", "done", "edge", "error", "reset", "input", "announce", "forest", "nodes", "view",
];
const WHOLE_TREE: Facts = enum_set!(FailedTree | LevelsPastError | LevelsPastCeiling | IdValues | Past);

const fn number(name: &'static str, value: fn(&Process) -> u32, reads: Facts) -> Variable {
    Variable { name, reading: Reading::Number(value), reads }
}

const fn structure(name: &'static str, is_same: fn(&Ledger, &Ledger) -> bool) -> Variable {
    Variable { name, reading: Reading::Structure(is_same), reads: WHOLE_TREE }
}

pub static VARIABLES: &[Variable] = &[
    Variable { name: "is_leader", reading: Reading::Flag(|p| p.leader), reads: Facts::empty() },
    Variable { name: "phase", reading: Reading::Word(PHASES, |p| p.phase.name()), reads: Facts::empty() },
    number("estimate", |p| p.estimate.0, enum_set!(FailedEstimate)),
    number("level", |p| p.level().0, enum_set!(FailedLevel | LevelValues)),
    number("id", |p| p.id().0, enum_set!(FailedTree | IdValues)),
    number("next_fresh_id", |p| p.ledger().next_fresh_id.0, enum_set!(FailedFreshId | IdValues)),
    number("rounds_left", |p| p.phase.rounds_left().unwrap_or_default().0, enum_set!(MidPhaseStates)),
    Variable { name: "message", reading: Reading::Word(LABELS, label), reads: enum_set!(MidPhaseStates) },
    number("message_level", message_level, enum_set!(MidPhaseStates | LevelValues)),
    number("observations", |p| p.observations().len() as u32, enum_set!(StaleObservations)),
    structure("vht", |a, b| levels(a).map(shape).eq(levels(b).map(shape))),
    structure("temp_vht", |a, b| a.temp.nodes() == b.temp.nodes()),
    structure("level_graph", |a, b| a.temp.links() == b.temp.links() && roots(&a.temp).eq(roots(&b.temp))),
    number("vht_nodes", |p| levels(p.ledger()).map(|level| level.ids.len() as u32).sum(), WHOLE_TREE),
    number("red_edges", |p| levels(p.ledger()).map(|level| level.red_edges() as u32).sum(), WHOLE_TREE),
    number("temp_vht_nodes", |p| p.ledger().temp.nodes().len() as u32, WHOLE_TREE),
    number("level_graph_edges", |p| p.ledger().temp.links().len() as u32, WHOLE_TREE),
    number("input", |p| p.label().input(), enum_set!(Inputs)),
    number("output", |p| p.output().and_then(|answer| answer.count).unwrap_or(0), Facts::empty()),
];

fn label(process: &Process) -> &'static str {
    match process.message() {
        Message::Null => "null",
        Message::Begin(_) => "begin",
        Message::Proposal(Proposal::End) => "end",
        Message::Proposal(Proposal::Done(_)) => "done",
        Message::Proposal(Proposal::Edge(..)) => "edge",
        Message::Proposal(Proposal::Input(_)) => "input",
        Message::Proposal(Proposal::Forest(_)) => "forest",
        Message::Proposal(Proposal::Nodes(_)) => "nodes",
        Message::Error(_) => "error",
        Message::Reset(_) => "reset",
        Message::View(_) => "view",
        Message::Announce(_) => "announce",
    }
}

fn message_level(process: &Process) -> u32 {
    match process.message() {
        Message::Error(mark) => mark.0,
        Message::Reset(order) => order.mark.0,
        _ => 0,
    }
}

fn levels(ledger: &Ledger) -> impl Iterator<Item = &VhtLevel> {
    ledger.levels.iter().chain([&ledger.growing]).map(|level| &**level).filter(|level| !level.ids.is_empty())
}

/// A level without the `NextFreshID` saved beside it, which the listings' VHT does not have.
fn shape(level: &VhtLevel) -> impl PartialEq {
    (&level.ids, &level.nodes)
}

fn roots(temp: &TempVht) -> impl Iterator<Item: PartialEq> {
    temp.nodes().iter().take_while(|node| node.origin.is_none())
}
