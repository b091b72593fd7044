//! Listing 6, lines 34 to 40: what a reset does to the tree.

use super::{Tree, Update};
use crate::protocol::{Context, Id, Level, Undefined};

impl Tree {
    pub(super) fn return_to_level(&mut self, level: Level, context: &mut Context) -> Result<(), Undefined> {
        self.my_id = match level.0.checked_sub(1).map(Level) {
            None => self.label.first_id(),
            Some(above) if context.rules.restore_my_id => {
                *self.lineage.get(above.index()).ok_or(Undefined::LevelNotBegun(level))?
            }
            Some(above) => self.look_up_ancestor(above)?,
        };
        self.lineage.truncate(level.index());
        context.update(&mut self.ledger, Update::Reset(level))
    }

    /// Lines 34 to 37 as printed, which rely on a `TempVHT` that may be stale (fault 2).
    fn look_up_ancestor(&self, level: Level) -> Result<Id, Undefined> {
        let (temp, levels) = (&self.ledger.temp, &self.ledger.levels);
        let id = temp.nodes()[temp.find_root(self.my_id)? as usize].id;
        let (depth, position) = self.ledger.locate(id).ok_or(Undefined::NotInVht(id))?;
        if depth < level.index() {
            return Err(Undefined::NoAncestor { id, level });
        }
        let climb = |position: usize, depth: usize| levels[depth].nodes[position].parent as usize;
        Ok(levels[level.index()].ids[(level.index() + 1..=depth).rev().fold(position, climb)])
    }
}
