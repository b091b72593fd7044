//! Caches that the steps of real processes share. They never change a result.

use std::collections::VecDeque;

use super::{Counters, Ledger, Update};
use crate::collections::{FastMap, Shared};
use crate::protocol::{Context, Rules, Undefined};

type Updated = Result<Shared<Ledger>, Undefined>;

/// Few rounds see more different updates than this.
const RECENT: usize = 8;

/// Agreeing processes make the same update to equal ledgers, so they can share one result.
pub struct Workspace {
    pub(in crate::protocol) counters: Counters,
    /// The latest updates, newest first. Finding one here takes no digest of the ledger.
    recent: VecDeque<(Shared<Ledger>, Update, Updated)>,
    updates: FastMap<(Shared<Ledger>, Update), Updated>,
    capacity: usize,
}

impl Context {
    /// For following one run, in which an update is never needed again after its round.
    pub fn new(rules: Rules) -> Self {
        Self::remembering(rules, 0)
    }

    /// Remembers up to `capacity` updates of ledgers.
    pub fn remembering(rules: Rules, capacity: usize) -> Self {
        let (counters, recent, updates) = Default::default();
        Self { rules, workspace: Workspace { counters, recent, updates, capacity } }
    }

    pub(super) fn update(&mut self, ledger: &mut Shared<Ledger>, update: Update) -> Result<(), Undefined> {
        let Workspace { recent, updates, capacity, .. } = &mut self.workspace;
        let compute = |ledger: &Ledger, update: &Update| ledger.updated(update, &self.rules).map(Shared::new);
        *ledger = if *capacity > 0 {
            let key = (ledger.clone(), update);
            // Forgetting between two processes of one round would give them separate copies of one ledger.
            if updates.len() > *capacity && !updates.contains_key(&key) {
                updates.clear();
            }
            updates.entry(key).or_insert_with_key(|key| compute(&key.0, &key.1)).clone()?
        } else if let Some((.., updated)) =
            recent.iter().find(|known| known.1 == update && known.0 == *ledger)
        {
            updated.clone()?
        } else {
            let updated = compute(ledger, &update);
            recent.truncate(RECENT - 1);
            recent.push_front((ledger.clone(), update, updated.clone()));
            updated?
        };
        Ok(())
    }
}
