//! What the classes that a walk has entered show between them.

use std::collections::BTreeSet;

use enumset::enum_set;
use serde::{Deserialize, Serialize};

use super::classes::Classes;
use super::expand::Growth;
use super::history::Precision;
use super::space::{Mode, Space};
use super::walk::Walk;
use crate::check::job::Effort;
use crate::protocol::{Messages, Size};
use crate::system::judge::Observed;
use crate::system::{Ending, Properties, Property};

/// An output puts these to the test.
pub const OF_ANSWERS: Properties = enum_set!(Property::Count | Property::Multiset | Property::Simultaneity);

#[derive(Clone, Serialize, Deserialize)]
pub struct Summary {
    pub observed: Observed,
    pub endings: BTreeSet<Ending>,
    pub effort: Effort,
    /// Layered classes judge only the level in hand. Even if every level were the worst, the sums would fit.
    pub forgotten_bounds_hold: bool,
}

impl Summary {
    pub fn of(walk: &Walk, precision: Precision, space: &Space, classes: &Classes) -> Self {
        let (mut observed, mut effort, mut growth) =
            (Observed::default(), Effort::default(), Growth::default());
        for &class in &walk.entered {
            let expansion = classes.expansion(class);
            observed.absorb(expansion.observed);
            growth.absorb(expansion.growth);
            effort.states += expansion.states;
            effort.classes += 1;
        }
        let endings: BTreeSet<Ending> = walk.ends.complete.keys().copied().collect();
        if space.mode == Mode::Flat {
            return Self { observed, endings, effort, forgotten_bounds_hold: true };
        }
        let setup = &space.setup;
        effort.histories = if precision == Precision::Blind { 0 } else { walk.vertices() };
        if endings.contains(&Ending::Output) {
            observed.exercised |= OF_ANSWERS & setup.applicable;
        }
        let n = setup.n as u32;
        // A mark counts the messages that take an ID, a Done or a Forest for each node, and End.
        let per_level = growth.fresh_ids + if setup.rules.optimized { n + 1 } else { 0 };
        let largest = 1 + per_level * (walk.deepest + 1 - setup.rules.first_level().0);
        // A wide message lists at most n nodes, each with its parent, its length and n red edges.
        let numbers = u64::from(if setup.rules.messages == Messages::Wide { 2 * n * (n + 1) } else { 3 });
        observed.message_bits = observed.message_bits.max(Size::bits(numbers, largest));
        let edges_fit = (1..=walk.deepest as usize)
            .all(|levels| growth.red_edges * levels <= setup.red_edge_bound(levels));
        let numbers_fit =
            u64::from(largest) >> setup.number_bits() == 0 && numbers <= setup.numbers_per_message();
        Self { observed, endings, effort, forgotten_bounds_hold: edges_fit && numbers_fit }
    }
}
