//! Caches that the steps of real processes share. They never change a result.

use super::{Counters, Ledger, Update};
use crate::collections::{FastMap, Shared};
use crate::protocol::{Context, Rules, Undefined};

type Updated = Result<Shared<Ledger>, Undefined>;

pub struct Workspace {
    pub(in crate::protocol) counters: Counters,
    /// Agreeing processes make the same update to equal ledgers, so they can share one result.
    updates: FastMap<(Shared<Ledger>, Update), Updated>,
    capacity: usize,
}

impl Context {
    /// For following one run, in which an update is never needed again after its round.
    pub fn new(rules: Rules) -> Self {
        Self::remembering(rules, 16)
    }

    /// Remembers up to `capacity` updates of ledgers.
    pub fn remembering(rules: Rules, capacity: usize) -> Self {
        Self {
            rules,
            workspace: Workspace { counters: Counters::default(), updates: FastMap::default(), capacity },
        }
    }

    pub(super) fn update(&mut self, ledger: &mut Shared<Ledger>, update: Update) -> Result<(), Undefined> {
        let (Workspace { updates, capacity, .. }, key) = (&mut self.workspace, (ledger.clone(), update));
        // Forgetting between two processes of one round would give them separate copies of one ledger.
        if updates.len() > *capacity && !updates.contains_key(&key) {
            updates.clear();
        }
        let compute = |(ledger, update): &(Shared<Ledger>, Update)| {
            ledger.updated(update, &self.rules).map(Shared::new)
        };
        *ledger = updates.entry(key).or_insert_with_key(compute).clone()?;
        Ok(())
    }
}
