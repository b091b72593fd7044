//! Messages of O(n log n) bits (section 6): one broadcast agrees on the whole spanning tree, and a few more
//! on the level's nodes. Messages of one kind are merged on their way, where the listings keep the best.

use super::{Proposal, Tree, Update};
use crate::collections::{FastMap, Shared};
use crate::history::Node;
use crate::protocol::{Context, Id, Rules, Undefined};

/// A level in which no class splits has fewer than this many red edges for each node, so one message holds it.
const RED_EDGES_PER_NODE: usize = 3;

impl Tree {
    /// `MakeVHTMessage`
    pub(super) fn make_wide_message(&self) -> Proposal {
        let temp = &self.ledger.temp;
        let root = |id| temp.root_with_id(id);
        let is_apart =
            |&other: &Id| root(self.my_id).zip(root(other)).is_none_or(|(a, b)| !temp.connected(a, b));
        let apart = self.observations.iter().map(|pair| pair.0).filter(is_apart);
        let links = forest(apart.map(|other| (other.min(self.my_id), other.max(self.my_id))).collect());
        if !links.is_empty() {
            Proposal::Forest(Shared::new(links))
        } else if self.observations.is_empty() {
            Proposal::End
        } else {
            Proposal::Nodes(Shared::new(vec![self.description()]))
        }
    }

    /// The process's node in the level under construction, with IDs in place of positions.
    fn description(&self) -> Node {
        Node::new(self.my_id.0, self.observations.iter().map(|&(id, multiplicity)| (id.0, multiplicity)))
    }

    /// The most red edges that a message lists before its last node. No process knows n, but all know a width.
    pub(super) fn room(&self, rules: &Rules) -> usize {
        if rules.merge_nodes { RED_EDGES_PER_NODE * self.ledger.last_level().ids.len() } else { 1 }
    }

    pub(super) fn accept_forest(
        &mut self,
        links: &Shared<Vec<(Id, Id)>>,
        context: &mut Context,
    ) -> Result<(), Undefined> {
        context.update(&mut self.ledger, Update::Forest(links.clone()))?;
        if context.rules.prevent_cycles { self.prevent_cycles_in_level_graph() } else { Ok(()) }
    }

    pub(super) fn accept_nodes(
        &mut self,
        nodes: &Shared<Vec<Node>>,
        context: &mut Context,
    ) -> Result<(), Undefined> {
        let (own, first_fresh) = (nodes.binary_search(&self.description()), self.ledger.next_fresh_id);
        context.update(&mut self.ledger, Update::Nodes(nodes.clone()))?;
        if let Ok(own) = own {
            let fresh = self.ledger.growing.ids.iter().filter(|&&id| id >= first_fresh);
            self.my_id = fresh.copied().nth(own).ok_or(Undefined::NotInVht(first_fresh))?;
            self.observations.clear();
        }
        Ok(())
    }
}

impl Proposal {
    /// Merges into this message all those of its kind among `others`. The order of merging does not matter.
    pub(super) fn merge<'a>(&mut self, others: impl Iterator<Item = &'a Proposal> + Clone, room: usize) {
        if others.clone().all(|other| other == self) {
            return;
        }
        match self {
            Proposal::Forest(own) => {
                let lists = others
                    .filter_map(|other| if let Proposal::Forest(links) = other { Some(links) } else { None });
                *own = Shared::new(forest(
                    lists.chain([&own.clone()]).flat_map(|links| links.iter().copied()).collect(),
                ));
            }
            Proposal::Nodes(own) => {
                let lists = others
                    .filter_map(|other| if let Proposal::Nodes(nodes) = other { Some(nodes) } else { None });
                let mut nodes: Vec<&Node> = lists.flat_map(|nodes| nodes.iter()).chain(own.iter()).collect();
                nodes.sort_unstable();
                nodes.dedup();
                let mut listed = 0;
                let fits = |node: &&Node| {
                    let fits = listed < room;
                    listed += node.red.len().max(1);
                    fits
                };
                *own = Shared::new(nodes.into_iter().take_while(fits).cloned().collect());
            }
            _ => {}
        }
    }
}

/// The lexicographically least spanning forest of `links`, by Kruskal's rule.
fn forest(mut links: Vec<(Id, Id)>) -> Vec<(Id, Id)> {
    links.sort_unstable();
    let mut parents = FastMap::<Id, Id>::default();
    links.retain(|&(a, b)| {
        let root = |id| std::iter::successors(Some(id), |id| parents.get(id).copied()).last().unwrap_or(id);
        let (a, b) = (root(a), root(b));
        a != b && parents.insert(a.max(b), a.min(b)).is_none()
    });
    links
}
