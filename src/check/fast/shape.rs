//! A level that the leader has finished, as the counting sees it.

use serde::{Deserialize, Serialize};

use crate::history::Node;
use crate::network::MAX_CHECKED_PROCESSES as MOST;
use crate::protocol::Label;
use crate::system::World;

/// For each place in a new order of a level's nodes, the old place of its node.
pub type Order = [u8; MOST];

pub const UNCHANGED: Order = [0, 1, 2, 3, 4, 5];

/// The nodes without their IDs, but in the order of their IDs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Shape {
    pub nodes: Vec<Node>,
    /// The position of the leader's node.
    pub leader: usize,
    /// Only in level 0: how many processes truly have each node's label.
    pub sizes: Vec<u32>,
}

impl Shape {
    /// `None` if the leader's last level is no level of a history tree.
    pub fn finished_in(world: &World) -> Option<Self> {
        let (leader, ledger) = (world.leader(), world.leader().ledger());
        let (level, is_level_zero) = (ledger.last_level(), ledger.levels.len() == 1);
        let size = |node: &Node| world.processes().filter(|p| p.label() == Label(node.parent)).count() as u32;
        let sizes = level.nodes.iter().filter(|_| is_level_zero).map(size).collect();
        let shape = Self { nodes: level.nodes.clone(), leader: level.position(leader.id())?, sizes };
        (shape.nodes.len() <= world.members.len()).then_some(shape)
    }

    pub fn leader_node(&self) -> &Node {
        &self.nodes[self.leader]
    }

    /// One shape for all orders of the IDs, and the order that turns it back into this one.
    pub fn sorted(&self) -> (Self, Order) {
        let mut places: Vec<usize> = (0..self.nodes.len()).collect();
        places.sort_by_key(|&place| &self.nodes[place]);
        let mut back = UNCHANGED;
        (0..).zip(&places).for_each(|(sorted, &place)| back[place] = sorted);
        let sorted = Self {
            nodes: places.iter().map(|&place| self.nodes[place].clone()).collect(),
            leader: usize::from(back[self.leader]),
            sizes: places.iter().filter_map(|&place| self.sizes.get(place).copied()).collect(),
        };
        (sorted, back)
    }
}
