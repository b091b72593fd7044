//! Listing 5: the virtual history tree, and the variables on which all working processes should agree.

use serde::{Deserialize, Serialize};

use super::{Label, TempVht};
use crate::collections::{Shared, Stack};
use crate::history::Node;
use crate::protocol::{FreshIds, Id, Level, Rules, Undefined};

/// IDs 0 and 1 belong to the leader and the non-leaders before they build anything.
const FIRST_FRESH_ID: Id = Id(2);

/// A level of the VHT.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct VhtLevel {
    /// Ascending; `ids[i]` is the ID of `nodes[i]`.
    pub ids: Vec<Id>,
    pub nodes: Vec<Node>,
    /// `NextFreshID` when the level was finished, for a reset to restore.
    pub next_fresh_id: Id,
}

impl VhtLevel {
    pub fn position(&self, id: Id) -> Option<usize> {
        self.ids.binary_search(&id).ok()
    }

    /// The red edges that do not come from a node's own parent.
    pub fn red_edges(&self) -> usize {
        self.nodes.iter().map(|node| node.red.iter().filter(|edge| edge.0 != node.parent).count()).sum()
    }

    fn insert(&mut self, id: Id, node: Node) {
        let at = self.ids.partition_point(|&other| other <= id);
        self.ids.insert(at, id);
        self.nodes.insert(at, node);
    }
}

/// What a process has written down of the leader's decisions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Ledger {
    /// The finished levels of `VHT`, from level 0. The root above them plays no part.
    pub levels: Stack<Shared<VhtLevel>>,
    /// The level of `VHT` under construction.
    pub growing: Shared<VhtLevel>,
    /// `TempVHT` and `LevelGraph`
    pub temp: Shared<TempVht>,
    /// `NextFreshID`
    pub next_fresh_id: Id,
}

/// A change to a ledger.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Update {
    /// The end of `SetUpNewLevel`.
    SetUp,
    /// `UpdateTempVHT`
    Edge(Id, Id, u32),
    /// `UpdateVHT`
    Done(Id),
    /// The level under construction is finished.
    Finish,
    /// The end of `BroadcastReset`: this level and all deeper ones are deleted.
    Reset(Level),
    /// A node of level 0 is added.
    Input(Label),
    /// These pairs of IDs become edges of `LevelGraph`.
    Forest(Shared<Vec<(Id, Id)>>),
    /// These nodes, which name others by ID, are added with fresh IDs.
    Nodes(Shared<Vec<Node>>),
}

impl Ledger {
    pub(super) fn initial(rules: &Rules) -> Self {
        let nodes = Label::plain_level_zero().to_vec();
        let level_zero =
            Shared::new(VhtLevel { ids: vec![Id(0), Id(1)], nodes, next_fresh_id: FIRST_FRESH_ID });
        let levels = (rules.first_level() > Level(0)).then_some(level_zero).into_iter().collect();
        Self { levels, next_fresh_id: FIRST_FRESH_ID, ..Self::default() }
    }

    /// The deepest finished level, or an empty one if there is none.
    pub fn last_level(&self) -> &VhtLevel {
        static NONE: VhtLevel = VhtLevel { ids: Vec::new(), nodes: Vec::new(), next_fresh_id: Id(0) };
        self.levels.last().map_or(&NONE, |level| level)
    }

    /// Whether the level under construction has had the same updates in both, whatever IDs they led to.
    pub fn has_accepted_the_same(&self, other: &Self) -> bool {
        let origins = |ledger: &Self| ledger.temp.nodes().iter().map(|node| node.origin).collect::<Vec<_>>();
        self.growing.nodes == other.growing.nodes
            && (self.temp == other.temp
                || self.temp.links() == other.temp.links() && origins(self) == origins(other))
    }

    /// Whether `VHT` has a node with this ID.
    pub(super) fn contains(&self, id: Id) -> bool {
        let may_be_old = id < self.last_level().next_fresh_id;
        self.growing.position(id).is_some() || may_be_old && self.locate(id).is_some()
    }

    /// The level and position of the finished node with this ID.
    pub(super) fn locate(&self, id: Id) -> Option<(usize, usize)> {
        (0..self.levels.len()).rev().find_map(|depth| Some((depth, self.levels[depth].position(id)?)))
    }

    pub(super) fn updated(&self, update: &Update, rules: &Rules) -> Result<Self, Undefined> {
        let mut next = self.clone();
        match *update {
            Update::SetUp => next.temp = Shared::new(TempVht::with_roots(&self.last_level().ids)),
            Update::Edge(id1, id2, multiplicity) => {
                let mut temp = TempVht::clone(&self.temp);
                temp.add_child(next.take_fresh_id(rules), id1, id2, multiplicity)?;
                next.temp = Shared::new(temp);
            }
            Update::Done(id) => {
                let mut growing = VhtLevel::clone(&self.growing);
                growing.insert(id, self.temp.collapse(id)?);
                next.growing = Shared::new(growing);
            }
            Update::Finish => {
                let level = VhtLevel { next_fresh_id: self.next_fresh_id, ..VhtLevel::clone(&self.growing) };
                next.levels.push(Shared::new(level));
                next.growing = Shared::default();
            }
            Update::Reset(level) => {
                if level.index() > self.levels.len() {
                    return Err(Undefined::LevelNotBegun(level));
                }
                next.levels.truncate(level.index());
                next.growing = Shared::default();
                if rules.restore_fresh_id {
                    next.next_fresh_id =
                        next.levels.last().map_or(FIRST_FRESH_ID, |level| level.next_fresh_id);
                }
            }
            Update::Input(label) => next.add_fresh_nodes([Node::new(label.0, [])], rules),
            Update::Forest(ref links) => {
                let mut temp = TempVht::clone(&self.temp);
                for &(a, b) in links.iter() {
                    temp.link(temp.find_root(a)?, temp.find_root(b)?);
                }
                next.temp = Shared::new(temp);
            }
            Update::Nodes(ref nodes) => {
                let place = |node: &Node| {
                    let red = node
                        .red
                        .iter()
                        .map(|&(id, multiplicity)| Ok((self.temp.find_root(Id(id))?, multiplicity)));
                    Ok(Node::new(self.temp.find_root(Id(node.parent))?, red.collect::<Result<Vec<_>, _>>()?))
                };
                next.add_fresh_nodes(nodes.iter().map(place).collect::<Result<Vec<_>, _>>()?, rules);
            }
        }
        Ok(next)
    }

    fn add_fresh_nodes(&mut self, nodes: impl IntoIterator<Item = Node>, rules: &Rules) {
        let mut growing = VhtLevel::clone(&self.growing);
        nodes.into_iter().for_each(|node| growing.insert(self.take_fresh_id(rules), node));
        self.growing = Shared::new(growing);
    }

    fn take_fresh_id(&mut self, rules: &Rules) -> Id {
        let next = match rules.fresh_ids {
            FreshIds::Increment => self.next_fresh_id.0.saturating_add(1),
            FreshIds::Double => self.next_fresh_id.0.saturating_mul(2),
        };
        std::mem::replace(&mut self.next_fresh_id, Id(next))
    }
}
