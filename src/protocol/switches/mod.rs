//! The switches that a model file sets. Parsing, refusals, notes, the choice of reductions and the table in
//! docs/models.md all follow from the rows in `table.rs`.

mod row;
mod table;
pub mod values;

use anyhow::{Result, bail};

pub use row::{Part, Switch};
pub use table::{Rules, SWITCHES};

use super::{Level, Mark};

impl Rules {
    /// The switches that are not set as in the model `paper`.
    pub fn changed(&self) -> impl Iterator<Item = &'static Switch> + '_ {
        SWITCHES.iter().filter(|switch| (switch.is_changed)(self))
    }

    /// The changed switches that have nothing to act on.
    fn idle(&self) -> impl Iterator<Item = &'static Switch> + '_ {
        self.changed().filter(|switch| !self.has(switch.row.acts_on))
    }

    pub fn validate(&self) -> Result<()> {
        // A pass of a model that claims to be broken, and cannot be, would mislead.
        if let Some(switch) = self.idle().find(|switch| switch.row.is_mutation) {
            bail!("`{}` is changed, but this model never reads it", switch.name);
        }
        match self.changed().find_map(|switch| (switch.row.refusal)(self)) {
            Some(refusal) => bail!(refusal),
            None => Ok(()),
        }
    }

    /// How these rules differ from Listings 1 to 6, a phrase for each difference.
    pub fn departures(&self) -> Vec<String> {
        let acting = SWITCHES.iter().filter(|switch| self.has(switch.row.acts_on));
        acting.filter_map(|switch| (switch.row.departure)(self)).collect()
    }

    /// A sentence for each changed switch that has no effect.
    pub fn notes(&self) -> Vec<String> {
        let note = |switch: &Switch| {
            format!("`{}` has no effect, because this model has no {}", switch.name, switch.row.acts_on)
        };
        self.idle().map(note).collect()
    }

    pub fn has(&self, part: Part) -> bool {
        let congested = self.messages != values::Messages::Uncongested;
        match part {
            Part::Processes => true,
            Part::Vht => congested,
            Part::Resets => congested && !self.leaderless,
            Part::Leader => !self.leaderless,
            Part::Announcement => self.simultaneous,
            Part::InputMessages => self.inputs && congested,
            Part::Journal => self.optimized,
            Part::KnownDiameter => self.leaderless,
            Part::Blocks => self.union,
            Part::WideMessages => self.messages == values::Messages::Wide,
        }
    }

    /// The level that is built first.
    pub fn first_level(&self) -> Level {
        Level(u32::from(!self.has(Part::InputMessages)))
    }

    /// What an Error names before anything is built.
    pub fn first_mark(&self) -> Mark {
        Mark(if self.optimized { 0 } else { self.first_level().0 })
    }

    /// The rounds that count as one.
    pub fn block_length(&self) -> u32 {
        self.block.unwrap_or(1)
    }
}
