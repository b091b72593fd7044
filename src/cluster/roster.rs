//! What one process knows of the others: who has arrived, who has left, and who is lost.

use std::sync::mpsc::Sender;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Hosts, Terms};
use crate::budget::{Budget, Stop};

const BEATS_PER_TIMEOUT: u32 = 10;
const LONGEST_BEAT: Duration = Duration::from_secs(1);

#[derive(Clone, Serialize, Deserialize)]
pub enum Frame {
    /// Its place and its layout must never change: builds that differ find that out from it.
    Hello(Greeting),
    Beat,
    Data(Lane, Vec<u8>),
    /// No data follows. A stop is for all to share.
    Leave(Option<Stop>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Greeting {
    pub terms: Terms,
    pub threads: usize,
}

/// Each lane has its own queue, so that two threads can wait for different things.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Lane {
    Orders,
    Results,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Presence {
    Awaited,
    /// When, by the budget's clock, so that a job which is suspended as a whole loses nobody.
    Heard(Duration),
    Left,
    Lost,
}

impl Presence {
    pub fn is_gone(&self) -> bool {
        matches!(self, Self::Left | Self::Lost)
    }
}

pub struct State {
    pub presence: Vec<Presence>,
    pub greetings: Vec<Option<Greeting>>,
    /// The first thing that went wrong.
    pub failure: Option<String>,
    /// The dataflow can no longer end in good order.
    pub is_broken: bool,
    /// How the dataflow ended, once it has.
    pub end: Option<Result<(), String>>,
}

pub struct Roster {
    own: usize,
    addresses: Vec<String>,
    pub timeout: Duration,
    pub budget: Budget,
    /// For each lane, the data that has come and who sent it.
    lanes: [Sender<(usize, Vec<u8>)>; 2],
    state: Mutex<State>,
}

impl Roster {
    pub fn new(
        hosts: &Hosts,
        timeout: Duration,
        budget: Budget,
        lanes: [Sender<(usize, Vec<u8>)>; 2],
    ) -> Self {
        let processes = hosts.addresses.len();
        let state = Mutex::new(State {
            presence: vec![Presence::Awaited; processes],
            greetings: vec![None; processes],
            failure: None,
            is_broken: false,
            end: None,
        });
        Self { own: hosts.process, addresses: hosts.addresses.clone(), timeout, budget, lanes, state }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn name(&self, process: usize) -> String {
        format!("process {process} at {}", self.addresses[process])
    }

    /// The time between heartbeats.
    pub fn beat(&self) -> Duration {
        LONGEST_BEAT.min(self.timeout / BEATS_PER_TIMEOUT)
    }

    pub fn hear(&self, from: usize, frame: Frame) {
        // The panic hook takes the lock too, so a panic has to come before it is taken.
        assert!(from < self.addresses.len(), "the host files differ");
        let mut state = self.state();
        if matches!(state.presence[from], Presence::Awaited | Presence::Heard(_)) {
            state.presence[from] = Presence::Heard(self.budget.elapsed());
        }
        match frame {
            Frame::Hello(greeting) => state.greetings[from] = Some(greeting),
            Frame::Beat => {}
            Frame::Data(lane, bytes) => _ = self.lanes[lane as usize].send((from, bytes)),
            Frame::Leave(stop) => {
                state.presence[from] = Presence::Left;
                match stop.filter(|_| from != self.own) {
                    None => {}
                    Some(Stop::Time) => self.budget.halt(Stop::Time),
                    Some(stop) => self.fail(&mut state, format!("{} stopped: {stop}", self.name(from))),
                }
            }
        }
    }

    /// Gives up on those that have fallen silent.
    pub fn call_roll(&self) {
        let now = self.budget.elapsed();
        let is_silent =
            |presence| matches!(presence, Presence::Heard(at) if now.saturating_sub(at) > self.timeout);
        self.lose(
            |process, presence| process != self.own && is_silent(presence),
            || format!("has been silent for {}", humantime::format_duration(self.timeout)),
        );
    }

    /// Gives up on those that have not arrived. Timely does not tell which of them keeps the rest waiting.
    pub fn close_doors(&self, is_late: bool) {
        let mut state = self.state();
        for process in 0..self.addresses.len() {
            if state.greetings[process].is_none() {
                (state.presence[process], state.is_broken) = (Presence::Lost, true);
            }
        }
        if state.is_broken {
            let timeout = humantime::format_duration(self.timeout);
            let when = if is_late { format!("within {timeout}") } else { "before the stop".to_owned() };
            self.fail(&mut state, format!("not every process in the host file connected {when}"));
        }
    }

    /// Adds to the failure of a start why `process` could not be reached.
    pub fn note_unreachable(&self, process: usize, cause: &str) {
        let mut state = self.state();
        if let (None, Some(failure)) = (state.greetings[process].clone(), &mut state.failure) {
            *failure += &format!("; the last failed attempt was to reach {}: {cause}", self.name(process));
        }
    }

    /// Gives up on those that work on after a stop.
    pub fn abandon_stragglers(&self) {
        self.lose(|_, presence| !presence.is_gone(), || "has not stopped in time".to_owned());
    }

    pub fn disconnect(&self, process: usize) {
        self.state().is_broken = true;
        // Its last words may still be on their way from the socket to the worker.
        std::thread::sleep(self.beat());
        self.lose(
            |other, presence| other == process && presence != Presence::Left,
            || "has closed its connection".to_owned(),
        );
    }

    /// This process has failed, and can hear nobody.
    pub fn collapse(&self, cause: &str) {
        self.lose(|process, _| process == self.own, || cause.to_owned());
        self.state().presence.fill(Presence::Lost);
    }

    pub fn end(&self, end: Result<(), String>) {
        self.state().end = Some(end);
    }

    fn lose(&self, is_lost: impl Fn(usize, Presence) -> bool, cause: impl Fn() -> String) {
        let mut state = self.state();
        for process in 0..self.addresses.len() {
            if is_lost(process, state.presence[process]) {
                (state.presence[process], state.is_broken) = (Presence::Lost, true);
                self.fail(&mut state, format!("{} {}", self.name(process), cause()));
            }
        }
    }

    fn fail(&self, state: &mut State, failure: String) {
        state.failure.get_or_insert(failure);
        self.budget.halt(Stop::Peer);
    }
}
