//! Adjacency matrices, written out as a table with or without the nodes' names.

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;

use super::links::{Links, Repeats, When};
use super::rows::{MAX_COLUMNS, Row, Rows};
use super::{Choices, Notes, OPENING_LINES};

/// The entries of a matrix, of which only those that are not 0 are links.
#[derive(Default)]
pub struct Entries {
    pub zeros: usize,
    is_weighted: bool,
}

impl Entries {
    pub fn is_link(&mut self, value: f64) -> bool {
        self.zeros += usize::from(value == 0.0);
        self.is_weighted |= value != 0.0 && value != 1.0;
        value != 0.0
    }

    pub fn report(&self, notes: &mut Notes) {
        if self.is_weighted {
            notes.push("weights are dropped: every entry that is not 0 is one link".to_owned());
        }
    }
}

pub fn entry(cell: &str) -> Option<f64> {
    // Fortran writes its exponents with a D.
    let value = cell.parse().or_else(|_| cell.replace(',', ".").replace(['d', 'D'], "e").parse());
    let truth =
        || ["false", "true"].iter().position(|word| cell.eq_ignore_ascii_case(word)).map(|at| at as f64);
    value.ok().filter(|value: &f64| value.is_finite()).or_else(truth)
}

struct Table<'t> {
    titles: Vec<Row<'t>>,
    names: Option<Vec<Cow<'t, str>>>,
    /// Whether the header and the first column give the same names.
    is_named_twice: bool,
    /// Whether they give different ones.
    has_other_names: bool,
    values: Vec<Vec<f64>>,
}

impl<'t> Table<'t> {
    /// The square at the end of the `rows`, right of so many columns of `labels`.
    fn of(rows: &[Row<'t>], labels: usize) -> Option<Self> {
        let n = rows.last()?.cells.len().checked_sub(labels).filter(|&n| n > 0)?;
        let (above, body) = rows.split_at(rows.len().checked_sub(n)?);
        let numbers =
            |row: &Row| row.cells.get(labels..)?.iter().map(|cell| entry(cell)).collect::<Option<Vec<_>>>();
        let mut values: Vec<Vec<f64>> =
            body.iter().map(|row| numbers(row).filter(|row| row.len() == n)).collect::<Option<_>>()?;
        let side: Vec<_> = body.iter().map(|row| row.cells[0].clone()).collect();
        let top = above.last().filter(|row| (n..=n + labels).contains(&row.cells.len()));
        let top = top.map(|row| row.cells[row.cells.len() - n..].to_vec());
        let has_corner =
            above.last().is_some_and(|row| row.cells.len() == n || entry(&row.cells[0]).is_none());
        let column_of =
            |name| top.as_ref().filter(|_| labels > 0 && has_corner)?.iter().position(|other| other == name);
        let order =
            side.iter().map(column_of).collect::<Option<Vec<_>>>().filter(|order| order.iter().all_unique());
        let is_named_twice = order.is_some();
        if let Some(order) = order {
            values.iter_mut().for_each(|row| *row = order.iter().map(|&column| row[column]).collect());
        } else if labels > 0 {
            // R numbers the rows below `V1`, `V2`, ... Other names above than beside may be those of other nodes.
            let are_words = side.iter().all(|name| entry(name).is_none());
            let fits = top
                .as_ref()
                .map_or(are_words, |top| top[0].ends_with('1') && entry(&top[0]).is_none() && !are_words);
            (fits || (are_words && is_symmetric(&values))).then_some(())?;
        }
        let counts = |names: &[Cow<str>], from: usize| {
            (from..from + names.len()).all(|k| names.contains(&k.to_string().into()))
        };
        let top = top.filter(|top| {
            is_named_twice || counts(top, 0) || counts(top, 1) || top.iter().all(|name| entry(name).is_none())
        });
        let titles = above[..above.len() - usize::from(top.is_some())].to_vec();
        let is_title = |row: &Row| {
            row.cells.iter().any(|cell| entry(cell).is_none())
                && numbers(row).is_none_or(|row| row.len() != n)
                || row.cells[..] == [n.to_string()]
        };
        let has_other_names = labels > 0 && top.is_some() && !is_named_twice;
        let names = if labels > 0 { Some(side) } else { top };
        let is_table = titles.len() <= OPENING_LINES && titles.iter().all(is_title);
        is_table.then_some(Self { titles, names, is_named_twice, has_other_names, values })
    }

    /// A few rows of a list can be square too, but hardly in these ways.
    fn is_plainly_a_matrix(&self) -> bool {
        let (n, values) = (self.values.len(), &self.values);
        let is_hollow = (0..n).all(|k| values[k][k] == 0.0);
        let is_binary = values.iter().flatten().all(|&value| value == 0.0 || value == 1.0);
        let signs = [is_hollow, is_symmetric(values), is_binary].into_iter().filter(|&sign| sign).count();
        // pandas numbers the rows and columns of any table.
        let has_words = self.names.iter().flatten().any(|name| entry(name).is_none());
        (n >= 2 && self.is_named_twice && (has_words || n + signs >= 4))
            || (n >= 3 && signs >= 2)
            || (n >= 5 && signs >= 1)
    }
}

fn is_symmetric(values: &[Vec<f64>]) -> bool {
    (0..values.len()).all(|a| (0..a).all(|b| values[a][b] == values[b][a]))
}

fn rows(text: &str) -> Vec<Row<'_>> {
    Rows::of(text).take(MAX_COLUMNS + OPENING_LINES + 2).collect()
}

fn tables<'t>(rows: &[Row<'t>]) -> impl Iterator<Item = Table<'t>> {
    [1, 0].into_iter().filter_map(|labels| Table::of(rows, labels))
}

/// Fails on a matrix that is damaged or not square, since it is no list either.
pub fn recognises(text: &str) -> Result<bool> {
    let rows = rows(text);
    if tables(&rows).any(|table| table.is_plainly_a_matrix()) {
        return Ok(true);
    }
    let is_binary = |row: &&Row| {
        let entries = &row.cells[usize::from(entry(&row.cells[0]).is_none())..];
        entries.len() > 3 && entries.iter().all(|cell| matches!(entry(cell), Some(0.0 | 1.0)))
    };
    let begins_a_row =
        |name: &&Cow<str>| entry(name).is_none() && rows[1..].iter().any(|row| row.cells[0] == **name);
    let names_its_rows = |header: &Row| {
        let is_numeric = |row: &&Row| row.cells.iter().skip(1).take(2).all(|cell| entry(cell).is_some());
        let is_incidence = |row: &Row| {
            entry(&row.cells[0]).is_none()
                && row.cells[1..].iter().all(|cell| matches!(entry(cell), Some(0.0 | 1.0)))
        };
        let has_corner = header.cells[0].is_empty();
        has_corner && header.cells.len() > 2 && rows[1..].iter().all(is_incidence)
            || header.cells.iter().skip(1).filter(begins_a_row).count() >= 2
                && (has_corner || 2 * rows.iter().filter(is_numeric).count() >= rows.len())
    };
    if rows.len() > 2
        && (4 * rows.iter().filter(is_binary).count() >= 3 * rows.len() || names_its_rows(&rows[0]))
    {
        bail!(
            "this looks like an adjacency matrix, but is not a square of numbers with the same nodes in its rows and \
             its columns, at most {MAX_COLUMNS} of them; a larger or bipartite one can be given as a Matrix Market file"
        );
    }
    Ok(false)
}

pub fn parse<'a>(text: &'a str, choices: &'a Choices, notes: &mut Notes) -> Result<Links<'a>> {
    let rows = rows(text);
    let table = tables(&rows).max_by_key(Table::is_plainly_a_matrix).with_context(|| {
        format!("an adjacency matrix must be a square of numbers, with at most {MAX_COLUMNS} columns")
    })?;
    notes.extend(
        table.titles.iter().map(|row| format!("line {}, {}, is taken as a title", row.line, row.excerpt())),
    );
    if table.has_other_names {
        notes.push(
            "the columns have other names than the rows, but are taken as the same nodes; a bipartite network can be given \
             as a list of links"
                .to_owned(),
        );
    }
    let (mut links, mut entries) = (Links::new(choices), Entries::default());
    links.repeats = Repeats::Mirrored;
    let numbers = || (1..=table.values.len()).map(|k| k.to_string().into()).collect();
    for (k, name) in (0..).zip(table.names.unwrap_or_else(numbers)) {
        ensure!(!name.is_empty() && links.nodes.number(name)? == k, "node {} has no name of its own", k + 1);
    }
    for (a, row) in (0..).zip(&table.values) {
        for (b, _) in (0..).zip(row).filter(|&(_, &value)| entries.is_link(value)) {
            links.add(0, (a, b), When::always())?;
        }
    }
    entries.report(notes);
    Ok(links)
}
