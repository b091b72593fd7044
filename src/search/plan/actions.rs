//! What a plan says. It names groups and stages of the protocol, never processes or rounds, so a change to
//! one part leaves the meaning of the rest as it was.

use serde::{Deserialize, Serialize};

use crate::protocol::Phase;
use crate::system::World;

/// The groups into which the processes other than the leader are split.
pub(super) const GROUPS: usize = 4;

/// A group's number.
pub(super) type Group = usize;

/// Whether each group is meant.
pub(super) type Groups = [bool; GROUPS];

/// A strategy for the adversary, small enough to search among.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    /// The size of each group but the last, which takes the remaining processes.
    pub sizes: [usize; GROUPS - 1],
    /// Where two actions conflict, the later one wins.
    pub actions: Vec<StagedAction>,
    /// A short play ends, unless it finds a violation, when the leader has finished this many levels.
    pub levels: Option<u8>,
}

/// An action, and the stage in which it applies. `None` matches every stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StagedAction {
    /// How many resets the leader has performed.
    pub resets: Option<u32>,
    /// The leader's `CurrentLevel`.
    pub level: Option<u32>,
    pub action: Action,
}

/// `after` counts the messages that the leader has accepted in its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    /// Shapes the begin round.
    Begin(BeginLinks),
    /// Keeps one acknowledgment from these groups.
    Starve { groups: Groups, after: u32 },
    /// Lets an error through to the leader.
    Reveal { error: Rank, after: u32 },
    /// Keeps the leader's reset from these groups.
    Withhold(Groups),
    /// Gives up control of the begin round, or of all the other rounds.
    Disorder { shape: Shape, begin: bool },
}

/// Who meets whom in a begin round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BeginLinks {
    /// The links between the leader and each process of a group. Those with none are linked to the gateway.
    pub links: [u8; GROUPS],
    /// The group that supplies the gateway: one process that is linked to the leader in any case.
    pub gateway: Group,
    /// The gateway is also the spare that hears the hidden errors, so it fails without reporting whom it met.
    pub gateway_is_spare: bool,
}

/// Which of the errors at large is meant, by priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rank {
    Lowest,
    Highest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    /// A path in order of message priority, along which news travels slowest.
    Sorted,
    /// A new random graph in each round.
    Random { seed: u32 },
}

/// What the actions ask of the coming round.
#[derive(Default)]
pub(super) struct Instructions {
    pub begin: Option<BeginLinks>,
    /// The groups that are to miss what the leader sends.
    pub deprived: Groups,
    pub revealed: Option<Rank>,
    pub shape: Option<Shape>,
}

impl Plan {
    /// The group of each of `n` processes. The leader's entry means nothing.
    pub(super) fn group_of_each(&self, n: usize) -> Vec<Group> {
        let sized = self.sizes.iter().enumerate().flat_map(|(group, &size)| std::iter::repeat_n(group, size));
        std::iter::once(0).chain(sized).chain(std::iter::repeat(GROUPS - 1)).take(n).collect()
    }

    pub(super) fn instructions(&self, world: &World) -> Instructions {
        let (tally, leader) = (world.tally, world.leader());
        let is_due = |staged: &&StagedAction| {
            staged.resets.is_none_or(|resets| resets == tally.resets)
                && staged.level.is_none_or(|level| level == leader.level().0)
        };
        let begins = matches!(leader.phase, Phase::Begin | Phase::Exchange(_));
        let mut instructions = Instructions::default();
        for staged in self.actions.iter().filter(is_due) {
            match (staged.action, &leader.phase) {
                (Action::Begin(begin), _) if begins => instructions.begin = Some(begin),
                (Action::Starve { groups, after }, Phase::Ack { .. }) if after == tally.accepted => {
                    instructions.deprived = groups;
                }
                (Action::Reveal { error, after }, _) if leader.is_working() && after <= tally.accepted => {
                    instructions.revealed = Some(error);
                }
                (Action::Withhold(groups), Phase::Reset { .. }) => instructions.deprived = groups,
                (Action::Disorder { shape, begin }, _) if begin == begins => instructions.shape = Some(shape),
                _ => {}
            }
        }
        instructions
    }
}
