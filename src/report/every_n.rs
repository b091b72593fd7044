//! The summary of a check of every n: what was proved, and what was not.

use std::path::Path;

use anyhow::Result;
use serde_json::{Value, json};

use super::words::{self, count, field, number};
use crate::api::Verdict;
use crate::api::every_n::EveryNAnswer;
use crate::budget::Budget;
use crate::check::crowd::JUDGED;
use crate::check::{Engine, Status};
use crate::system::property::Scope;
use crate::system::{Property, Run};

pub struct EveryNReport<'a> {
    pub answer: &'a EveryNAnswer,
    pub saved: Option<&'a Path>,
    pub peak_memory: u64,
}

impl EveryNReport<'_> {
    pub fn json(&self) -> Value {
        let Self { answer, .. } = self;
        let (model, bounds) = (&answer.question.check.model.0, answer.conjecture.bounds);
        let status = |property: Property| (property.to_string(), json!(answer.status(property)));
        json!({
            "verdict": answer.verdict().to_string(),
            "reason": answer.reason(),
            "violations": answer.selected_violations(),
            "properties": listed().map(status).collect::<serde_json::Map<_, _>>(),
            "worst_rounds": null,
            "max_estimate": answer.trace().map(|trace| trace.max_estimate()),
            "suspicion": answer.suspicion.map(|suspicion| suspicion.to_string()),
            "trace": self.saved.map(Path::to_string_lossy),
            "trace_n": answer.trace().map(|trace| trace.n()),
            "model": model.name,
            "departures": model.rules.departures(),
            "notes": model.rules.notes(),
            "n": answer.question.most.map_or(json!("any"), |most| json!(most)),
            "levels": bounds.levels,
            "estimate_bound": bounds.max_estimate,
            "topology": if answer.conjecture.connected_up_to.is_some() { "connected" } else { "any" },
            "engine": Engine::Crowd,
            "states": answer.states,
            "seconds": answer.elapsed.as_secs_f64(),
            "peak_memory_bytes": self.peak_memory,
        })
    }

    pub fn text(&self) -> Result<String> {
        let Self { answer, .. } = self;
        let effort = format!(
            "{} in {:.2} s, crowd engine",
            count(answer.states, "abstract state"),
            answer.elapsed.as_secs_f64()
        );
        let mut text = words::model(&answer.question.check.model.0)
            + &field("Bounds", &self.bounds())
            + &field("Properties", &listed().map(|property| self.line(property)).collect::<String>())
            + &field("Explored", &effort);
        text.extend(
            answer.suspicion.map(|suspicion| field("Suspicion", &format!("in the abstraction, {suspicion}"))),
        );
        if let Some(trace) = answer.trace().map(|trace| &trace.0) {
            let mut run = Run::new(&trace.setup()?);
            run.play(&trace.network, trace.header.outcome.rounds, &Budget::unlimited()).ok();
            text += &field(
                "Real run",
                &format!(
                    "{}, under --topology {}",
                    count(run.setup().n as u64, "process"),
                    trace.header.topology
                ),
            );
            text += &super::explain::violations(&run, &trace.network);
        }
        text.extend(self.saved.map(|path| field("Replay", &format!("mc replay {}", words::quoted(path)))));
        if answer.verdict() == Verdict::Pass {
            let what =
                if answer.conjecture.selected == JUDGED { "agreement" } else { "the selected properties" };
            let within =
                if answer.conjecture.bounds == Default::default() { "" } else { " within the bounds" };
            let note = format!(
                "this proves {what}{within}, not the count; docs/every-n.md has the argument and its assumptions"
            );
            text += &field("Note", &note);
        }
        Ok(text + &field("Verdict", &self.verdict()))
    }

    fn sizes(&self) -> String {
        match (self.answer.question.most, self.answer.conjecture.connected_up_to) {
            (None, _) => "every number of processes, on any graphs".to_owned(),
            (Some(2), None) => "2 processes, on any graphs".to_owned(),
            (Some(2), Some(_)) => "2 processes, on connected graphs".to_owned(),
            (Some(most), None) => format!("2 to {most} processes, on any graphs"),
            (Some(most), Some(_)) => format!("2 to {most} processes, on connected graphs"),
        }
    }

    fn bounds(&self) -> String {
        let bounds = self.answer.conjecture.bounds;
        let levels = bounds.levels.map_or("every level".to_owned(), |level| format!("up to level {level}"));
        let estimates = bounds
            .max_estimate
            .map_or("every DiamEstimate".to_owned(), |bound| format!("DiamEstimate at most {bound}"));
        format!("{}\n{levels}, {estimates}", self.sizes())
    }

    fn line(&self, property: Property) -> String {
        let status = self.answer.status(property);
        let remark = match status {
            Status::Unknown if !JUDGED.contains(property) => " (needs a check of one n)",
            Status::Unknown if !self.answer.conjecture.selected.contains(property) => " (not selected)",
            _ => "",
        };
        format!("{property:<20}{status}{remark}\n")
    }

    fn verdict(&self) -> String {
        let is_bounded = self.answer.conjecture.bounds != Default::default();
        match (self.answer.selected_violations().first(), self.answer.reason()) {
            (Some(first), _) => {
                format!("VIOLATION of {} after round {}", first.property, number(first.round))
            }
            (None, Some(reason)) => format!("INCOMPLETE: {reason}"),
            (None, None) => {
                format!("PASS for {}{}", self.sizes(), if is_bounded { ", within these bounds" } else { "" })
            }
        }
    }
}

/// Those that the engine judges, then the other basic ones.
fn listed() -> impl Iterator<Item = Property> {
    JUDGED.iter().chain(Property::of_scope(Scope::Basic) - JUDGED)
}
