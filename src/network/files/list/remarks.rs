//! Notes on how a list was understood, and on rows that may mean something else.

use super::columns::Columns;
use super::heading::{Heading, stray_words};
use super::layout::Intervals;
use super::preamble::Preamble;
use crate::network::files::links::Links;
use crate::network::files::rows::{Row, Separator};
use crate::network::files::{Format, Notes};
use crate::text::{count, excerpt};

pub fn describe(format: Format, heading: &Heading, columns: &Columns) -> String {
    let Columns { ends: [source, target], time, end, state } = columns;
    let when = match (end, state) {
        _ if time.is_empty() => String::new(),
        (Some(end), _) => {
            format!("intervals from {} up to {}, ", heading.describe(time), heading.describe(&[*end]))
        }
        (_, Some(state)) => {
            format!(
                "the time in {}, coming or going in {}, ",
                heading.describe(time),
                heading.describe(&[*state])
            )
        }
        _ => format!("the time in {}, ", heading.describe(time)),
    };
    let ignored = columns.ignored(heading);
    let ignoring = match (&ignored[..], format) {
        ([], _) => String::new(),
        ([2], Format::Konect) => ", ignoring the weight in column 3".to_owned(),
        _ if time.is_empty() => {
            format!(", ignoring {} (--time-column would name a time)", heading.describe(&ignored))
        }
        _ => format!(", ignoring {}", heading.describe(&ignored)),
    };
    let (title, source, target) = (format.title(), heading.describe(source), heading.describe(target));
    format!("read as {title}: {when}links between {source} and {target}{ignoring}")
}

/// An ignored column that may hold the ends of intervals.
pub fn lost_ends(heading: &Heading, columns: &Columns, sample: &[Row]) -> Option<String> {
    let (&[start], None) = (&columns.time[..], columns.end) else { return None };
    let are_ends = |&end: &usize| {
        Intervals::of(sample.iter().cloned(), start, end).is_some_and(|found| found.are_likely())
    };
    let end = columns.free(heading).into_iter().find(are_ends)?;
    Some(format!("if {} holds the ends of intervals, add --end-column {}", heading.describe(&[end]), end + 1))
}

/// Whether the first row is `0,1` or `0,1,2`, as pandas names columns that have no names.
pub fn counts_columns(first: &Row) -> bool {
    (0..).zip(&first.cells).all(|(column, cell)| cell.parse() == Ok(column))
}

/// Ways in which the first row, which is taken as data, may be a heading.
pub fn first_row(
    heading: &Heading,
    columns: &Columns,
    sample: &[Row],
    separator: Separator,
    links: &Links,
) -> Option<String> {
    let first = &sample[0];
    let (line, quoted) = (first.line, first.excerpt());
    let is_node = |column: &usize| columns.ends.iter().any(|end| end.contains(column));
    if let Some((_, word)) =
        stray_words(first, &sample[1..]).find(|(column, _)| heading.above.is_empty() && is_node(column))
    {
        return Some(format!(
            "{} in line {line} is taken as a node; if that line is a title, put # before it",
            excerpt(word)
        ));
    }
    let numbers: Vec<usize> = first.cells.iter().map_while(|cell| cell.parse().ok()).collect();
    let (rows, nodes) = (links.given() - 1, links.nodes.count());
    // The line itself may have added two nodes.
    let is_size = |n: usize, m: usize| {
        (m == rows || (m == 2 * rows || Some(rows) == m.checked_mul(2)) && n.abs_diff(nodes) <= 1)
            && rows > 1
            && n.saturating_add(2) >= nodes
            && (n > 2 || nodes <= 3)
    };
    let role = match numbers[..] {
        _ if heading.header.is_some() => return None,
        [n, m, ..] if is_size(n, m) || is_size(m, n) && m.abs_diff(nodes) <= 1 => {
            "gives the numbers of nodes and links"
        }
        [n, columns, m] if n == columns && is_size(n, m) => "gives the size of a matrix",
        _ if counts_columns(first) && separator != Separator::Blanks => {
            "is a header that numbers the columns, as pandas writes"
        }
        _ => return None,
    };
    Some(format!("line {line}, {quoted}, is taken as a link; if it {role}, put # before it"))
}

/// Where the file falls short of the size that it gives.
pub fn size(preamble: &Preamble, links: &Links, notes: &mut Notes) {
    let Some((line, nodes, rows)) = preamble.size else { return };
    let (linked, given) = (links.nodes.count(), links.given());
    if nodes > linked {
        let isolated = count((nodes - linked) as u64, "isolated node");
        notes.push(format!(
            "line {line} gives {nodes} nodes, but only {linked} have a link; left out: {isolated}"
        ));
    }
    if rows > given {
        notes.push(format!(
            "line {line} gives {rows} links, but only {given} follow; the file may be truncated"
        ));
    }
}
