//! The timely dataflow that joins the processes, and the guards against timely's outline.

use std::io::{Read, Seek, Write, stdout};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustix::stdio::dup2_stdout;
use rustix::time::{ClockId, clock_gettime};
use timely::dataflow::InputHandle;
use timely::dataflow::operators::{Exchange, Input, Inspect};
use timely::worker::Worker;
use timely::{CommunicationConfig, Config, WorkerConfig};

use super::Hosts;
use super::roster::{Frame, Roster};

/// The receiver, the sender, and the message.
type Envelope = (usize, usize, Frame);
/// A message and its receiver, or `None` after the last.
type Outgoing = Option<(usize, Frame)>;

pub fn ensure_available() -> Result<()> {
    Ok(())
}

pub struct Dataflow {
    outbox: Sender<Outgoing>,
    worker: Arc<OnceLock<Thread>>,
}

impl Dataflow {
    /// Connects in the background while `wait` runs. Only the calling thread may print afterwards.
    pub fn start(hosts: &Hosts, roster: &Arc<Roster>, wait: impl FnOnce(&Self)) -> Result<Self> {
        let mut addresses = hosts.addresses.clone();
        if let Some(wider) = hosts.wider_address() {
            addresses[hosts.process] = wider.to_string();
        }
        let communication = CommunicationConfig::Cluster {
            threads: 1,
            process: hosts.process,
            addresses,
            report: false,
            zerocopy: false,
        };
        let config = Config { communication, worker: WorkerConfig::default().idle_spin(Duration::ZERO) };
        let (outbox, outgoing) = channel();
        let dataflow = Self { outbox, worker: Arc::default() };
        let (outgoing, known, shared) = (Mutex::new(outgoing), dataflow.worker.clone(), roster.clone());
        let work = move |worker: &mut Worker| {
            known.get_or_init(thread::current);
            carry(worker, &outgoing.lock().expect("there is one worker"), &shared);
        };
        contain_panics(roster.clone());
        let shared = roster.clone();
        let run = move || shared.end(timely::execute(config, work).map(drop));
        let printed = capturing(|| {
            thread::Builder::new().name("timely:start".to_owned()).spawn(run)?;
            wait(&dataflow);
            Ok(())
        })
        .context("cannot start the dataflow")?;
        if let Some((process, cause)) = last_refusal(&printed) {
            roster.note_unreachable(process, cause);
        }
        Ok(dataflow)
    }

    /// Messages to one process arrive in order.
    pub fn send(&self, to: usize, frame: Frame) {
        self.post(Some((to, frame)));
    }

    /// The dataflow ends when every process has closed it.
    pub fn close(&self) {
        self.post(None);
    }

    fn post(&self, outgoing: Outgoing) {
        // If the worker has gone, the roster knows.
        let _ = self.outbox.send(outgoing);
        self.worker.get().inspect(|worker| worker.unpark());
    }
}

/// The worker's whole life. Heartbeats take the same way as the work, so they vouch for all of it.
fn carry(worker: &mut Worker, outgoing: &Receiver<Outgoing>, roster: &Arc<Roster>) {
    let (own, receiver) = (worker.index(), roster.clone());
    let mut handle = InputHandle::new();
    worker.dataflow::<u64, _, _>(|scope| {
        scope
            .input_from(&mut handle)
            .container::<Vec<Envelope>>()
            .exchange(|envelope| envelope.0 as u64)
            .inspect(move |(_, from, frame)| receiver.hear(*from, frame.clone()));
    });
    let (mut input, mut next_beat) = (Some(handle), Instant::now());
    loop {
        let mut queued: Vec<Outgoing> = outgoing.try_iter().collect();
        if Instant::now() >= next_beat {
            queued.extend((0..worker.peers()).map(|to| Some((to, Frame::Beat))));
            next_beat = Instant::now() + roster.beat();
        }
        if let Some(open) = input.as_mut().filter(|_| !queued.is_empty()) {
            let is_last = queued.iter().any(Option::is_none);
            queued.into_iter().flatten().for_each(|(to, frame)| open.send((to, own, frame)));
            open.advance_to(open.time() + 1);
            input.take_if(|_| is_last);
        }
        if !worker.step_or_park(Some(roster.beat())) {
            return;
        }
        roster.call_roll();
    }
}

/// Timely's threads panic when a socket closes, and abort the program as they unwind. So they are held where
/// they panic, and the program goes on to save its work. Any other panic leaves work undone for ever, so it
/// ends the job too.
fn contain_panics(roster: Arc<Roster>) {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let thread = thread::current();
        let role = thread.name().and_then(|name| name.strip_prefix("timely:"));
        let socket = role.and_then(|role| role.strip_prefix("recv-").or(role.strip_prefix("send-")));
        if let Some(process) = socket.and_then(|process| process.parse().ok()) {
            roster.disconnect(process);
        } else if panic.location().is_some_and(|at| at.file().contains("timely_communication")) {
            roster.collapse("was contacted by a process that does not fit its host file");
        } else {
            usual(panic);
            roster.collapse("has failed");
        }
        if role.is_some() {
            loop {
                thread::park();
            }
        }
    }));
}

/// Timely prints on standard output for as long as it tries to connect, which may be for ever.
fn capturing(connect: impl FnOnce() -> std::io::Result<()>) -> std::io::Result<String> {
    let (real, mut log) = (rustix::io::dup(stdout())?, tempfile::tempfile()?);
    dup2_stdout(&log)?;
    let connected = connect();
    let mut lock = stdout().lock();
    lock.flush()?;
    dup2_stdout(real)?;
    // This thread can take the lock again, but no other ever will.
    std::mem::forget(lock);
    let mut printed = String::new();
    log.rewind()?;
    log.read_to_string(&mut printed)?;
    connected.map(|()| printed)
}

/// The process to which timely last failed to connect, and why. It tells that only in what it prints.
fn last_refusal(printed: &str) -> Option<(usize, &str)> {
    let (process, cause) = printed.rsplit_once("error connecting to worker ")?.1.split_once(": ")?;
    Some((process.parse().ok()?, cause.split_once("; retrying")?.0))
}

/// The CPU time of this thread.
pub fn thread_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

/// The CPU time of all threads.
pub fn process_time() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().unwrap_or_default()
}
