//! The search for one n, as a state that can be saved between any two evaluations.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::genome::{Genome, Trial};
use super::instance::Instance;
use super::objective::Objective;
use super::question::Question;
use super::strategy::{GENERATION, Strategy};
use crate::budget::Budget;
use crate::system::Setup;

/// The steps of a process, summed over all processes, after which a search for a violation leaves most runs.
const SHORT_RUN_STEPS: usize = 1 << 16;

pub struct SizeSearch {
    pub strategy: Strategy,
    /// The part of the current generation that has been evaluated.
    pub generation: Vec<Trial>,
    pub evaluations: u64,
    /// The first to reach the best score, among the runs that break nothing.
    pub best: Option<Trial>,
    /// The run that ended the search or, until then, the first that broke anything.
    pub violation: Option<Trial>,
}

impl SizeSearch {
    pub fn new(question: &Question, setup: &Setup) -> Self {
        let strategy = Strategy::new(question.strategy, setup, question.objective);
        Self { strategy, generation: Vec::new(), evaluations: 0, best: None, violation: None }
    }

    /// How many generations are complete.
    pub fn generations(&self) -> u64 {
        self.evaluations / GENERATION as u64
    }

    pub fn has_ended(&self, objective: Objective) -> bool {
        self.violation.as_ref().is_some_and(|trial| objective.ends_with(trial.violated))
    }

    /// Evaluates the rest of the current generation, up to a total of `most` evaluations.
    /// Searches that run side by side differ in `process`, and so in their random numbers.
    pub fn advance(
        &mut self,
        question: &Question,
        instance: &Instance,
        most: u64,
        process: usize,
        budget: &Budget,
    ) {
        let setup = instance.setup();
        let done = self.generation.len();
        let wanted = (most - self.evaluations).min((GENERATION - done) as u64) as usize;
        let first_violation = AtomicUsize::new(usize::MAX);
        let evaluate = |offset: usize| {
            let number = self.evaluations + offset as u64;
            budget.check().ok().filter(|()| offset < first_violation.load(Ordering::Relaxed))?;
            let rng = &mut question.rng(number ^ ((process as u64) << 56));
            let genome = self.strategy.propose(done + offset, question.objective, instance, rng);
            let steps = steps(question.objective, setup.n, number);
            let trial = genome.evaluate(instance, question.objective, steps, budget).ok()?;
            if question.objective.ends_with(trial.violated) {
                first_violation.fetch_min(offset, Ordering::Relaxed);
            }
            Some((offset, trial))
        };
        // The bridge hands the work out in order, so a stop leaves few gaps.
        let mut trials: Vec<_> = (0..wanted).par_bridge().filter_map(evaluate).collect();
        trials.sort_unstable_by_key(|&(offset, _)| offset);
        for (position, (offset, trial)) in trials.into_iter().enumerate() {
            // What follows a gap is evaluated again on resuming, but a violation is too precious for that.
            let objective = question.objective;
            if !self.has_ended(objective) && (position == offset || objective.ends_with(trial.violated)) {
                self.take(trial, objective);
            }
        }
        if self.generation.len() == GENERATION {
            self.strategy.learn(std::mem::take(&mut self.generation), setup);
        }
    }

    /// What other searches of the same question should know.
    pub fn elites(&self) -> impl Iterator<Item = &Trial> {
        let plan =
            if let Strategy::Genetic(genetic) = &self.strategy { genetic.fittest_plan() } else { None };
        self.best.iter().chain(plan).chain(&self.violation)
    }

    /// Takes in an elite of another search.
    pub fn admit_migrant(&mut self, trial: Trial, objective: Objective) {
        self.note(&trial, objective);
        if let Strategy::Genetic(genetic) = &mut self.strategy {
            genetic.admit_migrant(trial);
        }
    }

    fn take(&mut self, trial: Trial, objective: Objective) {
        self.evaluations += 1;
        self.note(&trial, objective);
        if !self.has_ended(objective) {
            self.generation.push(trial);
        }
    }

    fn note(&mut self, trial: &Trial, objective: Objective) {
        // A long run of random graphs makes a huge trace, which a search for a fault has no use for.
        let is_useless = objective.seeks_a_fault() && matches!(trial.genome, Genome::Random(_));
        if objective.ends_with(trial.violated) && !self.has_ended(objective) {
            self.violation = Some(trial.clone());
        } else if !trial.violated.is_empty() {
            self.violation.get_or_insert_with(|| trial.clone());
        } else if self.best.as_ref().is_none_or(|best| trial.score > best.score && !is_useless) {
            self.best = Some(trial.clone());
        }
    }
}

/// Resets, where faults lurk, come early in a run, and the rest costs n cubed. So a search for a violation
/// plays only now and then to the end, where a wrong count would show.
fn steps(objective: Objective, n: usize, evaluation: u64) -> u64 {
    let period = (n * n / 4).next_multiple_of(GENERATION).max(GENERATION) as u64;
    let is_whole = !objective.seeks_a_fault() || (evaluation + GENERATION as u64).is_multiple_of(period);
    if is_whole { u64::MAX } else { (SHORT_RUN_STEPS / n) as u64 }
}
