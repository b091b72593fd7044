//! Breadth-first search that keeps, beside each leader, only the crowds that lie within no other.

use std::collections::VecDeque;

use super::abstraction::Abstraction;
use super::invariant::Suspicion;
use super::opaque::Process;
use super::round::Rounds;
use super::state::{Crowd, Leader, State};
use crate::budget::{Budget, Stop};
use crate::check::job::Progress;
use crate::collections::FastMap;
use crate::protocol::{Event, Rules};

/// How far a path has led, which tells where to look for a real run like it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach {
    /// The deepest level that the leader began.
    pub levels: u32,
    /// The largest estimate that it ordered.
    pub estimate: u32,
    level: u32,
}

impl Reach {
    const START: Self = Self { levels: 1, estimate: 1, level: 1 };

    fn after(mut self, event: Event, leader: &Process, rules: &Rules) -> Self {
        match event {
            Event::Finished => self.level += 1,
            Event::Reset => self.level = self.level.min(leader.mark.0).max(1),
            Event::ResetOrdered => self.estimate = self.estimate.saturating_mul(rules.estimate_factor),
            _ => {}
        }
        Self { levels: self.levels.max(self.level), ..self }
    }
}

pub enum Halt {
    Suspected(Suspicion, Reach),
    Stopped(Stop),
}

/// The largest crowds beside each leader. Their deadline is part of the key, since it says which rounds a state
/// stands for.
#[derive(Default)]
pub struct Explored(FastMap<(Leader, Option<u32>), Vec<Crowd>>);

impl Explored {
    /// Adds `state`, unless it is covered.
    fn insert(&mut self, state: &State, deadline: Option<u32>) -> bool {
        let is_new = self.cover(state, deadline).is_none();
        if is_new {
            let crowds = self.0.entry((state.leader.clone(), deadline)).or_default();
            crowds.retain(|crowd| !state.crowd.covers(crowd));
            crowds.push(state.crowd.clone());
        }
        is_new
    }

    pub fn cover(&self, state: &State, deadline: Option<u32>) -> Option<&Crowd> {
        self.0.get(&(state.leader.clone(), deadline))?.iter().find(|crowd| crowd.covers(&state.crowd))
    }

    #[cfg(test)]
    pub fn crowds(&self) -> impl Iterator<Item = &Crowd> {
        self.0.values().flatten()
    }

    fn still_holds(&self, state: &State, deadline: Option<u32>) -> bool {
        self.0[&(state.leader.clone(), deadline)].contains(&state.crowd)
    }
}

/// Ends at the first suspicion.
pub fn explore(
    abstraction: &Abstraction,
    rounds: &mut Rounds,
    budget: &Budget,
    progress: &Progress,
) -> Result<Explored, Halt> {
    let (mut explored, start) = (Explored::default(), rounds.start());
    explored.insert(&start, None);
    let mut queue = VecDeque::from([(start, None, Reach::START)]);
    while let Some((state, deadline, reach)) = queue.pop_front() {
        budget.check().map_err(Halt::Stopped)?;
        if abstraction.is_past_bounds(&state.leader.process) || !explored.still_holds(&state, deadline) {
            continue;
        }
        progress.add_states(1);
        for next in rounds.successors(&state) {
            let reach = reach.after(next.event, &next.state.leader.process, &abstraction.rules);
            if let Some(suspicion) = next.suspicion.or(next.suspects.first().map(|suspect| suspect.1)) {
                return Err(Halt::Suspected(suspicion, reach));
            }
            let deadline = rounds.deadline(&next.state);
            if explored.insert(&next.state, deadline) {
                queue.push_back((next.state, deadline, reach));
            }
        }
    }
    Ok(explored)
}
