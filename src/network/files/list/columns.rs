//! Which columns hold the two ends of a link, and its time.

use std::borrow::Cow;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use super::heading::{Heading, ends};
use super::layout::{Intervals, ambiguity, starts_with_time};
use super::preamble::Banner;
use crate::network::files::one::is_up;
use crate::network::files::rows::{Row, Rows, SAMPLED_ROWS};
use crate::network::files::time::{self, Kind, is_time};
use crate::network::files::{Choices, Format};

const TIMES: [&str; 8] = ["t", "time", "timestamp", "ts", "datetime", "date", "round", "step"];
/// Columns that are plainly neither a node nor a time. An index has no name at all.
const ASIDES: [&str; 10] =
    ["", "unnamed0", "w", "weight", "count", "duration", "distance", "type", "label", "id"];
const STARTS: [&str; 5] = ["start", "begin", "onset", "first", "firstseen"];
const STOPS: [&str; 7] = ["end", "stop", "finish", "terminus", "offset", "last", "lastseen"];
const DAYS: [&str; 6] = ["day", "date", "weekday", "week", "month", "year"];
const COMINGS: [&str; 8] = ["add", "added", "start", "begin", "connect", "connected", "create", "on"];
const GOINGS: [&str; 8] = ["remove", "removed", "end", "stop", "disconnect", "disconnected", "delete", "off"];
/// How many spare columns are examined for a role.
const SEARCHED_COLUMNS: usize = 16;

/// Each part may take several columns, counted from 0. A static network has none for time.
#[derive(Debug)]
pub struct Columns {
    pub ends: [Vec<usize>; 2],
    pub time: Vec<usize>,
    /// Where the interval that starts at `time` ends.
    pub end: Option<usize>,
    /// Whether the link comes or goes at `time`.
    pub state: Option<usize>,
}

/// Whether most cells of a column in the first rows pass the `test`. The others are later refused by their lines.
fn holds(data: &Rows, column: usize, test: impl Fn(&str) -> bool) -> bool {
    let cells = data.clone().take(SAMPLED_ROWS).filter_map(|row| row.cells.into_iter().nth(column));
    cells.filter(|cell| !cell.is_empty()).map(|cell| if test(&cell) { 1 } else { -1 }).sum::<i32>() > 0
}

/// Whether a word says that a link comes, or that it goes.
pub fn is_coming(cell: &str) -> Option<bool> {
    let is_in = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    is_up(cell).or(is_in(&COMINGS).then_some(true)).or(is_in(&GOINGS).then_some(false))
}

/// Those `columns` in which some row differs from the `model`.
fn differing(data: &Rows, columns: Vec<usize>, model: &Row) -> Vec<usize> {
    let mut same = columns.clone();
    for row in data.clone() {
        same.retain(|&column| row.cell(column) == model.cell(column));
        if same.is_empty() {
            break;
        }
    }
    columns.into_iter().filter(|column| !same.contains(column)).collect()
}

/// The two columns that the header calls the nodes, apart from those that are `taken`.
fn named_ends(heading: &Heading, taken: &[usize]) -> Option<[usize; 2]> {
    let name = |(column, name): (usize, &Cow<str>)| {
        if taken.contains(&column) { "".into() } else { name.to_string().into() }
    };
    ends(&heading.names().iter().enumerate().map(name).collect::<Vec<_>>())
}

/// Whether a column called `id` repeats itself, as one that numbered the rows would not.
fn has_id_of_nodes(heading: &Heading, data: &Rows) -> bool {
    let repeats =
        |column| !data.clone().take(SAMPLED_ROWS).map(|row| row.cell(column).to_owned()).all_unique();
    (0..heading.width).any(|column| heading.is_one_of(column, &["id"]) && repeats(column))
}

impl Columns {
    /// Follows the flags, then the header, then the `data`; and refuses to guess beyond that.
    pub fn find(heading: &Heading, data: &Rows, choices: &Choices, konect: Option<Banner>) -> Result<Self> {
        let source = heading.resolve("--source-column", &choices.source)?;
        let target = heading.resolve("--target-column", &choices.target)?;
        let time = heading.resolve("--time-column", &choices.time)?;
        let end = heading.resolve("--end-column", choices.end.as_slice())?.pop();
        ensure!(
            source.len() == target.len(),
            "--source-column and --target-column need equally many columns"
        );
        let mut columns = Self { ends: [source, target], time, end, state: None };
        let may_be_timed = choices.format != Some(Format::Edges);
        if konect.is_some() && choices.source.is_empty() {
            columns.ends = [vec![0], vec![1]];
            if may_be_timed && columns.time.is_empty() && heading.width > 3 {
                columns.time.push(3);
            }
        } else {
            if may_be_timed {
                columns.find_named_times(heading, data)?;
            }
            columns.find_ends(heading, data, choices)?;
            if columns.time.is_empty() {
                columns.settle_the_rest(heading, data, choices)?;
            } else if choices.time.is_empty() {
                columns.ensure_whole_times(heading, data)?;
            }
        }
        columns.ensure_sound(heading, choices)?;
        let is_state = |&column: &usize| match konect {
            Some(banner) => {
                let has_removals = || banner.is_unweighted && data.clone().any(|row| row.cell(2) == "-1");
                column == 2 && (banner.is_dynamic || has_removals())
            }
            None => {
                let has_goings = || data.clone().any(|row| is_coming(row.cell(column)) == Some(false));
                holds(data, column, |cell| is_up(cell).is_some())
                    || holds(data, column, |cell| is_coming(cell).is_some()) && has_goings()
            }
        };
        if columns.time.len() == 1 && columns.end.is_none() {
            columns.state = columns.ignored(heading).into_iter().take(SEARCHED_COLUMNS).find(is_state);
        }
        Ok(columns)
    }

    /// A clock is only part of the time if a day stands beside it, and so is a day beside the clocks of an interval.
    fn ensure_whole_times(&self, heading: &Heading, data: &Rows) -> Result<()> {
        let is_clock =
            |column| holds(data, column, |cell| time::parse(cell).is_some_and(|time| time.0 == Kind::Clock));
        let (ignored, first) = (self.ignored(heading), data.clone().next().unwrap_or_default());
        let days = ignored.iter().copied().filter(|&column| heading.is_one_of(column, &DAYS)).collect();
        let day = differing(data, days, &first).first().copied().filter(|_| is_clock(self.time[0]));
        let has_clock =
            |words: &[&str]| ignored.iter().any(|&column| heading.bounds(column, words) && is_clock(column));
        match (day, self.end) {
            (Some(day), None) => bail!(
                "the time may be spread over {}: say --time-column {},{} for both, or name the clock alone to merge the days",
                heading.describe(&[day, self.time[0]]),
                day + 1,
                self.time[0] + 1
            ),
            (None, _)
                if !(heading.is_one_of(self.time[0], &DAYS) && has_clock(&STARTS) && has_clock(&STOPS)) =>
            {
                Ok(())
            }
            _ => bail!(
                "the intervals have clocks, and their day stands apart in {}: write a date before each clock, as in \
                 `2024-03-14 09:00`, and remove that column",
                heading.describe(&[day.unwrap_or(self.time[0])])
            ),
        }
    }

    fn ensure_sound(&self, heading: &Heading, choices: &Choices) -> Result<()> {
        let Self { ends: [source, target], time, end, .. } = self;
        ensure!(source != target, "--source-column and --target-column name the same column");
        if let Some(&shared) =
            time.iter().chain(end).find(|column| source.contains(column) || target.contains(column))
        {
            bail!("{} cannot hold both a node and the time", heading.describe(&[shared]));
        }
        ensure!(
            !time.is_empty() || choices.format != Some(Format::Contacts),
            "a contact list needs a time: name it with --time-column"
        );
        for (flag, is_given) in [("--window", choices.window.is_some()), ("--end-column", end.is_some())] {
            ensure!(
                !is_given || time.len() == 1,
                "{flag} needs the time in a single column; name it with --time-column"
            );
        }
        ensure!(end.is_none_or(|end| *time != [end]), "--time-column and --end-column name the same column");
        Ok(())
    }

    pub fn ignored(&self, heading: &Heading) -> Vec<usize> {
        let [source, target] = &self.ends;
        heading.others(&[source, target, &self.time, self.end.as_slice(), self.state.as_slice()])
    }

    /// Each role that some column has, with what those columns are called.
    pub fn roles(&self, heading: &Heading) -> Vec<(&'static str, Vec<String>)> {
        let ignored = self.ignored(heading);
        let roles = [
            ("source", &self.ends[0][..]),
            ("target", &self.ends[1]),
            ("time", &self.time),
            ("end", self.end.as_slice()),
            ("state", self.state.as_slice()),
            ("ignored", &ignored),
        ];
        let roles = roles.into_iter().filter(|(_, columns)| !columns.is_empty());
        roles
            .map(|(role, columns)| (role, columns.iter().map(|&column| heading.label(column)).collect()))
            .collect()
    }

    /// The columns that have no role yet, and might have one.
    pub fn free(&self, heading: &Heading) -> Vec<usize> {
        self.ignored(heading).into_iter().filter(|&column| !heading.is_one_of(column, &ASIDES)).collect()
    }

    fn find_named_times(&mut self, heading: &Heading, data: &Rows) -> Result<()> {
        if self.time.is_empty() {
            let named = self.free(heading).into_iter().filter(|&column| heading.is_one_of(column, &TIMES));
            self.time = differing(data, named.collect(), &Row::default());
            ensure!(
                self.time.len() <= 1,
                "the time may be in any of {}: name one, as in {}, or several, the coarsest first",
                heading.describe(&self.time),
                heading.offers(&self.time)
            );
        }
        let free = self.free(heading);
        let bound = |words: &[&str]| {
            let is_time = |cell: &str| is_time(cell) || cell.eq_ignore_ascii_case("inf");
            free.iter().copied().find(|&column| heading.bounds(column, words) && holds(data, column, is_time))
        };
        // `from` and `to` are times only if two other columns are called the nodes.
        let from_to = bound(&["from"])
            .zip(bound(&["to"]))
            .filter(|&(from, to)| named_ends(heading, &[from, to]).is_some());
        let (from, to) = from_to.unzip();
        let Some(end) = self.end.or(bound(&STOPS)).or(to) else { return Ok(()) };
        let start = match (&self.time[..], bound(&STARTS).or(from)) {
            ([], Some(start)) => start,
            // Beside a time of its own, a pair of bounds is about something else.
            (&[time], None) if Intervals::of(data.clone().take(SAMPLED_ROWS), time, end).is_some() => time,
            _ => return Ok(()),
        };
        // Without two other columns, `start` and `end` are the nodes.
        if !self.ends[0].is_empty()
            || free.iter().filter(|column| ![start, end].contains(column)).count() >= 2
        {
            (self.time, self.end) = (vec![start], Some(end));
        }
        Ok(())
    }

    fn find_ends(&mut self, heading: &Heading, data: &Rows, choices: &Choices) -> Result<()> {
        let [source, target] = match (
            named_ends(heading, &[&self.time[..], self.end.as_slice()].concat()),
            &self.free(heading)[..],
        ) {
            _ if !choices.source.is_empty() => return Ok(()),
            (Some(ends), _) => ends,
            (None, &[source, target]) if !has_id_of_nodes(heading, data) => {
                // What was taken for a header may be a title, such as `contacts over time`.
                let doubtful = source == 0
                    && heading.width > 2
                    && self.end.is_none()
                    && choices.is_silent()
                    && starts_with_time(data);
                ensure!(!doubtful, "{}", ambiguity(heading, data));
                [source, target]
            }
            (None, &[source, target, _, ..]) if heading.header.is_none() || heading.width == 3 => {
                match choices.format {
                    _ if !self.time.is_empty() => [source, target],
                    Some(Format::Edges) => [source, target],
                    None if heading.has_short_header() => bail!(
                        "the file is ambiguous: its header has one cell fewer than its rows. Say which column has no name:\n  \
                     --source-column 2 --target-column 3   for the first, with the names of the rows\n  \
                     --format contacts                     for the first, with times\n  \
                     --format edges                        for the last"
                    ),
                    None if !starts_with_time(data) => bail!("{}", ambiguity(heading, data)),
                    _ => {
                        self.time.push(0);
                        [1, 2]
                    }
                }
            }
            _ => bail!(
                "it is not clear which of {} hold the nodes: name them with --source-column and --target-column, \
                 which take several each if a node needs it (such as h1,m1), and any time with --time-column",
                heading.describe(&heading.others(&[]))
            ),
        };
        self.ends = [vec![source], vec![target]];
        Ok(())
    }

    /// With no time found yet, decides whether one of the remaining columns may hold it.
    fn settle_the_rest(&mut self, heading: &Heading, data: &Rows, choices: &Choices) -> Result<()> {
        let free = self.free(heading);
        if let (Some(Format::Contacts), &[only]) = (choices.format, &free[..]) {
            self.time.push(only);
        } else if choices.format.is_none() && choices.source.is_empty() {
            // As a time or as a weight, a single value gives the same network.
            let free = differing(data, free, &data.clone().next().unwrap_or_default());
            let times: Vec<_> = free
                .iter()
                .copied()
                .take(SEARCHED_COLUMNS)
                .filter(|&column| holds(data, column, is_time))
                .collect();
            let are_intervals =
                |start, end| Intervals::of(data.clone(), start, end).is_some_and(|found| found.are_likely());
            let timed = match times[..] {
                [] => String::new(),
                [start, end] if are_intervals(start, end) => format!(
                    "name the time with {}, or intervals with --time-column {} --end-column {}, or ",
                    heading.offers(&times),
                    start + 1,
                    end + 1
                ),
                _ => format!("name the time with {}, or ", heading.offers(&times)),
            };
            ensure!(
                free.is_empty(),
                "the file is ambiguous: {} may hold a time or a weight; {timed}read a static network with --format edges",
                heading.describe(&free)
            );
        }
        Ok(())
    }
}
