//! Users' conditions on a state, in a typed subset of the Common Expression Language.

mod projection;
mod syntax;
#[cfg(test)]
pub mod tests;
mod types;
mod variables;

use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use anyhow::{Result, ensure};
use cel::{Context, Env, ExecutionError, Value};
use itertools::Itertools;

use crate::collections::FastMap;
use crate::protocol::{Fact, Facts, Process, Rules};
use projection::Projection;
use syntax::Syntax;
use types::Usage;
use variables::VARIABLES;

/// An evaluation cannot be interrupted, so it has to be short.
const MAX_STEPS: u64 = 10_000_000;
/// How many numbers of projections a thread remembers, counting each as at least the size that it takes inline.
const REMEMBERED: usize = 1 << 21;

static STANDARD: LazyLock<Arc<Env>> = LazyLock::new(|| Arc::new(Env::stdlib()));

/// It is known to be well typed, and not to depend on the order of the non-leaders.
#[derive(Clone)]
pub struct Expression(Arc<Compiled>);

struct Compiled {
    text: String,
    syntax: Syntax,
    usage: Usage,
    /// No other in this process has it.
    number: u64,
}

/// Millions of states have a few hundred projections, and the interpreter takes longer than a whole step.
#[derive(Default)]
struct Memo {
    values: FastMap<(u64, Projection), bool>,
    size: usize,
}

thread_local! {
    static MEMO: RefCell<Memo> = RefCell::default();
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let checked =
            syntax::parse(text, &STANDARD).and_then(|syntax| Ok((types::check(&syntax, 1)?, syntax)));
        let (usage, syntax) = checked.map_err(|mistake| mistake.marked(text))?;
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        Ok(Self(Arc::new(Compiled { text: text.to_owned(), syntax, usage, number })))
    }

    /// As the user wrote it.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub fn ensure_affordable(&self, n: usize) -> Result<()> {
        let steps = types::check(&self.0.syntax, n).map_err(|mistake| mistake.marked(self.text()))?.steps;
        ensure!(
            steps <= MAX_STEPS,
            "with {n} processes, its loops may take over {MAX_STEPS} steps in each state"
        );
        Ok(())
    }

    /// What no reduction may forget.
    pub fn reads(&self, rules: &Rules) -> Facts {
        let Usage { of_leader, of_others, .. } = &self.0.usage;
        let facts = |&variable: &usize| match of_others.contains(&variable) || rules.leaderless {
            true => VARIABLES[variable].reads,
            false => VARIABLES[variable].reads - Fact::FailedEstimate,
        };
        // Under `simultaneous` the run goes on after the leader's answer, and those states count too.
        of_leader.iter().flat_map(facts).chain(rules.simultaneous.then_some(Fact::Past)).collect()
    }

    /// Its value for these processes, of which the leader is the first, or why it has none.
    pub fn evaluate<'a>(
        &self,
        processes: impl ExactSizeIterator<Item = &'a Process>,
    ) -> Result<bool, String> {
        let key = (self.0.number, projection::project(&self.0.usage, processes));
        MEMO.with_borrow_mut(|memo| {
            if let Some(&value) = memo.values.get(&key) {
                return Ok(value);
            }
            let value = self.interpret(&key.1)?;
            if memo.size > REMEMBERED {
                *memo = Memo::default();
            }
            memo.size += key.1.capacity();
            memo.values.insert(key, value);
            Ok(value)
        })
    }

    fn interpret(&self, projection: &Projection) -> Result<bool, String> {
        let mut context = Context::with_env(STANDARD.clone());
        for (name, value) in projection::bindings(&self.0.usage, projection) {
            context.add_variable_from_value(name, value);
        }
        match context.resolve(&self.0.syntax.expanded) {
            Ok(Value::Bool(value)) => Ok(value),
            Ok(other) => Err(format!("its value is {other:?}")),
            Err(ExecutionError::DivisionByZero(_) | ExecutionError::RemainderByZero(_)) => {
                Err("it divides by zero".to_owned())
            }
            Err(ExecutionError::Overflow(..)) => Err("a number overflows 64 bits".to_owned()),
            Err(ExecutionError::IndexOutOfBounds(_)) => Err("an index is outside its list".to_owned()),
            Err(other) => Err(other.to_string()),
        }
    }

    /// For each process that it reads, the number of that process and the values read, in words.
    pub fn values<'a>(&self, processes: impl Iterator<Item = &'a Process>) -> Vec<(usize, String)> {
        projection::describe(&self.0.usage, processes)
    }
}

/// On one line.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let code = self.text().lines().filter_map(|line| line.split("//").next());
        code.flat_map(str::split_whitespace).format(" ").fmt(f)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}

impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Expression {}

impl Hash for Expression {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.text().hash(hasher);
    }
}
