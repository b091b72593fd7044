//! A whole search: a hunt for each size, kept safe on disk.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::exchange::{Exchange, Neighbours};
use super::genome::Trial;
use super::hunt::Hunt;
use super::limits::Pace;
use super::record::{saved_outcome, trace_of};
use super::{Baselines, Counterexample, Limits, Question, Score};
use crate::budget::{Budget, Stop};
use crate::checkpoint::{Kind, Settings, Store, Wanted};
use crate::system::{Outcome, Setup};
use crate::trace::Trace;

const CHECKPOINT: Kind = Kind { name: "search", format: 1 };

/// What a checkpoint holds.
#[derive(Serialize, Deserialize)]
struct State {
    /// As JSON, which can still be read when models gain switches.
    question: String,
    /// For the next sitting.
    limits: Limits,
    /// Over all sittings.
    elapsed: Duration,
    hunts: Vec<Hunt>,
    baselines: Vec<Option<Baselines>>,
}

pub struct Campaign {
    pub question: Question,
    pub store: Store,
    /// For this sitting.
    pub limits: Limits,
    earlier_sittings: Duration,
    state: State,
    setups: Vec<Setup>,
    /// For each size, what the best trace on disk does.
    saved: Vec<Option<Outcome>>,
}

pub struct Findings {
    pub sizes: Vec<SizeResult>,
    pub counterexample: Option<Counterexample>,
    /// `None` if it ended with a violation or its last evaluation.
    pub stop: Option<Stop>,
    /// Over all sittings.
    pub elapsed: Duration,
    /// What could not be saved in the end.
    pub failure: Option<anyhow::Error>,
}

pub struct SizeResult {
    pub n: usize,
    pub evaluations: u64,
    /// The best run that is on disk.
    pub best: Option<(Outcome, PathBuf)>,
    pub baselines: Option<Baselines>,
}

/// How far a search has come. The best run is that of the largest size.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub evaluations: u64,
    pub per_second: f64,
    pub best: Option<Score>,
}

impl Campaign {
    pub fn begin(
        question: Question,
        settings: Settings,
        limits: Limits,
        folder: &Path,
        warn: impl Fn(&str),
    ) -> Result<Self> {
        let setups = question.setups()?;
        let state = State {
            question: serde_json::to_string(&question)?,
            limits: limits.or_default(),
            elapsed: Duration::ZERO,
            hunts: setups.iter().map(|setup| Hunt::new(&question, setup)).collect(),
            baselines: vec![None; setups.len()],
        };
        let mut store = Store::create(folder, CHECKPOINT, settings, warn)?;
        store.save(&state)?;
        Self::open(store, state)
    }

    pub fn resume(wanted: &Wanted, limits: Limits, folder: &Path, warn: impl FnMut(&str)) -> Result<Self> {
        let (store, mut state): (_, State) = Store::resume(folder, CHECKPOINT, wanted, warn)?;
        let evaluated = state.hunts.iter().map(|hunt| hunt.evaluations).min().unwrap_or(0);
        state.limits = state.limits.overridden(limits, evaluated);
        Self::open(store, state)
    }

    fn open(store: Store, state: State) -> Result<Self> {
        let question: Question =
            serde_json::from_str(&state.question).context("another version of mc wrote the checkpoint")?;
        let setups = question.setups()?;
        // After a fall back to the previous checkpoint, the trace on disk may be ahead of the search.
        let saved = setups.iter().map(|setup| saved_outcome(&trace_path(&store, setup, "best"))).collect();
        Ok(Self {
            question,
            store,
            limits: state.limits,
            earlier_sittings: state.elapsed,
            state,
            setups,
            saved,
        })
    }

    /// Searches until a violation is found or a limit is reached.
    pub fn run(
        &mut self,
        budget: &Budget,
        neighbours: Option<&dyn Neighbours>,
        show: impl Fn(Progress),
        warn: impl Fn(&str),
    ) -> Result<Findings> {
        let (mut pace, mut is_failing, before) = (Pace::new(), false, self.evaluations());
        let most = self.limits.evaluations.unwrap_or(u64::MAX);
        let (mut exchange, process) = (
            neighbours.map(|neighbours| Exchange::new(neighbours, self.question.objective)),
            neighbours.map_or(0, Neighbours::number),
        );
        let mut stop = None;
        while let Some(at) = self.next_hunt(most) {
            stop = budget.check().err();
            if stop.is_some() {
                break;
            }
            let setup = &self.setups[at];
            if self.question.sizes.is_sweep() && self.state.baselines[at].is_none() {
                self.state.baselines[at] = Baselines::measure(&self.question, setup, budget)?;
            }
            self.state.hunts[at].advance(&self.question, setup, most, process, budget);
            if let Some(exchange) = &mut exchange {
                exchange.trade(&mut self.state.hunts);
            }
            show(Progress {
                evaluations: self.evaluations(),
                per_second: (self.evaluations() - before) as f64 / budget.elapsed().as_secs_f64(),
                best: self.state.hunts.last().and_then(|hunt| hunt.best.as_ref()).map(|best| best.score),
            });
            let has_news = |at| self.has_unsaved_record(at) || self.unsaved_violation(at).is_some();
            pace.save_if_due((0..self.setups.len()).any(has_news), || {
                let saved = self.save(budget);
                if let (Err(error), false) = (&saved, is_failing) {
                    warn(&format!("{error:#}; the search goes on, and will try again"));
                }
                is_failing = saved.is_err();
            });
        }
        if let Some(exchange) = exchange {
            stop = self.part(exchange, stop, budget);
        }
        self.conclude(stop, budget)
    }

    /// Trades the last news with the others, and says why the search as a whole has stopped.
    fn part(&mut self, mut exchange: Exchange, stop: Option<Stop>, budget: &Budget) -> Option<Stop> {
        // After a violation the others' time is up.
        exchange.close(&self.state.hunts, if self.has_ended() { Some(Stop::Time) } else { stop });
        // The wait may be long. What cannot be saved now is tried again after it, and reported then.
        let _ = self.save(budget);
        if let Ok(Some((trace, setup))) = self.violation() {
            let _ = trace.save(&trace_path(&self.store, setup, "violation"));
        }
        let is_whole = exchange.neighbours.wait();
        exchange.listen(&mut self.state.hunts);
        match budget.check().err() {
            _ if self.has_ended() => None,
            // The lost process may have found a violation.
            None | Some(Stop::Time) if !is_whole => Some(Stop::Peer),
            stop => stop,
        }
    }

    /// The limits with which a resumed search would go on.
    pub fn next_limits(&self) -> Limits {
        self.state.limits
    }

    fn evaluations(&self) -> u64 {
        self.state.hunts.iter().map(|hunt| hunt.evaluations).sum()
    }

    /// The sizes take turns by evaluations, never by the clock, so that the result can be repeated.
    fn next_hunt(&self, most: u64) -> Option<usize> {
        let hunts = &self.state.hunts;
        let unfinished = (0..hunts.len()).filter(|&at| hunts[at].evaluations < most);
        unfinished.min_by_key(|&at| hunts[at].generations()).filter(|_| !self.has_ended())
    }

    fn has_ended(&self) -> bool {
        self.state.hunts.iter().any(|hunt| hunt.has_ended(self.question.objective))
    }

    /// The violation to report.
    fn violation(&self) -> Result<Option<(Trace, &Setup)>> {
        let hunts = self.state.hunts.iter().zip(&self.setups);
        let violations = hunts.filter_map(|(hunt, setup)| Some((hunt.violation.as_ref()?, setup)));
        let found = violations.min_by_key(|found| !self.question.objective.ends_with(found.0.violated));
        found.map(|(trial, setup)| Ok((trace_of(trial, &self.question, setup)?, setup))).transpose()
    }

    fn has_unsaved_record(&self, at: usize) -> bool {
        let saved = self.saved[at].as_ref().map(|outcome| self.question.objective.score(outcome));
        self.state.hunts[at].best.as_ref().map(|best| best.score) > saved
    }

    /// A violation that did not end the search, and is not yet on disk.
    fn unsaved_violation(&self, at: usize) -> Option<(&Trial, PathBuf)> {
        let trial = self.state.hunts[at].violation.as_ref()?;
        let path = trace_path(&self.store, &self.setups[at], "violation");
        (!self.question.objective.ends_with(trial.violated) && !path.exists()).then_some((trial, path))
    }

    fn save(&mut self, budget: &Budget) -> Result<()> {
        self.state.limits = self.limits.after(budget.elapsed());
        self.state.elapsed = self.earlier_sittings + budget.elapsed();
        // On a nearly full disk, one of the two may still fit.
        let checkpoint = self.store.save(&self.state);
        for (saved, setup) in self.saved.iter_mut().zip(&self.setups) {
            // A trace that has been deleted is written again.
            saved.take_if(|_| !trace_path(&self.store, setup, "best").exists());
        }
        for (at, setup) in self.setups.iter().enumerate() {
            if let Some((trial, path)) = self.unsaved_violation(at) {
                trace_of(trial, &self.question, setup)?.save(&path)?;
            }
            if let Some(best) = self.state.hunts[at].best.as_ref().filter(|_| self.has_unsaved_record(at)) {
                let trace = trace_of(best, &self.question, setup)?;
                trace.save(&trace_path(&self.store, setup, "best"))?;
                self.saved[at] = Some(trace.header.outcome);
            }
        }
        checkpoint
    }

    fn conclude(&mut self, stop: Option<Stop>, budget: &Budget) -> Result<Findings> {
        let mut saved = self.save(budget);
        let mut counterexample = None;
        if let Some((trace, setup)) = self.violation()? {
            let [path, smaller] = ["violation", "shrunk"].map(|kind| trace_path(&self.store, setup, kind));
            saved = counterexample
                .insert(Counterexample::unsaved(&trace)?)
                .save(&trace, path, smaller, budget)
                .and(saved);
        }
        let result = |(at, setup): (usize, &Setup)| SizeResult {
            n: setup.n,
            evaluations: self.state.hunts[at].evaluations,
            best: self.saved[at].clone().map(|outcome| (outcome, trace_path(&self.store, setup, "best"))),
            baselines: self.state.baselines[at],
        };
        let sizes = self.setups.iter().enumerate().map(result).collect();
        Ok(Findings { sizes, counterexample, stop, elapsed: self.state.elapsed, failure: saved.err() })
    }
}

fn trace_path(store: &Store, setup: &Setup, kind: &str) -> PathBuf {
    store.path(&format!("-n{}-{kind}.json", setup.n))
}
