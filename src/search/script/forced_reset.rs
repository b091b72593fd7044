//! How the adversary forces the reset that ends the attempt at one estimate.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::layout::{Edit, Layout};
use crate::search::instance::Instance;
use crate::search::rng::Rng;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ForcedReset {
    /// How many levels are let through first.
    pub levels_before: Extent,
    /// The begin round of the level that will be lost, if it differs from that of the level's next try.
    pub lost_layout: Option<Layout>,
    pub trigger: Trigger,
    /// Whether the acknowledgment is withheld, or the VHT message itself.
    pub in_ack: bool,
    /// The first process to be starved, and how many are.
    pub victim: u32,
    pub victims: u32,
    /// For how many rounds the errors are kept from the leader.
    pub hiding: Extent,
    /// Whether the Reset message is slowed down too, so that some may miss it.
    pub slow_reset: bool,
    /// The seed of random graphs that replace all these tactics for a while, from the trigger on.
    pub random_seed: Option<u64>,
    /// Levels whose begin round differs in this attempt alone. The last entry for a level counts.
    pub own_layouts: Vec<(u32, Layout)>,
    /// Graphs in place of the tactics' first, second, ... choice from the trigger or the first error on.
    pub overrides: Vec<Option<Layout>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Extent {
    Exactly(u32),
    /// As many as can be without the run's ending, which the adversary finds by looking ahead.
    Utmost,
}

/// The broadcast that fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Trigger {
    /// Any once the leader has accepted so many messages of the level.
    Accepted(u32),
    LastDone,
    End,
}

impl ForcedReset {
    /// Wastes the attempt's first level, as the exact worst cases of small systems do.
    pub fn after_first_level(n: usize) -> Self {
        Self {
            levels_before: Extent::Exactly(0),
            lost_layout: None,
            trigger: Trigger::End,
            in_ack: true,
            victim: n as u32 - 1,
            victims: 1,
            hiding: Extent::Exactly(n as u32),
            slow_reset: false,
            random_seed: None,
            own_layouts: Vec::new(),
            overrides: Vec::new(),
        }
    }

    /// Fails the attempt's first acknowledgment, which wastes the most where a reset keeps the messages before it.
    pub fn at_once(n: usize) -> Self {
        Self { trigger: Trigger::Accepted(0), hiding: Extent::Utmost, ..Self::after_first_level(n) }
    }

    /// Alerts the leader in the very phase with which the run would have ended.
    pub fn at_last_moment(n: usize) -> Self {
        let (levels_before, hiding) = (Extent::Utmost, Extent::Utmost);
        Self { levels_before, hiding, trigger: Trigger::LastDone, ..Self::after_first_level(n) }
    }

    pub fn own_layout(&self, level: u32) -> Option<&Layout> {
        self.own_layouts.iter().rfind(|own| own.0 == level).map(|own| &own.1)
    }

    /// Changes one parameter of the tactics.
    pub fn mutate(&mut self, instance: &Instance, rng: &mut Rng) {
        let n = instance.setup().n as u32;
        match rng.random_range(0..16) {
            0..=2 => {
                let most =
                    if let Extent::Exactly(levels) = self.levels_before { levels + 1 } else { u32::MAX };
                self.levels_before = Extent::Exactly(rng.random_range(0..=most.min(3 * n)));
            }
            3 | 4 => self.lost_layout = rng.random_bool(0.9).then(|| Layout::random(instance, rng)),
            5..=7 => {
                let lost = self.lost_layout.take().unwrap_or_else(|| Layout::random(instance, rng));
                self.lost_layout = Some(lost.edited(Edit::random(instance, rng), instance));
            }
            8 | 9 => self.trigger = if rng.random() { Trigger::End } else { Trigger::LastDone },
            10 => self.trigger = Trigger::Accepted(rng.random_range(0..4 * n)),
            11 => self.in_ack ^= true,
            12 => (self.victim, self.victims) = (rng.random_range(0..n), 1 + rng.random_range(0..n) / 2),
            13 => self.hiding = Extent::Exactly(rng.random_range(0..2 * n).min(n)),
            14 => self.slow_reset ^= true,
            _ => self.random_seed = self.random_seed.is_none().then(|| rng.random()),
        }
    }

    /// Changes the timing as a whole, or single graphs. `level` is a random one, with its usual `layout`.
    pub fn refine(&mut self, (level, layout): (u32, &Layout), instance: &Instance, rng: &mut Rng) {
        let n = instance.setup().n;
        match rng.random_range(0..16) {
            0 => *self = Self { lost_layout: self.lost_layout.take(), ..Self::at_last_moment(n) },
            1 => {
                let levels_before = Extent::Exactly(rng.random_range(0..3));
                *self = Self {
                    levels_before,
                    lost_layout: self.lost_layout.take(),
                    ..Self::after_first_level(n)
                };
            }
            2 => self.hiding = Extent::Utmost,
            3 => (self.trigger, self.in_ack, self.hiding) = (Trigger::LastDone, true, Extent::Utmost),
            4 => self.own_layouts.clear(),
            5 => *self = Self { trigger: Trigger::Accepted(rng.random_range(0..3)), ..Self::at_once(n) },
            6..=7 => {
                let varied = self.own_layout(level).unwrap_or(layout).varied(instance, rng);
                self.own_layouts.retain(|own| own.0 != level);
                self.own_layouts.push((level, varied));
            }
            8 => self.overrides.truncate(rng.random_range(0..=self.overrides.len() / 2)),
            _ => self.mutate_overrides(instance, rng),
        }
    }

    fn mutate_overrides(&mut self, instance: &Instance, rng: &mut Rng) {
        // Early choices matter most, and later ones only once the early ones are right.
        let reach = rng.random_range(1..=4 * instance.setup().n);
        let at = rng.random_range(0..reach);
        let end = at + if rng.random_bool(0.75) { 1 } else { rng.random_range(2..=4) };
        self.overrides.resize(self.overrides.len().max(end), None);
        let layout = match &self.overrides[at] {
            Some(layout) => rng.random_bool(0.7).then(|| layout.varied(instance, rng)),
            None => Some(Layout::random(instance, rng)),
        };
        self.overrides[at..end].fill(layout);
    }
}
