//! Listing 4: what a process observes in a begin round, and which observation it broadcasts next.

use super::{Proposal, Tree, Update};
use crate::history::multiset;
use crate::protocol::switches::Part;
use crate::protocol::{Context, Id, Rules, Undefined};

impl Tree {
    /// `SetUpNewLevel`, given the IDs in the Begin messages.
    pub(super) fn set_up_new_level(
        &mut self,
        heard: impl Iterator<Item = Id>,
        context: &mut Context,
    ) -> Result<(), Undefined> {
        self.observations = multiset(heard.filter(|&id| id != self.my_id).map(|id| (id, 1)));
        if !context.rules.count_multiplicity {
            self.observations.iter_mut().for_each(|observation| observation.1 = 1);
        }
        if context.rules.self_edge {
            self.observations.push((self.my_id, 2));
        }
        context.update(&mut self.ledger, Update::SetUp)
    }

    /// `MakeVHTMessage`
    pub(super) fn make_vht_message(&self) -> Proposal {
        match self.observations.first() {
            Some(&(id2, multiplicity)) => Proposal::Edge(self.my_id, id2, multiplicity),
            None if self.ledger.contains(self.my_id) => Proposal::End,
            None => Proposal::Done(self.my_id),
        }
    }

    /// `UpdateTempVHT` of Listing 5. The part that all processes do alike is [`Update::Edge`].
    pub(super) fn update_temp_vht(
        &mut self,
        id1: Id,
        id2: Id,
        multiplicity: u32,
        context: &mut Context,
    ) -> Result<(), Undefined> {
        let (child, links_before) = (self.ledger.next_fresh_id, self.ledger.temp.links().len());
        context.update(&mut self.ledger, Update::Edge(id1, id2, multiplicity))?;
        if self.my_id == id1
            && let Some(at) = self.observations.iter().position(|&pair| pair == (id2, multiplicity))
        {
            self.observations.remove(at);
            self.my_id = child;
        }
        if self.ledger.temp.links().len() > links_before && context.rules.prevent_cycles {
            self.prevent_cycles_in_level_graph()?;
        }
        Ok(())
    }

    /// `PreventCyclesInLevelGraph` of Listing 5.
    pub(super) fn prevent_cycles_in_level_graph(&mut self) -> Result<(), Undefined> {
        let temp = &self.ledger.temp;
        for at in (0..self.observations.len()).rev() {
            let id2 = self.observations[at].0;
            let own = temp.find_root(self.my_id)?;
            let other = temp.root_with_id(id2).ok_or(Undefined::NotInLevelGraph(id2))?;
            if own != other && !temp.linked(own, other) && (temp.connected(own, other) || temp.has_cycle()) {
                self.observations.remove(at);
            }
        }
        Ok(())
    }
}

/// The fewest proposals that a leader with a neighbour accepts in a level before End, or 0 if the rules change how
/// a level is begun or built.
///
/// End reaches it only if it and a neighbour have both finished. Each needs its own `(MyID, 2)` and its own Done,
/// and the leader's other pair leaves `ObsList` only after an Edge between two classes.
pub fn fewest_proposals(rules: &Rules) -> u32 {
    let rules = Rules { edge_priority: Rules::default().edge_priority, ..*rules };
    let builds_as_printed =
        rules.changed().all(|switch| matches!(switch.row.acts_on, Part::Resets | Part::Leader));
    if builds_as_printed && rules.check_begin { 5 } else { 0 }
}
