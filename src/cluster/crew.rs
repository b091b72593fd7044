//! A check on several processes. Process 0 walks, and deals out the classes that have to be expanded.

use std::iter::repeat_n;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rayon::ThreadPool;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Peers;
use super::cost::{Cost, Meter};
use super::dataflow::{process_time, thread_time};
use super::roster::Lane;
use crate::check::{Crew, Expansion, Job, Mode, Space, expand_in_turn};
use crate::system::World;

const ENCODES: &str = "plain data can be encoded";

/// Numbers each request for an expansion, so that no answer can be taken for that of another.
type Ticket = u64;
/// The expansion, unless a pause came first, and the CPU time that it took.
type Answer = (Ticket, Option<Expansion>, Duration);

#[derive(Serialize, Deserialize)]
enum Order<W> {
    Expand {
        mode: Mode,
        until_pause: Duration,
        classes: Vec<(Ticket, W)>,
    },
    /// The check is over, with the verdict that has this code.
    End(u8),
}

pub struct Dealer {
    peers: Arc<Peers>,
    /// Each process, once for each of its threads. Neighbouring classes tend to be alike in size, so they
    /// are dealt round this table in turn.
    seats: Vec<usize>,
    tickets: AtomicU64,
    meter: Mutex<Meter>,
}

impl Dealer {
    /// Also serves this process's own share, on `pool`.
    pub fn new(peers: Arc<Peers>, job: &Job, pool: ThreadPool) -> Self {
        let (own, job) = (peers.clone(), Job { progress: Arc::default(), ..job.clone() });
        std::thread::spawn(move || pool.install(|| serve(&own, &job)));
        let seats =
            peers.threads.iter().enumerate().flat_map(|(at, &threads)| repeat_n(at, threads)).collect();
        Self { peers, seats, tickets: AtomicU64::new(0), meter: Mutex::default() }
    }

    pub fn cost(&self) -> Cost {
        self.meter.lock().expect("no thread panics").cost(process_time())
    }

    /// Tells the others the code of the verdict.
    pub fn dismiss(&self, verdict: u8) {
        (0..self.peers.count()).for_each(|to| self.order(to, &Order::End(verdict)));
    }

    fn order(&self, to: usize, order: &Order<&World>) {
        self.peers.send(to, Lane::Orders, postcard::to_stdvec(order).expect(ENCODES));
    }

    fn deal(&self, mode: Mode, first: Ticket, classes: &[&World], pause: Instant) {
        let mut shares = vec![Vec::new(); self.peers.count()];
        for (ticket, &class) in (first..).zip(classes) {
            shares[self.seats[ticket as usize % self.seats.len()]].push((ticket, class));
        }
        let until_pause = pause.saturating_duration_since(Instant::now());
        for (to, classes) in shares.into_iter().enumerate().filter(|(_, share)| !share.is_empty()) {
            self.order(to, &Order::Expand { mode, until_pause, classes });
        }
    }
}

impl Crew for Dealer {
    fn expand(&self, space: &Space, classes: &[&World], pause: Instant) -> Vec<Option<Expansion>> {
        let first = self.tickets.fetch_add(classes.len() as u64, Ordering::Relaxed);
        self.deal(space.mode, first, classes, pause);
        let read = |(from, bytes): (usize, Vec<u8>)| {
            let answer = postcard::from_bytes::<Answer>(&bytes).inspect_err(|_| self.peers.give_up());
            let (ticket, expansion, time) = answer.ok()?;
            space.job.progress.add_states(expansion.as_ref().map_or(0, |expansion| expansion.states));
            Some((ticket.checked_sub(first)? as usize, expansion, (time, from == self.peers.process)))
        };
        let arrivals = std::iter::from_fn(|| self.peers.receive(Lane::Results)).fuse().take(classes.len());
        let answers: Vec<_> = arrivals.par_bridge().filter_map(read).collect();

        // A class without an answer stays `None`, which the walk can never get past.
        let mut expansions: Vec<_> = classes.iter().map(|_| None).collect();
        let mut times = vec![(Duration::ZERO, false); classes.len()];
        for (index, expansion, time) in answers.into_iter().filter(|answer| answer.0 < classes.len()) {
            (expansions[index], times[index]) = (expansion, time);
        }
        self.meter.lock().expect("no thread panics").add_batch(&times);
        expansions
    }
}

/// Expands what it is dealt, on the current rayon pool. Returns the code of process 0's verdict, or `None` at a stop.
pub fn serve(peers: &Peers, job: &Job) -> Option<u8> {
    let mut known: Option<Space> = None;
    loop {
        let (dealer, bytes) = peers.receive(Lane::Orders)?;
        let (mode, pause, classes) =
            match postcard::from_bytes(&bytes).inspect_err(|_| peers.give_up()).ok()? {
                Order::<World>::Expand { mode, until_pause, classes } => {
                    (mode, Instant::now() + until_pause, classes)
                }
                Order::End(verdict) => return Some(verdict),
            };
        known.take_if(|space| space.mode != mode);
        let space = &*known.get_or_insert_with(|| Space::new(job, mode));
        classes.par_iter().with_max_len(1).enumerate().for_each(|(index, (ticket, class))| {
            let started = thread_time();
            // The time comes last in an answer, so that it can include the encoding of the rest.
            let answer = postcard::to_stdvec(&(ticket, expand_in_turn(space, class, index, pause)));
            let answer = answer.and_then(|bytes| postcard::to_extend(&(thread_time() - started), bytes));
            // After a stop the dealer is told of that, and must not take it for a pause and ask again.
            if job.budget.check().is_ok() {
                peers.send(dealer, Lane::Results, answer.expect(ENCODES));
            }
        });
    }
}
