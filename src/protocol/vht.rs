//! Listing 5: the virtual history tree, and the variables on which all working processes should agree.

use serde::{Deserialize, Serialize};

use super::{FreshIds, Id, Rules, TempVht, Undefined};
use crate::collections::{Shared, Stack};
use crate::history::Node;

/// A level of the VHT.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Level {
    /// Ascending; `ids[i]` is the ID of `nodes[i]`.
    pub ids: Vec<Id>,
    pub nodes: Vec<Node>,
    /// `NextFreshID` when the level was finished, for a reset to restore.
    pub next_fresh_id: Id,
}

impl Level {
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
    pub levels: Stack<Shared<Level>>,
    /// The level of `VHT` under construction.
    pub growing: Shared<Level>,
    /// `TempVHT` and `LevelGraph`
    pub temp: Shared<TempVht>,
    /// `NextFreshID`
    pub next_fresh_id: Id,
}

/// A change to a ledger.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Update {
    /// The end of `SetUpNewLevel`.
    SetUp,
    /// `UpdateTempVHT`
    Edge(Id, Id, u32),
    /// `UpdateVHT`
    Done(Id),
    /// The level under construction is finished.
    Finish,
    /// The end of `BroadcastReset`: this level and all deeper ones are deleted.
    Reset(u32),
}

impl Ledger {
    pub(super) fn initial() -> Self {
        let level =
            Level { ids: vec![0, 1], nodes: vec![Node::new(0, []), Node::new(1, [])], next_fresh_id: 2 };
        Self { levels: Stack::from_iter([Shared::new(level)]), next_fresh_id: 2, ..Self::default() }
    }

    /// The deepest finished level, or an empty one if there is none.
    pub fn last_level(&self) -> &Level {
        static NONE: Level = Level { ids: Vec::new(), nodes: Vec::new(), next_fresh_id: 0 };
        self.levels.last().map_or(&NONE, |level| level)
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
                let mut growing = Level::clone(&self.growing);
                growing.insert(id, self.temp.collapse(id)?);
                next.growing = Shared::new(growing);
            }
            Update::Finish => {
                let level = Level { next_fresh_id: self.next_fresh_id, ..Level::clone(&self.growing) };
                next.levels.push(Shared::new(level));
                next.growing = Shared::default();
            }
            Update::Reset(level) => {
                if level as usize > self.levels.len() {
                    return Err(Undefined::LevelNotBegun(level));
                }
                next.levels.truncate(level as usize);
                next.growing = Shared::default();
                if rules.restore_fresh_id {
                    next.next_fresh_id = next.last_level().next_fresh_id;
                }
            }
        }
        Ok(next)
    }

    fn take_fresh_id(&mut self, rules: &Rules) -> Id {
        let next = match rules.fresh_ids {
            FreshIds::Increment => self.next_fresh_id.saturating_add(1),
            FreshIds::Double => self.next_fresh_id.saturating_mul(2),
        };
        std::mem::replace(&mut self.next_fresh_id, next)
    }
}
