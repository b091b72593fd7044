//! The graphs and states of some consecutive rounds. Whatever recurs is stored once, and named by its number.
//!
//! There is a frame for each stride, not for each round. In between the processes only relay, so the page
//! finds what they hold from the graphs and the order of the messages.

use std::mem::discriminant;

use itertools::Itertools;
use serde::Serialize;

use crate::collections::{FastMap, Interner, Shared};
use crate::history::Node;
use crate::network::Graph;
use crate::protocol::{Event, Hearing, Label, Message, Phase, Process, Rules, TempVht};
use crate::report::export::history::{History, Standing, StoredLevel, input_note};
use crate::report::export::playback::{Playback, Turn};
use crate::system::Setup;

/// A reel is full once it has about 300 kB of JSON, which a browser unpacks in a few milliseconds...
const FULL_NUMBERS: usize = 80_000;
/// ...and once its first frame, which repeats whole trees, is at most this part of it.
const FIRST_FRAME_PART: usize = 8;

/// The number of a list. List 0 is empty.
type List = usize;

/// `Reel` in reels.js describes the fields.
#[derive(Default, Serialize)]
struct Contents {
    texts: Interner<String>,
    lists: Interner<Vec<i64>>,
    messages: Vec<(String, usize)>,
    graphs: Vec<(u64, List)>,
    frames: Vec<(u64, [List; 12])>,
}

pub struct Reel {
    contents: Contents,
    rules: Rules,
    has_inputs: bool,
    /// The round after which the first frame stands, and that of the last.
    pub start: u64,
    pub end: u64,
    /// The first and the last round in which a process does more than relay.
    pub events: Option<(u64, u64)>,
    /// How many numbers it holds, now and after its first frame.
    numbers: usize,
    first_numbers: usize,
    graph: Option<Graph>,
    messages: Interner<Message>,
    temps: FastMap<Shared<TempVht>, List>,
    trees: FastMap<History, List>,
    /// By the address of their nodes, which the keys of `trees` keep alive.
    levels: FastMap<usize, List>,
}

impl Reel {
    /// Its first frame is the state from which `playback` goes on.
    pub fn new(playback: &Playback, setup: &Setup) -> Self {
        let mut reel = Self {
            contents: Contents::default(),
            rules: setup.rules,
            has_inputs: setup.labels().any(|label| label.input() > 0),
            start: playback.round(),
            end: playback.round(),
            events: None,
            numbers: 0,
            first_numbers: 0,
            graph: None,
            messages: Interner::default(),
            temps: FastMap::default(),
            trees: FastMap::default(),
            levels: FastMap::default(),
        };
        reel.list(&[]);
        reel.add_frame(playback);
        reel.first_numbers = reel.numbers;
        reel
    }

    pub fn add(&mut self, playback: &Playback) {
        for round in playback.stride() {
            let graph = playback.network.graph(round);
            if self.graph.as_ref() != Some(graph) {
                let links = self.list(&graph.links().flat_map(|(a, b)| [a.into(), b.into()]).collect_vec());
                self.contents.graphs.push((round - self.start, links));
                (self.graph, self.numbers) = (Some(graph.clone()), self.numbers + 2);
            }
        }
        self.add_frame(playback);
        if playback.turns().any(|turn| turn.event != Event::Quiet) {
            self.events = Some((self.events.map_or(self.end, |events| events.0), self.end));
        }
    }

    pub fn is_full(&self) -> bool {
        self.numbers >= FULL_NUMBERS.max(FIRST_FRAME_PART * self.first_numbers)
    }

    pub fn into_json(mut self) -> serde_json::Result<String> {
        let messages = &self.messages;
        self.contents.messages = messages.iter().map(|message| (message.to_string(), 0)).collect();
        let ascending =
            (0..messages.len()).sorted_by(|&a, &b| messages[a].compare(&messages[b], &self.rules));
        ascending.enumerate().for_each(|(rank, message)| self.contents.messages[message].1 = rank);
        serde_json::to_string(&self.contents)
    }

    /// The columns are in the order of `COLUMNS` in reels.js.
    fn add_frame(&mut self, playback: &Playback) {
        let processes = playback.turns().map(|turn| turn.after);
        let histories = (0..playback.network.n()).map(|process| playback.history(process));
        let mut plain =
            |value: fn(&Process) -> u32| self.column(processes.clone().map(value), |_, value| value as usize);
        let columns = [
            plain(|process| process.id().0),
            plain(|process| process.level().0),
            plain(|process| process.estimate.0),
            plain(|process| process.ledger().next_fresh_id.0),
            plain(|process| matches!(process.hearing(), Hearing::Nothing { .. }).into()),
            self.column(processes.clone().map(|process| process.phase.name()), Self::text),
            self.column(processes.clone().map(Process::message), |reel, message| {
                reel.messages.insert_full(message).0
            }),
            self.column(processes.clone().map(Process::observations), |reel, pairs| {
                reel.list(&pairs.iter().flat_map(|&(id, times)| [id.0.into(), times.into()]).collect_vec())
            }),
            self.column(processes.map(|process| &process.ledger().temp), Self::temp),
            self.column(histories.clone(), Self::tree),
            self.column(histories, |reel, history| {
                reel.text(match history.standing(playback.history(0)) {
                    Standing::Agrees => "",
                    Standing::Behind => "behind",
                    Standing::Differs => "differs",
                })
            }),
            self.column(playback.turns().map(Deed), |reel, deed| reel.text(&deed.words())),
        ];
        self.contents.frames.push((playback.round() - self.end, columns));
        (self.end, self.numbers) = (playback.round(), self.numbers + 1 + columns.len());
    }

    /// A number for each process, where -k stands for k more of the same.
    fn column<T: PartialEq>(
        &mut self,
        values: impl Iterator<Item = T>,
        mut number: impl FnMut(&mut Self, T) -> usize,
    ) -> List {
        let mut column = Vec::new();
        for (times, value) in values.dedup_with_count() {
            column.push(number(self, value) as i64);
            column.extend((times > 1).then_some(1 - times as i64));
        }
        self.list(&column)
    }

    fn text(&mut self, text: &str) -> usize {
        self.contents.texts.get_index_of(text).unwrap_or_else(|| {
            self.numbers += text.len() / 4;
            self.contents.texts.insert_full(text.to_owned()).0
        })
    }

    fn list(&mut self, numbers: &[i64]) -> List {
        self.contents.lists.get_index_of(numbers).unwrap_or_else(|| {
            self.numbers += numbers.len();
            self.contents.lists.insert_full(numbers.to_vec()).0
        })
    }

    /// A sequence as a list for each item, headed by that of the item before. Growing by one costs one list.
    fn chain<I: IntoIterator<Item = i64>>(&mut self, items: impl IntoIterator<Item = I>) -> List {
        let mut link = Vec::new();
        items.into_iter().fold(0, |before, item| {
            link.clear();
            link.push(before as i64);
            link.extend(item);
            self.list(&link)
        })
    }

    /// The chains of `TempVHT`, with each node beyond the roots as the Edge that made it, and of `LevelGraph`.
    fn temp(&mut self, temp: &Shared<TempVht>) -> List {
        if let Some(&list) = self.temps.get(temp) {
            return list;
        }
        let id = |position: u32| i64::from(temp.nodes()[position as usize].id.0);
        let nodes = self.chain(temp.nodes().iter().map(|node| {
            let edge = node.origin.map(|(parent, (source, times))| [id(parent), id(source), times.into()]);
            std::iter::once(node.id.0.into()).chain(edge.into_iter().flatten())
        }));
        let links = self.chain(temp.links().iter().map(|&(a, b)| [id(a), id(b)]));
        let list = self.list(&[nodes as i64, links as i64]);
        self.temps.insert(temp.clone(), list);
        list
    }

    /// The number of finished levels, and the chain of all.
    fn tree(&mut self, history: &History) -> List {
        if let Some(&list) = self.trees.get(history) {
            return list;
        }
        let levels = history.levels().into_iter().enumerate();
        let levels = levels.map(|(depth, level)| [self.level(depth, level) as i64]).collect_vec();
        let levels = self.chain(levels);
        let list = self.list(&[history.finished() as i64, levels as i64]);
        self.trees.insert(history.clone(), list);
        list
    }

    /// A chain of nodes: the ID or -1, the parent or the text of a note, and each source with its multiplicity.
    fn level(&mut self, depth: usize, (nodes, ids): StoredLevel) -> List {
        if let Some(&list) = self.levels.get(&nodes.as_ptr().addr()) {
            return list;
        }
        let item = |(at, node): (usize, &Node)| {
            let parent = match depth {
                0 => self.text(&input_note(Label(node.parent), self.has_inputs).join(", ")) as i64,
                _ => node.parent.into(),
            };
            let red = node.red.iter().flat_map(|&(source, times)| [source.into(), times.into()]);
            [ids.get(at).map_or(-1, |id| id.0.into()), parent].into_iter().chain(red).collect_vec()
        };
        let items = nodes.iter().enumerate().map(item).collect_vec();
        let list = self.chain(items);
        self.levels.insert(nodes.as_ptr().addr(), list);
        list
    }
}

/// A turn that equals those which are put in the same words, so that these are written once.
struct Deed<'a>(Turn<'a>);

impl Deed<'_> {
    fn words(&self) -> String {
        if self.0.event == Event::Quiet {
            return String::new();
        }
        match (self.0.event_name().replace('-', " "), self.0.event_detail()) {
            (name, detail) if detail.is_empty() => name,
            (name, detail) => format!("{name}: {detail}"),
        }
    }
}

impl PartialEq for Deed<'_> {
    fn eq(&self, other: &Self) -> bool {
        let (Self(a), Self(b)) = (self, other);
        let is_routine = |turn: &Turn| turn.after.is_working();
        let same_start = match (&a.before.phase, &b.before.phase) {
            (Phase::Ack { vht: a, .. }, Phase::Ack { vht: b, .. }) => a == b,
            (a, b) => discriminant(a) == discriminant(b),
        };
        let levels = |turn: &Turn| (turn.before.level(), turn.after.level());
        a.event == b.event
            && (a.event == Event::Quiet
                || is_routine(a) && is_routine(b) && same_start && levels(a) == levels(b))
    }
}
