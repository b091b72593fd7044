//! Which columns hold the two ends of a link, and its time.

use std::borrow::Cow;

use anyhow::{Result, bail, ensure};

use super::heading::{Heading, ends, plain, same_name};
use super::rows::{Row, Rows};
use super::time::{is_number, is_time};
use super::{Choices, Shape};
use crate::collections::Interner;
use crate::network::MAX_PROCESSES;
use crate::text::excerpt;

const TIMES: [&str; 8] = ["t", "time", "timestamp", "ts", "datetime", "date", "round", "step"];
/// Columns that are plainly neither a node nor a time. An index has no name at all.
const ASIDES: [&str; 9] = ["", "w", "weight", "count", "duration", "distance", "type", "label", "id"];
const SHOWN_COLUMNS: usize = 16;

/// Each part may take several columns, counted from 0. A static network has none for time.
#[derive(Debug)]
pub struct Columns {
    pub ends: [Vec<usize>; 2],
    pub time: Vec<usize>,
}

impl Heading<'_> {
    fn names(&self) -> &[Cow<'_, str>] {
        self.header.as_ref().map_or(&[], |header| &header.cells)
    }

    /// The columns as a message names them.
    pub fn describe(&self, columns: &[usize]) -> String {
        let name = |&column: &usize| match self.names().get(column).filter(|name| !name.is_empty()) {
            Some(name) => excerpt(name),
            None => (column + 1).to_string(),
        };
        let names: Vec<_> = columns.iter().take(SHOWN_COLUMNS).map(name).collect();
        let (plural, more) = (columns.len() > 1, columns.len() > SHOWN_COLUMNS);
        format!(
            "column{} {}{}",
            if plural { "s" } else { "" },
            names.join(", "),
            if more { ", ..." } else { "" }
        )
    }

    /// The columns that are not in any of the lists.
    pub fn others(&self, lists: &[&[usize]]) -> Vec<usize> {
        (0..self.width).filter(|column| !lists.iter().any(|list| list.contains(column))).collect()
    }

    fn is_one_of(&self, column: usize, words: &[&str]) -> bool {
        self.names().get(column).is_some_and(|name| words.contains(&&*plain(name)))
    }

    /// The columns that a flag gives by name or by number.
    fn resolve(&self, flag: &str, given: &[String]) -> Result<Vec<usize>> {
        let resolve = |name: &String| {
            let named: Vec<_> =
                (0..self.names().len()).filter(|&c| same_name(&self.names()[c], name)).collect();
            match (name.parse::<usize>(), &named[..]) {
                (Ok(number), _) if (1..=self.width).contains(&number) => Ok(number - 1),
                (_, [only]) => Ok(*only),
                (_, []) => {
                    bail!(
                        "{flag}: there is no column {}, only {}",
                        excerpt(name),
                        self.describe(&self.others(&[]))
                    )
                }
                _ => bail!("{flag}: several columns are called {}; give its number", excerpt(name)),
            }
        };
        given.iter().map(resolve).collect()
    }
}

impl Columns {
    /// Follows the flags, then the header, then the `data`; and refuses to guess beyond that.
    pub fn find(heading: &Heading, data: &Rows, choices: &Choices) -> Result<Self> {
        let source = heading.resolve("--source-column", &choices.source)?;
        let target = heading.resolve("--target-column", &choices.target)?;
        let mut time = heading.resolve("--time-column", &choices.time)?;
        ensure!(
            source.len() == target.len(),
            "--source-column and --target-column need equally many columns"
        );
        if time.is_empty() && choices.shape != Some(Shape::Edges) {
            time = heading.others(&[&source, &target]);
            time.retain(|&column| heading.is_one_of(column, &TIMES));
            ensure!(
                time.len() <= 1,
                "the time may be in any of {}: name one with --time-column, or several, the coarsest first",
                heading.describe(&time)
            );
        }
        let mut free = heading.others(&[&source, &target, &time]);
        free.retain(|&column| !heading.is_one_of(column, &ASIDES));
        let pair = |source, target| [vec![source], vec![target]];
        let ends = match (ends(heading.names()), &free[..]) {
            _ if !source.is_empty() => [source, target],
            (Some([source, target]), _) => pair(source, target),
            (None, &[source, target]) => {
                // What was taken for a header may be a title, such as `contacts over time`.
                let doubtful =
                    source == 0 && heading.width > 2 && choices.is_silent() && starts_with_time(data);
                ensure!(!doubtful, "{}", ambiguity(heading, data));
                pair(source, target)
            }
            (None, &[source, target, ..]) if heading.header.is_none() || heading.width == 3 => {
                match choices.shape {
                    _ if !time.is_empty() => pair(source, target),
                    Some(Shape::Edges) => pair(source, target),
                    None if !starts_with_time(data) => bail!("{}", ambiguity(heading, data)),
                    _ => return Ok(Self { ends: pair(1, 2), time: vec![0] }),
                }
            }
            _ => bail!(
                "it is not clear which of {} hold the nodes: name them with --source-column and --target-column, \
                 which take several each if a node needs it (such as h1,m1), and any time with --time-column",
                heading.describe(&heading.others(&[]))
            ),
        };
        let [source, target] = &ends;
        ensure!(source != target, "--source-column and --target-column name the same column");
        if let Some(&shared) = time.iter().find(|column| source.contains(column) || target.contains(column)) {
            bail!("{} cannot hold both a node and the time", heading.describe(&[shared]));
        }
        free.retain(|column| !source.contains(column) && !target.contains(column));
        match (choices.shape, &free[..]) {
            _ if !time.is_empty() => {}
            (Some(Shape::Contacts), &[only]) => time.push(only),
            (Some(Shape::Contacts), _) => bail!("a contact list needs a time: name it with --time-column"),
            (None, [_, ..]) if choices.source.is_empty() => bail!(
                "the file is ambiguous: {} may hold a time or a weight; name the time with --time-column, or \
                 read a static network with --format edges",
                heading.describe(&free)
            ),
            _ => {}
        }
        Ok(Self { ends, time })
    }
}

fn ambiguity(heading: &Heading, data: &Rows) -> String {
    let Row { line, cells, .. } =
        data.clone().find(|row| row.cells.len() == heading.width).unwrap_or_default();
    format!(
        "the file is ambiguous: in line {line}, {}, the third column may be a time, a weight or a node. Say which:\n  \
         --format contacts   for `t i j`\n  \
         --time-column 3     for `i j t`\n  \
         --format edges      for `i j weight`, a static network",
        excerpt(&cells.join(" "))
    )
}

/// Whether rows are `t i j` rather than `i j x`. The two columns of nodes are known by sharing their values.
fn starts_with_time(data: &Rows) -> bool {
    let mut values: [Interner<Cow<str>>; 3] = Default::default();
    let (mut rows, mut loops) = (0, [0; 2]);
    for Row { cells, .. } in data.clone().filter(|row| row.cells.len() >= 3) {
        rows += 1;
        (0..2).for_each(|left| loops[left] += usize::from(cells[left] == cells[left + 1]));
        for (seen, cell) in values.iter_mut().zip(cells).filter(|(seen, _)| seen.len() <= MAX_PROCESSES) {
            seen.insert(cell);
        }
    }
    let overlap = |left: usize| {
        let (left, right) = (&values[left], &values[left + 1]);
        left.intersection(right).count() as f64 / left.union(right).count().max(1) as f64
    };
    // A damaged row is better refused by its line than as an ambiguity.
    let mostly = |column: usize, test: fn(&str) -> bool| {
        2 * values[column].iter().filter(|cell| test(cell)).count() >= values[column].len()
    };
    let named = !mostly(1, is_time) && !mostly(2, is_time);
    let dated = !mostly(0, is_number) && (!mostly(1, is_time) || mostly(1, is_number));
    let shared = overlap(1) >= 0.2 && 10 * loops[1] <= rows;
    let unlike_nodes = overlap(1) > 2.0 * overlap(0) || (loops[0] > 0 && loops[1] == 0);
    mostly(0, is_time) && (named || dated || (shared && unlike_nodes))
}
