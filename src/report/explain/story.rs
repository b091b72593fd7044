//! The errors and resets that led to a violation, found by playing the network again.

use super::{grouped, who};
use crate::network::Network;
use crate::protocol::{Event, Message, Phase, Process};
use crate::report::words::{count, field, number};
use crate::system::{Evidence, Run, Subject};

/// Nothing can interrupt the retelling, so it is given up after about a second's worth of steps.
const MOST_STEPS: usize = 5_000_000;
/// The lines for what led up to the first violation, and for what followed it.
const LINES_BEFORE: usize = 8;
const LINES_AFTER: usize = 2;

/// A reset that a process did not take part in.
#[derive(Clone, Copy)]
struct Missed {
    round: u64,
    level: u32,
}

/// Something that happened, in one or more lines.
struct Entry {
    rounds: (u64, u64),
    text: String,
}

struct Story<'a> {
    network: &'a Network,
    entries: Vec<Entry>,
    /// The round, process and message of each failure that is not yet an entry.
    failures: Vec<(u64, usize, Message)>,
    /// When the leader last heard of an error, and the level of the Reset that it then sent.
    alerted: u64,
    ordered: u32,
    /// For each process, the shallowest reset that it has missed since it last performed one.
    missed: Vec<Option<Missed>>,
    /// Those whom the last round revived with something that a missed reset deleted.
    stale: Vec<usize>,
}

/// The `Events` and `Cause` of a report, as far as there are any.
pub fn tell(run: &Run, evidence: &[&Evidence], network: &Network) -> String {
    let (Some(first), Some(last)) = (evidence.first(), evidence.last()) else {
        return String::new();
    };
    let (mut again, mut story, mut steps) = (Run::new(run.setup()), Story::new(network), 0);
    let mut follow_until = |story: &mut Story, round: u64| {
        while again.outcome().rounds < round && steps < MOST_STEPS {
            steps += network.n();
            again.advance(round - again.outcome().rounds, |round| {
                steps += 1 + network.graph(round).arcs().len() / 16;
                network.graph(round)
            });
            story.note(&again);
        }
        story.close_failures();
        (again.outcome().rounds == round).then(|| std::mem::take(&mut story.entries))
    };
    let Some(before) = follow_until(&mut story, first.round) else {
        return field(
            "Events",
            "the run is too long to retell here; `--detail levels` shows every error and reset",
        );
    };
    let cause = known_fault(first, run, &story.stale).map(|cause| field("Cause", cause)).unwrap_or_default();
    let after = follow_until(&mut story, last.round).unwrap_or_default();
    match latest(&before, LINES_BEFORE) + &latest(&after, LINES_AFTER) {
        events if events.is_empty() => field("Events", "no error or reset came before"),
        events => field("Events", &events) + &cause,
    }
}

/// The last entries that fit in `most` lines, or the very last.
fn latest(entries: &[Entry], most: usize) -> String {
    let mut lines = 0;
    let fitting = entries.iter().rev().take_while(|entry| {
        lines += entry.text.lines().count();
        lines <= most
    });
    let (skipped, shown) = entries.split_at(entries.len().saturating_sub(fitting.count().max(1)));
    let gap = if skipped.is_empty() {
        String::new()
    } else {
        format!("... {}\n", count(skipped.len() as u64, "event"))
    };
    let line = |Entry { rounds: (first, last), text }: &Entry| match (number(*first), number(*last)) {
        (first, last) if first == last => format!("round {first}: {text}\n"),
        (first, last) => format!("rounds {first} to {last}: {text}\n"),
    };
    gap + &shown.iter().map(line).collect::<String>()
}

/// Names the fault of docs/faults.md, if the first violation has its signature.
fn known_fault(first: &Evidence, run: &Run, stale: &[usize]) -> Option<&'static str> {
    let rules = &run.setup().rules;
    let at_reset = run.outcome().resets.iter().any(|reset| reset.0 == first.round);
    let is_stale = first.breach.process.is_some_and(|process| stale.contains(&process));
    match first.breach.subject {
        Subject::NextFreshId if at_reset && !rules.restore_fresh_id => {
            Some("fault 1 of docs/faults.md: a reset keeps NextFreshID")
        }
        Subject::LookUp if at_reset && !rules.restore_my_id && !is_stale => {
            Some("fault 2 of docs/faults.md: a reset looks MyID up in a stale TempVHT")
        }
        Subject::LookUp | Subject::Output | Subject::Other => None,
        _ if is_stale => {
            Some("fault 3 of docs/faults.md: a process that missed a reset is revived by a deeper one")
        }
        _ => None,
    }
}

impl<'a> Story<'a> {
    fn new(network: &'a Network) -> Self {
        let (entries, failures, stale) = Default::default();
        Self { network, entries, failures, alerted: 0, ordered: 0, missed: vec![None; network.n()], stale }
    }

    /// Notes the last round of `run`.
    fn note(&mut self, run: &Run) {
        let (round, leader) = (run.outcome().rounds, run.world().leader());
        self.stale.clear();
        for (p, (process, event)) in run.world().processes().zip(run.events()).enumerate() {
            if *event == Event::Erred {
                self.failures.push((round, p, process.message()));
            }
        }
        match (run.events()[0], &leader.phase) {
            (Event::Alerted, _) => self.alerted = round,
            (Event::ResetOrdered, Phase::Reset { order, .. }) => self.ordered = order.mark.0,
            (Event::Reset, _) => self.note_reset(run),
            _ => {}
        }
    }

    fn close_failures(&mut self) {
        if let (Some(first), Some(last)) = (self.failures.first(), self.failures.last()) {
            let rounds = (first.0, last.0);
            let failed = self.failures.drain(..).map(|(_, p, message)| (p, format!("with {message}")));
            self.entries.push(Entry { rounds, text: format!("errors in {}", grouped(self.network, failed)) });
        }
    }

    fn note_reset(&mut self, run: &Run) {
        self.close_failures();
        let (round, level) = (run.outcome().rounds, self.ordered);
        let (mut absent, mut revived) = (Vec::new(), Vec::new());
        for (p, (process, event)) in run.world().processes().zip(run.events()).enumerate() {
            let earlier = self.missed[p].take().filter(|missed| missed.level < level);
            if !matches!(event, Event::Reset | Event::Undefined) {
                self.missed[p] = earlier.or(Some(Missed { round, level }));
                absent.push((p, holding(process)));
            } else if let Some(Missed { round, level }) = earlier {
                self.stale.push(p);
                revived.push((
                    p,
                    format!(
                        "with ID {} and the VHT that Reset({level}) of round {} should have cut",
                        process.id(),
                        number(round)
                    ),
                ));
            }
        }
        let mut text = format!(
            "Reset({level}) takes effect with DiamEstimate {}; {} heard of an error in round {}",
            run.world().leader().estimate,
            who(self.network, &[0]),
            number(self.alerted)
        );
        for (verb, group) in [("it misses", absent), ("it revives", revived)] {
            if !group.is_empty() {
                text += &format!("\n  {verb} {}", grouped(self.network, group));
            }
        }
        self.entries.push(Entry { rounds: (round, round), text });
    }
}

fn holding(process: &Process) -> String {
    match process.phase {
        Phase::Error { .. } => format!("holding {}", process.message()),
        _ => format!("in the {} phase", process.phase.name()),
    }
}
