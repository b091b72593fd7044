//! Judging from their values what the columns of a list hold, when no header says.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::heading::Heading;
use crate::collections::Interner;
use crate::network::MAX_PROCESSES;
use crate::network::files::rows::{Row, Rows, Separator};
use crate::network::files::time::{self, Kind, is_number, is_time};

/// Enough for a date, a clock and two nodes, in either order.
const SURVEYED_COLUMNS: usize = 4;
const MOST_CHANCE_LOOPS: usize = 4;

/// The values in the first few columns.
struct Survey<'t> {
    values: Vec<Interner<Cow<'t, str>>>,
    rows: usize,
    /// For each column, the rows in which the next one has the same value.
    loops: Vec<usize>,
}

impl<'t> Survey<'t> {
    fn of(data: &Rows<'t>, width: usize) -> Self {
        let mut survey = Self { values: vec![Interner::default(); width], rows: 0, loops: vec![0; width] };
        for Row { cells, .. } in data.clone().filter(|row| row.cells.len() >= width) {
            survey.rows += 1;
            (1..width)
                .for_each(|right| survey.loops[right - 1] += usize::from(cells[right - 1] == cells[right]));
            for (seen, cell) in
                survey.values.iter_mut().zip(cells).filter(|(seen, _)| seen.len() <= MAX_PROCESSES)
            {
                seen.insert(cell);
            }
        }
        survey
    }

    /// The share of their values that two columns have in common. The two columns of nodes are known by it.
    fn overlap(&self, one: usize, other: usize) -> f64 {
        let (one, other) = (&self.values[one], &self.values[other]);
        one.intersection(other).count() as f64 / one.union(other).count().max(1) as f64
    }

    /// A damaged row is better refused by its line than as an ambiguity.
    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.values[column].iter().filter(|cell| test(cell)).count() >= self.values[column].len()
    }

    fn holds(&self, column: usize, kind: Kind) -> bool {
        column < self.values.len()
            && self.mostly(column, |cell| time::parse(cell).is_some_and(|time| time.0 == kind))
    }

    /// Whether the first two columns look like first names and surnames: as links they would connect nothing.
    fn has_split_names(&self, data: &Rows) -> bool {
        let counts = [self.values[0].len(), self.values[1].len()];
        let pairs = || data.clone().map(|row| row.cells.into_iter().take(2).collect::<Vec<_>>());
        data.separator == Separator::Blanks
            && (0..3).all(|column| !self.mostly(column, is_time))
            && self.overlap(0, 1) == 0.0
            && counts.iter().all(|&count| count > 1)
            && pairs().collect::<BTreeSet<_>>().len() == counts[0].max(counts[1])
    }

    /// Whether the first two columns would do as links, with a weight or a time after them. The hub of a star is in
    /// only one of them, and small weights look like nodes, so sharing values proves nothing here.
    fn may_begin_with_nodes(&self, data: &Rows) -> bool {
        let ids: Option<BTreeSet<i64>> =
            self.values[..2].iter().flatten().map(|id| id.parse().ok()).collect();
        let span = ids.as_ref().and_then(|ids| Some((ids.last()?.abs_diff(*ids.first()?), ids.len() as u64)));
        let are_numbered_together = span.is_some_and(|(span, count)| span < 2 * count);
        let is_star_with_loops = self.values[0].len() == 1 && self.loops[1] > 0;
        // Among many rows, a weight would now and then equal the node beside it.
        let [_, second, third] = &self.values[..] else { return false };
        let chance_loops =
            self.rows * second.intersection(third).count() / (second.len() * third.len()).max(1);
        let mut pairs = BTreeSet::new();
        let may_be_weighted = (self.loops[1] > 0 || chance_loops < MOST_CHANCE_LOOPS)
            && (!third.contains("0") || (2..self.rows).contains(&self.values[0].len()))
            && data.clone().all(|row| pairs.insert(row.cells.into_iter().take(2).collect::<Vec<_>>()));
        let is_sorted =
            |column| data.clone().map(|row| time::parse(row.cell(column)).map(|time| time.1)).is_sorted();
        (are_numbered_together || is_star_with_loops)
            && self.loops[0] == 0
            && (may_be_weighted || third.len() > 1 && is_sorted(2) && !is_sorted(0))
    }
}

/// Whether rows are `t i j` rather than `i j x`.
pub fn starts_with_time(data: &Rows) -> bool {
    let survey = Survey::of(data, 3);
    let Survey { rows, loops, .. } = &survey;
    let named = !survey.mostly(1, is_time) && !survey.mostly(2, is_time);
    let dated = !survey.mostly(0, is_number) && (!survey.mostly(1, is_time) || survey.mostly(1, is_number));
    let shared = survey.overlap(1, 2) >= 0.2 && 10 * loops[1] <= *rows;
    let unlike_nodes = survey.overlap(1, 2) > 2.0 * survey.overlap(0, 1) || (loops[0] > 0 && loops[1] == 0);
    // Unix times in the fourth column are no aside to a first column of small numbers.
    let is_timed_later = || {
        let cells = data.clone().next().unwrap_or_default().cells;
        let value = |column: usize| cells.get(column)?.parse::<f64>().ok();
        value(0).zip(value(3)).is_some_and(|(first, fourth)| (1e8..2e9).contains(&fourth) && first < 1e5)
    };
    survey.mostly(0, is_time)
        && (named
            || dated
            || (shared && unlike_nodes && !is_timed_later() && !survey.may_begin_with_nodes(data)))
}

/// Whether a column counts the rows, from 0 or from 1.
pub fn counts_rows(data: &Rows, column: usize) -> bool {
    (0..2).any(|first| (first..).zip(data.clone()).all(|(k, row)| row.cell(column).parse() == Ok(k)))
}

/// Two columns of times, of which the second is never the earlier.
pub struct Intervals {
    /// Some start comes no sooner than some end, as a weight beside a time would not.
    are_interleaved: bool,
    /// The starts are too few or too small to be times like the ends.
    may_start_with_weight: bool,
}

impl Intervals {
    pub fn of<'t>(rows: impl Iterator<Item = Row<'t>>, start: usize, end: usize) -> Option<Self> {
        let (mut starts, mut first_end, mut lasts) = (None, i128::MAX, false);
        for row in
            rows.filter(|row| row.cells.len() > start.max(end) && !row.cells[end].eq_ignore_ascii_case("inf"))
        {
            let (start, end) = (time::parse(&row.cells[start])?, time::parse(&row.cells[end])?);
            (start.0 == end.0 && start.1 <= end.1).then_some(())?;
            let (first, last) = starts.unwrap_or((start.1, start.1));
            starts = Some((start.1.min(first), start.1.max(last)));
            (first_end, lasts) = (first_end.min(end.1), lasts || start.1 < end.1);
        }
        let (first, last) = starts.filter(|_| lasts)?;
        let may_start_with_weight =
            last != 0 && (last < first_end / 1000 || (first, last) == (time::ONE, time::ONE));
        Some(Self { are_interleaved: last >= first_end && first < last, may_start_with_weight })
    }

    pub fn are_likely(&self) -> bool {
        !self.may_start_with_weight
    }
}

/// Each layout that the values fit, with the flags that read it.
fn layouts(data: &Rows, width: usize) -> Vec<(&'static str, &'static str)> {
    let survey = Survey::of(data, width.min(SURVEYED_COLUMNS));
    let is_wide = width > 3;
    let timed = |column: usize| column < width && survey.mostly(column, is_time);
    let has_clock = |column| survey.holds(column, Kind::Date) && survey.holds(column + 1, Kind::Clock);
    let is_apart =
        |column: usize| (0..3).all(|other| other == column || survey.overlap(column, other) == 0.0);
    let spreads_a_date = |row: Row| {
        let is_date =
            |cells: &[Cow<str>]| time::parse(&cells.join(" ")).is_some_and(|time| time.0 == Kind::Date);
        row.cells.windows(3).any(|cells| is_date(cells) && !is_time(&cells[1]))
    };
    if data.clone().next().is_some_and(spreads_a_date) {
        return Vec::new();
    } else if has_clock(0) && is_wide {
        return vec![("--time-column 1,2", "`date clock i j`")];
    } else if has_clock(2) {
        return vec![("--time-column 3,4", "`i j date clock`")];
    }
    let intervals = |start| is_wide.then(|| Intervals::of(data.clone(), start, start + 1)).flatten();
    let (early, late) = (intervals(0), intervals(2));
    // Of a time and a weight, the time has the larger values.
    let largest = |column: usize| {
        survey.values[column].iter().filter_map(|cell| time::parse(cell)).map(|time| time.1).max()
    };
    let is_dwarfed = |column, other| {
        is_wide && largest(column).zip(largest(other)).is_some_and(|(own, other)| own < other / 1000)
    };
    let is_weight = |column, other| {
        is_dwarfed(column, other)
            || (is_wide && survey.values[column].len() == 1 && survey.values[other].len() > 1)
    };
    let fits_early = early.is_some_and(|early| early.are_likely()) && survey.overlap(2, 3) > 0.0;
    let fits_late = late.as_ref().is_some_and(Intervals::are_likely);
    let is_early = fits_early && !(fits_late && largest(3) >= largest(1));
    let is_late = fits_late && !is_early;
    let is_surely_late = is_late && late.is_some_and(|late| late.are_interleaved);
    let has_keyword = !timed(0) && survey.values[0].len() == 1 && is_apart(0) && survey.overlap(1, 2) > 0.0;
    let has_relation = !timed(1) && is_apart(1) && survey.overlap(0, 2) > 0.0;
    let nodes_are_first = (timed(2) || !(has_relation || is_early))
        && (timed(1) || !has_keyword)
        && !survey.has_split_names(data);
    let time_is_first = timed(0)
        && !has_relation
        && (!is_wide
            || survey.overlap(1, 2) > survey.overlap(0, 1) && !is_dwarfed(0, 3)
            || survey.overlap(0, 1) == 0.0 && !timed(3) && !is_early);
    let is_hollow_square = survey.rows == width
        && data
            .clone()
            .enumerate()
            .all(|(k, row)| row.cell(k) == "0" && row.cells.iter().all(|cell| is_number(cell)));
    let layouts = [
        (is_hollow_square, "--format matrix", "an adjacency matrix"),
        (
            survey.rows > 2 && counts_rows(data, 0),
            "--source-column 2 --target-column 3",
            "`row i j`, a static network",
        ),
        (has_keyword, "--source-column 2 --target-column 3", "`keyword i j`, a static network"),
        (has_relation, "--source-column 1 --target-column 3", "`i relation j`, a static network"),
        (is_late, "--time-column 3 --end-column 4", "`i j start end`, intervals"),
        (is_early, "--time-column 1 --end-column 2", "`start end i j`, intervals"),
        (time_is_first, "--format contacts", "`t i j`"),
        (
            nodes_are_first && timed(3) && !is_surely_late && !is_weight(3, 2),
            "--time-column 4",
            "`i j weight t`",
        ),
        (nodes_are_first && timed(2) && !is_surely_late && !is_weight(2, 3), "--time-column 3", "`i j t`"),
        (nodes_are_first, "--format edges", "`i j` and anything else, a static network"),
    ];
    layouts.into_iter().filter_map(|(fits, flags, layout)| fits.then_some((flags, layout))).collect()
}

pub fn ambiguity(heading: &Heading, data: &Rows) -> String {
    let row = data.clone().find(|row| row.cells.len() == heading.width).unwrap_or_default();
    let layouts = layouts(data, heading.width);
    let width = layouts.iter().map(|(flags, _)| flags.len()).max().unwrap_or(0);
    let ways: String =
        layouts.iter().map(|(flags, layout)| format!("\n  {flags:<width$}   for {layout}")).collect();
    let advice = if layouts.is_empty() {
        "Put quotes around each name or date that holds a separator, or name the columns"
    } else {
        "Say which:"
    };
    format!(
        "the file is ambiguous: in line {}, {}, it is not clear which columns are nodes, times or weights. \
         {advice}{ways}",
        row.line,
        row.excerpt()
    )
}
