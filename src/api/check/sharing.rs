//! The two parts in a check on several machines: process 0 leads, and the others help.

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::checkpoints::stored_question;
use super::question::Check;
use crate::api::{Control, Membership, Stage, Verdict};
use crate::budget::Budget;
use crate::check::{Engine, Job};
use crate::checkpoint::Settings;
use crate::cluster::{Dealer, Peers, Terms, serve};

pub struct Lead {
    pub peers: Arc<Peers>,
    pub dealer: Arc<Dealer>,
}

impl Lead {
    /// Waits for the others.
    pub(super) fn new(
        question: &Check,
        settings: &Settings,
        job: &Job,
        cluster: &Membership,
        control: &Control,
    ) -> Result<Self> {
        // The walk's own threads wait while classes are expanded.
        let pool = control.pool()?;
        let peers = Arc::new(join(question, settings, job, cluster, pool.current_num_threads())?);
        let dealer = Arc::new(Dealer::new(peers.clone(), job, pool));
        Ok(Self { peers, dealer })
    }

    pub(super) fn dismiss(&self, verdict: Verdict, budget: &Budget) {
        self.dealer.dismiss(verdict as u8);
        self.peers.leave(budget.check().err());
    }
}

/// What a process other than 0 has done.
pub struct Share {
    pub peers: Peers,
    pub states: u64,
    /// That of process 0, as far as it was heard.
    pub verdict: Verdict,
    budget: Budget,
}

impl Share {
    /// It may wait for the others, so it comes after the report.
    pub fn leave(self) {
        self.peers.leave(self.budget.check().err());
    }
}

/// Expands classes for process 0, which has the clock, the checkpoint and the verdict.
pub fn help(question: &Check, settings: &Settings, cluster: &Membership, control: &Control) -> Result<Share> {
    let (job, pool) = (question.job(control.budget())?, control.pool()?);
    let peers = join(question, settings, &job, cluster, pool.current_num_threads())?;
    let stage = || Stage::Helping { process: peers.process, states: job.progress.read().0 };
    let heard = control.watching(&job.budget, stage, || pool.install(|| serve(&peers, &job)));
    let verdict =
        [Verdict::Pass, Verdict::Violation].into_iter().find(|&verdict| Some(verdict as u8) == heard);
    peers.failure().filter(|_| verdict.is_none()).inspect(|failure| control.warner()(failure));
    let (states, verdict) = (job.progress.read().0, verdict.unwrap_or(Verdict::Incomplete));
    Ok(Share { peers, states, verdict, budget: job.budget })
}

fn join(
    question: &Check,
    settings: &Settings,
    job: &Job,
    cluster: &Membership,
    threads: usize,
) -> Result<Peers> {
    ensure!(question.engine == Engine::Fast, "--hostfile needs --engine fast");
    question.ensure_one_pass("--hostfile")?;
    let terms = Terms::new("check", settings)?
        .with_digest("the model and its graphs", &stored_question(question, job)?)?;
    Peers::join(&cluster.hosts, &terms, threads, cluster.timeout, &job.budget)
}
