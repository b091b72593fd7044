//! Matrix Market files. A square matrix is an adjacency matrix, and any other that of a bipartite network.

use anyhow::{Context, Result, bail, ensure};

use super::links::{Links, Repeats, When};
use super::matrix::{Entries, entry};
use super::nodes::sided;
use super::rows::{Row, Rows, comment};
use super::{Choices, Notes, OPENING_LINES};
use crate::network::MAX_PROCESSES;

/// The line that names the format, and its words. The standard has `%%` before it, but some collections have one.
fn banner(text: &str) -> Option<(usize, String)> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).take(OPENING_LINES);
    let marked = lines.filter_map(|(line, text)| Some((line, text.split_once('%')?.1)));
    marked
        .map(|(line, words)| (line, words.trim_start_matches(['%', ' ']).to_lowercase()))
        .find(|(_, words)| words.starts_with("matrixmarket"))
}

pub fn recognises(text: &str) -> bool {
    banner(text).is_some()
}

fn counts<'c>(cells: impl IntoIterator<Item = &'c str>) -> Option<Vec<usize>> {
    let whole = |value: f64| (value >= 0.0 && value.fract() == 0.0).then_some(value as usize);
    cells.into_iter().map(|cell| whole(entry(cell)?)).collect()
}

fn leading_counts(row: &Row, most: usize) -> Vec<usize> {
    counts(row.cells.iter().take(most).map(|cell| &**cell)).unwrap_or_default()
}

/// In a file without a banner, the first line if it is the size of the square matrix below it, and whether the
/// entries have values.
pub fn bare_size_line(text: &str) -> Option<(usize, bool)> {
    let mut rows = Rows::of(text);
    let first = rows.next()?;
    let [n, columns, promised @ (2..)] = leading_counts(&first, 4)[..] else { return None };
    let (width, mut found) = (rows.clone().next()?.cells.len(), 0);
    let fits = |row: Row| {
        found += 1;
        row.cells.len() == width
            && matches!(leading_counts(&row, 2)[..], [a, b] if a.min(b) >= 1 && a.max(b) <= n)
    };
    (n == columns && width <= 3 && rows.all(fits) && found == promised).then_some((first.line, width == 3))
}

struct Matrix<'a> {
    links: Links<'a>,
    entries: Entries,
    size: [usize; 2],
}

impl Matrix<'_> {
    /// Adds the entry at a place counted from 1. A complex value has two `parts`, and a pattern none.
    fn add(&mut self, row: &Row, [a, b]: [usize; 2], parts: &[impl AsRef<str>]) -> Result<()> {
        let [rows, columns] = self.size;
        ensure!(
            (1..=rows).contains(&a) && (1..=columns).contains(&b),
            "{} lies outside the {rows} rows and {columns} columns, which are counted from 1",
            row.excerpt()
        );
        let values: Option<Vec<_>> = parts.iter().map(|part| entry(part.as_ref())).collect();
        let values = values.with_context(|| format!("{} has a value that is not a number", row.excerpt()))?;
        let value = values.iter().copied().find(|&value| value != 0.0).or(values.first().copied());
        if self.entries.is_link(value.unwrap_or(1.0)) {
            let b = if rows == columns { b } else { rows + b };
            self.links.add(row.line, (a as u32 - 1, b as u32 - 1), When::always())?;
        }
        Ok(())
    }
}

pub fn parse<'a>(text: &str, choices: &'a Choices, notes: &mut Notes) -> Result<Links<'a>> {
    let (banner_line, banner) = banner(text).unwrap_or_default();
    ensure!(!banner.contains("vector"), "line {banner_line}: this is a vector, not a matrix");
    let (is_dense, is_half) =
        (banner.contains("array"), banner.contains("symmetric") || banner.contains("hermitian"));
    let mut data = Rows::of(text).skip_while(move |row| row.line <= banner_line).peekable();
    let first = data.peek().cloned().context("the file is truncated: it has no size line")?;
    // Some collections put the size in a comment.
    let commented = (1..first.line).zip(text.lines()).filter_map(|(line, text)| {
        Some((line, counts(comment(text)?.split_whitespace()).filter(|size| size.len() == 3)?))
    });
    let given = data.clone().count();
    let lacks_size = first.cells.len() == 2
        || is_half && first.cell(0) != first.cell(1)
        || leading_counts(&first, 3).last() != Some(&(given - 1));
    let is_whole = |size: &[usize]| first.cells.len() == 2 || size[0] == given || size[2] == given;
    let (size_line, size) = match commented
        .last()
        .filter(|(_, size)| !is_dense && lacks_size && is_whole(size))
    {
        // KONECT's order has the entries first.
        Some((line, size)) if size[0] == given && size[2] != given => (line, vec![size[1], size[2], given]),
        Some(commented) => commented,
        None => (first.line, data.next().map(|row| leading_counts(&row, 4)).unwrap_or_default()),
    };
    let (rows, columns) = match size[..] {
        [rows, columns] if is_dense => (rows, columns),
        [rows, columns, _] if !is_dense => (rows, columns),
        _ => bail!(
            "line {size_line}: {} should give the numbers of rows, columns and any entries",
            first.excerpt()
        ),
    };
    let n = if rows == columns { rows } else { rows.saturating_add(columns) };
    ensure!(
        n <= MAX_PROCESSES,
        "line {size_line}: {n} nodes are more than the limit of {MAX_PROCESSES} processes"
    );
    ensure!(rows == columns || !is_half, "line {size_line}: a symmetric matrix must be square");

    let mut matrix =
        Matrix { links: Links::new(choices), entries: Entries::default(), size: [rows, columns] };
    for k in 1..=n {
        let name = if rows == columns {
            k.to_string().into()
        } else {
            sided(k > rows, if k > rows { k - rows } else { k })
        };
        matrix.links.nodes.number(name)?;
    }
    if rows != columns {
        notes.push(format!("the matrix is not square, so its rows are the nodes L1 to L{rows}, and its columns R1 to R{columns}"));
    } else if !is_half {
        matrix.links.repeats = Repeats::Mirrored;
    }
    // A dense matrix comes column by column; of a symmetric one, only the lower half.
    let top = |b: usize| if is_half { b + usize::from(banner.contains("skew")) } else { 1 };
    let mut places = (1..=columns).flat_map(|b| (top(b)..=rows).map(move |a| [a, b]));
    let promised = size
        .get(2)
        .copied()
        .unwrap_or_else(|| (1..=columns).map(|b| (rows + 1).saturating_sub(top(b))).sum());
    let (width, mut found) = (data.peek().map_or(0, |row| row.cells.len()), 0);
    for row in data {
        found += 1;
        let mut add = || {
            ensure!(
                found <= promised,
                "there are more entries than the {promised} that line {size_line} gives"
            );
            let most = if is_dense { 2 } else { 4 };
            ensure!(
                row.cells.len() == width && width <= most,
                "{} has the wrong number of columns",
                row.excerpt()
            );
            match leading_counts(&row, 2)[..] {
                _ if is_dense => matrix.add(&row, places.next().unwrap_or_default(), &row.cells),
                [a, b] => matrix.add(&row, [a, b], &row.cells[2..]),
                _ => bail!("{} does not begin with a row and a column", row.excerpt()),
            }
        };
        add().with_context(|| format!("line {}", row.line))?;
    }
    ensure!(
        found == promised,
        "the file is truncated: line {size_line} gives {promised} entries, but {found} follow"
    );
    matrix.entries.report(notes);
    if !is_dense && matrix.entries.zeros > 0 {
        notes.push(format!("entries that are 0, and so no links: {} of {found}", matrix.entries.zeros));
    }
    Ok(matrix.links)
}
