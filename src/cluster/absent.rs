//! Takes the place of `dataflow` in a build without timely.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};

use super::Hosts;
use super::roster::{Frame, Roster};

pub fn ensure_available() -> Result<()> {
    bail!(
        "--hostfile needs an mc that was built with the feature `cluster`; install one by adding \
         `--features cluster` to `cargo install`"
    )
}

pub enum Dataflow {}

impl Dataflow {
    pub fn start(_: &Hosts, _: &Arc<Roster>, _: impl FnOnce(&Self)) -> Result<Self> {
        ensure_available().map(|()| unreachable!("this build has no dataflow"))
    }

    pub fn send(&self, _: usize, _: Frame) {
        match *self {}
    }

    pub fn close(&self) {
        match *self {}
    }
}

pub fn thread_time() -> Duration {
    Duration::ZERO
}

pub fn process_time() -> Duration {
    Duration::ZERO
}
