//! The results of a sweep over sizes, as a table, a CSV file and a fitted power law.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};

use super::best_run::size_json;
use super::plot;
use super::power_law::PowerLaw;
use crate::checkpoint::Store;
use crate::files::write_atomically;
use crate::report::words::{field, number, quoted};
use crate::search::{Question, SizeResult};

/// The series of a sweep: the name of its column, and its name for people.
const SERIES: [(&str, &str); 4] = [
    ("worst_rounds", "worst found"),
    ("static_path", "static path"),
    ("random", "random graphs"),
    ("uncongested", "uncongested"),
];

pub struct Sweep<'a> {
    question: &'a Question,
    sizes: &'a [SizeResult],
    csv: PathBuf,
    plot: PathBuf,
}

/// The rounds in each of the [`SERIES`].
fn figures(size: &SizeResult) -> [Option<u64>; 4] {
    [
        size.best.as_ref().map(|(outcome, _)| outcome.rounds),
        size.baselines.map(|baselines| baselines.static_path),
        size.baselines.map(|baselines| baselines.random),
        size.baselines.map(|baselines| baselines.uncongested),
    ]
}

fn per_cube(size: &SizeResult) -> String {
    figures(size)[0]
        .map(|rounds| format!("{:.2}", rounds as f64 / (size.n as f64).powi(3)))
        .unwrap_or_default()
}

impl<'a> Sweep<'a> {
    pub fn new(question: &'a Question, sizes: &'a [SizeResult], store: &Store) -> Self {
        Self { question, sizes, csv: store.path("-sweep.csv"), plot: store.path("-sweep.svg") }
    }

    /// The (n, rounds) of one of the [`SERIES`].
    fn points(&self, series: usize) -> Vec<(f64, f64)> {
        let point =
            |size: &SizeResult| Some((size.n as f64, figures(size)[series].filter(|&y| y > 0)? as f64));
        self.sizes.iter().filter_map(point).collect()
    }

    fn law(&self) -> Option<PowerLaw> {
        PowerLaw::fit(&self.points(0))
    }

    pub fn save(&self) -> Result<()> {
        let mut table = csv::Writer::from_writer(Vec::new());
        let columns = SERIES.map(|(column, _)| column);
        table.write_record([&["n"], &columns[..], &["rounds_per_n3", "evaluations", "version"]].concat())?;
        for size in self.sizes {
            let rounds =
                figures(size).map(|figure| figure.map(|rounds| rounds.to_string()).unwrap_or_default());
            let rest = [per_cube(size), size.evaluations.to_string(), crate::VERSION.to_owned()];
            table.write_record([&[size.n.to_string()], &rounds[..], &rest].concat())?;
        }
        write_atomically(&self.csv, &table.into_inner()?)?;
        let series = std::array::from_fn(|series| (SERIES[series].1, self.points(series)));
        let plot = plot::svg(&self.question.model.name, self.question.sizes.0.clone(), &series, self.law())?;
        write_atomically(&self.plot, plot.as_bytes())
    }

    pub(super) fn json(&self) -> Value {
        let row = |size: &SizeResult| {
            let mut row = size_json(size);
            SERIES.iter().zip(figures(size)).for_each(|((column, _), figure)| row[column] = json!(figure));
            row
        };
        json!({
            "sizes": self.sizes.iter().map(row).collect::<Vec<_>>(),
            "exponent": self.law().map(|law| law.exponent),
            "csv": self.csv.to_string_lossy(),
            "plot": self.plot.to_string_lossy(),
        })
    }

    pub(super) fn text(&self) -> String {
        let line = |n: &str, cells: [String; 4], per_cube: &str| {
            let [worst, path, random, uncongested] = cells;
            format!("{n:<4}{worst:>12}{per_cube:>8}{path:>14}{random:>15}{uncongested:>13}\n")
        };
        let row = |size: &SizeResult| {
            let cells = figures(size).map(|figure| figure.map_or("-".to_owned(), number));
            line(&size.n.to_string(), cells, &per_cube(size))
        };
        let table = line("n", SERIES.map(|(_, name)| name.to_owned()), "/ n^3")
            + &self.sizes.iter().map(row).collect::<String>();
        let fit = |law: PowerLaw| field("Fit", &format!("{:.1} n^{:.2} rounds", law.factor, law.exponent));
        field("Rounds", &table)
            + &self.law().map(fit).unwrap_or_default()
            + &field("Files", &format!("{}\n{}", quoted(&self.csv), quoted(&self.plot)))
    }
}
