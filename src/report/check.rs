//! The summary of an exhaustive check, written to be quoted.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bytesize::ByteSize;
use serde_json::{Value, json};

use super::words::{self, count, field, number};
use crate::check::reduction::{self, Forgone};
use crate::check::{Checked, Engine, Job, Verdict};
use crate::model::Model;
use crate::network::Topology;
use crate::system::property::Scope;
use crate::system::{Ending, Promise, Property};
use itertools::Itertools;

#[derive(Clone, Default)]
pub struct Saved {
    pub trace: Option<PathBuf>,
    /// A counterexample on fewer processes than were checked.
    pub shrunk_trace: Option<PathBuf>,
}

pub struct CheckReport<'a> {
    pub model: &'a Model,
    /// The flags that chose the model, for the commands that the report suggests.
    pub model_flags: &'a str,
    pub job: &'a Job,
    pub checked: &'a Checked,
    pub engine: Engine,
    pub threads: usize,
    pub elapsed: Duration,
    pub peak_memory: u64,
    pub saved: Saved,
    /// The command that goes on with an unfinished check.
    pub resume: Option<String>,
}

impl CheckReport<'_> {
    pub fn json(&self) -> Value {
        let (checked, setup) = (self.checked, &self.job.setup);
        let status = |property: Property| (property.to_string(), json!(checked.status(property)));
        json!({
            "verdict": checked.verdict,
            "reason": checked.reason,
            "violations": checked.violations,
            "shortest": (checked.verdict == Verdict::Violation).then_some(checked.shortest),
            "properties": self.listed().map(status).collect::<serde_json::Map<_, _>>(),
            "worst_rounds": checked.worst_rounds(),
            "max_estimate": checked.observed.max_estimate,
            "message_bits": checked.observed.message_bits,
            "message_bits_exact": !checked.bits_are_bound,
            "endings": checked.endings,
            "covered": checked.covered,
            "trace": self.saved.trace.as_deref().map(Path::to_string_lossy),
            "shrunk_trace": self.saved.shrunk_trace.as_deref().map(Path::to_string_lossy),
            "resume": self.resume,
            "model": self.model.name,
            "departures": self.model.rules.departures(),
            "notes": self.model.rules.notes(),
            "reductions_off": reduction::forgone(setup),
            "n": setup.n,
            "levels": setup.bounds.levels,
            "estimate_bound": setup.bounds.max_estimate,
            "topology": setup.topology,
            "graphs": self.job.family.graphs().len(),
            "family": self.job.family.to_string(),
            "inputs": self.job.alphabet,
            "engine": self.engine,
            "threads": self.threads,
            "states": checked.effort.states,
            "classes": checked.effort.classes,
            "histories": checked.effort.histories,
            "seconds": self.elapsed.as_secs_f64(),
            "peak_memory_bytes": self.peak_memory,
        })
    }

    pub fn text(&self) -> String {
        let checked = self.checked;
        let mut text = words::model(self.model)
            + &field("Bounds", &self.bounds())
            + &field("Properties", &self.properties());
        if let Some(rounds) = checked.worst_rounds() {
            text += &field("Worst case", &count(rounds, "round"));
            let at_most = if checked.bits_are_bound { "at most " } else { "" };
            let (estimate, bits) = (checked.observed.max_estimate, checked.observed.message_bits);
            text += &field(
                "Largest",
                &format!("DiamEstimate {estimate}, message {at_most}{bits} bits besides round numbers"),
            );
        }
        if checked.verdict == Verdict::Incomplete && checked.worst_rounds().is_none() {
            text += &field("Covered", &self.covered());
        }
        text += &field("Explored", &self.effort());
        text.extend(self.forgone().map(|lines| field("Unreduced", &lines)));
        if let Some((network, run)) =
            checked.example.as_ref().filter(|_| checked.verdict == Verdict::Violation)
        {
            text += &super::explain::violations(run, network);
        }
        for (label, trace) in [("Replay", &self.saved.trace), ("Smaller", &self.saved.shrunk_trace)] {
            text.extend(
                trace.iter().map(|trace| field(label, &format!("mc replay {}", words::quoted(trace)))),
            );
        }
        text.extend(self.resume.iter().map(|command| field("Resume", command)));
        if let Some(caveat) = self.caveat() {
            text += &field("Note", &caveat);
        }
        text + &field("Verdict", &self.verdict())
    }

    /// The basic properties, and those of the model's extensions.
    fn listed(&self) -> impl Iterator<Item = Property> {
        (Property::of_scope(Scope::Basic) | self.job.setup.applicable).iter()
    }

    fn bounds(&self) -> String {
        let setup = &self.job.setup;
        let levels = setup
            .bounds
            .levels
            .map_or("until the leader answers".to_owned(), |level| format!("up to level {level}"));
        let estimate = setup
            .bounds
            .max_estimate
            .map(|bound| format!(", DiamEstimate at most {bound}"))
            .unwrap_or_default();
        let promise = match setup.promise() {
            Some(Promise::Union(rounds)) => {
                format!("\nso long as every {rounds} consecutive rounds are connected together")
            }
            Some(Promise::Diameter(rounds)) => {
                format!("\nso long as the dynamic diameter is at most {rounds}")
            }
            None => String::new(),
        };
        let alphabet =
            self.job.alphabet.iter().map(|inputs| format!("\nevery assignment of the inputs {inputs:?}"));
        let assumptions: String = std::iter::once(promise).chain(alphabet).collect();
        let graphs = count(self.job.family.graphs().len() as u64, "graph");
        format!(
            "{}, {levels}{estimate}\nany of {graphs} in each round ({}){assumptions}",
            count(setup.n as u64, "process"),
            self.job.family
        )
    }

    fn properties(&self) -> String {
        let line = |property: Property| {
            let status = self.checked.status(property);
            let remark = self.checked.remark(property).map(|remark| format!(" ({remark})"));
            format!("{property:<20}{status}{}\n", remark.unwrap_or_default())
        };
        self.listed().map(line).collect()
    }

    fn covered(&self) -> String {
        match self.checked.covered.last() {
            Some(last) => format!(
                "every run up to level {}: no violation, worst case {}",
                last.levels,
                count(last.worst_rounds, "round")
            ),
            None => format!(
                "no violation in {}, but no level in full",
                count(self.checked.effort.states, "state")
            ),
        }
    }

    fn effort(&self) -> String {
        let effort = self.checked.effort;
        let mut size = count(effort.states, "state");
        if effort.classes > 0 {
            size += &format!(" in {}", count(effort.classes, "class"));
        }
        if effort.histories > 0 {
            size += &format!(", with {}", count(effort.histories, "history"));
        }
        let engine = if self.engine == Engine::Fast { "fast" } else { "stateright" };
        let (seconds, memory) = (self.elapsed.as_secs_f64(), ByteSize(self.peak_memory).display().si());
        format!(
            "{size}\n{seconds:.2} s and {memory}, {engine} engine on {}",
            count(self.threads as u64, "thread")
        )
    }

    /// The reductions that were off, by what cost them.
    fn forgone(&self) -> Option<String> {
        let forgone = reduction::forgone(&self.job.setup);
        let line = |reader: &String| {
            let lost = forgone.iter().filter(|lost| lost.because == *reader);
            format!("{reader} turns off {}", lost.map(|lost| lost.reduction).join(", "))
        };
        let mut lines = forgone.iter().map(|Forgone { because, .. }| because).unique().map(line);
        Some(lines.join("\n")).filter(|lines| !lines.is_empty())
    }

    /// What a pass does not show.
    fn caveat(&self) -> Option<String> {
        let (checked, setup) = (self.checked, &self.job.setup);
        let mut notes = Vec::new();
        if checked.endings.contains(&Ending::Undefined) {
            notes.push(
                "some runs end at an undefined step, and what would follow it is not checked".to_owned(),
            );
        }
        if setup.topology != Topology::Any && setup.applicable.contains(Property::LeaderNeverErrs) {
            notes.push(format!(
                "few connected processes cannot hide an error for long, so faults that need that stay unseen; \
                 the stronger check is `mc check --n 3 --levels 2 --topology any --max-estimate 4 {}`",
                self.model_flags
            ));
        }
        (checked.verdict == Verdict::Pass && !notes.is_empty()).then(|| notes.join("\n"))
    }

    fn verdict(&self) -> String {
        let checked = self.checked;
        match (checked.verdict, checked.violations.first()) {
            (Verdict::Violation, Some(first)) => {
                let rank = if checked.shortest { "; no counterexample is shorter" } else { "" };
                format!("VIOLATION of {} after round {}{rank}", first.property, number(first.round))
            }
            (Verdict::Pass, _) => "PASS within these bounds".to_owned(),
            _ => format!("INCOMPLETE: {}", checked.reason.as_deref().unwrap_or_default()),
        }
    }
}
