//! The state of the system, as formats 1 and 2 of a check's checkpoint hold it. Frozen.

use serde::{Deserialize, Serialize};

pub type Id = u32;
pub type Multiset = Vec<(u32, u32)>;

/// In place of a ceiling.
pub const NO_CEILING: u32 = u32::MAX;

#[derive(Serialize, Deserialize)]
pub struct World {
    pub members: Vec<Member>,
    pub tally: Tally,
    pub windows: [[u8; 6]; 3],
}

#[derive(Serialize, Deserialize)]
pub struct Tally {
    pub resets: u32,
    pub accepted: u32,
    pub announced: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Member {
    pub process: Process,
    pub ghost: Ghost,
}

#[derive(Serialize, Deserialize)]
pub struct Ghost {
    pub truth: Vec<Option<Id>>,
    pub ideal: Option<Node>,
    pub begun: Vec<Option<Node>>,
}

#[derive(Serialize, Deserialize)]
pub struct Process {
    pub leader: bool,
    pub label: u32,
    pub my_id: Id,
    /// Its mark, unless it has a journal.
    pub current_level: u32,
    pub estimate: u32,
    pub ledger: Ledger,
    pub observations: Multiset,
    pub lineage: Vec<Id>,
    pub ceiling: u32,
    pub phase: Phase,
    pub journal: Option<Journal>,
    pub block: Option<Block>,
}

#[derive(Serialize, Deserialize)]
pub enum Phase {
    Begin,
    Vht { top: Message, left: u32 },
    Ack { vht: Message, top: Message, left: u32 },
    Error { mark: u32 },
    Wait { left: u32 },
    Reset { order: ResetOrder, top: Message },
    Exchange(View),
    Announce { answer: Answer, left: u32 },
    Output(Answer),
    Undefined(Undefined),
}

#[derive(Serialize, Deserialize)]
pub enum Message {
    Null,
    Begin(Id),
    End,
    Done(Id),
    Edge(Id, Id, u32),
    Error(u32),
    Reset(ResetOrder),
    View(View),
    Announce(Announcement),
    Input(u32),
    Forest(Vec<(Id, Id)>),
    Nodes(Vec<Node>),
}

#[derive(Serialize, Deserialize)]
pub struct ResetOrder {
    pub mark: u32,
    pub estimate: u32,
    pub left: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Announcement {
    pub count: u32,
    pub left: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Answer {
    pub count: Option<u32>,
    pub shares: Multiset,
}

#[derive(Serialize, Deserialize)]
pub enum Undefined {
    NotInTempVht(Id),
    NotInLevelGraph(Id),
    NotInVht(Id),
    NoAncestor { id: Id, level: u32 },
    LevelNotBegun(u32),
    NeverAccepted(u32),
}

#[derive(Serialize, Deserialize)]
pub struct Journal {
    pub entries: Vec<Entry>,
    pub mark: u32,
}

#[derive(Serialize, Deserialize)]
pub enum Entry {
    Began(Multiset),
    Accepted(Message),
}

#[derive(Serialize, Deserialize)]
pub struct Block {
    pub rounds: u32,
    pub stored: Vec<Message>,
}

#[derive(Serialize, Deserialize)]
pub struct Ledger {
    pub levels: Vec<VhtLevel>,
    pub growing: VhtLevel,
    pub temp: TempVht,
    pub next_fresh_id: Id,
}

#[derive(Serialize, Deserialize)]
pub struct VhtLevel {
    pub ids: Vec<Id>,
    pub nodes: Vec<Node>,
    pub next_fresh_id: Id,
}

#[derive(Serialize, Deserialize)]
pub struct TempVht {
    pub nodes: Vec<TempNode>,
    pub links: Vec<(u32, u32)>,
    pub component: Vec<u32>,
    pub has_cycle: bool,
}

#[derive(Serialize, Deserialize)]
pub struct TempNode {
    pub id: Id,
    pub root: u32,
    pub origin: Option<(u32, (u32, u32))>,
}

#[derive(Serialize, Deserialize)]
pub struct View {
    pub levels: Vec<Vec<Node>>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub parent: u32,
    pub red: Multiset,
}
