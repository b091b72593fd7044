//! A user's own adversary, and what it may see.

use std::cmp::Ordering;

use crate::protocol::Process;
use crate::system::Run;

/// Chooses the links of every round of a [`run`](crate::run()). A closure from a view to a graph is one too.
pub trait Adversary {
    /// The graph of the coming round. One that breaks the topology or the model's promise ends the run with an
    /// [`Error`](crate::Error).
    fn choose(&mut self, system: &SystemView<'_>) -> Graph;
}

impl<F: FnMut(&SystemView<'_>) -> Graph> Adversary for F {
    fn choose(&mut self, system: &SystemView<'_>) -> Graph {
        self(system)
    }
}

/// The undirected links of one round, between processes numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph(Vec<(usize, usize)>);

impl Graph {
    /// A link that is given twice delivers two messages each way, and a self-loop delivers one.
    pub fn new(links: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut links: Vec<_> = links.into_iter().map(|(a, b)| (a.min(b), a.max(b))).collect();
        links.sort_unstable();
        Self(links)
    }

    /// The path through these processes, in this order.
    pub fn path(order: impl IntoIterator<Item = usize>) -> Self {
        let order: Vec<_> = order.into_iter().collect();
        Self::new(order.windows(2).map(|pair| (pair[0], pair[1])))
    }

    /// Each link, with its smaller end first, in ascending order.
    pub fn links(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().copied()
    }
}

/// All processes, just before a round.
pub struct SystemView<'a>(pub(super) &'a Run);

impl SystemView<'_> {
    /// The number of processes.
    pub fn n(&self) -> usize {
        self.0.setup().n
    }

    /// The number of the coming round, counted from 1.
    pub fn round(&self) -> u64 {
        self.0.outcome().rounds + 1
    }

    /// The processes in order of their numbers. The leader, if there is one, comes first.
    pub fn processes(&self) -> impl Iterator<Item = ProcessView<'_>> {
        let run = self.0;
        run.world().processes().enumerate().map(move |(number, process)| ProcessView { number, process, run })
    }
}

/// One process, just before a round.
#[derive(Clone, Copy)]
pub struct ProcessView<'a> {
    number: usize,
    process: &'a Process,
    run: &'a Run,
}

impl ProcessView<'_> {
    /// What a [`Graph`] calls it. The process itself does not know this number.
    pub fn number(&self) -> usize {
        self.number
    }

    /// `MyID`, which processes share until they can be told apart.
    pub fn id(&self) -> u64 {
        self.process.id().into()
    }

    /// `CurrentLevel`
    pub fn level(&self) -> u32 {
        self.process.level().0
    }

    /// `DiamEstimate`
    pub fn estimate(&self) -> u32 {
        self.process.estimate.0
    }

    /// Where it stands, as exports name it: `begin`, `vht`, `ack`, `error`, `wait`, `reset` and so on.
    pub fn phase(&self) -> &str {
        self.process.phase.name()
    }

    /// What it is about to send, as exports write it, such as `Error(2)`.
    pub fn message(&self) -> String {
        self.process.message().to_string()
    }

    /// Compares the priority of its message with that of `other`'s. In a broadcast the greater wins.
    pub fn compare_priority(&self, other: &ProcessView<'_>) -> Ordering {
        self.process.message().compare_priority(&other.process.message(), &self.run.setup().rules)
    }
}
