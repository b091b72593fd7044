//! Links that last for a while, and the rounds that they make.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::time::Window;
use super::{Notes, Reading, Timing};
use crate::network::{Graph, MAX_ENTRIES, MAX_ROUNDS};

pub type Link = (u32, u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    time: i128,
    /// At one time, links come before others go, so that a link whose intervals abut never changes.
    is_end: bool,
    line: usize,
    link: Link,
}

#[derive(Default)]
pub struct Spans {
    /// Each start, with its end if it has one.
    spans: Vec<(Event, Option<Event>)>,
    /// Each with its channel, in the order of the file.
    switches: Vec<(Event, u32)>,
}

impl Spans {
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty() && self.switches.is_empty()
    }

    pub fn add(&mut self, line: usize, link: Link, start: i128, end: Option<i128>) -> Result<()> {
        ensure!(end.is_none_or(|end| start <= end), "the interval ends before it starts");
        let start = Event { time: start, is_end: false, line, link };
        self.spans.push((start, end.map(|time| Event { time, is_end: true, ..start })));
        Ok(())
    }

    pub fn switch(&mut self, line: usize, (a, b): Link, time: i128, channel: u32, up: bool) {
        self.switches.push((Event { time, is_end: !up, line, link: (a.min(b), a.max(b)) }, channel));
    }

    fn pair_switches(&mut self, notes: &mut Notes) {
        self.switches.sort_by_key(|(event, _)| event.time);
        let (mut open, mut idle) = (BTreeMap::new(), 0);
        for &(event, channel) in &self.switches {
            let key = (event.link, channel);
            if event.is_end != open.contains_key(&key) {
                idle += 1;
            } else if let Some(start) = open.remove(&key) {
                self.spans.push((start, Some(event)));
            } else {
                open.insert(key, event);
            }
        }
        self.spans.extend(open.into_values().map(|start| (start, None)));
        if idle > 0 {
            notes.push(format!("events that find their link up or down already, and change nothing: {idle}"));
        }
    }

    /// In order of time, which with a `window` is counted in windows.
    fn events(mut self, window: Option<Window>, notes: &mut Notes) -> Vec<Event> {
        self.pair_switches(notes);
        // A link without an end lasts through the last moment that the file speaks of.
        let moments = self
            .spans
            .iter()
            .map(|(start, end)| end.map_or(start.time, |end| end.time.saturating_sub(1).max(start.time)));
        let last = moments.max().unwrap_or(0);
        let (mut events, mut empty) = (Vec::with_capacity(2 * self.spans.len()), 0);
        for &(start, end) in &self.spans {
            match (window, end) {
                (None, Some(end)) if end.time == start.time => empty += 1,
                (None, _) => events.extend([start].into_iter().chain(end)),
                (Some(window), _) => {
                    let until = end.map_or(last, |end| end.time.saturating_sub(1).max(start.time));
                    let end = Event { time: window.index(until).saturating_add(1), is_end: true, ..start };
                    events.extend([Event { time: window.index(start.time), ..start }, end]);
                }
            }
        }
        if empty > 0 {
            notes.push(format!(
                "intervals that end as they start, and are left out: {empty} of {}; --window keeps them",
                self.spans.len()
            ));
        }
        events.sort_unstable();
        events
    }

    /// Starts a round at each change of the graph, or at each window. A time without links is not a round.
    pub fn push_rounds(
        self,
        process: &[u32],
        window: Option<Window>,
        reading: &mut Reading,
        notes: &mut Notes,
    ) -> Result<()> {
        reading.timing = Some(Timing::Change);
        let events = self.events(window, notes);
        let mut moments = events.chunk_by(|a, b| a.time == b.time).peekable();
        let (mut present, mut graph, mut spelt) = (BTreeMap::<Link, u32>::new(), Default::default(), 0);
        while let Some(moment) = moments.next() {
            let mut first_change = None;
            for event in moment {
                let (a, b) = (process[event.link.0 as usize], process[event.link.1 as usize]);
                let link = (a.min(b), a.max(b));
                let copies = present.entry(link).or_default();
                *copies = if event.is_end { *copies - 1 } else { *copies + 1 };
                if *copies == u32::from(!event.is_end) {
                    first_change = first_change.or(Some(event.line));
                }
                if *copies == 0 {
                    present.remove(&link);
                }
            }
            if present.is_empty() {
                continue;
            }
            if first_change.is_some() {
                spelt += present.len();
                ensure!(
                    spelt <= MAX_ENTRIES,
                    "the rounds together have more than the limit of {MAX_ENTRIES} links; a wide --window makes fewer"
                );
                graph = Arc::new(Graph::new(present.keys().copied()));
            }
            let repeat = match moments.peek().filter(|_| window.is_some()) {
                Some(next) => next[0].time.abs_diff(moment[0].time),
                None => {
                    reading.first_lines.extend(first_change.filter(|&line| line > 0));
                    first_change.is_some().into()
                }
            };
            ensure!(
                repeat <= (MAX_ROUNDS - reading.network.rounds()).into(),
                "--window makes more than the limit of {MAX_ROUNDS} rounds"
            );
            reading.network.push(Arc::clone(&graph), repeat as u64);
        }
        Ok(())
    }
}
