//! The summary of an exhaustive check, written to be quoted.

use std::path::Path;
use std::time::Duration;

use bytesize::ByteSize;
use serde_json::{Value, json};

use super::words::{self, count, field, number};
use super::{claims, explain};
use crate::api::check::{Check, Counterexample, GoalAnswer, TraceFiles};
use crate::check::reduction::{Forgone, Reduction};
use crate::check::{Checked, Engine, Job, Status, Verdict, crowd};
use crate::model::Model;
use crate::network::Topology;
use crate::system::property::Scope;
use crate::system::{Claim, Ending, Kind, Promise, Property};
use itertools::Itertools;

const FORESEEN: &str = "not run in every history, but foreseen: `view` was checked, and by the proof in\n\
    docs/counting.md a leader with a true view answers n, and never before level n + 1";

const UNDEFINED: &str = "some runs end at an undefined step, and what would follow it is not checked";

pub struct CheckReport<'a> {
    pub question: &'a Check,
    pub goals: &'a [GoalAnswer],
    pub counterexamples: &'a [Counterexample],
    pub model: &'a Model,
    /// The flags that chose the model, for the commands that the report suggests.
    pub model_flags: &'a str,
    pub job: &'a Job,
    pub checked: &'a Checked,
    pub engine: Engine,
    pub threads: usize,
    pub elapsed: Duration,
    pub peak_memory: u64,
    pub saved: TraceFiles,
    /// The command that goes on with an unfinished check.
    pub resume: Option<String>,
}

impl CheckReport<'_> {
    pub fn json(&self) -> Value {
        let (checked, setup) = (self.checked, &self.job.setup);
        let status = |name: &str| (name.to_owned(), json!(checked.status_of(name)));
        let path =
            |(name, path): (&String, &std::path::PathBuf)| (name.clone(), json!(path.to_string_lossy()));
        let to_goal = self.goals.last().and_then(|goal| self.saved.by_name.get(&*goal.goal.name));
        let undefined = self.goals.iter().any(|goal| goal.is_undefined).then_some(&Ending::Undefined);
        let mut object = json!({
            "verdict": checked.verdict,
            "reason": checked.reason,
            "violations": checked.violations,
            "shortest": (checked.verdict == Verdict::Violation).then_some(checked.shortest),
            "properties": self.listed().map(status).collect::<serde_json::Map<_, _>>(),
            "worst_rounds": checked.worst_rounds(),
            "worst_rounds_between": checked.worst_between,
            "answers_foreseen": checked.answers_foreseen,
            "max_estimate": checked.observed.max_estimate,
            "message_bits": checked.observed.message_bits,
            "message_bits_exact": !checked.bits_are_bound,
            "endings": checked.endings.iter().chain(undefined).sorted().dedup().collect_vec(),
            "covered": checked.covered,
            "trace": to_goal.or(self.saved.trace.as_ref()).map(|path| path.to_string_lossy()),
            "worst_trace": self.saved.trace.as_deref().filter(|_| self.counterexamples.is_empty()).map(Path::to_string_lossy),
            "shrunk_trace": self.saved.shrunk_trace.as_deref().map(Path::to_string_lossy),
            "resume": self.resume,
            "model": self.model.name,
            "departures": self.model.rules.departures(),
            "notes": self.model.rules.notes(),
            "reductions_off": self.forgone(),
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
        });
        object["traces"] = self.saved.by_name.iter().map(path).collect::<serde_json::Map<_, _>>().into();
        object["at"] = json!(setup.opening.as_ref().map(|opening| opening.rounds()));
        claims::add_json_with(&mut object, &self.model.claims, |goal| {
            self.goals.iter().find(|answer| answer.goal == *goal)?.round
        });
        object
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
        if let Some((least, most)) = checked.worst_between {
            let range = match most {
                Some(most) => format!("from {} to {}", number(least), count(most, "round")),
                None => format!("at least {}; no upper bound is proved yet", count(least, "round")),
            };
            text += &field("Worst case", &range);
        }
        if checked.verdict == Verdict::Incomplete
            && checked.worst_rounds().is_none()
            && !self.job.selected.is_empty()
        {
            text += &field("Covered", &self.covered());
        }
        if checked.answers_foreseen {
            text += &field("Counting", FORESEEN);
        }
        text += &field("Explored", &self.effort());
        text.extend(self.unreduced().map(|lines| field("Unreduced", &lines)));
        if self.counterexamples.is_empty() {
            text += &replay("Replay", self.saved.trace.as_deref());
        }
        for (rank, Counterexample { violations, run, trace }) in self.counterexamples.iter().enumerate() {
            // Those that an earlier counterexample has explained are not told again.
            let is_told = |name: &str| rank == 0 || violations.iter().any(|found| found.name() == name);
            text += &explain::findings(run, &trace.0.network, is_told);
            text += &replay("Replay", self.saved.by_name.get(violations[0].name()).map(AsRef::as_ref));
            text += &replay("Smaller", self.saved.shrunk_trace.as_deref().filter(|_| rank == 0));
        }
        text.extend(self.goals.iter().map(|goal| self.goal(goal)));
        text.extend(self.resume.iter().map(|command| field("Resume", command)));
        if let Some(caveat) = self.caveat() {
            text += &field("Note", &caveat);
        }
        text + &field("Verdict", &self.verdict())
    }

    /// The basic properties, those of the model's extensions, and the user's invariants.
    fn listed(&self) -> impl Iterator<Item = &str> {
        let is_listed = |property: &Property| {
            property.record().scope == Scope::Basic || self.job.setup.applicable.contains(*property)
        };
        let invariants = self.model.claims.of(Kind::Invariant).map(|claim| &*claim.name);
        Property::all().filter(is_listed).map(|property| -> &str { property.into() }).chain(invariants)
    }

    fn goal(&self, GoalAnswer { goal, doubt, trace, run, is_undefined, .. }: &GoalAnswer) -> String {
        let (name, expression) = (&goal.name, &goal.expression);
        match (trace.as_ref().zip(run.as_ref()), doubt) {
            (Some((trace, run)), _) => {
                explain::violations(run, &trace.0.network)
                    + &replay("Replay", self.saved.by_name.get(&**name).map(AsRef::as_ref))
            }
            (None, None) => {
                let caveat = if *is_undefined { format!(";\n{UNDEFINED}") } else { String::new() };
                field(
                    "Not reached",
                    &format!(
                        "{name}: `{expression}` is false throughout every run within the bounds{caveat}"
                    ),
                )
            }
            (None, Some(doubt)) => {
                field("Undecided", &format!("{name}: `{expression}` was not seen, but {doubt}"))
            }
        }
    }

    fn bounds(&self) -> String {
        let setup = &self.job.setup;
        let levels = setup.bounds.levels.map_or(
            format!("until {}", if setup.rules.leaderless { "all answer" } else { "the leader answers" }),
            |level| format!("up to level {level}"),
        );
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
        let opening = setup
            .opening
            .iter()
            .map(|given| format!("\nafter the trace's first {}", count(given.rounds(), "round")));
        let inputs = setup
            .inputs
            .iter()
            .filter(|_| setup.opening.is_some())
            .map(|inputs| format!("\nonly for the inputs {inputs:?}, in the order of the processes"));
        let silence = (setup.topology == Topology::Any)
            .then(|| "\nthe leader never answers, since counting needs connected rounds".to_owned());
        let assumptions: String =
            opening.chain(inputs).chain([promise]).chain(alphabet).chain(silence).collect();
        let graphs = count(self.job.family.graphs().len() as u64, "graph");
        format!(
            "{}, {levels}{estimate}\nany of {graphs} in each round ({}){assumptions}",
            count(setup.n as u64, "process"),
            self.job.family
        )
    }

    fn properties(&self) -> String {
        let line = |name: &str| {
            let status = self.checked.status_of(name);
            let unselected =
                (status == Status::Unknown && !self.question.selects(name)).then_some("not selected");
            let remark = unselected.or_else(|| self.checked.remark(Property::built_in(name)?));
            let remark = remark.map(|remark| format!(" ({remark})")).unwrap_or_default();
            let expression = self.model.claims.named(name).map(|claim| format!(": `{}`", claim.expression));
            format!("{name:<19} {status}{remark}{}\n", expression.unwrap_or_default())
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

    /// The reductions that were off for the properties, and then those that were off for a goal alone.
    fn forgone(&self) -> Vec<Forgone> {
        let jobs = std::iter::once(self.job).chain(self.goals.iter().map(|goal| &goal.job));
        let is_flat = self.checked.effort.classes > 0 && !self.checked.bits_are_bound;
        let reduction = Reduction::LayeredClasses;
        let given_up = (is_flat
            && self.goals.is_empty()
            && !self.question.all_violations
            && self.job.reductions.contains(reduction))
        .then(|| Forgone { reduction, because: "a run that breaks its assumptions".to_owned() });
        let all = jobs.flat_map(Job::forgone).chain(given_up);
        all.unique_by(|lost| (lost.reduction as u8, lost.because.clone())).collect()
    }

    /// The same in words, by what cost them.
    fn unreduced(&self) -> Option<String> {
        let forgone = self.forgone();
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
            notes.push(UNDEFINED.to_owned());
        }
        // That engine would refuse the claims of a model file.
        let is_of_flag = |claim: &Claim| {
            matches!(&*claim.name, "invariant" | "reach") || claim.name.starts_with("invariant-")
        };
        if crowd::ensure_covered(&self.model.rules).is_ok() && self.model.claims.iter().all(is_of_flag) {
            notes.push(format!(
                "some faults need dozens of processes; `mc check --n any {}` decides agreement for every n",
                self.model_flags
            ));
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
        let goal = |GoalAnswer { goal, round, doubt, .. }: &GoalAnswer| match (round, doubt) {
            (Some(round), None) => {
                format!("\n{}: REACHED after round {}, and no sooner", goal.name, number(*round))
            }
            (Some(round), Some(_)) => {
                format!("\n{}: REACHED after round {}, and perhaps sooner", goal.name, number(*round))
            }
            (None, None) => format!("\n{}: NEVER REACHED within these bounds", goal.name),
            (None, Some(_)) => format!("\n{}: undecided", goal.name),
        };
        let told = checked.violations.iter().take(if self.question.all_violations { usize::MAX } else { 1 });
        let properties = match checked.verdict {
            Verdict::Violation => {
                let list = told
                    .map(|found| format!("{} after round {}", found.name(), number(found.round)))
                    .join(", ");
                let rank = if checked.shortest { "; no counterexample is shorter" } else { "" };
                let open = checked.reason.as_ref().filter(|_| self.question.all_violations);
                format!(
                    "VIOLATION of {list}{rank}{}",
                    open.map(|reason| format!("\nthere may be more: {reason}")).unwrap_or_default()
                )
            }
            Verdict::Pass if self.job.selected.is_empty() => "no property was selected".to_owned(),
            Verdict::Pass => "PASS within these bounds".to_owned(),
            Verdict::Incomplete => format!("INCOMPLETE: {}", checked.reason.as_deref().unwrap_or_default()),
        };
        properties + &self.goals.iter().map(goal).join("")
    }
}

fn replay(label: &str, trace: Option<&Path>) -> String {
    trace.map(|trace| field(label, &format!("mc replay {}", words::quoted(trace)))).unwrap_or_default()
}
