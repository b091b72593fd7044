//! How the adversary forces the reset that ends one estimate.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::Layout;
use super::layout::Edit;
use crate::search::Rng;
use crate::system::Setup;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sabotage {
    /// How many levels are let through first.
    pub spared: u32,
    /// The begin round of the level that will be lost, if it differs from that of the level's next try.
    pub decoy: Option<Layout>,
    pub cue: Cue,
    /// Whether the acknowledgment is withheld, or the VHT message itself.
    pub in_ack: bool,
    /// The first process to be starved, and how many are.
    pub victim: u32,
    pub victims: u32,
    /// For how many rounds the errors are kept from the leader.
    pub hiding: u32,
    /// Whether the Reset message is slowed down too, so that some may miss it.
    pub slow_reset: bool,
    /// The seed of random graphs that replace all these tactics from the cue on.
    pub chaos: Option<u64>,
}

/// The broadcast that fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cue {
    /// Any once the leader has accepted so many messages of the level.
    Accepted(u32),
    LastDone,
    End,
}

impl Sabotage {
    /// Wastes a whole level, as the exact worst cases of small systems do.
    pub fn latest(n: usize) -> Self {
        Self {
            spared: 0,
            decoy: None,
            cue: Cue::End,
            in_ack: true,
            victim: n as u32 - 1,
            victims: 1,
            hiding: n as u32,
            slow_reset: false,
            chaos: None,
        }
    }

    pub fn mutate(&mut self, setup: &Setup, rng: &mut Rng) {
        let (n, size) = (setup.n, setup.n as u32);
        match rng.random_range(0..16) {
            0..=2 => self.spared = rng.random_range(0..=(self.spared + 1).min(3 * size)),
            3 | 4 => self.decoy = rng.random_bool(0.9).then(|| Layout::random(n, rng)),
            5..=7 => {
                let decoy = self.decoy.take().unwrap_or_else(|| Layout::random(n, rng));
                self.decoy = Some(decoy.edited(Edit::random(setup, rng), n));
            }
            8 | 9 => self.cue = if rng.random() { Cue::End } else { Cue::LastDone },
            10 => self.cue = Cue::Accepted(rng.random_range(0..4 * size)),
            11 => self.in_ack ^= true,
            12 => {
                (self.victim, self.victims) = (rng.random_range(0..size), 1 + rng.random_range(0..size) / 2)
            }
            13 => self.hiding = rng.random_range(0..2 * size).min(size),
            14 => self.slow_reset ^= true,
            _ => self.chaos = self.chaos.is_none().then(|| rng.random()),
        }
    }
}
