//! The flags of `mc replay` that write a run as a page, figures or tables.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{ArgGroup, Args};

use crate::cli::console::warn;
use crate::files::{resolved, write_atomically};
use crate::network::Network;
use crate::report::export::{self, FigureFormat, Recording, Rounds, TreeOptions};
use crate::report::words::{abridged, count, number};
use crate::trace::Trace;

const NAMES_LISTED: usize = 8;

#[derive(Args)]
#[command(next_help_heading = "Exports, of one trace")]
#[command(group = ArgGroup::new("series").multiple(true), group = ArgGroup::new("figure").multiple(true))]
pub struct ExportFlags {
    /// Write a page that plays the run in a browser, offline
    #[arg(long, value_name = "FILE", group = "series")]
    html: Option<PathBuf>,
    /// Write the states in the Informal Trace Format of Apalache and Quint
    #[arg(long, value_name = "FILE", group = "series")]
    itf: Option<PathBuf>,
    /// Write the events and violations as CSV
    #[arg(long, value_name = "FILE", group = "series")]
    csv: Option<PathBuf>,
    /// The rounds for --html, --itf and --csv, both ends included: A..B, A.. or ..B [default: all]
    #[arg(long, value_name = "A..B", value_parser = round_span, requires = "series")]
    rounds: Option<Span>,
    /// Draw one round's graph, in a .svg, .tex (TikZ) or .dot file
    #[arg(long, value_name = "FILE", group = "figure")]
    graph: Option<PathBuf>,
    /// Draw the VHT after one round, in a .svg, .tex (TikZ) or .dot file
    #[arg(long, value_name = "FILE", group = "figure")]
    vht: Option<PathBuf>,
    /// The round for --graph and --vht [default: that of the first violation, or the last]
    #[arg(long, value_name = "R", requires = "figure")]
    round: Option<u64>,
    /// The process whose VHT is drawn [default: the leader]
    #[arg(long, value_name = "NAME", requires = "vht", allow_hyphen_values = true)]
    process: Option<String>,
    /// The levels of the VHT that are drawn, both ends included: A..B, A.., or B for ..B [default: all]
    #[arg(long, value_name = "A..B", value_parser = level_span, requires = "vht")]
    levels: Option<Span>,
    /// Leave out the red edge that each node of the VHT has from its own parent
    #[arg(long, requires = "vht")]
    hide_self_edges: bool,
    /// Write beside each node of the VHT how many processes it truly stands for
    #[arg(long, requires = "vht")]
    sizes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Span {
    first: u64,
    last: u64,
}

#[derive(Clone, Copy)]
enum Export {
    Page,
    Itf,
    Events,
    Graph,
    Vht,
}

impl ExportFlags {
    fn requests(&self) -> impl Iterator<Item = (Export, &'static str, &Path)> {
        let flags = [
            (Export::Page, "--html", &self.html),
            (Export::Itf, "--itf", &self.itf),
            (Export::Events, "--csv", &self.csv),
            (Export::Graph, "--graph", &self.graph),
            (Export::Vht, "--vht", &self.vht),
        ];
        flags.into_iter().filter_map(|(export, flag, path)| Some((export, flag, path.as_deref()?)))
    }

    /// The first flag that asks for a file.
    pub fn first(&self) -> Option<&'static str> {
        self.requests().next().map(|(_, flag, _)| flag)
    }

    /// Fails if an export would replace one of the `inputs` or another export.
    pub fn ensure_harmless<'a>(&self, inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
        let mut taken: Vec<_> =
            inputs.map(|input| (resolved(input), "which is being replayed".to_owned())).collect();
        for (_, flag, path) in self.requests() {
            let place = resolved(path);
            if let Some((_, why)) = taken.iter().find(|(other, _)| *other == place) {
                bail!("{flag} would overwrite {}, {why}", path.display());
            }
            ensure!(!place.is_dir(), "{flag} needs the name of a file, but {} is a folder", path.display());
            taken.push((place, format!("which {flag} writes")));
        }
        Ok(())
    }

    /// Fails if the flags do not suit a run of `trace` that has `last` rounds.
    pub fn ensure_possible(&self, trace: &Trace, last: u64) -> Result<()> {
        let beyond = |flag: &str, round: u64| {
            format!("{flag} asks for round {}, but the run has {}", number(round), count(last, "round"))
        };
        if let Some(round) = self.round {
            ensure!(round <= last, beyond("--round", round));
        }
        let rounds = self.rounds(last);
        ensure!(!rounds.is_empty(), beyond("--rounds", *rounds.start()));
        [&self.graph, &self.vht].into_iter().flatten().try_for_each(|path| figure_format(path).map(drop))?;
        self.process(&trace.network).map(drop)
    }

    /// Writes each file that was asked for, and tells `written` of it.
    pub fn write(&self, recording: &Recording, mut written: impl FnMut(&Path)) -> Result<()> {
        let outcome = recording.run.outcome();
        // Under another model the run may be shorter than the trace records.
        self.ensure_possible(recording.trace, outcome.rounds)?;
        let rounds = self.rounds(outcome.rounds);
        let first_violation = outcome.violations.first().map(|violation| violation.round);
        let round = self.round.or(first_violation).unwrap_or(outcome.rounds);
        let process = self.process(&recording.trace.network)?;
        let levels = self.levels.map(|span| span.first..=span.last);
        let options = TreeOptions { levels, hide_self_edges: self.hide_self_edges, sizes: self.sizes };
        let make = |export, path: &Path| {
            let text = match export {
                Export::Page => export::page(recording, &rounds).map(|page| {
                    page.note.iter().for_each(|note| warn("note", note));
                    page.html
                }),
                Export::Itf => export::itf(recording, &rounds),
                Export::Events => export::events(recording, &rounds),
                Export::Graph => export::graph(recording, round, figure_format(path)?),
                Export::Vht => export::tree(recording, round, process, &options, figure_format(path)?),
            };
            text.with_context(|| format!("cannot make {}", path.display()))
        };
        // Only the tree can say whether it has the levels asked for, so it is drawn before anything is written.
        let mut tree = self.vht.as_deref().map(|path| make(Export::Vht, path)).transpose()?;
        for (export, _, path) in self.requests() {
            let made = tree.take_if(|_| matches!(export, Export::Vht));
            write_atomically(path, made.map_or_else(|| make(export, path), Ok)?.as_bytes())?;
            written(path);
        }
        Ok(())
    }

    fn rounds(&self, last: u64) -> Rounds {
        self.rounds.map_or(0..=last, |span| span.first..=span.last.min(last))
    }

    fn process(&self, network: &Network) -> Result<usize> {
        let Some(wanted) = &self.process else { return Ok(0) };
        let names = || (0..network.n()).map(|process| network.name(process));
        names().position(|name| name == *wanted).with_context(|| {
            format!("no process is named `{wanted}`; there are {}", abridged(names(), ", ", NAMES_LISTED))
        })
    }
}

fn round_span(text: &str) -> Result<Span, String> {
    span(text.split_once("..").unwrap_or((text, text)), "round")
}

/// A single number is the last level, as it is for the other commands.
fn level_span(text: &str) -> Result<Span, String> {
    span(text.split_once("..").unwrap_or(("", text)), "level")
}

fn span((first, last): (&str, &str), noun: &str) -> Result<Span, String> {
    let end = |end: &str, open: u64| if end.is_empty() { Ok(open) } else { end.parse() };
    match (end(first, 0), end(last, u64::MAX)) {
        (Ok(first), Ok(last)) if first <= last => Ok(Span { first, last }),
        (Ok(_), Ok(_)) => Err(format!("the first {noun} comes after the last")),
        _ => Err(format!("write {noun}s as 10..20, 10.. or ..20")),
    }
}

fn figure_format(path: &Path) -> Result<FigureFormat> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("svg") => Ok(FigureFormat::Svg),
        Some("dot" | "gv") => Ok(FigureFormat::Dot),
        Some("tex" | "tikz") => Ok(FigureFormat::Tikz),
        _ => bail!(
            "the name {} does not say what to draw: end it in .svg or .dot, or in .tex for TikZ",
            path.display()
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_may_leave_either_end_open() {
        let spans =
            ["3..5", "3..", "..5", "4"].map(|text| round_span(text).map(|span| (span.first, span.last)));
        assert_eq!(spans, [Ok((3, 5)), Ok((3, u64::MAX)), Ok((0, 5)), Ok((4, 4))]);
        assert!(["5..3", "a..b", "-1..2", "1...2"].iter().all(|text| round_span(text).is_err()));
        assert_eq!(level_span("4"), level_span("0..4"));
    }
}
