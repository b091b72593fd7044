//! `mc replay`

mod exports;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use itertools::Itertools;
use serde_json::{Value, json};

use super::claims::ClaimFlags;
use super::console::warn;
use super::flags::{LimitFlags, model_file};
use super::{Console, Exit};
use crate::api::replay::Replay;
use crate::api::{self, Model};
use crate::budget::{Budget, Stop};
use crate::network::Network;
use crate::report::account::{Detail, narrate};
use crate::report::export::Recording;
use crate::report::words::{count, field, quoted};
use crate::report::{self};
use crate::system::{Claims, Outcome, Run, Violation};
use crate::text::printable;
use crate::trace::Trace;
use exports::ExportFlags;

const EXAMPLES: &str = "\
Examples:
  # Tell the run round by round
  mc replay trace.json
  # Check every trace in a folder
  mc replay counterexamples/
  # The same graphs under another model
  mc replay trace.json --model repaired
  # A page that plays the run
  mc replay trace.json --html run.html
  # Figures of one round
  mc replay trace.json --round 39 --graph round.svg --vht vht.dot
  # Some levels of the VHT as TikZ
  mc replay trace.json --vht tree.tex --levels 3..7 --hide-self-edges --sizes
  # Data for other tools
  mc replay trace.json --rounds 100..200 --itf run.itf.json --csv events.csv";

/// Play saved traces again, and check that each does what it records
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Traces, or folders whose .json files are traces
    #[arg(value_name = "FILE_OR_FOLDER", required = true)]
    paths: Vec<PathBuf>,
    /// Use this model in place of the recorded one
    #[arg(long, value_name = "M")]
    model: Option<String>,
    #[command(flatten)]
    claims: ClaimFlags,
    /// How much to tell [default: for one trace, phases up to 5 processes, else levels; for several, none;
    /// with an export, a short summary]
    #[arg(long, value_enum)]
    detail: Option<Detail>,
    #[command(flatten)]
    exports: ExportFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let model = arguments.model.as_deref().map(Model::load).transpose()?;
    // A mistake in an expression is told once, and not for every file.
    arguments.claims.add_to(&mut Claims::default())?;
    let mut files = Vec::new();
    arguments.paths.iter().try_for_each(|path| collect_traces(path, &mut files))?;
    if let Some(flag) = arguments.exports.first() {
        ensure!(files.len() == 1, "{flag} takes one trace, but {} were given", files.len());
        let model_file = arguments.model.as_deref().and_then(model_file);
        arguments.exports.ensure_harmless(model_file.into_iter().chain([files[0].as_path()]))?;
    }
    let replayer = Replayer {
        model,
        claims: &arguments.claims,
        exports: &arguments.exports,
        detail: arguments.detail,
        alone: files == arguments.paths[..1],
        budget: arguments.limits.budget(),
    };
    let (mut exits, mut objects) = (Vec::new(), Vec::new());
    for file in &files {
        // One bad file in a folder should not hide what the others do.
        let (exit, mut object) = match replayer.replay(file, console) {
            Err(error) if !replayer.alone => {
                warn("error", &format!("{error:#}"));
                (Exit::Failure, json!({ "reproduced": false, "error": format!("{error:#}") }))
            }
            replayed => replayed?,
        };
        object["file"] = json!(file.to_string_lossy());
        exits.push(exit);
        objects.push(object);
    }
    let reproduced = exits.iter().filter(|&&exit| is_reproduced(exit)).count();
    let mut summary =
        if replayer.alone { objects[0].clone() } else { json!({ "reproduced": reproduced == files.len() }) };
    summary["traces"] = objects.into();
    let text = format!("{reproduced} of {} did what they record\n", count(files.len() as u64, "trace"));
    console.report(|| if replayer.alone { String::new() } else { text }, || summary);
    let worst_first = [Exit::Failure, Exit::Mismatch, Exit::Violation, Exit::Incomplete];
    Ok(worst_first.into_iter().find(|exit| exits.contains(exit)).unwrap_or(Exit::Success))
}

/// Only an invariant that the trace did not have can make a replay a violation.
fn is_reproduced(exit: Exit) -> bool {
    matches!(exit, Exit::Success | Exit::Violation)
}

fn collect_traces(path: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let before = files.len();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
        let entry = entry.with_context(|| format!("cannot read the folder {}", path.display()))?;
        let name = entry.file_name().to_string_lossy();
        if !entry.file_type().is_dir() && name.ends_with(".json") && !name.ends_with(".itf.json") {
            files.push(entry.into_path());
        }
    }
    ensure!(files.len() > before, "the folder {} has no .json file to replay", path.display());
    Ok(())
}

struct Replayer<'a> {
    model: Option<Model>,
    claims: &'a ClaimFlags,
    exports: &'a ExportFlags,
    detail: Option<Detail>,
    /// A single file was named, and gets the full report.
    alone: bool,
    budget: Budget,
}

impl Replayer<'_> {
    fn replay(&self, file: &Path, console: &mut Console) -> Result<(Exit, Value)> {
        let mut question = Replay::new(api::Trace(Trace::load(file)?));
        if let Some(model) = &self.model {
            question = question.model(model.clone());
        }
        self.claims.add_to(&mut question.trace.header.model.claims)?;
        let trace @ Trace { network, header } = &question.trace;
        self.exports.ensure_possible(trace, header.outcome.rounds)?;
        let origin = || match self.model {
            Some(_) => {
                format!("{} under another model (only `mc run --network` takes model flags)", file.display())
            }
            None => file.display().to_string(),
        };
        let is_exporting = self.exports.first().is_some();
        let usual = if self.alone && !is_exporting { Detail::suited_to(network) } else { Detail::None };
        let detail = if console.is_json() { Detail::None } else { self.detail.unwrap_or(usual) };
        let play = |run: &mut Run, network: &Network, last_round| {
            narrate(run, network, last_round, &self.budget, detail, |text| console.say(text))
        };
        let answer = question.play(play).with_context(origin)?;
        let (run, differences, mut written) = (&answer.run, answer.differences(), Vec::new());
        let played = match answer.stop {
            None => self.export(trace, run, &mut written)?,
            Some(stop) => Err(stop),
        };
        let (exit, result) = match (played, answer.reproduced()) {
            (Err(stop), _) => (Exit::Incomplete, format!("INCOMPLETE: {stop}")),
            (_, Some(true)) if !answer.new_violations.is_empty() => {
                let names = answer.new_violations.iter().map(Violation::name).join(", ");
                (Exit::Violation, format!("VIOLATION of {names}; the trace did what it records"))
            }
            (_, Some(true)) => (Exit::Success, format!("REPRODUCED: {}", gist(run.outcome()))),
            _ => (Exit::Mismatch, format!("NOT REPRODUCED: {}", differences.join("; "))),
        };
        let wrote: String = written.iter().map(|path| field("Wrote", &printable(&quoted(path)))).collect();
        let summary =
            if is_exporting && self.detail.is_none() { report::run::brief } else { report::run::text };
        console.say(&if self.alone {
            field("Trace", &printable(&header.description))
                + &summary(run, &header.model, network)
                + &wrote
                + &field("Verdict", &printable(&result))
        } else {
            format!("{}: {result}\n{wrote}", file.display())
        });
        let mut object = report::run::json(run, &header.model);
        object["reproduced"] = json!(is_reproduced(exit));
        object["differences"] = json!(differences);
        if is_exporting {
            object["written"] = written.iter().map(|path| path.to_string_lossy()).collect();
        }
        Ok((exit, object))
    }

    /// Running out of time or memory is no failure: it leaves the replay incomplete.
    fn export(&self, trace: &Trace, run: &Run, written: &mut Vec<PathBuf>) -> Result<Result<(), Stop>> {
        let recording = Recording { trace, run, budget: &self.budget };
        match self.exports.write(&recording, |path| written.push(path.to_owned())) {
            Ok(()) => Ok(Ok(())),
            Err(error) => error.downcast().map(Err),
        }
    }
}

fn gist(outcome: &Outcome) -> String {
    let violated: Vec<String> =
        outcome.violations.iter().map(|violation| violation.name().to_owned()).collect();
    let finding = if violated.is_empty() {
        "no violation".to_owned()
    } else {
        format!("violating {}", violated.join(", "))
    };
    format!("{}, {finding}", count(outcome.rounds, "round"))
}
