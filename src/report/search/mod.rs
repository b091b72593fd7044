//! The summary of a search.

mod best_run;
mod plot;
mod power_law;
mod sweep;

use std::path::Path;
use std::time::Duration;

use bytesize::ByteSize;
use serde_json::{Value, json};

use super::words::{self, count, field, quoted};
use super::{claims, explain};
use crate::api::Verdict;
use crate::api::search::Searched;
use crate::network::Topology;
use crate::search::{Question, SizeResult};
use crate::system::Kind;
use best_run::{describe, size_json};
pub use sweep::Sweep;

pub struct SearchReport<'a> {
    pub searched: &'a Searched,
    pub sweep: Option<&'a Sweep<'a>>,
    /// The command that continues the search.
    pub resume: &'a str,
    pub peak_memory: u64,
}

impl SearchReport<'_> {
    pub fn json(&self) -> Value {
        let (question, findings) = (&self.searched.campaign.question, &self.searched.findings);
        let mut object = json!({ "verdict": self.searched.verdict().to_string(), "reason": findings.stop, "violations": [] });
        if let (Some(object), Some(Value::Object(largest))) =
            (object.as_object_mut(), findings.sizes.last().map(size_json))
        {
            object.extend(largest);
        }
        if let Some(found) = &findings.counterexample {
            object["violations"] = json!(found.run.outcome().violations);
            object["trace"] = json!(found.trace.as_deref().map(Path::to_string_lossy));
        }
        let outcome = findings.counterexample.as_ref().map(|found| found.run.outcome());
        claims::add_json(&mut object, &question.model.claims, outcome);
        let smaller = findings.counterexample.as_ref().and_then(|found| found.smaller.as_ref());
        let rest = [
            ("shrunk_trace", json!(smaller.map(|(path, _)| path.to_string_lossy()))),
            ("model", json!(question.model.name)),
            ("levels", json!(question.bounds.levels)),
            ("topology", json!(question.topology)),
            ("multi_links", json!(question.multi_links)),
            ("objective", json!(question.objective)),
            ("strategy", json!(question.strategy)),
            ("seed", json!(question.seed)),
            ("evaluations", json!(self.searched.evaluations())),
            ("threads", json!(self.searched.threads)),
            ("seconds", json!(findings.elapsed.as_secs_f64())),
            ("peak_memory_bytes", json!(self.peak_memory)),
            ("resume", json!(self.resume)),
            ("sweep", json!(self.sweep.map(Sweep::json))),
        ];
        rest.into_iter().for_each(|(name, value)| object[name] = value);
        object
    }

    pub fn text(&self) -> String {
        let Question { sizes, model, topology, multi_links, bounds, objective, strategy, seed, .. } =
            &self.searched.campaign.question;
        let (first, last) = (*sizes.0.start(), count(*sizes.0.end() as u64, "process"));
        let system = [
            Some(if sizes.is_sweep() { format!("{first} to {last}") } else { last }),
            (*topology != Topology::Connected).then(|| format!("topology {topology}")),
            (*multi_links > 1).then(|| format!("up to {multi_links} parallel links")),
            bounds.levels.map(|levels| format!("up to level {levels}")),
            bounds.max_estimate.map(|estimate| format!("DiamEstimate up to {estimate}")),
            (self.searched.campaign.question.opening.as_ref())
                .map(|given| format!("after the trace's first {}", count(given.rounds(), "round"))),
        ];
        let effort = format!(
            "{} in {} on {}, {} at most",
            count(self.searched.evaluations(), "evaluation"),
            humantime::format_duration(rounded(self.searched.findings.elapsed)),
            count(self.searched.threads as u64, "thread"),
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

    fn result(&self) -> String {
        let replay = |label, path: &Path| field(label, &format!("mc replay {}", quoted(path)));
        let resume = self.searched.findings.stop.map(|_| field("Resume", self.resume)).unwrap_or_default();
        if let Some(found) = &self.searched.findings.counterexample {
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
        let best = match self.searched.findings.sizes.last() {
            Some(SizeResult { n, best: Some((outcome, path)), .. }) => {
                field("Best run", &describe(outcome, *n)) + &replay("Replay", path)
            }
            _ => String::new(),
        };
        best + &resume
    }

    fn verdict_text(&self) -> String {
        match self.searched.verdict() {
            Verdict::Violation => "VIOLATION".to_owned(),
            Verdict::NoneFound if self.searched.findings.counterexample.is_some() => {
                "REACHED, though perhaps not as early as it can be".to_owned()
            }
            Verdict::NoneFound
                if self.searched.campaign.question.model.claims.of(Kind::Goal).next().is_some() =>
            {
                "NONE FOUND: no run that was tried reaches a goal or breaks a property, which proves nothing"
                    .to_owned()
            }
            Verdict::NoneFound => {
                "NONE FOUND: no run that was tried breaks a property, which proves nothing".to_owned()
            }
            _ => format!("INCOMPLETE: {}", self.searched.reason().unwrap_or_default()),
        }
    }
}

fn rounded(time: Duration) -> Duration {
    if time.as_secs() < 10 {
        Duration::from_millis(time.as_millis() as u64)
    } else {
        Duration::from_secs(time.as_secs())
    }
}
