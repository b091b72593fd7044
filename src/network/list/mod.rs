//! Contact lists and edge lists: a link on each row, between nodes with names of the user's own.

mod columns;
mod heading;
mod nodes;
mod rows;
#[cfg(test)]
mod tests;
mod time;

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use smallvec::SmallVec;

use super::{Graph, MAX_ENTRIES, Network};
use crate::text::excerpt;
use columns::Columns;
use heading::{Heading, is_wordy, stray_words};
use nodes::{Nodes, joined};
use rows::{Row, Rows, SAMPLED_ROWS, Separator};
pub use time::Window;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Contacts,
    Edges,
}

/// What the user says about a list. Columns are given by name, or by number from 1.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub shape: Option<Shape>,
    pub source: Vec<String>,
    pub target: Vec<String>,
    pub time: Vec<String>,
    pub window: Option<Window>,
}

impl Choices {
    fn columns(&self) -> impl Iterator<Item = &str> {
        self.source.iter().chain(&self.target).chain(&self.time).map(String::as_str)
    }

    /// Whether the user has said nothing about the columns.
    fn is_silent(&self) -> bool {
        self.shape.is_none() && self.columns().next().is_none()
    }
}

pub struct List {
    /// Its processes are in the order of their names, so that the order of the rows does not matter.
    pub network: Network,
    /// For each round, the first line that belongs to it. Empty if the list has no times.
    pub first_lines: Vec<usize>,
    /// The first line of data, if it has only words, no header above it, and a link apart from all others.
    pub possible_title: Option<usize>,
}

/// The rows of one round.
struct Moment {
    first_line: usize,
    links: Vec<(u32, u32)>,
}

/// The rows read so far.
#[derive(Default)]
struct Contacts<'a> {
    nodes: Nodes<'a>,
    moments: BTreeMap<SmallVec<[i128; 1]>, Moment>,
    kinds: Vec<time::Kind>,
    rows: usize,
}

/// Reads a list, with a `note` on how it was understood and whatever was left out.
pub fn parse(text: &str, choices: &Choices, mut note: impl FnMut(&str)) -> Result<List> {
    ensure!(text.lines().nth(MAX_ENTRIES).is_none(), "the limit is {MAX_ENTRIES} lines");
    let mut data = Rows::of(text);
    let wanted: Vec<_> = choices.columns().filter(|name| name.parse::<usize>().is_err()).collect();
    let heading = Heading::find(text, &data, &wanted)?;
    for row in data.by_ref().take(heading.above.len()) {
        let is_header = heading.header.as_ref().is_some_and(|header| header.line == row.line);
        let role = if is_header { "the header" } else { "a title" };
        note(&format!("line {}, {}, is taken as {role}", row.line, excerpt(&row.cells.join(" "))));
    }
    let sample: Vec<_> = data.clone().take(SAMPLED_ROWS).collect();
    let (first, start) = (&sample[0], sample[0].line);
    if let Some(fault) = first.fault {
        bail!("line {start}: {fault}");
    }
    ensure!(
        heading.width > 1,
        "line {start}, {}, is not a link; a network is JSON, graph6, or a list with two nodes on each line",
        excerpt(&first.cells[0])
    );
    let columns = Columns::find(&heading, &data, choices)?;
    ensure!(
        choices.window.is_none() || columns.time.len() == 1,
        "--window needs the time in a single column; name it with --time-column"
    );
    note(&describe(&heading, &columns));

    let (mut contacts, separator) = (Contacts::default(), data.separator);
    // Files that were joined repeat their header.
    for row in
        data.by_ref().filter(|row| heading.header.as_ref().is_none_or(|header| header.cells != row.cells))
    {
        ensure_whole(&row, &heading, separator)
            .and_then(|()| contacts.add(&row, &heading, &columns, choices.window))
            .with_context(|| format!("line {}", row.line))?;
    }
    ensure!(contacts.rows > 0, "no rows follow the header");
    contacts.nodes.ensure_none_is_a_comment(text)?;
    contacts.nodes.doubts().for_each(|doubt| note(&doubt));
    let is_node = |column| columns.ends.iter().any(|end| end.contains(column));
    let strays: Vec<_> = stray_words(first, &sample[1..]).collect();
    if let Some((_, word)) = strays.iter().find(|(column, _)| heading.above.is_empty() && is_node(column)) {
        note(&format!(
            "{} in line {start} is taken as a node; if that line is a title, put # before it",
            excerpt(word)
        ));
    }
    if data.comments > 0 {
        note(&format!("comments skipped: {}", data.comments));
    }
    let first_lines = contacts.moments.values().filter(|_| !columns.time.is_empty());
    let first_lines = first_lines.map(|moment| moment.first_line).collect();
    let is_apart =
        contacts.moments.values().flat_map(|moment| &moment.links).filter(|(a, b)| *a.min(b) < 2).count()
            == 1;
    let possible_title = (is_apart && heading.header.is_none() && is_wordy(first)).then_some(start);
    Ok(List { network: contacts.into_network(note), first_lines, possible_title })
}

fn describe(heading: &Heading, Columns { ends: [source, target], time }: &Columns) -> String {
    let links = format!("links between {} and {}", heading.describe(source), heading.describe(target));
    let ignored = heading.others(&[source, target, time]);
    let ignoring =
        if ignored.is_empty() { String::new() } else { format!(", ignoring {}", heading.describe(&ignored)) };
    match (time.is_empty(), ignored.is_empty()) {
        (true, true) => format!("read as a static edge list: {links}"),
        (true, false) => {
            format!("read as a static edge list: {links}{ignoring} (--time-column would name a time)")
        }
        (false, _) => {
            format!("read as a contact list: the time in {}, {links}{ignoring}", heading.describe(time))
        }
    }
}

fn ensure_whole(row: &Row, heading: &Heading, separator: Separator) -> Result<()> {
    if let Some(fault) = row.fault {
        bail!(fault);
    }
    let (found, width) = (row.cells.len(), heading.width);
    let may_end_early = heading.header.is_some() && separator != Separator::Blanks;
    ensure!(
        found == width || (found < width && may_end_early),
        "{} should have {width} columns, but has {found}; put quotes around a name that holds a separator, or # \
         before a line that is not data",
        excerpt(&row.cells.join(" "))
    );
    Ok(())
}

impl<'a> Contacts<'a> {
    fn add(
        &mut self,
        row: &Row<'a>,
        heading: &Heading,
        columns: &Columns,
        window: Option<Window>,
    ) -> Result<()> {
        let cell = |&column: &usize| {
            let cell = row.cells.get(column).filter(|cell| !cell.is_empty());
            cell.with_context(|| format!("{} is empty", heading.describe(&[column])))
        };
        let mut when = SmallVec::new();
        for (part, column) in columns.time.iter().enumerate() {
            let text = cell(column)?;
            let Some((kind, time)) = time::parse(text) else {
                bail!(
                    "{} in {} is not a time such as 1500, 1.5, 09:30 or 2013-06-24 09:30:00; if the time is in \
                     another column, name it with --time-column",
                    excerpt(text),
                    heading.describe(&[*column])
                )
            };
            self.kinds.extend((self.rows == 0).then_some(kind));
            ensure!(
                self.kinds[part] == kind,
                "the time {} is not written like those above it",
                excerpt(text)
            );
            when.push(window.map_or(time, |window| window.index(time)));
        }
        let mut node = |end: &[usize]| match end {
            [only] => self.nodes.number(cell(only)?.clone()),
            parts => self.nodes.number(joined(&parts.iter().map(cell).collect::<Result<Vec<_>>>()?).into()),
        };
        let link = (node(&columns.ends[0])?, node(&columns.ends[1])?);
        self.moments
            .entry(when)
            .or_insert(Moment { first_line: row.line, links: Vec::new() })
            .links
            .push(link);
        self.rows += 1;
        Ok(())
    }

    fn into_network(self, mut note: impl FnMut(&str)) -> Network {
        let (names, process) = self.nodes.in_order();
        let mut network = Network { n: names.len(), names: Some(names.into()), ..Network::new(0) };
        let mut repeats = self.rows;
        for Moment { mut links, .. } in self.moments.into_values() {
            for link in &mut links {
                let (a, b) = (process[link.0 as usize], process[link.1 as usize]);
                *link = (a.min(b), a.max(b));
            }
            links.sort_unstable();
            links.dedup();
            repeats -= links.len();
            network.push(Graph::new(links), 1);
        }
        if repeats > 0 {
            note(&format!(
                "rows that repeat a link of their round, and add nothing: {repeats} of {}",
                self.rows
            ));
        }
        network
    }
}
