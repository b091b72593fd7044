//! Random plans, and small changes to a plan. No move favours a particular sequence of actions.

use rand::RngExt;

use super::actions::{Action, BeginLinks, GROUPS, Groups, Plan, Rank, Shape, StagedAction};
use crate::search::rng::Rng;
use crate::system::Setup;

const MOST_ACTIONS: usize = 16;
/// Actions name up to this many resets, levels and accepted messages. Later stages get those that match all.
const MOST_RESETS: u32 = 3;
const MOST_LEVELS: u32 = 4;
const MOST_ACCEPTED: u32 = 12;

impl Plan {
    pub fn random(setup: &Setup, rng: &mut Rng) -> Self {
        Self {
            sizes: std::array::from_fn(|_| group_size(setup, rng)),
            actions: (0..rng.random_range(1..=MOST_ACTIONS / 2)).map(|_| StagedAction::random(rng)).collect(),
            levels: horizon(rng),
        }
    }

    /// The plan after one move, or sometimes several.
    pub fn mutated(&self, setup: &Setup, rng: &mut Rng) -> Self {
        let mut plan = self.clone();
        for _ in 0..=mostly_small(4, rng) {
            plan.make_move(setup, rng);
        }
        plan
    }

    fn make_move(&mut self, setup: &Setup, rng: &mut Rng) {
        let (group, at) = (rng.random_range(0..GROUPS - 1), rng.random_range(0..self.actions.len()));
        match rng.random_range(0..16) {
            0 => self.levels = horizon(rng),
            1 => self.sizes[group] = group_size(setup, rng),
            2..4 => {
                let (size, step) = (self.sizes[group], 1 << mostly_small(5, rng));
                self.sizes[group] =
                    if rng.random() { setup.n.min(size + step) } else { size.saturating_sub(step) };
            }
            4..7 if self.actions.len() > 1 => drop(self.actions.remove(at)),
            7..10 if self.actions.len() < MOST_ACTIONS => self.actions.push(StagedAction::random(rng)),
            10 if self.actions.len() < MOST_ACTIONS => {
                self.actions.push(StagedAction::staged(self.actions[at].action, rng))
            }
            11 => self.actions[at] = StagedAction::staged(self.actions[at].action, rng),
            _ => self.actions[at].action.vary(rng),
        }
    }
}

impl StagedAction {
    fn random(rng: &mut Rng) -> Self {
        Self::staged(Action::random(rng), rng)
    }

    fn staged(action: Action, rng: &mut Rng) -> Self {
        Self {
            resets: rng.random_ratio(3, 4).then(|| mostly_small(MOST_RESETS, rng)),
            level: rng.random_ratio(3, 4).then(|| 1 + mostly_small(MOST_LEVELS - 1, rng)),
            action,
        }
    }
}

impl Action {
    fn random(rng: &mut Rng) -> Self {
        match rng.random_range(0..10) {
            0..2 => Self::Begin(BeginLinks {
                links: std::array::from_fn(|_| links(rng)),
                gateway: group(rng),
                gateway_is_spare: rng.random(),
            }),
            2..5 => Self::Starve { groups: groups(rng), after: accepted(rng) },
            5..7 => Self::Reveal { error: rank(rng), after: accepted(rng) },
            7..9 => Self::Withhold(groups(rng)),
            _ => Self::Disorder { shape: shape(rng), begin: rng.random() },
        }
    }

    /// Changes one parameter.
    fn vary(&mut self, rng: &mut Rng) {
        let first = rng.random();
        match self {
            Self::Begin(begin) if first => begin.links[group(rng)] = links(rng),
            Self::Begin(begin) => (begin.gateway, begin.gateway_is_spare) = (group(rng), rng.random()),
            Self::Starve { after, .. } | Self::Reveal { after, .. } if first => *after = accepted(rng),
            Self::Starve { groups, .. } | Self::Withhold(groups) => groups[group(rng)] ^= true,
            Self::Reveal { error, .. } => *error = rank(rng),
            Self::Disorder { shape: old, .. } => *old = shape(rng),
        }
    }
}

/// A number up to `most`, each half as likely as the one before.
fn mostly_small(most: u32, rng: &mut Rng) -> u32 {
    rng.random::<u32>().trailing_zeros() % (most + 1)
}

/// Every order of magnitude is about as likely.
fn group_size(setup: &Setup, rng: &mut Rng) -> usize {
    let most = (setup.n >> rng.random_range(1..=setup.n.ilog2() + 1)).max(1);
    rng.random_range(most.div_ceil(2)..=most)
}

/// Long plays are costly, so few plans go on until the leader answers.
fn horizon(rng: &mut Rng) -> Option<u8> {
    rng.random_ratio(15, 16).then(|| rng.random_range(2..=MOST_LEVELS as u8))
}

fn group(rng: &mut Rng) -> usize {
    rng.random_range(0..GROUPS)
}

fn groups(rng: &mut Rng) -> Groups {
    let surely = group(rng);
    std::array::from_fn(|group| group == surely || rng.random_ratio(1, 4))
}

fn links(rng: &mut Rng) -> u8 {
    if rng.random_ratio(1, 32) { 2 } else { rng.random_ratio(1, 3).into() }
}

fn accepted(rng: &mut Rng) -> u32 {
    if rng.random() { mostly_small(MOST_ACCEPTED, rng) } else { rng.random_range(0..=MOST_ACCEPTED) }
}

fn rank(rng: &mut Rng) -> Rank {
    if rng.random() { Rank::Lowest } else { Rank::Highest }
}

fn shape(rng: &mut Rng) -> Shape {
    if rng.random() { Shape::Sorted } else { Shape::Random { seed: rng.random() } }
}
