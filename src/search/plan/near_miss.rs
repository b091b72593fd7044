//! How close a run came to a violation and, after one, to a wrong count.

use crate::history::{Counter, Cut, Node, Seed};
use crate::protocol::{Event, Label, Phase, Process};
use crate::system::{Property, Run, World};

/// WarningSigns of trouble since the leader's last reset, the gravest first.
#[derive(Clone, Copy, Default)]
struct WarningSigns {
    wrong_count: bool,
    violated: bool,
    /// A process has begun a level with the ID of a node that does not represent it.
    impostor: bool,
    /// After a violation, this rises as the leader comes within fewer levels of a wrong output.
    wrong_cut: u8,
    /// A process missed the reset, and a deeper one could still revive it with what the others have deleted.
    stale: bool,
    missed_reset: bool,
    /// Errors of different levels are at large, so a reset may reach only some of their holders.
    mixed_errors: bool,
    /// The levels that the leader has finished with an error hidden from it.
    hidden_levels: u8,
    /// See [`headroom`].
    headroom: u16,
    /// The rounds for which the leader has worked with an error hidden from it.
    hidden_rounds: u16,
}

impl WarningSigns {
    /// Each sign outweighs all the later ones together.
    fn score(self) -> u64 {
        let fields: [(u64, u32); 10] = [
            (self.wrong_count.into(), 1),
            (self.violated.into(), 1),
            (self.impostor.into(), 1),
            (self.wrong_cut.into(), u8::BITS),
            (self.stale.into(), 1),
            (self.missed_reset.into(), 1),
            (self.mixed_errors.into(), 1),
            (self.hidden_levels.into(), u8::BITS),
            (self.headroom.into(), u16::BITS),
            (self.hidden_rounds.into(), u16::BITS),
        ];
        fields.into_iter().fold(0, |score, (value, bits)| score << bits | value)
    }
}

/// Follows a run, and scores the gravest signs that it has shown.
#[derive(Default)]
pub(super) struct NearMiss {
    pub score: u64,
    signs: WarningSigns,
    /// The level of the leader's last reset, and the processes that missed it with a deeper error.
    stale: (u32, Vec<usize>),
    counter: Counter,
}

impl NearMiss {
    /// Takes note of the state after `rounds` more rounds.
    pub fn watch(&mut self, run: &Run, rounds: u64) {
        let (world, event, violated) = (run.world(), run.events()[0], run.outcome().violated());
        let (leader, errors) = (world.leader(), || world.processes().filter_map(error_level));
        let (signs, any_error) = (&mut self.signs, errors().next().is_some());
        if event == Event::Reset {
            *signs = WarningSigns { missed_reset: any_error, ..WarningSigns::default() };
            self.stale = (leader.mark.0, (0..world.members.len()).collect());
        }
        let (reset_level, stale) = &mut self.stale;
        stale.retain(|&p| error_level(&world.members[p].process) > Some(*reset_level));
        signs.stale = !stale.is_empty();
        signs.mixed_errors = errors().min() != errors().max();
        if any_error && leader.is_working() {
            signs.hidden_rounds = signs.hidden_rounds.saturating_add(rounds.try_into().unwrap_or(u16::MAX));
            match event {
                Event::Began => signs.headroom = headroom(world),
                Event::Finished => signs.hidden_levels = signs.hidden_levels.saturating_add(1),
                _ => {}
            }
        }
        (signs.violated, signs.wrong_count) = (!violated.is_empty(), violated.contains(Property::Count));
        if signs.violated && matches!(event, Event::Finished | Event::Reset) {
            signs.impostor |= has_impostor(world);
            let wrong = cut(leader, &mut self.counter).filter(|cut| cut.size as usize != run.setup().n);
            let levels_to_go = wrong.and_then(|cut| u8::try_from(cut.size.saturating_sub(cut.age)).ok());
            signs.wrong_cut = u8::MAX - levels_to_go.unwrap_or(u8::MAX);
        }
        self.score = self.score.max(signs.score());
    }
}

fn error_level(process: &Process) -> Option<u32> {
    if let Phase::Error { mark } = process.phase { Some(mark.0) } else { None }
}

/// Just after a begin round: the spares left, less about as many rounds as the level will take, with zero in
/// the middle of the range. It rewards levels that are short enough to finish while an error is hidden.
fn headroom(world: &World) -> u16 {
    let working = world.processes().filter(|process| process.is_working());
    let mut classes: Vec<_> = working.map(|process| (process.id(), process.observations())).collect();
    let spares = classes.len();
    classes.sort_unstable();
    classes.dedup();
    let messages: usize = classes.iter().map(|(_, observations)| observations.len() + 1).sum();
    let rounds = messages.saturating_mul(2 * world.leader().estimate.0 as usize);
    (usize::from(u16::MAX / 2) + spares).saturating_sub(rounds).try_into().unwrap_or(u16::MAX)
}

/// Whether a process in a begin round claims a node of the leader's VHT that is not its own.
fn has_impostor(world: &World) -> bool {
    let nodes = world.leader().ledger().last_level();
    world.members.iter().any(|member| {
        let (id, truth) = (member.process.id(), member.ghost.truth.last().copied().flatten());
        member.process.phase == Phase::Begin && truth != Some(id) && nodes.position(id).is_some()
    })
}

/// The count that the leader's view suggests, whether or not it has waited long enough to output it.
fn cut(leader: &Process, counter: &mut Counter) -> Option<Cut> {
    let mut levels: Vec<&[Node]> =
        leader.ledger().levels.iter().map(|level| level.nodes.as_slice()).collect();
    let own = leader.ledger().last_level().position(leader.id())?;
    let last = levels.pop()?;
    levels.push(&last[own..=own]);
    let root = levels[0].iter().position(|node| Label(node.parent).is_leader())?;
    counter.count(&Seed::level_zero(levels[0].len(), root), &levels[1..])
}
