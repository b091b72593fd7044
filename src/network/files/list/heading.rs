//! Telling a title and a header from the data below them.

use std::borrow::Cow;
use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};

use crate::network::files::OPENING_LINES;
use crate::network::files::nodes::normal;
use crate::network::files::rows::{Row, Rows, SAMPLED_ROWS, Separator, comment};
use crate::network::files::time::is_time;

/// Words that a header may put around the end of a link, as in `source_id` or `Node 1`.
const NODE_WORDS: [&str; 8] = ["individual", "person", "vertex", "agent", "node", "user", "name", "id"];
const ENDS: [(&str, &str); 13] = [
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("from", "to"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
    ("tail", "head"),
    ("i", "j"),
    ("u", "v"),
    ("1", "2"),
    ("a", "b"),
];

pub struct Heading<'a> {
    /// The rows above the data: a title, a header or both.
    pub above: Vec<Row<'a>>,
    /// It may stand in a comment.
    pub header: Option<Row<'a>>,
    /// The cells of the header, or else of most rows.
    pub width: usize,
}

/// A column's name without its case, blanks and punctuation.
pub fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The two columns that a header calls the ends of a link.
pub fn ends(header: &[Cow<str>]) -> Option<[usize; 2]> {
    let role = |name: &Cow<str>| {
        let name = plain(name);
        let role = NODE_WORDS.iter().fold(name.clone(), |name, word| name.replace(word, ""));
        // On their own, these are far more likely to be nodes.
        if matches!(&*name, "1" | "2" | "a" | "b") { String::new() } else { role }
    };
    let roles: Vec<String> = header.iter().map(role).collect();
    let only = |end| {
        let mut columns = (0..roles.len()).filter(|&column| roles[column] == end);
        columns.next().filter(|_| columns.next().is_none())
    };
    ENDS.iter().find_map(|&(source, target)| Some([only(source)?, only(target)?]))
}

fn usual_width(rows: &[Row]) -> usize {
    let widths = || rows.iter().map(|row| row.cells.len());
    widths().max_by_key(|&width| (width > 1, widths().filter(|&other| other == width).count())).unwrap_or(0)
}

pub fn is_wordy(row: &Row) -> bool {
    !row.cells.iter().any(|cell| is_time(cell))
}

/// The cells of `row` that are words, in a column where the `body` has only numbers or times.
pub fn stray_words<'r>(row: &'r Row, body: &[Row]) -> impl Iterator<Item = (usize, &'r str)> {
    let is_numeric =
        |column| body.iter().all(|row| row.cells.get(column).is_some_and(|cell: &Cow<str>| is_time(cell)));
    let cells = row.cells.iter().map(|cell| &**cell).enumerate();
    cells.filter(move |&(column, cell)| !is_time(cell) && !body.is_empty() && is_numeric(column))
}

struct Opening<'a> {
    rows: Rows<'a>,
    sample: Vec<Row<'a>>,
}

impl Opening<'_> {
    /// Whether `row` is wide enough to name the columns of the rows from `start` on.
    fn spans(&self, row: &Row, start: usize) -> bool {
        let (width, usual) = (row.cells.len(), usual_width(&self.sample[start..]));
        width == usual || usual == 0 || (width > usual && self.rows.separator != Separator::Blanks)
    }

    /// Whether one of the `names` in row `at` occurs elsewhere in one of the `columns`. In a connected network of
    /// three nodes or more, an end of every link does.
    fn recurs(&self, at: usize, names: &[&str], columns: &[usize]) -> bool {
        let own = &self.sample[at].cells;
        let earlier = self.sample[..at].iter().filter(|row| row.cells.len() == own.len()).cloned();
        let mut others = earlier.chain(self.rows.clone().skip(at + 1)).filter(|row| row.cells != *own);
        others
            .any(|row| columns.iter().filter_map(|&c| row.cells.get(c)).any(|cell| names.contains(&&**cell)))
    }

    fn names_ends(&self, at: usize) -> bool {
        let row = &self.sample[at];
        ends(&row.cells).is_some_and(|columns| {
            let names = columns.map(|column| &*row.cells[column]);
            is_wordy(row) && self.spans(row, at + 1) && !self.recurs(at, &names, &columns)
        })
    }

    /// Whether row `at` could be a row of data, be it a damaged one.
    fn resembles_data(&self, at: usize, width: usize) -> bool {
        let cells = self.sample[at].cells.iter();
        let words: Vec<_> =
            cells.flat_map(|cell| cell.split([' ', '\t', ',', ';'])).take(width + 2).collect();
        let names: Vec<_> =
            words.iter().take(3).copied().filter(|word| !word.is_empty() && !is_time(word)).collect();
        words.iter().all(|word| is_time(word))
            || (words.len() <= width + 1 && self.recurs(at, &names, &[0, 1, 2]))
    }

    /// Whether row `at` is a header above a column of row names that it does not name, as R writes it.
    fn lacks_first_cell(&self, at: usize) -> bool {
        let (header, body) = (&self.sample[at], &self.sample[at + 1..]);
        let labels = || body.iter().map(|row| &*row.cells[0]);
        let are_counted = (1..).zip(labels()).all(|(k, label)| label.parse() == Ok(k));
        let are_quoted = header.opens_quoted && body.iter().all(|row| row.opens_quoted);
        let is_named = ends(&header.cells).is_some() || header.cells[0] == "V1";
        header.cells.len() >= 2
            && header.cells.len() + 1 == usual_width(body)
            && is_wordy(header)
            && labels().collect::<BTreeSet<_>>().len() == body.len()
            && (is_named && (are_counted || are_quoted) || are_counted && are_quoted)
    }

    /// Whether row `at` is `,0,1`, as pandas writes a table that has an index and no names.
    fn numbers_columns(&self, at: usize) -> bool {
        let cells = &self.sample[at].cells;
        cells.len() > 2
            && cells[0].is_empty()
            && (0..).zip(&cells[1..]).all(|(k, cell)| cell.parse() == Ok(k))
    }

    /// How many rows at the top are unlike all those below them.
    fn unlike_rows(&self) -> usize {
        let are_unlike = |count: usize| {
            let (top, body) = self.sample.split_at(count);
            let width = usual_width(body);
            let is_unlike = |row: &Row| {
                row.cells.len() != width || stray_words(row, body).count() > usize::from(!is_wordy(row))
            };
            top.iter().all(is_unlike) && !(0..count).any(|at| self.resembles_data(at, width))
        };
        (1..self.sample.len().min(OPENING_LINES + 1)).rev().find(|&count| are_unlike(count)).unwrap_or(0)
    }
}

impl<'a> Heading<'a> {
    /// The heading of `text`, whose header has the `wanted` names if the user gave any.
    pub fn find(text: &'a str, rows: &Rows<'a>, wanted: &[&str]) -> Result<Self> {
        let opening = Opening { rows: rows.clone(), sample: rows.clone().take(SAMPLED_ROWS).collect() };
        let sample = &opening.sample;
        ensure!(!sample.is_empty(), "the file is empty, or holds only comments");
        let has_wanted = |row: &Row| {
            !wanted.is_empty() && wanted.iter().all(|name| row.cells.iter().any(|cell| same_name(cell, name)))
        };
        let top = || 0..sample.len().min(OPENING_LINES);
        let named = (top().find(|&at| has_wanted(&sample[at]) && opening.spans(&sample[at], at + 1)))
            .or_else(|| top().find(|&at| opening.names_ends(at)));
        let short = top().find(|&at| opening.lacks_first_cell(at)).filter(|_| named.is_none());
        let named = named.or(short).or_else(|| top().find(|&at| opening.numbers_columns(at)));
        let count = named.map_or_else(|| opening.unlike_rows(), |at| at + 1);
        let (above, body) = sample.split_at(count);
        let header = match (named, above.last()) {
            (Some(at), _) => {
                let (header, width) = (&sample[at], sample[at].cells.len());
                let is_data = |&k: &usize| sample[k].cells.len() == width && opening.resembles_data(k, width);
                if let Some(k) = (0..at).find(is_data) {
                    bail!(
                        "line {} looks like data, but the header is below it, in line {}",
                        sample[k].line,
                        header.line
                    );
                }
                ensure!(!body.is_empty(), "no rows follow the header in line {}", header.line);
                let mut header = header.clone();
                header.cells.insert_many(0, short.map(|_| "".into()));
                Some(header)
            }
            (None, Some(last)) if is_wordy(last) && opening.spans(last, count) => Some(last.clone()),
            (None, _) => (1..body[0].line.min(SAMPLED_ROWS))
                .zip(text.lines())
                .filter_map(|(line, text)| {
                    Some(Row { line, ..Rows::new(comment(text)?, rows.separator).next()? })
                })
                .filter(|row| row.cells.len() == usual_width(body))
                .filter(|row| has_wanted(row) || ends(&row.cells).is_some())
                .last(),
        };
        let width = header.as_ref().map_or_else(|| usual_width(body), |header| header.cells.len());
        Ok(Self { above: above.to_vec(), header, width })
    }

    /// Whether `row` is the header again, as it was written.
    pub fn is_repeated_by(&self, row: &Row) -> bool {
        self.header.as_ref().is_some_and(|header| {
            header.cells == row.cells || (header.cells[0].is_empty() && header.cells[1..] == row.cells[..])
        })
    }

    /// Whether a line that was taken as a title names the ends of a link, and so may be a header of too few cells.
    pub fn has_short_header(&self) -> bool {
        let is_short = |row: &Row| row.cells.len() + 1 == self.width && ends(&row.cells) == Some([0, 1]);
        self.header.is_none() && self.above.last().is_some_and(is_short)
    }
}

pub fn same_name(cell: &str, name: &str) -> bool {
    normal(cell.into()).to_lowercase() == normal(name.trim().into()).to_lowercase()
}
