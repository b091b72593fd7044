//! The VHT or the view that a process holds.

use std::hash::{Hash, Hasher};

use crate::collections::Shared;
use crate::history::{Node, View};
use crate::protocol::{Id, Label, Ledger, Phase, Process};

/// What a process knows of the history tree. Of a ledger, only the levels count.
#[derive(Clone)]
pub enum History {
    Vht(Shared<Ledger>),
    View(Shared<View>),
}

/// The nodes of a level, and their IDs. The nodes of a view have none.
pub type StoredLevel<'a> = (&'a [Node], &'a [Id]);

/// How a process's VHT compares with the leader's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Agrees,
    /// It is a part of the leader's.
    Behind,
    Differs,
}

impl History {
    pub fn of(process: &Process) -> Self {
        match &process.phase {
            Phase::Exchange(view) => Self::View(view.clone()),
            _ => Self::Vht(process.ledger().clone()),
        }
    }

    /// A process that outputs gives up its view, so the last one that it sent stays on show.
    pub fn follow(&mut self, process: &Process) {
        if matches!(self, Self::Vht(_)) || matches!(process.phase, Phase::Exchange(_)) {
            *self = Self::of(process);
        }
    }

    /// From level 0 down, with the one under construction if it has a node.
    pub fn levels(&self) -> Vec<StoredLevel<'_>> {
        match self {
            Self::Vht(ledger) => (ledger.levels.iter())
                .chain(Some(&ledger.growing).filter(|level| !level.nodes.is_empty()))
                .map(|level| (level.nodes.as_slice(), level.ids.as_slice()))
                .collect(),
            Self::View(view) => view.levels().map(|nodes| (nodes, &[][..])).collect(),
        }
    }

    /// How many of the levels are finished.
    pub fn finished(&self) -> usize {
        match self {
            Self::Vht(ledger) => ledger.levels.len(),
            Self::View(view) => view.levels().count(),
        }
    }

    /// Views always differ, and never disagree.
    pub fn standing(&self, leaders: &Self) -> Standing {
        let (Self::Vht(own), Self::Vht(ahead)) = (self, leaders) else { return Standing::Agrees };
        let next = ahead.levels.get(own.levels.len()).unwrap_or(&ahead.growing);
        let is_in_next = |(&id, node)| next.position(id).is_some_and(|at| next.nodes.get(at) == Some(node));
        if self == leaders {
            Standing::Agrees
        } else if own.levels.iter().eq(ahead.levels.iter().take(own.levels.len()))
            && own.growing.ids.iter().zip(&own.growing.nodes).all(is_in_next)
        {
            Standing::Behind
        } else {
            Standing::Differs
        }
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Self::Vht(_) => "VHT",
            Self::View(_) => "view",
        }
    }
}

impl PartialEq for History {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Vht(a), Self::Vht(b)) => {
                a.address() == b.address() || a.growing == b.growing && a.levels == b.levels
            }
            (Self::View(a), Self::View(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for History {}

impl Hash for History {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Vht(ledger) => (ledger.levels.last(), &ledger.growing).hash(state),
            Self::View(view) => view.hash(state),
        }
    }
}

/// What is written beside a node of level 0. A model without inputs gives everyone the input 0.
pub fn input_note(label: Label, has_inputs: bool) -> Vec<String> {
    let leader = label.is_leader().then(|| "leader".to_owned());
    leader.into_iter().chain(has_inputs.then(|| format!("input {}", label.input()))).collect()
}
