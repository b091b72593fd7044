//! `mc shrink`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use serde_json::json;

use super::flags::LimitFlags;
use super::values::PropertyName;
use super::{Console, Exit};
use crate::budget::Budget;
use crate::report::explain;
use crate::report::words::{self, count, field, quoted};
use crate::system::{Property, Run, property};
use crate::trace::shrink::{Scope, Shrunk, Size, minimise, target};
use crate::trace::{Trace, describe};

const EXAMPLES: &str = "\
Examples:
  # Writes trace-shrunk.json
  mc shrink trace.json
  # Keep the wrong count, and give up after a minute
  mc shrink trace.json --property count --time 1m --out small.json

Exit codes:
  0  no single round, link or process can be removed from the saved trace
  3  a limit or Ctrl-C came first, and the smallest trace so far is saved";

/// Cut a counterexample down in rounds, links and processes
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A trace that violates a property
    trace: PathBuf,
    /// The property that must stay violated, or the goal that must stay reached [default: the first that the trace violates]
    #[arg(long, value_name = "NAME", value_parser = PropertyName)]
    property: Option<String>,
    /// Where to save the result [default: beside TRACE, as NAME-shrunk.json]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let (mut original, origin) = (Trace::load(&arguments.trace)?, arguments.trace.display());
    let budget = arguments.limits.budget();
    let asked = arguments.property.as_deref().and_then(Property::built_in);
    if let Some(asked) = asked.filter(|asked| {
        asked.record().scope == property::Scope::OnRequest && !original.header.properties.contains(asked)
    }) {
        original.header.properties.push(asked);
        let mut run = Run::new(&original.setup()?);
        run.play(&original.network, original.header.outcome.rounds, &budget).map_err(anyhow::Error::msg)?;
        original.header.outcome = run.outcome().clone();
    }
    let property = target(&original, arguments.property.as_deref()).with_context(|| origin.to_string())?;
    if original.header.outcome.finding(property).is_some_and(|found| found.round == 0) {
        bail!("{origin}: {property} is settled before the first round, so there is nothing to shrink");
    }
    let out = arguments.out.clone().unwrap_or_else(|| beside(&arguments.trace));
    if out.is_dir() {
        bail!("{} is a folder, but --out names the file to write", out.display());
    }
    let folder = out.parent().filter(|folder| !folder.as_os_str().is_empty());
    crate::files::ensure_writable(folder.unwrap_or(Path::new(".")))?;

    let Some(Shrunk { mut trace, stop }) = minimise(&original, property, Scope::Everything, &budget) else {
        bail!(
            "{origin} records a violation of {property}, but does not reproduce it; `mc replay` says what differs"
        )
    };
    let (before, after) = (Size::of(&original), Size::of(&trace));
    // The old description may give figures that are no longer true.
    if let Some(found) = trace.header.outcome.finding(property).filter(|_| after != before) {
        trace.header.description = format!("{}, cut down by mc shrink", describe(found));
    }
    trace.save(&out)?;

    let size = |size: Size| {
        let Size { n, rounds, links, .. } = size;
        format!("{}, {}, {}", count(n as u64, "process"), count(rounds, "round"), count(links, "link"))
    };
    let verdict = match stop {
        None => "MINIMAL: no single round, link or process can be removed".to_owned(),
        Some(stop) => format!("INCOMPLETE: {stop}; the smallest trace so far is saved"),
    };
    // After a stop, playing the trace once more could take as long as the limit was meant to prevent.
    let explanation =
        if stop.is_none() && !console.is_json() { explanation(&trace, &budget)? } else { String::new() };
    let text = [
        words::model(&trace.header.model),
        field("Property", &format!("{property}, under topology {}", trace.header.topology)),
        field("Before", &size(before)),
        field("After", &size(after)),
        explanation,
        field("Replay", &format!("mc replay {}", quoted(&out))),
        field("Verdict", &verdict),
    ];
    let json = json!({
        "property": property,
        "before": before,
        "after": after,
        "minimal": stop.is_none(),
        "violations": trace.header.outcome.violations,
        "trace": out.to_string_lossy(),
    });
    console.report(|| text.concat(), || json);
    Ok(if stop.is_none() { Exit::Success } else { Exit::Incomplete })
}

fn beside(trace: &Path) -> PathBuf {
    let mut name = trace.file_stem().unwrap_or_default().to_owned();
    name.push("-shrunk.json");
    trace.with_file_name(name)
}

fn explanation(trace: &Trace, budget: &Budget) -> Result<String> {
    let mut run = Run::new(&trace.setup()?);
    let played = run.play(&trace.network, trace.header.outcome.rounds, budget);
    Ok(played.map(|()| explain::violations(&run, &trace.network)).unwrap_or_default())
}
