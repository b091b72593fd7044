//! The fewest and the most rounds in which something is reached, and how.

use serde::{Deserialize, Serialize};

/// Which of the two to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    Shortest,
    Longest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extremes<How> {
    pub fewest: (u32, How),
    pub most: (u32, How),
}

impl<How: Copy + Ord> Extremes<How> {
    pub fn start(how: How) -> Self {
        Self { fewest: (0, how), most: (0, how) }
    }

    /// The same rounds plus `rounds`, by way of `how`.
    pub fn step<Next: Copy>(&self, rounds: u32, how: Next) -> Extremes<Next> {
        Extremes {
            fewest: (self.fewest.0.saturating_add(rounds), how),
            most: (self.most.0.saturating_add(rounds), how),
        }
    }

    /// The same ways, with `rounds` more.
    pub fn later(&self, rounds: u32) -> Self {
        self.then(&Extremes::start(()).step(rounds, ()), |how, ()| how)
    }

    /// This followed by `rest`.
    pub fn then<Rest: Copy, Both>(
        &self,
        rest: &Extremes<Rest>,
        join: impl Fn(How, Rest) -> Both,
    ) -> Extremes<Both> {
        Extremes {
            fewest: (self.fewest.0.saturating_add(rest.fewest.0), join(self.fewest.1, rest.fewest.1)),
            most: (self.most.0.saturating_add(rest.most.0), join(self.most.1, rest.most.1)),
        }
    }

    /// Ties go to the smaller `How`, so the result does not depend on the order of merging.
    pub fn merge(&mut self, other: &Self) {
        self.fewest = self.fewest.min(other.fewest);
        if (other.most.0, self.most.1) > (self.most.0, other.most.1) {
            self.most = other.most;
        }
    }

    pub fn rounds(&self, extreme: Extreme) -> u32 {
        match extreme {
            Extreme::Shortest => self.fewest.0,
            Extreme::Longest => self.most.0,
        }
    }

    pub fn how(&self, extreme: Extreme) -> How {
        match extreme {
            Extreme::Shortest => self.fewest.1,
            Extreme::Longest => self.most.1,
        }
    }
}

/// Merges `found` into what `slot` may already hold.
pub fn merge_into<How: Copy + Ord>(slot: &mut Option<Extremes<How>>, found: &Extremes<How>) {
    slot.get_or_insert(*found).merge(found);
}
