//! A search on several processes. Each breeds islands of its own, and sends its best to all the others.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::Peers;
use super::roster::Lane;
use crate::budget::Stop;
use crate::search::{Migrants, Neighbours};

pub struct Islands {
    pub peers: Peers,
    /// For each process, as last heard.
    evaluations: Vec<AtomicU64>,
}

impl Islands {
    pub fn new(peers: Peers) -> Self {
        Self { evaluations: (0..peers.count()).map(|_| AtomicU64::new(0)).collect(), peers }
    }

    pub fn evaluations(&self) -> Vec<u64> {
        self.evaluations.iter().map(|count| count.load(Ordering::Relaxed)).collect()
    }
}

impl Neighbours for Islands {
    fn number(&self) -> usize {
        self.peers.process
    }

    fn send(&self, migrants: &Migrants) {
        self.evaluations[self.number()].store(migrants.evaluations, Ordering::Relaxed);
        let Ok(bytes) = postcard::to_stdvec(migrants) else { return self.peers.give_up() };
        for to in (0..self.peers.count()).filter(|&to| to != self.number()) {
            self.peers.send(to, Lane::Results, bytes.clone());
        }
    }

    fn receive(&self) -> Option<Migrants> {
        let (from, bytes) = self.peers.receive_within(Lane::Results, Duration::ZERO)?;
        let migrants: Migrants = postcard::from_bytes(&bytes).inspect_err(|_| self.peers.give_up()).ok()?;
        self.evaluations[from].store(migrants.evaluations, Ordering::Relaxed);
        Some(migrants)
    }

    fn close(&self, stop: Option<Stop>) {
        self.peers.take_leave(stop);
    }

    fn wait(&self) -> bool {
        self.peers.see_off();
        self.peers.failure().is_none()
    }
}
