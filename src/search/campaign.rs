//! A whole search: one for each size, kept safe on disk.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use super::baselines::Baselines;
use super::genome::Trial;
use super::instance::Instance;
use super::limits::{Limits, SaveTimer};
use super::migration::{Migration, Neighbours};
use super::objective::Score;
use super::question::Question;
use super::record::{Counterexample, saved_outcome, trace_of};
use super::size_search::SizeSearch;
use super::state::State;
use crate::budget::{Budget, Stop};
use crate::checkpoint::{Kind, Settings, Store, Wanted};
use crate::stored;
use crate::system::Outcome;
use crate::trace::Trace;

const CHECKPOINT: Kind = Kind { name: "search", format: stored::search::FORMAT };

pub struct Campaign {
    pub question: Question,
    pub store: Store,
    /// For this invocation of the command.
    pub limits: Limits,
    earlier_elapsed: Duration,
    state: State,
    instances: Vec<Instance>,
    /// For each size, what the best trace on disk does.
    saved: Vec<Option<Outcome>>,
}

pub struct Findings {
    pub sizes: Vec<SizeResult>,
    pub counterexample: Option<Counterexample>,
    /// `None` if it ended with a violation or its last evaluation.
    pub stop: Option<Stop>,
    /// Over all invocations.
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
        let instances = question.instances()?;
        let state = State {
            limits: limits.or_default(),
            elapsed: Duration::ZERO,
            searches: instances.iter().map(|instance| SizeSearch::new(&question, instance.setup())).collect(),
            baselines: vec![None; instances.len()],
        };
        let mut store = Store::create(folder, CHECKPOINT, settings, warn)?;
        store.save(&state.stored(&question)?)?;
        Ok(Self::open(store, question, instances, state))
    }

    pub fn resume(wanted: &Wanted, limits: Limits, folder: &Path, warn: impl FnMut(&str)) -> Result<Self> {
        let read =
            |format, _: &Settings, bytes: &[u8]| State::restored(&stored::search::read(format, bytes)?);
        let (store, (question, mut state)) = Store::resume(folder, CHECKPOINT, wanted, warn, read)?;
        let instances = question.instances()?;
        let evaluated = state.searches.iter().map(|search| search.evaluations).min().unwrap_or(0);
        state.limits = state.limits.overridden(limits, evaluated);
        Ok(Self::open(store, question, instances, state))
    }

    fn open(store: Store, question: Question, instances: Vec<Instance>, state: State) -> Self {
        // After a fall back to the previous checkpoint, the trace on disk may be ahead of the search.
        let saved =
            instances.iter().map(|instance| saved_outcome(&trace_path(&store, instance, "best"))).collect();
        Self {
            question,
            store,
            limits: state.limits,
            earlier_elapsed: state.elapsed,
            state,
            instances,
            saved,
        }
    }

    /// Searches until a violation is found or a limit is reached.
    pub fn run(
        &mut self,
        budget: &Budget,
        neighbours: Option<&dyn Neighbours>,
        show: impl Fn(Progress),
        warn: impl Fn(&str),
    ) -> Result<Findings> {
        let (mut timer, mut is_failing, before) = (SaveTimer::new(), false, self.evaluations());
        let most = self.limits.evaluations.unwrap_or(u64::MAX);
        let (mut migration, process) = (
            neighbours.map(|neighbours| Migration::new(neighbours, self.question.objective)),
            neighbours.map_or(0, Neighbours::number),
        );
        let mut stop = None;
        while let Some(at) = self.next_size(most) {
            stop = budget.check().err();
            if stop.is_some() {
                break;
            }
            let instance = &self.instances[at];
            if self.question.sizes.is_sweep() && self.state.baselines[at].is_none() {
                self.state.baselines[at] = Baselines::measure(&self.question, instance, budget)?;
            }
            self.state.searches[at].advance(&self.question, instance, most, process, budget);
            if let Some(migration) = &mut migration {
                migration.exchange(&mut self.state.searches);
            }
            show(Progress {
                evaluations: self.evaluations(),
                per_second: (self.evaluations() - before) as f64 / budget.elapsed().as_secs_f64(),
                best: self
                    .state
                    .searches
                    .last()
                    .and_then(|search| search.best.as_ref())
                    .map(|best| best.score),
            });
            let has_unsaved = |at| self.has_unsaved_record(at) || self.unsaved_violation(at).is_some();
            timer.save_if_due((0..self.instances.len()).any(has_unsaved), || {
                let saved = self.save(budget);
                if let (Err(error), false) = (&saved, is_failing) {
                    warn(&format!("{error:#}; the search goes on, and will try again"));
                }
                is_failing = saved.is_err();
            });
        }
        if let Some(migration) = migration {
            stop = self.leave_cluster(migration, stop, budget);
        }
        self.conclude(stop, budget)
    }

    /// Exchanges the last migrants with the others, and says why the search as a whole has stopped.
    fn leave_cluster(
        &mut self,
        mut migration: Migration,
        stop: Option<Stop>,
        budget: &Budget,
    ) -> Option<Stop> {
        // After a violation the others' time is up.
        migration.close(&self.state.searches, if self.has_ended() { Some(Stop::Time) } else { stop });
        // The wait may be long. What cannot be saved now is tried again after it, and reported then.
        let _ = self.save(budget);
        if let Ok(Some((trace, instance))) = self.violation() {
            let _ = trace.save(&trace_path(&self.store, instance, "violation"));
        }
        let is_whole = migration.neighbours.wait();
        migration.receive(&mut self.state.searches);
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
        self.state.searches.iter().map(|search| search.evaluations).sum()
    }

    /// The sizes take turns by evaluations, never by the clock, so that the result can be repeated.
    fn next_size(&self, most: u64) -> Option<usize> {
        let searches = &self.state.searches;
        let unfinished = (0..searches.len()).filter(|&at| searches[at].evaluations < most);
        unfinished.min_by_key(|&at| searches[at].generations()).filter(|_| !self.has_ended())
    }

    fn has_ended(&self) -> bool {
        self.state.searches.iter().any(|search| search.has_ended(self.question.objective))
    }

    /// The violation to report.
    fn violation(&self) -> Result<Option<(Trace, &Instance)>> {
        let searches = self.state.searches.iter().zip(&self.instances);
        let violations =
            searches.filter_map(|(search, instance)| Some((search.violation.as_ref()?, instance)));
        let found = violations.min_by_key(|found| !self.question.objective.ends_with(found.0.violated));
        found.map(|(trial, instance)| Ok((trace_of(trial, &self.question, instance)?, instance))).transpose()
    }

    fn has_unsaved_record(&self, at: usize) -> bool {
        let saved = self.saved[at].as_ref().map(|outcome| self.question.objective.score(outcome));
        self.state.searches[at].best.as_ref().map(|best| best.score) > saved
    }

    /// A violation that did not end the search, and is not yet on disk.
    fn unsaved_violation(&self, at: usize) -> Option<(&Trial, PathBuf)> {
        let trial = self.state.searches[at].violation.as_ref()?;
        let path = trace_path(&self.store, &self.instances[at], "violation");
        (!self.question.objective.ends_with(trial.violated) && !path.exists()).then_some((trial, path))
    }

    fn save(&mut self, budget: &Budget) -> Result<()> {
        self.state.limits = self.limits.after(budget.elapsed());
        self.state.elapsed = self.earlier_elapsed + budget.elapsed();
        // On a nearly full disk, one of the two may still fit.
        let checkpoint = self.state.stored(&self.question).and_then(|state| self.store.save(&state));
        for (saved, instance) in self.saved.iter_mut().zip(&self.instances) {
            // A trace that has been deleted is written again.
            saved.take_if(|_| !trace_path(&self.store, instance, "best").exists());
        }
        for (at, instance) in self.instances.iter().enumerate() {
            if let Some((trial, path)) = self.unsaved_violation(at) {
                trace_of(trial, &self.question, instance)?.save(&path)?;
            }
            if let Some(best) = self.state.searches[at].best.as_ref().filter(|_| self.has_unsaved_record(at))
            {
                let trace = trace_of(best, &self.question, instance)?;
                trace.save(&trace_path(&self.store, instance, "best"))?;
                self.saved[at] = Some(trace.header.outcome);
            }
        }
        checkpoint
    }

    fn conclude(&mut self, stop: Option<Stop>, budget: &Budget) -> Result<Findings> {
        let mut saved = self.save(budget);
        let mut counterexample = None;
        if let Some((trace, instance)) = self.violation()? {
            let [path, smaller] = ["violation", "shrunk"].map(|kind| trace_path(&self.store, instance, kind));
            saved = counterexample
                .insert(Counterexample::unsaved(&trace)?)
                .save(&trace, path, smaller, instance.setup().opening_rounds(), budget)
                .and(saved);
        }
        let result = |(at, instance): (usize, &Instance)| SizeResult {
            n: instance.setup().n,
            evaluations: self.state.searches[at].evaluations,
            best: self.saved[at].clone().map(|outcome| (outcome, trace_path(&self.store, instance, "best"))),
            baselines: self.state.baselines[at],
        };
        let sizes = self.instances.iter().enumerate().map(result).collect();
        Ok(Findings { sizes, counterexample, stop, elapsed: self.state.elapsed, failure: saved.err() })
    }
}

fn trace_path(store: &Store, instance: &Instance, kind: &str) -> PathBuf {
    store.path(&format!("-n{}-{kind}.json", instance.setup().n))
}
