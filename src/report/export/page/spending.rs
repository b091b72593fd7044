//! Where the rounds of a run went: the leader's attempts at each level, and its phases in them.

use indexmap::IndexMap;
use serde::Serialize;

use crate::protocol::Event;
use crate::report::export::playback::{Playback, Turn};
use crate::system::Run;

/// No less than an attempt takes in JSON.
const ATTEMPT_BYTES: usize = 250;

/// The rounds until the leader finishes a level or performs a reset. `Attempt` in data.js has the same fields.
#[derive(Serialize)]
pub struct Attempt {
    first: u64,
    last: u64,
    estimate: u32,
    level: u32,
    /// The rounds that the leader spent in each phase.
    phases: IndexMap<&'static str, u64>,
    end: Option<End>,
    /// A reset deleted what it built.
    undone: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
enum End {
    Level,
    Reset,
}

#[derive(Default)]
pub struct Spending(Vec<Attempt>);

impl Spending {
    pub fn bytes(&self) -> usize {
        ATTEMPT_BYTES * self.0.len()
    }

    pub fn add(&mut self, playback: &Playback) {
        let (Turn { before, event, .. }, stride) = (playback.turn(0), playback.stride());
        let mut attempt = self.0.pop_if(|attempt| attempt.end.is_none()).unwrap_or_else(|| Attempt {
            first: *stride.start(),
            last: 0,
            estimate: before.estimate.0,
            // The rounds in which a count is announced go with the level that gave it.
            level: before.level().0 - u32::from(before.has_answer()),
            phases: IndexMap::new(),
            end: None,
            undone: false,
        });
        attempt.last = *stride.end();
        *attempt.phases.entry(before.phase.name()).or_default() += attempt.last + 1 - stride.start();
        attempt.end = match event {
            Event::Reset => Some(End::Reset),
            Event::Finished => Some(End::Level),
            _ => None,
        };
        self.0.push(attempt);
    }

    /// The whole `run` says what was undone, even by a reset beyond the page's rounds.
    pub fn finish(mut self, run: &Run) -> Vec<Attempt> {
        // A reset of the `optimized` model returns to the middle of its level, and keeps what came before.
        let spared = u32::from(run.setup().rules.optimized);
        for attempt in &mut self.0 {
            let deletes =
                |&(round, level): &(u64, u32)| round >= attempt.last && level + spared <= attempt.level;
            attempt.undone = run.outcome().resets.iter().any(deletes);
        }
        self.0
    }
}
