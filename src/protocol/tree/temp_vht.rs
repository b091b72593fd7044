//! Listing 5: `TempVHT` and `LevelGraph`, which both start as a copy of the last finished level.

use serde::{Deserialize, Serialize};

use crate::history::Node;
use crate::protocol::{Id, Undefined};

/// A root is named by its position in the level that it was copied from.
type Root = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TempNode {
    pub id: Id,
    pub root: Root,
    /// The parent's position among the nodes, and the red edge as (root, multiplicity). A root has neither.
    pub origin: Option<(u32, (Root, u32))>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TempVht {
    /// The roots, then the other nodes in order of creation; so the IDs ascend.
    nodes: Vec<TempNode>,
    /// The edges of `LevelGraph`, sorted, each with its smaller end first.
    links: Vec<(Root, Root)>,
    /// For each root, the first root of its component in `LevelGraph`.
    component: Vec<Root>,
    has_cycle: bool,
}

impl TempVht {
    pub(super) fn with_roots(ids: &[Id]) -> Self {
        Self {
            nodes: (0..).zip(ids).map(|(root, &id)| TempNode { id, root, origin: None }).collect(),
            component: (0..ids.len() as Root).collect(),
            ..Self::default()
        }
    }

    pub fn nodes(&self) -> &[TempNode] {
        &self.nodes
    }

    pub fn links(&self) -> &[(Root, Root)] {
        &self.links
    }

    pub fn linked(&self, a: Root, b: Root) -> bool {
        self.links.binary_search(&(a.min(b), a.max(b))).is_ok()
    }

    pub fn connected(&self, a: Root, b: Root) -> bool {
        self.component.get(a as usize).is_some_and(|own| self.component.get(b as usize) == Some(own))
    }

    pub fn has_cycle(&self) -> bool {
        self.has_cycle
    }

    fn position(&self, id: Id) -> Result<usize, Undefined> {
        self.nodes.binary_search_by_key(&id, |node| node.id).map_err(|_| Undefined::NotInTempVht(id))
    }

    /// `FindRoot`
    pub(super) fn find_root(&self, id: Id) -> Result<Root, Undefined> {
        Ok(self.nodes[self.position(id)?].root)
    }

    pub(super) fn root_with_id(&self, id: Id) -> Option<Root> {
        let node = &self.nodes[self.position(id).ok()?];
        node.origin.is_none().then_some(node.root)
    }

    /// `UpdateTempVHT`, without the lines about `MyID` and `ObsList`.
    pub(super) fn add_child(
        &mut self,
        child: Id,
        id1: Id,
        id2: Id,
        multiplicity: u32,
    ) -> Result<(), Undefined> {
        let (parent, root1, root2) = (self.position(id1)?, self.find_root(id1)?, self.find_root(id2)?);
        self.nodes.push(TempNode {
            id: child,
            root: root1,
            origin: Some((parent as u32, (root2, multiplicity))),
        });
        self.link(root1, root2);
        Ok(())
    }

    pub(super) fn link(&mut self, a: Root, b: Root) {
        let link = (a.min(b), a.max(b));
        if a != b
            && let Err(at) = self.links.binary_search(&link)
        {
            self.links.insert(at, link);
            let (a, b) = (self.component[a as usize], self.component[b as usize]);
            self.has_cycle |= a == b;
            self.component.iter_mut().filter(|label| **label == a.max(b)).for_each(|label| *label = a.min(b));
        }
    }

    /// The VHT node that `UpdateVHT` makes: a child of the root, with the red edges on the way up to it.
    pub fn collapse(&self, id: Id) -> Result<Node, Undefined> {
        let node = &self.nodes[self.position(id)?];
        let path = std::iter::successors(node.origin, |&(parent, _)| self.nodes[parent as usize].origin);
        Ok(Node::new(node.root, path.map(|(_, red)| red)))
    }
}
