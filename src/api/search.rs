//! Searching for slow runs and violations, alone or with the other processes of a cluster.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};

use super::choices::{Objective, Strategy, Topology};
use super::control::Control;
use super::error::Error;
use super::model::Model;
use super::progress::Stage;
use super::resuming::{ensure_unchanged, still_gives, still_opens};
use super::trace::Trace;
use super::verdict::Verdict;
use crate::budget::Stop;
use crate::checkpoint::{Settings, Wanted};
use crate::cluster::{Islands, Peers, Terms};
use crate::network;
use crate::search::{self, Campaign, Findings, Limits, Neighbours, Progress, Question, Sizes, StrategyName};
use crate::system::{Bounds, Property};

/// All processes of a cluster need the same seed, so that one command resumes any of them.
const SHARED_SEED: u64 = 0;

/// The question for [`search()`]: how bad a run of this system can be found?
#[derive(Clone, Debug)]
pub struct Search {
    pub(crate) model: Model,
    pub(crate) sizes: Sizes,
    pub(crate) topology: network::Topology,
    pub(crate) multi_links: u32,
    pub(crate) bounds: Bounds,
    /// Judged besides those that always are.
    pub(crate) properties: Vec<Property>,
    pub(crate) objective: search::Objective,
    pub(crate) strategy: StrategyName,
    pub(crate) seed: Option<u64>,
    pub(crate) evaluations: Option<u64>,
    /// The rounds with which every run begins.
    pub(crate) opening: Option<Arc<network::Network>>,
}

impl Search {
    /// A genetic search for the longest run of `n` processes, at most 1000, with a random seed.
    pub fn new(model: Model, n: usize) -> Self {
        let (objective, strategy) = (search::Objective::Rounds, StrategyName::Genetic);
        Self {
            model,
            sizes: Sizes(n..=n),
            topology: network::Topology::Connected,
            multi_links: 1,
            bounds: Bounds::default(),
            properties: Vec::new(),
            objective,
            strategy,
            seed: None,
            evaluations: None,
            opening: None,
        }
    }

    /// Ends each run when the leader first finishes this level.
    #[must_use]
    pub fn levels(mut self, levels: u32) -> Self {
        self.bounds.levels = Some(levels);
        self
    }

    /// Ends each run where the leader would begin a reset to a larger estimate.
    #[must_use]
    pub fn max_estimate(mut self, estimate: u32) -> Self {
        self.bounds.max_estimate = Some(estimate);
        self
    }

    /// The graphs among which the adversary chooses.
    #[must_use]
    pub fn topology(self, topology: Topology) -> Self {
        Self { topology: topology.inner(), ..self }
    }

    /// Allows up to so many parallel links between two processes, at most 8.
    #[must_use]
    pub fn multi_links(self, multi_links: u32) -> Self {
        Self { multi_links, ..self }
    }

    /// Tries only runs that begin with the first `rounds` rounds of `trace`. Fails if it has fewer.
    pub fn continuing(self, trace: &Trace, rounds: u64) -> Result<Self, Error> {
        Ok(Self { opening: Some(trace.0.opening(rounds).map_err(Error)?.into()), ..self })
    }

    /// What to look for.
    #[must_use]
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective: objective.inner(), ..self }
    }

    /// How to look for it.
    #[must_use]
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy: strategy.inner(), ..self }
    }

    /// With [`evaluations`](Self::evaluations), this fixes the result on any number of threads.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Stops when so many runs have been evaluated.
    #[must_use]
    pub fn evaluations(self, evaluations: u64) -> Self {
        Self { evaluations: Some(evaluations), ..self }
    }
}

/// What [`search()`] found.
#[derive(Debug)]
pub struct SearchAnswer {
    verdict: Verdict,
    reason: Option<String>,
    seed: u64,
    evaluations: u64,
    trace: Option<Trace>,
}

impl SearchAnswer {
    /// Never a pass, since a search tries only some runs.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Why the search is incomplete, if it is.
    pub fn reason(&self) -> Option<String> {
        self.reason.clone()
    }

    /// The seed that was used.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The number of runs that were evaluated.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The counterexample or the run to a goal if there is one, and otherwise the best run so far.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
    }
}

/// Searches until it finds a violation or a run to a goal, or reaches a limit. With no limit
/// on time or evaluations, it takes a minute.
///
/// It works in a temporary folder, which it removes.
pub fn search(question: &Search, control: &Control) -> Result<SearchAnswer, Error> {
    let answer = || {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let mut searched = begin(question, folder.path(), Settings::default(), control)?;
        searched.findings.failure.take().map_or(Ok(()), Err)?;
        let Findings { sizes, counterexample, .. } = &searched.findings;
        let best = sizes.last().and_then(|size| size.best.as_ref()).map(|(_, path)| path);
        let path = counterexample.as_ref().map_or(best, |found| found.trace.as_ref());
        Ok(SearchAnswer {
            verdict: searched.verdict(),
            reason: searched.reason(),
            seed: searched.campaign.question.seed,
            evaluations: searched.evaluations(),
            trace: path.map(Trace::load).transpose()?,
        })
    };
    answer().map_err(Error)
}

/// A search that has stopped, with its files in their folder.
pub(crate) struct Searched {
    pub campaign: Campaign,
    pub findings: Findings,
    pub islands: Option<Islands>,
    pub threads: usize,
}

impl Searched {
    pub fn verdict(&self) -> Verdict {
        match (&self.findings.counterexample, self.reason()) {
            (Some(found), _) if !found.run.outcome().violations.is_empty() => Verdict::Violation,
            (_, Some(_)) => Verdict::Incomplete,
            (_, None) => Verdict::NoneFound,
        }
    }

    /// A search is incomplete if it was stopped before its own limits, or before it had a run for every size.
    pub fn reason(&self) -> Option<String> {
        let lacks_a_run = self.findings.sizes.iter().any(|size| size.best.is_none());
        match self.findings.stop {
            _ if self.findings.counterexample.is_some() => None,
            Some(Stop::Time) => {
                lacks_a_run.then(|| "the time ran out before every size had a run".to_owned())
            }
            Some(stop) => Some(stop.to_string()),
            None => lacks_a_run.then(|| "no run could be saved".to_owned()),
        }
    }

    pub fn evaluations(&self) -> u64 {
        self.findings.sizes.iter().map(|size| size.evaluations).sum()
    }
}

/// Starts a search that keeps its files in `out`, where `settings` identify it.
pub(crate) fn begin(
    question: &Search,
    out: &Path,
    mut settings: Settings,
    control: &Control,
) -> Result<Searched> {
    let Search {
        model,
        sizes,
        topology,
        multi_links,
        bounds,
        properties,
        objective,
        strategy,
        seed,
        evaluations,
        opening,
    } = question.clone();
    let seed = seed.unwrap_or_else(|| {
        // Small enough to type, and for every reader of JSON.
        let seed = if control.cluster.is_some() { SHARED_SEED } else { u64::from(rand::random::<u32>()) };
        settings.0.push(("seed".to_owned(), seed.to_string()));
        seed
    });
    let model = model.validated()?.clone();
    let question = Question {
        sizes,
        model,
        topology,
        multi_links,
        bounds,
        properties,
        objective,
        strategy,
        seed,
        fine_moves: true,
        opening,
    };
    let limits = Limits { time: control.time, evaluations };
    go_on(Campaign::begin(question, settings, limits, &own_folder(out, control), control.warner())?, control)
}

pub(crate) fn resume(
    out: &Path,
    wanted: &Wanted,
    evaluations: Option<u64>,
    control: &Control,
) -> Result<Searched> {
    let limits = Limits { time: control.time, evaluations };
    let campaign = Campaign::resume(wanted, limits, &own_folder(out, control), control.warner())?;
    let is_same = |file: &str| still_gives(file, &campaign.question.model, campaign.store.settings());
    ensure_unchanged("model", is_same, wanted, control)?;
    ensure_unchanged(
        "from",
        |file| still_opens(file, campaign.question.opening.as_deref()),
        wanted,
        control,
    )?;
    go_on(campaign, control)
}

/// A process that was missing last time, or has been added since, begins anew and learns from the others.
pub(crate) fn is_newcomer(out: &Path, control: &Control) -> bool {
    control.process() > 0 && !own_folder(out, control).exists()
}

/// The processes of a cluster may share a file system, and each must find its own checkpoint there.
fn own_folder(out: &Path, control: &Control) -> PathBuf {
    match control.process() {
        0 => out.to_owned(),
        process => out.join(format!("process-{process}")),
    }
}

fn go_on(mut campaign: Campaign, control: &Control) -> Result<Searched> {
    // The time may come from the checkpoint.
    let (pool, budget) = (control.pool()?, control.budget_for(campaign.limits.time));
    let threads = pool.current_num_threads();
    let islands = match &control.cluster {
        Some(cluster) => Some(Islands::new(Peers::join(
            &cluster.hosts,
            &terms(&campaign)?,
            threads,
            cluster.timeout,
            &budget,
        )?)),
        None => None,
    };
    let neighbours = islands.as_ref().map(|islands| islands as &dyn Neighbours);

    let Question { seed, objective, .. } = campaign.question;
    let (n, figures) = (*campaign.question.sizes.0.end(), Mutex::new(Progress::default()));
    let figures = || figures.lock().unwrap_or_else(PoisonError::into_inner);
    let work =
        || pool.install(|| campaign.run(&budget, neighbours, |now| *figures() = now, control.warner()));
    let findings =
        control.watching(&budget, || Stage::Searching { n, seed, objective, figures: *figures() }, work)?;
    islands.as_ref().and_then(|islands| islands.peers.failure()).inspect(|failure| control.warner()(failure));
    Ok(Searched { campaign, findings, islands, threads })
}

fn terms(campaign: &Campaign) -> Result<Terms> {
    let mut settings = campaign.store.settings().clone();
    // A process without this limit would keep the others waiting for ever.
    settings.0.extend(campaign.limits.evaluations.map(|most| ("evaluations".to_owned(), most.to_string())));
    let opening = campaign.question.opening.as_deref().map(crate::stored::network::Network::from);
    Terms::new("search", &settings)?
        .with_digest("the model and any opening", &(&campaign.question.model, opening))
}
