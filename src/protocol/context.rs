//! What a step needs besides the process: the rules, and caches that never change its result.

use super::{Ledger, Rules, Undefined, Update};
use crate::collections::{FastMap, Shared};
use crate::history::Counter;

type Updated = Result<Shared<Ledger>, Undefined>;

pub struct Context {
    pub rules: Rules,
    pub(super) counter: Counter,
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
        Self { rules, counter: Counter::default(), updates: FastMap::default(), capacity }
    }

    pub fn update(&mut self, ledger: &mut Shared<Ledger>, update: Update) -> Result<(), Undefined> {
        let key = (ledger.clone(), update);
        // Forgetting between two processes of one round would give them separate copies of one ledger.
        if self.updates.len() > self.capacity && !self.updates.contains_key(&key) {
            self.updates.clear();
        }
        let compute = |(ledger, update): &(Shared<Ledger>, Update)| {
            ledger.updated(update, &self.rules).map(Shared::new)
        };
        *ledger = self.updates.entry(key).or_insert_with_key(compute).clone()?;
        Ok(())
    }
}
