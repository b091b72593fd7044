//! How close a run came to a violation and, after one, to a wrong count.

use crate::history::{Counter, Cut, Node, Seed};
use crate::protocol::{Event, Phase, Process};
use crate::system::{Property, Run};

/// Signs of trouble in one state. They compare in order of their fields, the gravest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Signs {
    wrong_count: bool,
    violated: bool,
    /// Rises as a wrong count comes within fewer levels of being output.
    wrong_cut: u8,
    /// A working process has the ID of a node that does not represent it.
    impostor: bool,
    /// A process that missed a reset still holds a level which that reset deleted.
    stale: bool,
    /// Errors of different levels are at large, so a reset may reach only some of their holders.
    mixed_errors: bool,
    missed_reset: bool,
    /// The levels finished since the leader's last reset, while it had an error behind its back.
    hidden_levels: u8,
    /// The rounds for which that has lasted.
    hidden_rounds: u16,
}

/// Follows a run, and keeps the gravest signs that it has shown.
#[derive(Default)]
pub(super) struct NearMiss {
    now: Signs,
    gravest: Signs,
    levels_since_violation: u32,
    counter: Counter,
}

impl NearMiss {
    /// To be called after each round.
    pub fn watch(&mut self, run: &Run) {
        let (leader, event, violated) = (run.world().leader(), run.events()[0], run.outcome().violated());
        let failed = || run.world().processes().filter_map(|process| Some((process, error_level(process)?)));
        let now = &mut self.now;
        if event == Event::Reset {
            *now = Signs::default();
            now.missed_reset = failed().next().is_some();
            now.stale = failed().any(|(_, level)| level > leader.current_level);
        }
        // Stale levels can do harm only while a reset that keeps them could still wake their holder.
        now.stale &= failed().any(|(process, level)| level > 1 && level == process.current_level);
        now.mixed_errors = failed().map(|(_, level)| level).min() != failed().map(|(_, level)| level).max();
        now.violated = !violated.is_empty();
        now.wrong_count = violated.contains(Property::Count);
        if leader.is_working() && failed().next().is_some() {
            now.hidden_rounds = now.hidden_rounds.saturating_add(1);
            now.hidden_levels = now.hidden_levels.saturating_add((event == Event::Finished).into());
        }
        if now.violated {
            self.levels_since_violation += u32::from(event == Event::Finished);
            now.impostor |= leader.phase == Phase::Begin && has_impostor(run);
            if now.impostor && matches!(event, Event::Finished | Event::Reset) {
                let wrong = cut(leader, &mut self.counter).filter(|cut| cut.size as usize != run.setup().n);
                let levels_to_go = wrong.and_then(|cut| u8::try_from(cut.size.saturating_sub(cut.age)).ok());
                now.wrong_cut = u8::MAX - levels_to_go.unwrap_or(u8::MAX);
            }
        }
        self.gravest = self.gravest.max(self.now);
    }

    /// The levels that the leader has finished since the first violation.
    pub fn levels_since_violation(&self) -> u32 {
        self.levels_since_violation
    }

    pub fn score(&self) -> u64 {
        let s = self.gravest;
        let flags = |flags: &[bool]| flags.iter().fold(0, |bits, &flag| bits << 1 | u8::from(flag));
        let (grave, mild) = (
            flags(&[s.wrong_count, s.violated]),
            flags(&[s.impostor, s.stale, s.mixed_errors, s.missed_reset]),
        );
        let [high, low] = s.hidden_rounds.to_be_bytes();
        u64::from_be_bytes([0, 0, grave, s.wrong_cut, mild, s.hidden_levels, high, low])
    }
}

fn error_level(process: &Process) -> Option<u32> {
    if let Phase::Error { level } = process.phase { Some(level) } else { None }
}

/// In a begin round, whether a process claims a node of the leader's VHT that is not its own.
fn has_impostor(run: &Run) -> bool {
    let nodes = run.world().leader().ledger.last_level();
    run.world().members.iter().any(|member| {
        let (id, truth) = (member.process.my_id, member.witness.truth.last().copied().flatten());
        member.process.phase == Phase::Begin && truth != Some(id) && nodes.position(id).is_some()
    })
}

/// The count that the leader's view suggests, whether or not it has waited long enough to output it.
fn cut(leader: &Process, counter: &mut Counter) -> Option<Cut> {
    let mut levels: Vec<&[Node]> = leader.ledger.levels.iter().map(|level| level.nodes.as_slice()).collect();
    let own = leader.ledger.last_level().position(leader.my_id)?;
    let last = levels.pop()?;
    levels.push(&last[own..=own]);
    counter.count(&Seed::level_zero(levels[0].len(), 0), &levels[1..])
}
