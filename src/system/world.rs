//! The state of the whole system between two rounds.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Ghost, LeaderEvent, Setup, Windows, property};
use crate::network::Graph;
use crate::protocol::{Event, Message, Phase, Process};

/// Without a bound on the estimate, a run is given up at this multiple of n, far beyond the paper's 4n.
const RUNAWAY_ESTIMATE: usize = 64;

/// A process, and the judge's record of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Member {
    pub process: Process,
    pub ghost: Ghost,
}

/// A member whose parts may be stored apart, as the fast engine stores them.
#[derive(Clone, Copy)]
pub struct MemberRef<'a> {
    pub process: &'a Process,
    pub ghost: &'a Ghost,
}

impl Member {
    pub fn parts(&self) -> MemberRef<'_> {
        MemberRef { process: &self.process, ghost: &self.ghost }
    }
}

/// What the judge counts in order to notice a stall without a clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tally {
    pub resets: u32,
    /// The messages that the leader has accepted in the level that it is building.
    pub accepted: u32,
    /// The rounds that the leader has spent on announcing its count.
    pub announced: u32,
}

impl Tally {
    pub fn after(self, leader_event: Event) -> Self {
        match leader_event {
            Event::Accepted | Event::Added(_) => Self { accepted: self.accepted + 1, ..self },
            Event::Finished | Event::Alerted => Self { accepted: 0, ..self },
            Event::Reset => Self { resets: self.resets + 1, ..Self::default() },
            Event::Announced => Self { announced: self.announced + 1, ..self },
            _ => self,
        }
    }
}

/// Why a run is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    Output,
    LevelBound,
    EstimateBound,
    /// A process reached a step that the pseudocode does not define.
    Undefined,
    /// It was given up as endless.
    Stalled,
}

impl Ending {
    pub fn of<'a>(
        setup: &Setup,
        mut processes: impl Iterator<Item = &'a Process> + Clone,
        tally: Tally,
    ) -> Option<Self> {
        let leader = processes.clone().next()?;
        let ordered = if let Phase::Reset { order, .. } = leader.phase { order.estimate.0 } else { 0 };
        let runaway = setup.bounds.max_estimate.is_none() && ordered as usize > RUNAWAY_ESTIMATE * setup.n;
        if processes.any(|process| matches!(process.phase, Phase::Undefined(_))) {
            Some(Self::Undefined)
        } else if leader.output().is_some() {
            Some(Self::Output)
        } else if leader.has_answer() {
            None
        } else if setup.bounds.levels.is_some_and(|bound| leader.level().0 > bound) {
            Some(Self::LevelBound)
        } else if setup.bounds.max_estimate.is_some_and(|bound| ordered > bound) {
            Some(Self::EstimateBound)
        } else {
            (runaway || property::stall(setup, leader, tally).is_some()).then_some(Self::Stalled)
        }
    }
}

/// The leader is member 0. In a model without one, the judge takes that member for the leader.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct World {
    pub members: Vec<Member>,
    pub tally: Tally,
    /// What an exhaustive adversary still owes to its promise. A single run leaves it empty.
    pub windows: Windows,
}

impl World {
    pub fn new(setup: &Setup) -> Self {
        Self::of(setup.labels().map(|label| Process::new(label, &setup.rules)), setup)
    }

    /// The world in which these processes have just started.
    pub fn of(processes: impl Iterator<Item = Process>, setup: &Setup) -> Self {
        let member = |process: Process| Member { ghost: Ghost::new(&process, setup), process };
        Self {
            members: processes.map(member).collect(),
            tally: Tally::default(),
            windows: Windows::default(),
        }
    }

    pub fn leader(&self) -> &Process {
        &self.members[0].process
    }

    pub fn processes(&self) -> impl ExactSizeIterator<Item = &Process> + Clone {
        self.members.iter().map(|member| &member.process)
    }

    pub fn ending(&self, setup: &Setup) -> Option<Ending> {
        Ending::of(setup, self.processes(), self.tally)
    }

    /// Plays a round in which process `p` sends `sent[p]`, and `step` hands each process its inbox.
    pub fn play(
        &mut self,
        graph: &Graph,
        sent: &[Message],
        mut step: impl FnMut(&mut Process, &[Message]) -> Event,
    ) {
        if self.leader().phase == Phase::Begin {
            let ledger = self.members[0].process.ledger();
            let positions: Vec<_> = self.members.iter().map(|member| member.ghost.position(ledger)).collect();
            for (p, member) in self.members.iter_mut().enumerate() {
                member.ghost.watch(&member.process, positions[p], graph.neighbours(p).map(|q| positions[q]));
            }
        }
        self.step_each(|p, process| {
            let inbox: SmallVec<[Message; 8]> = graph.neighbours(p).map(|q| sent[q].clone()).collect();
            step(process, &inbox)
        });
    }

    /// Steps every process, then lets the judge follow the leader.
    pub(super) fn step_each(&mut self, mut step: impl FnMut(usize, &mut Process) -> Event) {
        let event = step(0, &mut self.members[0].process);
        let followed = LeaderEvent::of(event, self.leader());
        self.tally = self.tally.after(event);
        let leaders = (event, self.leader().mark);
        for (p, member) in self.members.iter_mut().enumerate() {
            let own = if p > 0 { step(p, &mut member.process) } else { event };
            member.ghost.note_deeds((own, member.process.mark), leaders);
            if let Some(followed) = &followed {
                member.ghost.follow(followed);
            }
        }
    }
}
