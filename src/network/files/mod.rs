//! Reading the network files that researchers have.

mod adjacency;
mod attributed;
mod calendar;
mod foreign;
mod format;
mod gml;
mod graphml;
mod links;
mod list;
mod matrix;
mod matrix_market;
mod node_link;
mod nodes;
mod one;
mod rows;
mod simulator;
mod spans;
#[cfg(test)]
mod tests;
mod time;

use std::path::Path;

use anyhow::{Result, ensure};

use super::{Network, graph6, json};
pub use calendar::DateOrder;
pub use time::Window;

/// How far down a file its signature or its header may stand, below titles and comments.
const OPENING_LINES: usize = 20;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Format {
    /// A network or a trace, as mc writes them
    Json,
    /// Timed contacts: `t i j` on each line, or CSV with named columns
    Contacts,
    /// A static network: `i j` on each line, ignoring further columns
    Edges,
    /// A graph on each line, each of them a round
    Graph6,
    /// The same, in nauty's format for sparse graphs
    Sparse6,
    /// KONECT's `i j weight time`
    Konect,
    /// A Matrix Market file, sparse or dense
    MatrixMarket,
    /// A square table of numbers, in which 0 is no link
    Matrix,
    /// A node and then its neighbours on each line
    AdjacencyList,
    /// The ONE simulator's `time CONN i j up` and `down`
    One,
    /// The `entity`, `round` and `inter` lines of the paper's authors' simulator
    Simulator,
    /// GraphML
    Graphml,
    /// The Graph Modelling Language
    Gml,
    /// NetworkX's and D3's JSON, with `nodes` and `links` or `edges`
    NodeLink,
}

impl Format {
    /// What a sentence calls a file of this format.
    pub fn title(self) -> &'static str {
        match self {
            Self::Json => "mc's JSON",
            Self::Contacts => "a contact list",
            Self::Edges => "a static edge list",
            Self::Graph6 => "graph6",
            Self::Sparse6 => "sparse6",
            Self::Konect => "a KONECT list",
            Self::MatrixMarket => "a Matrix Market file",
            Self::Matrix => "an adjacency matrix",
            Self::AdjacencyList => "an adjacency list",
            Self::One => "a trace of the ONE simulator",
            Self::Simulator => "a network of the authors' simulator",
            Self::Graphml => "GraphML",
            Self::Gml => "GML",
            Self::NodeLink => "node-link JSON",
        }
    }

    fn is_list(self) -> bool {
        matches!(self, Self::Contacts | Self::Edges | Self::Konect)
    }

    fn has_attributes(self) -> bool {
        matches!(self, Self::Graphml | Self::Gml | Self::NodeLink)
    }

    fn spells_out_rounds(self) -> bool {
        matches!(self, Self::Json | Self::Graph6 | Self::Sparse6 | Self::Simulator)
    }
}

/// What the user says about a file. Columns are given by name, or by number from 1.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub format: Option<Format>,
    pub source: Vec<String>,
    pub target: Vec<String>,
    pub time: Vec<String>,
    pub end: Option<String>,
    pub date_order: Option<DateOrder>,
    pub window: Option<Window>,
    /// Names that are not nodes.
    pub dropped: Vec<String>,
}

impl Choices {
    fn columns(&self) -> impl Iterator<Item = &str> {
        self.source.iter().chain(&self.target).chain(&self.time).chain(&self.end).map(String::as_str)
    }

    /// Whether the user has said nothing about the columns.
    fn is_silent(&self) -> bool {
        self.format.is_none() && self.columns().next().is_none()
    }

    /// A flag that would do nothing is refused, lest the user believe that it worked.
    fn ensure_apply(&self, format: Format) -> Result<()> {
        let has_times = format.is_list() || format.has_attributes();
        ensure!(
            self.format != Some(Format::Edges) || (self.window.is_none() && self.time.is_empty()),
            "--format edges has no times, so --window and --time-column do not apply"
        );
        for (flag, is_given, applies) in [
            ("--source-column and --target-column", !self.source.is_empty(), format.is_list()),
            ("--time-column and --end-column", !self.time.is_empty() || self.end.is_some(), has_times),
            ("--window and --date-order", self.window.is_some(), has_times || format == Format::One),
            ("--window and --date-order", self.date_order.is_some(), has_times || format == Format::One),
        ] {
            ensure!(applies || !is_given, "{flag} apply to lists, and this is {}", format.title());
        }
        ensure!(
            self.dropped.is_empty() || !format.spells_out_rounds(),
            "--drop-node does not apply to {}",
            format.title()
        );
        Ok(())
    }
}

/// Remarks on how a file was understood, and on whatever was left out.
pub type Notes = Vec<String>;

/// What starts a round, in a file that has times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    Instant,
    Change,
    Window,
}

/// A file as it was understood.
pub struct Reading {
    pub format: Format,
    pub network: Network,
    /// For a list, each role with the names or numbers of its columns.
    pub columns: Vec<(&'static str, Vec<String>)>,
    pub timing: Option<Timing>,
    /// For each round, the first line that belongs to it. Empty if that is not known.
    pub first_lines: Vec<usize>,
    /// The first line of data, if it may be a heading, and its link is apart from all others.
    pub possible_title: Option<usize>,
}

impl Reading {
    fn new(format: Format, network: Network) -> Self {
        let (columns, first_lines) = (Vec::new(), Vec::new());
        Self { format, network, columns, timing: None, first_lines, possible_title: None }
    }
}

/// Reads the `text` of the file at `path`. The `notes` are worth showing even if it fails.
pub fn read(path: &Path, text: &str, choices: &Choices, notes: &mut Notes) -> Result<Reading> {
    let format = format::settle(path, text, choices, notes)?;
    choices.ensure_apply(format.unwrap_or(Format::Contacts))?;
    let Some(format) = format.filter(|format| !format.is_list()) else {
        return list::parse(text, choices, notes);
    };
    if !matches!(format, Format::Json | Format::Graph6) {
        notes.push(format!("read as {}", format.title()));
    }
    let links = match format {
        Format::Json => return Ok(Reading::new(format, json::parse(text)?)),
        Format::Graph6 | Format::Sparse6 => return Ok(Reading::new(format, graph6::parse(text)?)),
        Format::Simulator => return Ok(Reading::new(format, simulator::parse(text, notes)?)),
        Format::MatrixMarket => matrix_market::parse(text, choices, notes),
        Format::Matrix => matrix::parse(text, choices, notes),
        Format::AdjacencyList => adjacency::parse(text, choices),
        Format::One => one::parse(text, choices, notes),
        Format::Graphml => graphml::parse(text, choices, notes),
        Format::Gml => gml::parse(text, choices, notes),
        Format::NodeLink => node_link::parse(text, choices, notes),
        Format::Contacts | Format::Edges | Format::Konect => unreachable!("lists are read above"),
    };
    links?.finish(format, notes)
}
