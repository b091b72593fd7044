//! Gathering the links of a file, in any order, into rounds.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use smallvec::SmallVec;

use super::nodes::{Nodes, normal};
use super::spans::{Link, Spans};
use super::time::Times;
use super::{Choices, Format, Notes, Reading, Timing};
use crate::network::{Graph, MAX_ENTRIES, Network};
use crate::text::{count, excerpt};

/// When a link is there.
pub enum When {
    /// A time in any number of parts, the coarsest first.
    At(SmallVec<[i128; 1]>),
    /// From a start up to an end, if it has one.
    During(i128, Option<i128>),
    /// Until it is switched again. It is there as long as any of its channels is up.
    Switch { time: i128, channel: u32, up: bool },
}

impl When {
    pub fn always() -> Self {
        Self::At(SmallVec::new())
    }

    /// From the parts of a time, and the end of the interval that it starts.
    pub fn read(times: &mut Times, start: &[impl AsRef<str>], end: Option<impl AsRef<str>>) -> Result<Self> {
        let start = start.iter().enumerate().map(|(part, text)| times.read(part, text.as_ref()));
        let start: SmallVec<_> = start.collect::<Result<_>>()?;
        Ok(match end.as_ref().map(AsRef::as_ref) {
            None => Self::At(start),
            Some("inf" | "Inf" | "Infinity") => Self::During(start[0], None),
            Some(end) => Self::During(start[0], Some(times.read(0, end)?)),
        })
    }
}

/// What it means that a file gives a link more than once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeats {
    Idle,
    /// As in a matrix, each link is expected once in each direction.
    Mirrored,
    Parallel,
}

/// The links of one round.
struct Moment {
    first_line: usize,
    links: Vec<Link>,
}

pub struct Links<'a> {
    pub nodes: Nodes<'a>,
    pub repeats: Repeats,
    /// Whether the file says that its links have a direction.
    pub directed: bool,
    choices: &'a Choices,
    dropped: Vec<String>,
    moments: BTreeMap<SmallVec<[i128; 1]>, Moment>,
    spans: Spans,
    given: usize,
}

impl<'a> Links<'a> {
    pub fn new(choices: &'a Choices) -> Self {
        Self {
            nodes: Nodes::default(),
            repeats: Repeats::Idle,
            directed: false,
            choices,
            dropped: choices.dropped.iter().map(|name| normal(name.into()).into_owned()).collect(),
            moments: BTreeMap::new(),
            spans: Spans::default(),
            given: 0,
        }
    }

    /// How many links have been added.
    pub fn given(&self) -> usize {
        self.given
    }

    /// Whether the first two nodes have only one link.
    pub fn first_is_apart(&self) -> bool {
        self.moments.values().flat_map(|moment| &moment.links).filter(|(a, b)| *a.min(b) < 2).count() == 1
    }

    /// Adds a link between two numbers of `nodes`. Its `line` is 0 if that is not known.
    pub fn add(&mut self, line: usize, link: Link, when: When) -> Result<()> {
        self.given += 1;
        ensure!(self.given <= MAX_ENTRIES, "the limit is {MAX_ENTRIES} links");
        if self.dropped.iter().any(|name| name == self.nodes.name(link.0) || name == self.nodes.name(link.1))
        {
            return Ok(());
        }
        let mut time = match when {
            When::At(time) => time,
            When::During(start, end) => return self.spans.add(line, link, start, end),
            When::Switch { time, channel, up } => {
                self.spans.switch(line, link, time, channel, up);
                return Ok(());
            }
        };
        if let Some(window) = self.choices.window {
            time.iter_mut().for_each(|time| *time = window.index(*time));
        }
        self.moments.entry(time).or_insert(Moment { first_line: line, links: Vec::new() }).links.push(link);
        Ok(())
    }

    /// The processes are in the order of their names, so that the order of the file does not matter.
    pub fn finish(mut self, format: Format, notes: &mut Notes) -> Result<Reading> {
        for name in &self.dropped {
            ensure!(self.nodes.contains(name), "--drop-node: no node is called {}", excerpt(name));
            notes.push(format!("--drop-node leaves out {} and its links", excerpt(name)));
        }
        let (names, process) = self.nodes.in_order(&self.dropped);
        ensure!(!names.is_empty(), "the file has no nodes");
        notes.extend(self.nodes.doubts(&self.dropped));
        let network = Network { n: names.len(), names: Some(names.into()), ..Network::new(0) };
        let mut reading = Reading::new(format, network);
        if self.spans.is_empty() {
            self.push_moments(&process, &mut reading, notes);
        } else {
            self.spans.push_rounds(&process, self.choices.window, &mut reading, notes)?;
        }
        if self.directed {
            notes.push("directions are dropped: every link carries messages both ways".to_owned());
        }
        if reading.timing.is_some() && self.choices.window.is_some() {
            reading.timing = Some(Timing::Window);
        }
        if reading.network.rounds() == 0 {
            reading.network.push(Graph::default(), 1);
        }
        Ok(reading)
    }

    fn push_moments(&mut self, process: &[u32], reading: &mut Reading, notes: &mut Notes) {
        let is_timed = self.moments.keys().any(|time| !time.is_empty());
        reading.timing = is_timed.then_some(Timing::Instant);
        let is_parallel = self.repeats == Repeats::Parallel && !self.directed && !is_timed;
        let (mut given, mut distinct, mut mirrored, mut loops) = (0, 0, 0, 0);
        for Moment { first_line, links } in std::mem::take(&mut self.moments).into_values() {
            let turned = |(a, b): Link| {
                let (a, b) = (process[a as usize], process[b as usize]);
                ((a.min(b), a.max(b)), a > b)
            };
            let mut links: Vec<_> = links.into_iter().map(turned).collect();
            links.sort_unstable();
            given += links.len() as u64;
            for same in links.chunk_by(|a, b| a.0 == b.0) {
                let ((a, b), is_turned) = same[0];
                distinct += 1;
                loops += u64::from(a == b);
                mirrored += u64::from(is_turned != same[same.len() - 1].1);
            }
            if !is_parallel {
                links.dedup_by_key(|(link, _)| *link);
            }
            reading.network.push(Graph::new(links.into_iter().map(|(link, _)| link)), 1);
            reading.first_lines.extend((is_timed && first_line > 0).then_some(first_line));
        }
        let repeats = given - distinct;
        if self.repeats == Repeats::Mirrored {
            self.directed |= mirrored + loops < distinct;
        } else if repeats > 0 && is_parallel {
            notes.push(format!("links that repeat another are kept as multi-links: {repeats} of {given}"));
        } else if repeats > 0 {
            notes.push(format!(
                "rows that repeat a link of their round, and add nothing: {repeats} of {given}"
            ));
            self.directed |= mirrored > 0;
        }
        if loops > 0 {
            notes.push(format!("kept: {}, by which a node hears itself", count(loops, "self-loop")));
        }
    }
}
