//! The summary of a search.

mod plot;
mod power_law;
mod sweep;

use std::path::Path;
use std::time::Duration;

use bytesize::ByteSize;
use serde::Serialize;
use serde_json::{Value, json};

use super::explain;
use super::words::{self, count, field, number, quoted};
use crate::budget::Stop;
use crate::memory::resident_memory;
use crate::search::{Findings, Objective, Progress, Question, Score, SizeResult};
use crate::system::{Ending, Outcome};
pub use sweep::Sweep;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum SearchVerdict {
    NoneFound,
    Violation,
    /// It was stopped before its own limits, or before it had a run for every size.
    Incomplete,
}

pub struct SearchReport<'a> {
    pub question: &'a Question,
    pub findings: &'a Findings,
    pub sweep: Option<&'a Sweep<'a>>,
    /// The command that continues the search.
    pub resume: &'a str,
    pub threads: usize,
    pub peak_memory: u64,
}

impl SearchReport<'_> {
    pub fn verdict(&self) -> SearchVerdict {
        let Findings { sizes, counterexample, stop, .. } = self.findings;
        if counterexample.is_some() {
            SearchVerdict::Violation
        } else if stop.is_some_and(|stop| stop != Stop::Time) || sizes.iter().any(|size| size.best.is_none())
        {
            SearchVerdict::Incomplete
        } else {
            SearchVerdict::NoneFound
        }
    }

    pub fn json(&self) -> Value {
        let (question, findings) = (self.question, self.findings);
        let mut object = json!({ "verdict": self.verdict(), "reason": findings.stop, "violations": [] });
        if let (Some(object), Some(Value::Object(largest))) =
            (object.as_object_mut(), findings.sizes.last().map(size_json))
        {
            object.extend(largest);
        }
        if let Some(found) = &findings.counterexample {
            object["violations"] = json!(found.run.outcome().violations);
            object["trace"] = json!(found.trace.as_deref().map(Path::to_string_lossy));
        }
        let smaller = findings.counterexample.as_ref().and_then(|found| found.smaller.as_ref());
        let rest = [
            ("shrunk_trace", json!(smaller.map(|(path, _)| path.to_string_lossy()))),
            ("model", json!(question.model.name)),
            ("levels", json!(question.bounds.levels)),
            ("objective", json!(question.objective)),
            ("strategy", json!(question.strategy)),
            ("seed", json!(question.seed)),
            ("evaluations", json!(self.evaluations())),
            ("threads", json!(self.threads)),
            ("seconds", json!(findings.elapsed.as_secs_f64())),
            ("peak_memory_bytes", json!(self.peak_memory)),
            ("resume", json!(self.resume)),
            ("sweep", json!(self.sweep.map(Sweep::json))),
        ];
        rest.into_iter().for_each(|(name, value)| object[name] = value);
        object
    }

    pub fn text(&self) -> String {
        let Question { sizes, model, bounds, objective, strategy, seed } = self.question;
        let (first, last) = (*sizes.0.start(), count(*sizes.0.end() as u64, "process"));
        let system = [
            Some(if sizes.is_sweep() { format!("{first} to {last}") } else { last }),
            bounds.levels.map(|levels| format!("up to level {levels}")),
            bounds.max_estimate.map(|estimate| format!("DiamEstimate up to {estimate}")),
        ];
        let effort = format!(
            "{} in {} on {}, {} at most",
            count(self.evaluations(), "evaluation"),
            humantime::format_duration(rounded(self.findings.elapsed)),
            count(self.threads as u64, "thread"),
            ByteSize(self.peak_memory).display().si()
        );
        [
            words::model(model),
            field("System", &system.into_iter().flatten().collect::<Vec<_>>().join(", ")),
            field("Search", &format!("{strategy}, objective {objective}, seed {seed}")),
            field("Effort", &effort),
            self.sweep.map(Sweep::text).unwrap_or_default(),
            self.result(),
            field("Verdict", &self.verdict_text()),
        ]
        .concat()
    }

    fn evaluations(&self) -> u64 {
        self.findings.sizes.iter().map(|size| size.evaluations).sum()
    }

    fn result(&self) -> String {
        let replay = |label, path: &Path| field(label, &format!("mc replay {}", quoted(path)));
        let resume = self.findings.stop.map(|_| field("Resume", self.resume)).unwrap_or_default();
        if let Some(found) = &self.findings.counterexample {
            let smaller = |(path, n): &(std::path::PathBuf, usize)| {
                field(
                    "Shrunk",
                    &format!("{} are enough: mc replay {}", count(*n as u64, "process"), quoted(path)),
                )
            };
            return explain::violations(&found.run, &found.network)
                + &found.trace.as_deref().map(|path| replay("Replay", path)).unwrap_or_default()
                + &found.smaller.as_ref().map(smaller).unwrap_or_default()
                + &resume;
        }
        let best = match self.findings.sizes.last() {
            Some(SizeResult { n, best: Some((outcome, path)), .. }) => {
                field("Best run", &describe(outcome, *n)) + &replay("Replay", path)
            }
            _ => String::new(),
        };
        best + &resume
    }

    fn verdict_text(&self) -> String {
        match (self.verdict(), self.findings.stop) {
            (SearchVerdict::Violation, _) => "VIOLATION".to_owned(),
            (SearchVerdict::NoneFound, _) => {
                "NONE FOUND: no run that was tried breaks a property, which proves nothing".to_owned()
            }
            (_, Some(Stop::Time)) => "INCOMPLETE: the time ran out before every size had a run".to_owned(),
            (_, Some(stop)) => format!("INCOMPLETE: {stop}"),
            (_, None) => "INCOMPLETE: no run could be saved".to_owned(),
        }
    }
}

fn size_json(size: &SizeResult) -> Value {
    let outcome = size.best.as_ref().map(|(outcome, _)| outcome);
    json!({
        "n": size.n,
        "worst_rounds": outcome.map(|outcome| outcome.rounds),
        "max_estimate": outcome.map(|outcome| outcome.max_estimate),
        "answering_level": outcome.and_then(answering_level),
        "message_bits": outcome.map(|outcome| outcome.message_bits),
        "trace": size.best.as_ref().map(|(_, path)| path.to_string_lossy()),
    })
}

fn answering_level(outcome: &Outcome) -> Option<usize> {
    (outcome.ending == Some(Ending::Output)).then_some(outcome.finished.len())
}

fn describe(outcome: &Outcome, n: usize) -> String {
    let end = match answering_level(outcome) {
        Some(level) => format!("answers at level {level}"),
        None => format!("no answer after {}", count(outcome.finished.len() as u64, "level")),
    };
    format!(
        "{} ({:.1} n^3) for n = {n}: {end}\n{}, DiamEstimate {}, largest message {} bits",
        count(outcome.rounds, "round"),
        outcome.rounds as f64 / (n as f64).powi(3),
        count(outcome.resets.len() as u64, "reset"),
        outcome.max_estimate,
        number(outcome.message_bits)
    )
}

fn rounded(time: Duration) -> Duration {
    if time.as_secs() < 10 {
        Duration::from_millis(time.as_millis() as u64)
    } else {
        Duration::from_secs(time.as_secs())
    }
}

pub fn progress_line(question: &Question, progress: Progress) -> String {
    let best = match (progress.best, question.objective) {
        (None, _) => "no run yet".to_owned(),
        (_, Objective::Violation) => "no violation yet".to_owned(),
        (_, Objective::WrongCount) => "no wrong count yet".to_owned(),
        (Some(Score(_, rounds)), Objective::Rounds) => format!("best {}", count(rounds, "round")),
        (Some(Score(figure, _)), objective) => format!("best {objective} {}", number(figure)),
    };
    format!(
        "n = {}, seed {}: {best}; {} ({}/s), {}",
        question.sizes.0.end(),
        question.seed,
        count(progress.evaluations, "evaluation"),
        number(progress.per_second.round() as u64),
        ByteSize(resident_memory()).display().si()
    )
}
