//! The processes of one job, as a group in which no wait is endless.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};

use super::dataflow::Dataflow;
use super::roster::{Frame, Greeting, Lane, Presence, Roster};
use super::{Hosts, Terms};
use crate::budget::{Budget, Stop};

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long the last messages are given to go out, when all have left.
const FAREWELL: Duration = Duration::from_secs(5);

type Inbox = Mutex<Receiver<(usize, Vec<u8>)>>;

pub struct Peers {
    pub process: usize,
    /// The threads of each process; 1 for any that never arrived.
    pub threads: Vec<usize>,
    roster: Arc<Roster>,
    dataflow: Dataflow,
    inboxes: [Inbox; 2],
    bytes: AtomicU64,
}

impl Peers {
    /// Waits for the others, and fails if their terms differ. From now on a process that is missing, dead or
    /// silent for `timeout` halts the budget. That is no error, for there is still work to save.
    pub fn join(
        hosts: &Hosts,
        terms: &Terms,
        threads: usize,
        timeout: Duration,
        budget: &Budget,
    ) -> Result<Self> {
        let ((orders, order_inbox), (results, result_inbox)) = (channel(), channel());
        let roster = Arc::new(Roster::new(hosts, timeout, budget.clone(), [orders, results]));
        let greet = |dataflow: &Dataflow| {
            let hello = Frame::Hello(Greeting { terms: terms.clone(), threads });
            (0..hosts.addresses.len()).for_each(|to| dataflow.send(to, hello.clone()));
            let is_settled = || {
                let state = roster.state();
                state.end.is_some() || state.greetings.iter().all(Option::is_some) || budget.check().is_err()
            };
            roster.close_doors(!wait(timeout, is_settled));
        };
        let dataflow = Dataflow::start(hosts, &roster, greet)?;
        if let Some(Err(error)) = &roster.state().end {
            bail!("cannot listen as {}: {error}", roster.name(hosts.process));
        }
        let greetings = roster.state().greetings.clone();
        let peers = Self {
            process: hosts.process,
            threads: greetings.iter().map(|known| known.as_ref().map_or(1, |known| known.threads)).collect(),
            roster,
            dataflow,
            inboxes: [order_inbox, result_inbox].map(Mutex::new),
            bytes: AtomicU64::new(0),
        };
        // The others have to hear this process's terms, to refuse in their turn.
        peers.ensure_agreement(terms, &greetings).inspect_err(|_| peers.leave(None))?;
        Ok(peers)
    }

    fn ensure_agreement(&self, terms: &Terms, greetings: &[Option<Greeting>]) -> Result<()> {
        for (process, greeting) in greetings.iter().enumerate() {
            let differences =
                greeting.as_ref().map(|other| terms.differences(&other.terms)).unwrap_or_default();
            let name = self.roster.name(process);
            ensure!(differences.is_empty(), "cannot work with {name}: {}", differences.join("; "));
        }
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.threads.len()
    }

    /// What went wrong with another process, if anything did.
    pub fn failure(&self) -> Option<String> {
        self.roster.state().failure.clone()
    }

    /// The data that this process has exchanged with the others, without timely's framing.
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Ordering::Relaxed)
    }

    pub(super) fn send(&self, to: usize, lane: Lane, bytes: Vec<u8>) {
        self.meter(to, &bytes);
        self.dataflow.send(to, Frame::Data(lane, bytes));
    }

    /// The next message and its sender, or `None` once the budget is spent and no message is waiting.
    pub(super) fn receive(&self, lane: Lane) -> Option<(usize, Vec<u8>)> {
        loop {
            let is_stopped = self.roster.budget.check().is_err();
            let message = self.receive_within(lane, if is_stopped { Duration::ZERO } else { POLL_INTERVAL });
            if message.is_some() || is_stopped {
                return message;
            }
        }
    }

    pub(super) fn receive_within(&self, lane: Lane, time: Duration) -> Option<(usize, Vec<u8>)> {
        let message = self.inboxes[lane as usize].lock().ok()?.recv_timeout(time).ok()?;
        self.meter(message.0, &message.1);
        Some(message)
    }

    fn meter(&self, other: usize, bytes: &[u8]) {
        if other != self.process {
            self.bytes.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        }
    }

    /// Ends the job, because a message made no sense.
    pub(super) fn give_up(&self) {
        self.roster.collapse("has received a message that it cannot read");
    }

    pub fn leave(&self, stop: Option<Stop>) {
        self.take_leave(stop);
        self.see_off();
    }

    /// Says that this process has finished, or else why all must stop.
    pub(super) fn take_leave(&self, stop: Option<Stop>) {
        (0..self.count()).for_each(|to| self.dataflow.send(to, Frame::Leave(stop)));
    }

    /// Waits for the others to leave. What they sent before that can still be received.
    pub(super) fn see_off(&self) {
        let Roster { budget, timeout, .. } = &*self.roster;
        let have_gone = || self.roster.state().presence.iter().all(Presence::is_gone);
        wait(Duration::MAX, || have_gone() || budget.check().is_err());
        // After a plain farewell the others work on, so they have yet to hear of a stop that came since.
        if !have_gone() {
            self.take_leave(budget.check().err());
        }
        self.dataflow.close();
        // Long enough for the roster to find out a process that has only just frozen.
        wait(timeout.saturating_add(2 * self.roster.beat()), have_gone);
        self.roster.abandon_stragglers();
        wait(FAREWELL, || {
            let state = self.roster.state();
            state.is_broken || state.end.is_some()
        });
    }
}

/// Says whether `is_done` came true within `time`.
fn wait(time: Duration, is_done: impl Fn() -> bool) -> bool {
    let started = Instant::now();
    while !is_done() {
        if started.elapsed() >= time {
            return false;
        }
        std::thread::sleep(POLL_INTERVAL);
    }
    true
}
