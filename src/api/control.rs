//! Limits, cancellation and progress: what governs the work but is no part of the question.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::progress::{Progress, Stage};
use crate::budget::Budget;
use crate::cluster::Hosts;

pub const MAX_THREADS: usize = 1024;
const SHORTEST_INTERVAL: Duration = Duration::from_millis(1);

/// Stops work from another thread or from a progress callback. Its clones are one token.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(pub(crate) Arc<AtomicBool>);

impl CancelToken {
    /// A token that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes all work under this token end soon, as incomplete unless it has its verdict. It cannot be undone.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

type Callback = Arc<dyn Fn(&Progress) + Send + Sync>;

/// How work is limited and watched. Each call to which it is passed has a clock of its own.
#[derive(Clone, Default)]
pub struct Control {
    pub(crate) time: Option<Duration>,
    pub(crate) memory: Option<u64>,
    pub(crate) threads: usize,
    pub(crate) cancel: CancelToken,
    pub(crate) progress: Option<(Duration, Callback)>,
    /// Put before what a check says that it is doing.
    pub(crate) subject: String,
    /// Hears of trouble that does not end the work.
    pub(crate) warnings: Option<fn(&str)>,
    pub(crate) cluster: Option<Membership>,
}

/// This process's place in a job on several machines.
#[derive(Clone)]
pub struct Membership {
    pub hosts: Hosts,
    pub timeout: Duration,
}

impl Control {
    /// No limit on time, the command's default limit on memory, and a thread for each core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this long, not counting the time for which the process is suspended.
    #[must_use]
    pub fn time(self, limit: Duration) -> Self {
        Self { time: Some(limit), ..self }
    }

    /// Stops when the whole process occupies more bytes than this.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// The threads of a check or a search, at most 1024; 0 is one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Stops when `token` is cancelled.
    #[must_use]
    pub fn cancel_on(self, token: &CancelToken) -> Self {
        Self { cancel: token.clone(), ..self }
    }

    /// Calls `callback` at this interval, from another thread, for as long as the work goes on.
    #[must_use]
    pub fn on_progress(
        self,
        interval: Duration,
        callback: impl Fn(&Progress) + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Some((interval.max(SHORTEST_INTERVAL), Arc::new(callback))), ..self }
    }

    /// Starts the clock.
    pub(crate) fn budget(&self) -> Budget {
        self.budget_for(self.time)
    }

    /// The same, with a time limit from elsewhere. In a cluster only process 0 keeps the time.
    pub(super) fn budget_for(&self, time: Option<Duration>) -> Budget {
        Budget::watched(time.filter(|_| self.process() == 0), self.memory, self.cancel.0.clone())
    }

    /// The number of this process in its cluster, which is 0 on a single machine.
    pub(crate) fn process(&self) -> usize {
        self.cluster.as_ref().map_or(0, |cluster| cluster.hosts.process)
    }

    pub(super) fn pool(&self) -> Result<ThreadPool> {
        ensure!(self.threads <= MAX_THREADS, "there can be at most {MAX_THREADS} threads");
        ThreadPoolBuilder::new().num_threads(self.threads).build().context("cannot start the threads")
    }

    pub(super) fn warner(&self) -> fn(&str) {
        self.warnings.unwrap_or(|_| {})
    }

    /// Does `work`, while another thread tells the callback of its `stage`.
    pub(super) fn watching<T>(
        &self,
        budget: &Budget,
        stage: impl Fn() -> Stage + Send,
        work: impl FnOnce() -> T,
    ) -> T {
        let Some((interval, callback)) = &self.progress else { return work() };
        let (done, finished) = channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                while finished.recv_timeout(*interval) == Err(RecvTimeoutError::Timeout) {
                    callback(&Progress { elapsed: budget.elapsed(), stage: stage() });
                }
            });
            let _done = done;
            work()
        })
    }
}
