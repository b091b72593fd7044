//! A grid of checks, over models, sizes and bounds on levels.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use itertools::iproduct;

use super::check::{Check, check};
use super::{Control, Model, Verdict};
use crate::budget::Budget;
use crate::system::{Bounds, Violation};

const MAX_CELLS: usize = 1000;

pub struct Table {
    pub models: Vec<Model>,
    pub sizes: Vec<usize>,
    /// `None` lets runs go on until the leader answers.
    pub levels: Vec<Option<u32>>,
}

pub struct Cell {
    pub question: Check,
    /// The bound in force, which `--topology any` always has.
    pub levels: Option<u32>,
    pub verdict: Verdict,
    pub reason: Option<String>,
    pub worst_rounds: Option<u64>,
    pub max_estimate: u32,
    pub violations: Vec<Violation>,
    /// For each goal, the round after which it is reached.
    pub reached: Vec<Option<u64>>,
    pub elapsed: Duration,
}

impl Table {
    /// The cells, row by row. `ask` gives the rest of each one's question. The limits of `control` hold for each.
    pub fn fill(&self, ask: impl Fn(Model, usize) -> Check, control: &Control) -> Result<Vec<Cell>> {
        let cells = self.models.len().saturating_mul(self.sizes.len()).saturating_mul(self.levels.len());
        ensure!(cells <= MAX_CELLS, "a table has at most {MAX_CELLS} cells, and this one would have {cells}");
        let question = |(model, &n, &levels): (&Model, _, _)| {
            let question = ask(model.clone(), n);
            Check { bounds: Bounds { levels, ..question.bounds }, ..question }
        };
        let questions: Vec<Check> =
            iproduct!(&self.models, &self.sizes, &self.levels).map(question).collect();
        // A senseless cell must not be found out only after hours spent on the others.
        for question in &questions {
            question.job(Budget::unlimited()).with_context(|| name(question))?;
        }
        questions.into_iter().map(|question| cell(question, control)).collect()
    }
}

fn name(question: &Check) -> String {
    let levels = question.bounds.levels.map(|levels| format!(", level {levels}")).unwrap_or_default();
    format!("{}, n = {}{levels}", question.model.name(), question.n)
}

fn cell(question: Check, control: &Control) -> Result<Cell> {
    let control = Control { subject: format!("{}: ", name(&question)), ..control.clone() };
    let answer = check(&question, &control).map_err(|error| error.0).with_context(|| name(&question))?;
    Ok(Cell {
        question,
        levels: answer.job.setup.bounds.levels,
        verdict: answer.verdict(),
        reason: answer.reason(),
        worst_rounds: answer.worst_rounds(),
        max_estimate: answer.checked.observed.max_estimate,
        violations: answer.checked.violations.clone(),
        // A round that may not be the earliest has no place in a table of exact figures.
        reached: answer.goals.iter().map(|goal| goal.round.filter(|_| goal.doubt.is_none())).collect(),
        elapsed: answer.job.budget.elapsed(),
    })
}

/// The worst of the cells' verdicts.
pub fn verdict(cells: &[Cell]) -> Verdict {
    let occurs = |verdict: &Verdict| cells.iter().any(|cell| cell.verdict == *verdict);
    [Verdict::Violation, Verdict::Incomplete].into_iter().find(occurs).unwrap_or(Verdict::Pass)
}
