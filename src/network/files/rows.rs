//! Cutting a list into rows and cells. A CSV library would not do: it knows neither runs of blanks as one
//! separator, nor comments after the cells.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::time::is_number;
use crate::network::MAX_NAME_BYTES;
use crate::text::excerpt;

pub const MAX_COLUMNS: usize = 1000;
const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];
/// They begin like comments, but stand for a value that was lost.
pub const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
/// The rows from which the separator and the shape of a list are judged.
pub const SAMPLED_ROWS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Blanks,
    Mark(u8),
}

#[derive(Clone, Debug, Default)]
pub struct Row<'a> {
    pub line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub cells: SmallVec<[Cow<'a, str>; 4]>,
    /// Why the cells cannot be trusted. In a title, that does no harm.
    pub fault: Option<&'static str>,
    /// A quote beside some separator inside a cell, as when a quoted name was cut at the wrong separator.
    pub cuts_quote: bool,
    pub opens_quoted: bool,
    /// The `{...}` that NetworkX writes after an edge.
    pub attributes: &'a str,
}

impl<'a> Row<'a> {
    /// It is empty beyond the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The row as a message quotes it.
    pub fn excerpt(&self) -> String {
        excerpt(&self.cells.join(" "))
    }

    /// The names and values of its attributes, which are written as Python prints a dictionary.
    pub fn attributes(&self) -> Vec<(Cow<'a, str>, Cow<'a, str>)> {
        let (mut depth, mut quote) = (0_usize, None);
        let is_boundary = |c: char| {
            match (quote, c) {
                (Some(open), _) => quote = (open != c).then_some(open),
                (None, '\'' | '"') => quote = Some(c),
                (None, '{' | '[' | '(') => depth += 1,
                (None, '}' | ']' | ')') if depth > 0 => depth -= 1,
                (None, _) => return depth == 0 && matches!(c, ',' | '}'),
            }
            false
        };
        // NumPy prints a number as `np.int64(3)`.
        let bare = |text: &'a str| {
            let inner = text.trim().strip_suffix(')').and_then(|call| call.split_once('('));
            inner.map_or(text, |(_, inner)| inner).trim().trim_matches(['\'', '"']).into()
        };
        let entries = self.attributes.get(1..).unwrap_or_default().split(is_boundary);
        entries
            .filter_map(|entry| entry.split_once(':'))
            .map(|(name, value)| (bare(name), bare(value)))
            .collect()
    }
}

/// The rows that have a cell.
#[derive(Clone)]
pub struct Rows<'a> {
    rest: &'a str,
    line: usize,
    pub separator: Separator,
    /// How many comments have been passed.
    pub comments: usize,
}

/// The text of a line that is a comment.
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let text = COMMENT_MARKS.iter().find_map(|mark| line.strip_prefix(mark))?;
    (!SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))).then_some(text)
}

/// Whether a comment, or the attributes that NetworkX writes after an edge, start here.
fn starts_remark(rest: &[u8]) -> bool {
    matches!(rest, [b'#'] | [b'#', b' ' | b'\n', ..] | [b'{', b'\'' | b'"' | b'}', ..])
}

/// The length of a tuple such as `(0, 1)` that starts here, or 0. It is one name, whatever separators it holds.
fn tuple_length(rest: &[u8]) -> usize {
    let mut depth = 0;
    for (at, byte) in rest.iter().take(MAX_NAME_BYTES).take_while(|&&byte| byte != b'\n').enumerate() {
        match byte {
            b'(' | b'[' => depth += 1,
            _ if depth == 0 => break,
            b')' | b']' if depth == 1 => return at + 1,
            b')' | b']' => depth -= 1,
            _ => {}
        }
    }
    0
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: Separator) -> Self {
        Self { rest: text, line: 1, separator, comments: 0 }
    }

    /// The rows of `text`, cut at the separator that it uses.
    pub fn of(text: &'a str) -> Self {
        if let [b's', b'e', b'p', b'=', mark @ (b'\t' | b'!'..=b'~'), b'\n', ..] = *text.as_bytes() {
            return Self { line: 2, ..Self::new(&text[6..], Separator::Mark(mark)) };
        }
        let sample = |separator| Self::new(text, separator).take(SAMPLED_ROWS).collect::<Vec<_>>();
        let is_cut = |row: &&Row| row.cells.len() > 1 && !row.cuts_quote;
        // Titles come first, so the later half of the sample is the better witness.
        let later = |rows: &[Row]| rows.len() / 2..;
        let marked = (b"\t;,|".iter().map(|&mark| (Separator::Mark(mark), sample(Separator::Mark(mark)))))
            .filter(|(_, rows)| {
                2 * rows[later(rows)].iter().filter(is_cut).count() >= rows[later(rows)].len()
            })
            .min_by_key(|(_, rows)| rows.iter().filter(|row| !is_cut(row)).count());
        let Some((separator, marked)) = marked else { return Self::new(text, Separator::Blanks) };
        // Numbers hold no blanks, so between numbers a blank separates, whatever tabs or commas there are.
        let spaced = sample(Separator::Blanks);
        let width = spaced.last().map_or(0, |row| row.cells.len());
        let numeric = |row: &Row| row.cells.len() == width && row.cells.iter().all(|cell| is_number(cell));
        let differs = spaced.iter().zip(&marked).any(|(row, other)| numeric(row) && row.cells != other.cells);
        let is_sound = |row: &Row| row.cells.len() == width && row.fault.is_none();
        let mends_quotes = marked.iter().any(|row| row.fault.is_some()) && spaced.iter().all(is_sound);
        let blanks = width > 1 && (mends_quotes || differs && spaced[later(&spaced)].iter().all(numeric));
        Self::new(text, if blanks { Separator::Blanks } else { separator })
    }

    fn is_separator(&self, byte: u8) -> bool {
        match self.separator {
            Separator::Blanks => matches!(byte, b' ' | b'\t'),
            Separator::Mark(mark) => byte == mark,
        }
    }

    fn unpadded(&self, text: &'a str) -> &'a str {
        let is_mark = |c: char| c.is_ascii() && self.separator == Separator::Mark(c as u8);
        text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n' && !is_mark(c))
    }

    fn rest_of_line(&mut self) -> &'a str {
        let (line, rest) = self.rest.split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
        self.rest = rest;
        line
    }

    fn skip_comment(&mut self) {
        self.rest_of_line();
        self.comments += 1;
    }

    /// Takes a cell in double quotes, in which `""` is a quote, if the quotes are in order.
    fn quoted_cell(&mut self) -> Option<Cow<'a, str>> {
        let inside = self.rest.strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end + 1..].starts_with('"') {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let (cell, after) = (&inside[..end], &inside[end + 1..]);
        let next = if self.separator == Separator::Blanks { after } else { self.unpadded(after) };
        let closed = next.bytes().next().is_none_or(|byte| byte == b'\n' || self.is_separator(byte));
        (closed || starts_remark(next.as_bytes())).then(|| {
            (self.rest, self.line) = (next, self.line + cell.matches('\n').count());
            if cell.contains('"') { cell.trim().replace("\"\"", "\"").into() } else { cell.trim().into() }
        })
    }

    fn bare_cell(&mut self) -> Cow<'a, str> {
        let bytes = self.rest.as_bytes();
        let ends = |&at: &usize| {
            bytes[at] == b'\n'
                || self.is_separator(bytes[at])
                || (at > 0 && matches!(bytes[at - 1], b' ' | b'\t') && starts_remark(&bytes[at..]))
        };
        let (mut end, opens_tuple) = (0, tuple_length(bytes) > 0);
        while end < bytes.len() && !ends(&end) {
            end += if opens_tuple { tuple_length(&bytes[end..]).max(1) } else { 1 };
        }
        let (cell, rest) = self.rest.split_at(end);
        self.rest = rest;
        cell.trim_end().into()
    }

    /// Takes the cells up to the end of a line.
    fn row(&mut self) -> Row<'a> {
        let mut row = Row { line: self.line, ..Row::default() };
        self.rest = self.unpadded(self.rest);
        if !self.rest.starts_with(char::is_whitespace) && comment(self.rest).is_some() {
            self.skip_comment();
        }
        row.opens_quoted = self.rest.starts_with('"');
        while self.rest.bytes().next().is_some_and(|byte| byte != b'\n') {
            if starts_remark(self.rest.as_bytes()) {
                if self.rest.starts_with('{') {
                    row.attributes = self.rest_of_line();
                } else {
                    self.skip_comment();
                }
                break;
            }
            let cell = self.quoted_cell().unwrap_or_else(|| {
                if self.rest.starts_with('"') {
                    row.fault = Some("a quote is not closed, or text follows it");
                }
                let cell = self.bare_cell();
                row.cuts_quote |= cell
                    .as_bytes()
                    .windows(2)
                    .any(|pair| matches!(pair, [b'"', other] | [other, b'"'] if b" \t,;|".contains(other)));
                cell
            });
            if row.cells.len() < MAX_COLUMNS {
                row.cells.push(cell);
            } else if !cell.is_empty() {
                row.fault = Some("the limit is 1000 columns");
            }
            let separated = self.rest.bytes().next().is_some_and(|byte| self.is_separator(byte));
            self.rest = self.unpadded(&self.rest[usize::from(separated)..]);
        }
        (self.rest, self.line) = (self.rest.get(1..).unwrap_or_default(), self.line + 1);
        row.cells.truncate(row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        row
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        while !self.rest.is_empty() {
            let row = self.row();
            match &row.cells[..] {
                [] => {}
                // A spreadsheet puts quotes around a comment that holds its separator.
                [only] if comment(only).is_some() => self.comments += 1,
                _ => return Some(row),
            }
        }
        None
    }
}
