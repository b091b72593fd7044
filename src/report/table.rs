//! A grid of checks, in each of its formats.

use anyhow::Result;
use itertools::Itertools;
use serde_json::{Value, json};

use super::claims;
use super::export::escape;
use crate::api::Verdict;
use crate::api::table::{self, Cell};
use crate::network::Topology;
use crate::text::printable;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Style {
    /// Aligned columns, and why any cell is incomplete
    Text,
    /// A line for each cell
    Csv,
    /// A table for a README
    Markdown,
    /// A tabular, which needs no package
    Latex,
}

const CSV_FIELDS: [&str; 12] = [
    "model",
    "n",
    "levels",
    "verdict",
    "worst_rounds",
    "max_estimate",
    "violations",
    "reached",
    "reason",
    "version",
    "estimate_bound",
    "topology",
];

pub struct TableReport<'a> {
    /// Row by row.
    pub cells: &'a [Cell],
    pub columns: usize,
}

impl TableReport<'_> {
    pub fn json(&self) -> Value {
        json!({ "verdict": table::verdict(self.cells).to_string(), "rows": self.cells.iter().map(object).collect_vec() })
    }

    pub fn render(&self, style: Style) -> Result<String> {
        Ok(match style {
            Style::Text => self.text(),
            Style::Csv => self.csv()?,
            Style::Markdown => {
                let mut rows = self.grid(escape::markdown);
                rows.insert(1, vec!["---".to_owned(); self.columns + 2]);
                rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).join("")
            }
            Style::Latex => {
                let rows = self
                    .grid(escape::tex)
                    .iter()
                    .map(|row| format!("  {} \\\\\n", row.join(" & ")))
                    .collect_vec();
                let (version, columns) = (crate::VERSION, "r".repeat(self.columns + 1));
                format!(
                    "% The most rounds of any run, from mc {version}\n\\begin{{tabular}}{{l{columns}}}\n{}  \\hline\n{}\\end{{tabular}}\n",
                    rows[0],
                    rows[1..].concat()
                )
            }
        })
    }

    /// The heading, then a row for each model and n.
    fn grid(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let title = |cell: &Cell| {
            let levels = match cell.question.bounds.levels {
                Some(last) => format!("Level {last}"),
                None if cell.question.topology == Topology::Any => "Level 3n".to_owned(),
                None => "To the end".to_owned(),
            };
            // In the heading, so that no format and no excerpt can lose them.
            let estimate = cell.question.bounds.max_estimate.map(|bound| format!("estimate at most {bound}"));
            let topology = Some(cell.question.topology).filter(|&topology| topology != Topology::Connected);
            std::iter::once(levels)
                .chain(estimate)
                .chain(topology.map(|topology| format!("topology {topology}")))
                .join(", ")
        };
        let heading =
            ["Model", "n"].map(String::from).into_iter().chain(self.cells[..self.columns].iter().map(title));
        let row = |cells: &[Cell]| {
            let names = [cells[0].question.model.name().to_owned(), cells[0].question.n.to_string()];
            names.into_iter().chain(cells.iter().map(content)).map(|text| escape(&text)).collect()
        };
        std::iter::once(heading.collect()).chain(self.cells.chunks(self.columns).map(row)).collect()
    }

    fn text(&self) -> String {
        let rows = self.grid(printable);
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths = (0..self.columns + 2).map(width).collect_vec();
        let line = |row: &Vec<String>| {
            let figures = row.iter().zip(&widths).skip(1).map(|(text, &width)| format!("  {text:>width$}"));
            format!("{:1$}{2}\n", row[0], widths[0], figures.format(""))
        };
        let incomplete = self.cells.iter().filter(|cell| cell.verdict == Verdict::Incomplete);
        let reasons = incomplete
            .filter_map(|cell| cell.reason.as_ref())
            .unique()
            .map(|why| format!("Incomplete: {why}.\n"));
        format!(
            "{}\nEach figure is the most rounds of any run.\n{}",
            rows.iter().map(line).join(""),
            reasons.format("")
        )
    }

    fn csv(&self) -> Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(CSV_FIELDS)?;
        for cell in self.cells {
            let mut object = object(cell);
            (object["violations"], object["version"]) = (violations(cell).into(), crate::VERSION.into());
            writer.write_record(CSV_FIELDS.map(|name| match &object[name] {
                Value::Null => String::new(),
                Value::String(text) => escape::cell(text),
                number => number.to_string(),
            }))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    }
}

fn object(cell: &Cell) -> Value {
    let question = &cell.question;
    let mut object = json!({
        "model": question.model.name(),
        "n": question.n,
        "levels": cell.levels,
        "estimate_bound": question.bounds.max_estimate,
        "topology": question.topology,
        "verdict": cell.verdict.to_string(),
        "reason": cell.reason,
        "worst_rounds": cell.worst_rounds,
        "max_estimate": (cell.max_estimate > 0).then_some(cell.max_estimate),
        "violations": cell.violations,
        "seconds": cell.elapsed.as_secs_f64(),
    });
    claims::add_json_with(&mut object, &question.model.0.claims, |goal| {
        *question.goals().zip(&cell.reached).find(|(own, _)| *own == goal)?.1
    });
    object
}

fn violations(cell: &Cell) -> String {
    cell.violations.iter().map(|found| format!("{} fails in round {}", found.name(), found.round)).join("; ")
}

fn content(cell: &Cell) -> String {
    let result = match cell.verdict {
        Verdict::Violation => Some(violations(cell)),
        Verdict::Incomplete => Some("incomplete".to_owned()),
        _ => cell.worst_rounds.map(|rounds| rounds.to_string()),
    };
    let goals = cell.question.goals().zip(&cell.reached).map(|(goal, round)| match round {
        Some(round) => format!("{} in round {round}", goal.name),
        None if cell.reason.is_none() => format!("{} never", goal.name),
        None => format!("{} undecided", goal.name),
    });
    result.into_iter().chain(goals).join("; ")
}
