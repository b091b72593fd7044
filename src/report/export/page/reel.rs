//! The frames of a page, one for each round. Whatever recurs is stored once, and named by its number.

use std::hash::Hash;

use serde::Serialize;

use crate::collections::{FastMap, Interner};
use crate::protocol::{Event, Id, Process, TempVht};
use crate::report::export::playback::Playback;
use crate::report::export::scene::{MOST_CAPTIONED, Scene, partition};
use crate::report::export::svg::{self, Drawing};
use crate::report::export::tree::{History, Standing, Tree};

/// The typedefs of data.js describe the fields.
#[derive(Default, Serialize)]
pub struct Reel {
    texts: Table<String>,
    lists: Table<Vec<usize>>,
    pictures: Table<Picture>,
    states: Table<State>,
    frames: Vec<Frame>,
    #[serde(skip)]
    frame_bytes: usize,
    #[serde(skip)]
    drawn: FastMap<History, usize>,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
struct Picture([i64; 4], Vec<usize>);

/// MyID, the texts of the table's cells, and those of the notes under the VHT.
#[derive(PartialEq, Eq, Hash, Serialize)]
struct State(Id, [usize; 7], [usize; 2]);

/// The members, their states before and after the round, their event, their VHT, and its standing.
#[derive(Serialize)]
struct Row(usize, usize, usize, usize, usize, usize);

/// The graph, the rows, and the process whose VHT is most worth setting beside the leader's.
#[derive(Serialize)]
struct Frame(usize, Vec<Row>, Option<usize>);

#[derive(Serialize)]
#[serde(transparent)]
struct Table<T> {
    items: Interner<T>,
    #[serde(skip)]
    bytes: usize,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { items: Interner::default(), bytes: 0 }
    }
}

impl<T: Eq + Hash + Serialize> Table<T> {
    fn number(&mut self, item: T) -> usize {
        let (number, is_new) = self.items.insert_full(item);
        if is_new {
            self.bytes += json_length(&self.items[number]);
        }
        number
    }
}

fn json_length(item: &impl Serialize) -> usize {
    serde_json::to_vec(item).map_or(0, |json| json.len() + 1)
}

impl Reel {
    /// About how long its JSON is.
    pub fn bytes(&self) -> usize {
        self.texts.bytes + self.lists.bytes + self.pictures.bytes + self.states.bytes + self.frame_bytes
    }

    pub fn add(&mut self, playback: &Playback) {
        let n = playback.network.n();
        let graph = self.picture(svg::graph(&Scene::of(playback)));
        let stands_alone = |process: &usize| n <= MOST_CAPTIONED || playback.notable.contains(process);
        let alike = partition(n, |p| (Some(p).filter(stands_alone), playback.turn(p), playback.history(p)));
        let rival = rival(playback, alike.iter().map(|members| members[0]));
        let frame =
            Frame(graph, alike.into_iter().map(|members| self.row(playback, members)).collect(), rival);
        self.frame_bytes += json_length(&frame);
        self.frames.push(frame);
    }

    fn row(&mut self, playback: &Playback, members: Vec<usize>) -> Row {
        let (turn, history) = (playback.turn(members[0]), playback.history(members[0]));
        let event = match (turn.event_name().replace('-', " "), turn.event_detail()) {
            _ if turn.event == Event::Quiet => String::new(),
            (name, detail) if detail.is_empty() => name,
            (name, detail) => format!("{name}: {detail}"),
        };
        let standing = match history.standing(playback.history(0)) {
            Standing::Agrees => "",
            Standing::Behind => "behind",
            Standing::Differs => "differs",
        };
        let [event, standing] = [event, standing.to_owned()].map(|text| self.texts.number(text));
        let [before, after] = [turn.before, turn.after].map(|process| self.state(process));
        Row(self.lists.number(members), before, after, event, self.tree(history), standing)
    }

    fn picture(&mut self, Drawing { frame, parts }: Drawing) -> usize {
        let parts = parts.into_iter().map(|part| self.texts.number(part)).collect();
        self.pictures.number(Picture(frame, parts))
    }

    fn tree(&mut self, history: &History) -> usize {
        if let Some(&picture) = self.drawn.get(history) {
            return picture;
        }
        let picture = self.picture(svg::tree(&Tree::of(history)));
        self.drawn.insert(history.clone(), picture);
        picture
    }

    fn state(&mut self, process: &Process) -> usize {
        let cells = [
            process.phase.name().to_owned(),
            process.id().to_string(),
            process.level().0.to_string(),
            process.estimate.to_string(),
            process.ledger().next_fresh_id.to_string(),
            spaced(process.observations().iter().map(|(id, times)| format!("({id},{times})"))),
            process.message().to_string(),
        ];
        let cells = cells.map(|cell| self.texts.number(cell));
        let notes = notes(&process.ledger().temp).map(|note| self.texts.number(note));
        self.states.number(State(process.id(), cells, notes))
    }
}

fn spaced(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(" ")
}

/// `TempVHT`, with each node beyond the roots as the Edge message that made it, and `LevelGraph`.
fn notes(temp: &TempVht) -> [String; 2] {
    let id = |position: u32| temp.nodes()[position as usize].id;
    let nodes = temp.nodes().iter().map(|node| match node.origin {
        Some((parent, (source, times))) => format!("{}=({},{},{times})", node.id, id(parent), id(source)),
        None => node.id.to_string(),
    });
    [spaced(nodes), spaced(temp.links().iter().map(|&(a, b)| format!("{}–{}", id(a), id(b))))]
}

/// A process blamed in this round; failing that, a working one whose VHT is not the leader's, or else one
/// whose VHT has something that the leader's has not.
fn rival(playback: &Playback, candidates: impl Iterator<Item = usize>) -> Option<usize> {
    let mut blamed = playback.breaches().filter_map(|(breach, _)| breach.process);
    let is_working = |process: usize| playback.turn(process).after.is_working();
    let disagrees = |&process: &usize| match playback.history(process).standing(playback.history(0)) {
        Standing::Agrees => false,
        Standing::Behind => is_working(process),
        Standing::Differs => true,
    };
    (blamed.find(|&process| process != 0))
        .or_else(|| candidates.filter(disagrees).min_by_key(|&process| !is_working(process)))
}
