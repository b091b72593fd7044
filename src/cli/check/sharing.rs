//! The two parts in a check on several machines: process 0 leads, and the others help.

use std::sync::Arc;

use anyhow::Result;
use serde_json::{Value, json};

use super::saving::Inputs;
use super::{Arguments, Console, Exit};
use crate::check::Job;
use crate::checkpoint::Settings;
use crate::cli::cluster;
use crate::cluster::{Cost, Dealer, Hosts, Peers, Terms, serve};
use crate::report::progress;
use crate::report::words::{count, field};

pub struct Lead {
    peers: Arc<Peers>,
    dealer: Arc<Dealer>,
}

impl Lead {
    /// Waits for the others, and makes them the job's crew.
    pub fn new(arguments: &Arguments, hosts: &Hosts, terms: &Terms, job: &mut Job) -> Result<Self> {
        // The walk's own threads wait while classes are expanded.
        let pool = arguments.work.pool()?;
        let peers =
            Arc::new(arguments.cluster.join(hosts, terms, pool.current_num_threads(), &job.budget)?);
        let dealer = Arc::new(Dealer::new(peers.clone(), job, pool));
        job.crew = Some(dealer.clone());
        Ok(Self { peers, dealer })
    }

    pub fn text(&self) -> String {
        let Cost { shared_seconds, serial_seconds, .. } = self.dealer.cost();
        let times = format!("{shared_seconds:.1} s of CPU time shared, {serial_seconds:.1} s serial");
        field("Cluster", &format!("{}\n{times}", cluster::describe(&self.peers)))
    }

    pub fn json(&self) -> Value {
        let mut object = cluster::json(&self.peers);
        object["cost"] = json!(self.dealer.cost());
        object
    }

    pub fn dismiss(&self, job: &Job, exit: Exit) {
        cluster::warn_of_failure(&self.peers);
        self.dealer.dismiss(exit as u8);
        self.peers.leave(job.budget.check().err());
    }
}

pub fn terms(settings: &Settings, inputs: &Inputs) -> Result<Terms> {
    Terms::new("check", settings)?.with_digest("the model and its graphs", inputs)
}

/// Expands classes for process 0, which has the clock, the checkpoint and the verdict.
pub fn help(arguments: &Arguments, hosts: &Hosts, console: &mut Console) -> Result<Exit> {
    let (model, job) = arguments.question.job(arguments.limits.budget_for(None))?;
    let terms = terms(&arguments.typed.all, &Inputs::of(&model, &job))?;
    let pool = arguments.work.pool()?;
    let peers = arguments.cluster.join(hosts, &terms, pool.current_num_threads(), &job.budget)?;
    let line = || format!("process {}: {}", hosts.process, count(job.progress.read().0, "state"));
    let code = progress::showing(arguments.work.progress, line, || pool.install(|| serve(&peers, &job)));

    let finished = [Exit::Success, Exit::Violation].into_iter().find(|&exit| Some(exit as u8) == code);
    if finished.is_none() {
        cluster::warn_of_failure(&peers);
    }
    let states = job.progress.read().0;
    let resume = finished.is_none().then(|| arguments.resume_command(&arguments.typed.all, ""));
    let text = || {
        let share = format!("{}; process 0 has the verdict", count(states, "state"));
        field("Cluster", &cluster::describe(&peers))
            + &field("Share", &share)
            + &resume.as_ref().map(|command| field("Resume", command)).unwrap_or_default()
    };
    console.report(text, || json!({ "states": states, "resume": resume, "cluster": cluster::json(&peers) }));
    peers.leave(job.budget.check().err());
    Ok(finished.unwrap_or(Exit::Incomplete))
}
