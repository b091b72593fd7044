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
use crate::check::{Expansion, Job, Mode, Part, Space, Workers, expand_in_turn};
use crate::system::World;

const ENCODES: &str = "plain data can be encoded";

/// Numbers each request for an expansion, so that no answer can be taken for that of another.
type Ticket = u64;
/// The expansion, unless a pause came first, and the CPU time that it took.
type Answer = (Ticket, Option<Expansion>, Duration);

#[derive(Serialize, Deserialize)]
enum Order<P> {
    Expand {
        mode: Mode,
        until_pause: Duration,
        /// Each with the index of its class in the batch.
        parts: Vec<(Ticket, usize, P)>,
    },
    /// The check is over, with the verdict that has this code.
    End(u8),
}

pub struct Dealer {
    peers: Arc<Peers>,
    /// Each process, once for each of its threads. Neighbouring parts tend to be alike in size, so they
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

    fn order(&self, to: usize, order: &Order<&Part<&World>>) {
        self.peers.send(to, Lane::Orders, postcard::to_stdvec(order).expect(ENCODES));
    }

    fn deal(&self, mode: Mode, first: Ticket, parts: &[(usize, &Part<&World>)], pause: Instant) {
        let mut shares = vec![Vec::new(); self.peers.count()];
        for (ticket, &(index, part)) in (first..).zip(parts) {
            shares[self.seats[ticket as usize % self.seats.len()]].push((ticket, index, part));
        }
        let until_pause = pause.saturating_duration_since(Instant::now());
        for (to, parts) in shares.into_iter().enumerate().filter(|(_, share)| !share.is_empty()) {
            self.order(to, &Order::Expand { mode, until_pause, parts });
        }
    }
}

impl Workers for Dealer {
    fn expand(
        &self,
        space: &Space,
        parts: &[(usize, &Part<&World>)],
        pause: Instant,
    ) -> Vec<Option<Expansion>> {
        let first = self.tickets.fetch_add(parts.len() as u64, Ordering::Relaxed);
        self.deal(space.mode, first, parts, pause);
        let read = |(from, bytes): (usize, Vec<u8>)| {
            let answer = postcard::from_bytes::<Answer>(&bytes).inspect_err(|_| self.peers.give_up());
            let (ticket, expansion, time) = answer.ok()?;
            space.job.progress.add_states(expansion.as_ref().map_or(0, |expansion| expansion.states));
            Some((ticket.checked_sub(first)? as usize, expansion, (time, from == self.peers.process)))
        };
        let arrivals = std::iter::from_fn(|| self.peers.receive(Lane::Results)).fuse().take(parts.len());
        let answers: Vec<_> = arrivals.par_bridge().filter_map(read).collect();

        // A part without an answer stays `None`, which the walk can never get past.
        let mut expansions: Vec<_> = parts.iter().map(|_| None).collect();
        let mut times = vec![(Duration::ZERO, false); parts.len()];
        for (index, expansion, time) in answers.into_iter().filter(|answer| answer.0 < parts.len()) {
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
        let (mode, pause, parts) = match postcard::from_bytes(&bytes).inspect_err(|_| peers.give_up()).ok()? {
            Order::<Part<World>>::Expand { mode, until_pause, parts } => {
                (mode, Instant::now() + until_pause, parts)
            }
            Order::End(verdict) => return Some(verdict),
        };
        known.take_if(|space| space.mode != mode);
        let space = &*known.get_or_insert_with(|| Space::new(job, mode));
        parts.par_iter().with_max_len(1).for_each(|(ticket, index, part)| {
            let started = thread_time();
            // The time comes last in an answer, so that it can include the encoding of the rest.
            let answer = postcard::to_stdvec(&(ticket, expand_in_turn(space, part, *index, pause)));
            let answer = answer.and_then(|bytes| postcard::to_extend(&(thread_time() - started), bytes));
            // After a stop the dealer is told of that, and must not take it for a pause and ask again.
            if job.budget.check().is_ok() {
                peers.send(dealer, Lane::Results, answer.expect(ENCODES));
            }
        });
    }
}
