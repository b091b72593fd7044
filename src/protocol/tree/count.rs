//! The call of `CountFromView` (Listing 2, lines 30 and 31), and what takes its place without a leader.

use super::{Label, Tree};
use crate::history::{Counter, Cut, Node, PublishedCounter, Seed, multiset, proportions};
use crate::protocol::{Answer, Context, Counting, Guesses, Rules, Undefined};

/// Working space for either formulation of `CountFromView`.
#[derive(Default)]
pub struct Counters {
    rules: Counter,
    published: PublishedCounter,
}

impl Counters {
    /// `CountFromView`. The leader's node must be the only one of the last level.
    pub fn count_from_view(&mut self, levels: &[&[Node]], rules: &Rules) -> Option<Answer> {
        let count = rules.counting.decide(self.find_cut(levels, rules)?)?;
        let shares =
            if rules.inputs { by_input(levels[0], self.level_zero_sizes(rules)) } else { Box::default() };
        Some(Answer { count: Some(count), shares })
    }

    /// All of `CountFromView` but its wait.
    pub fn find_cut(&mut self, levels: &[&[Node]], rules: &Rules) -> Option<Cut> {
        if rules.counting == Counting::Never {
            return None;
        }
        let (level_zero, below) = levels.split_first()?;
        let leader = level_zero.iter().position(|node| Label(node.parent).is_leader())?;
        (self.rules.skip_division, self.published.skip_division) = (!rules.divide_guess, !rules.divide_guess);
        match rules.guesses {
            Guesses::All => self.rules.count(&Seed::level_zero(level_zero.len(), leader), below),
            Guesses::Published => self.published.count(level_zero, leader, below),
        }
    }

    /// For each node of level 0, its part of the last cut found.
    pub fn level_zero_sizes(&self, rules: &Rules) -> Vec<u32> {
        match rules.guesses {
            // R1 has summed the cut into its ancestors, and with the wait over every bound is exact.
            Guesses::All => self.rules.knowledge(0).map(|seed| seed.map_or(0, |seed| seed.low)).collect(),
            Guesses::Published => self.published.level_zero_sizes().collect(),
        }
    }
}

impl Counting {
    /// The count that `cut` justifies, if its wait is over.
    pub fn decide(self, cut: Cut) -> Option<u32> {
        let waited = match self {
            Counting::Full => cut.age >= cut.size,
            Counting::ShortWait => cut.age + 1 >= cut.size,
            Counting::NoWait => true,
            Counting::Never => false,
        };
        waited.then_some(cut.size)
    }
}

impl Tree {
    /// `CountFromView(view of the leader in VHT)`
    pub(super) fn count_from_vht(&self, context: &mut Context) -> Result<Option<Answer>, Undefined> {
        let last = self.ledger.last_level();
        let own = last.position(self.my_id).ok_or(Undefined::NotInVht(self.my_id))?;
        let mut levels = self.finished_levels();
        levels.pop();
        levels.push(&last.nodes[own..=own]);
        Ok(context.workspace.counters.count_from_view(&levels, &context.rules))
    }

    /// What every process computes under `leaderless`, once a level splits no class.
    pub(super) fn frequencies_from_vht(&self) -> Option<Answer> {
        let levels = self.finished_levels();
        Some(Answer::frequencies(by_input(levels[0], proportions(&levels)?)))
    }

    fn finished_levels(&self) -> Vec<&[Node]> {
        self.ledger.levels.iter().map(|level| level.nodes.as_slice()).collect()
    }
}

/// Adds up the `sizes` of the nodes of level 0 that have the same input.
fn by_input(level_zero: &[Node], sizes: impl IntoIterator<Item = u32>) -> Box<[(u32, u32)]> {
    let inputs = level_zero.iter().map(|node| Label(node.parent).input());
    multiset(inputs.zip(sizes).filter(|share| share.1 > 0)).into_boxed_slice()
}
