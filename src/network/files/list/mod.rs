//! Contact lists and edge lists: a link on each row, between nodes with names of the user's own.

mod columns;
mod heading;
mod labels;
mod layout;
mod preamble;
mod remarks;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use smallvec::SmallVec;

use super::attributed::{Attributed, Unused, value};
use super::links::{Links, When};
use super::nodes::{joined, sided};
use super::rows::{Row, Rows, SAMPLED_ROWS, Separator};
use super::time::{Kind, Times, is_time};
use super::{Choices, Format, Notes, Reading, adjacency, time};
use crate::text::excerpt;
use columns::{Columns, is_coming};
use heading::{Heading, is_wordy};
use preamble::{Banner, Preamble};

/// How to make a link of each row.
struct Table<'a> {
    heading: Heading<'a>,
    columns: Columns,
    konect: Option<Banner>,
}

pub fn parse(text: &str, choices: &Choices, notes: &mut Notes) -> Result<Reading> {
    let mut data = Rows::of(text);
    let is_attribute =
        |name: &String| data.clone().take(SAMPLED_ROWS).any(|row| value(&row.attributes(), name).is_some());
    if choices.source.is_empty() && choices.time.first().is_some_and(is_attribute) {
        return timed_by_attribute(data, choices, notes);
    }
    let wanted: Vec<_> = choices.columns().filter(|name| name.parse::<usize>().is_err()).collect();
    let heading = Heading::find(text, &data, &wanted)?;
    for row in data.by_ref().take(heading.above.len()) {
        let is_header = heading.header.as_ref().is_some_and(|header| header.line == row.line);
        let role = match is_header {
            true if row.cells.len() < heading.width => {
                "the header, and the column that it lacks as row names"
            }
            true => "the header",
            false => "a title",
        };
        notes.push(format!("line {}, {}, is taken as {role}", row.line, row.excerpt()));
    }
    let sample: Vec<_> = data.clone().take(SAMPLED_ROWS).collect();
    if heading.header.is_none() && choices.columns().next().is_none() && adjacency::is_ragged(&sample) {
        return Err(adjacency::refusal(sample[0].line));
    }
    ensure_link(&sample[0], &heading)?;
    let preamble = Preamble::of(text);
    let konect = preamble.konect.or((choices.format == Some(Format::Konect)).then(Banner::default));
    let columns = Columns::find(&heading, &data, choices, konect)?;
    let format = match konect {
        Some(_) => Format::Konect,
        None if columns.time.is_empty() => Format::Edges,
        None => Format::Contacts,
    };
    notes.push(remarks::describe(format, &heading, &columns));
    notes.extend(remarks::lost_ends(&heading, &columns, &sample));
    if choices.is_silent()
        && heading.header.is_none()
        && columns.time == [0]
        && sample.len() > 2
        && layout::counts_rows(&data, 0)
    {
        notes.push("if column 1 only numbers the rows, add --source-column 2 --target-column 3".to_owned());
    }
    if konect.is_some_and(|banner| banner.is_bipartite) {
        notes.push(
            "the network is bipartite, so the first column has nodes such as L1, and the second R1"
                .to_owned(),
        );
    }

    let table = Table { heading, columns, konect };
    let mut links = table.links(&mut data, &sample, choices, notes)?;
    let Table { heading, columns, .. } = &table;
    links.nodes.ensure_none_is_a_comment(text)?;
    links.directed |= preamble.is_directed;
    notes.extend(remarks::first_row(heading, columns, &sample, data.separator, &links));
    remarks::size(&preamble, &links, notes);
    if data.comments > 0 {
        notes.push(format!("comments skipped: {}", data.comments));
    }
    let may_be_title =
        heading.header.is_none() && (is_wordy(&sample[0]) || remarks::counts_columns(&sample[0]));
    let possible_title = (may_be_title && links.first_is_apart()).then_some(sample[0].line);
    if possible_title.is_some() && !notes.iter().any(|note| note.contains("put # before")) {
        let (line, quoted) = (sample[0].line, sample[0].excerpt());
        notes.push(format!("line {line}, {quoted}, is taken as a link, apart from all others; if it is a header, put # before it"));
    }
    Ok(Reading { columns: columns.roles(heading), possible_title, ..links.finish(format, notes)? })
}

fn ensure_link(first: &Row, heading: &Heading) -> Result<()> {
    if let Some(fault) = first.fault {
        bail!("line {}: {fault}", first.line);
    }
    let advice = if first.cells[0].starts_with(['(', '[']) {
        "what stands in brackets is one name, so remove those around each link"
    } else {
        "a list has two nodes on each line, and this is none of the other formats that --help names"
    };
    ensure!(heading.width > 1, "line {}, {}, is not a link; {advice}", first.line, excerpt(&first.cells[0]));
    Ok(())
}

/// Reads `i j {'time': t}`.
fn timed_by_attribute<'a>(data: Rows<'a>, choices: &'a Choices, notes: &mut Notes) -> Result<Reading> {
    let mut graph = Attributed::new(choices)?;
    for row in data {
        let mut add = || {
            let [a, b] = &row.cells[..] else {
                bail!("{} is not two nodes and their attributes", row.excerpt())
            };
            ensure!(!a.is_empty(), "column 1 is empty");
            let link = (graph.links.nodes.number(a.clone())?, graph.links.nodes.number(b.clone())?);
            graph.link(row.line, link, &row.attributes())
        };
        add().with_context(|| format!("line {}", row.line))?;
    }
    notes.push(format!(
        "read as a contact list: the time in the attribute {}",
        excerpt(&choices.time.join(","))
    ));
    graph.finish(notes)?.finish(Format::Contacts, notes)
}

impl<'a> Table<'a> {
    fn links(
        &self,
        data: &mut Rows<'a>,
        sample: &[Row],
        choices: &'a Choices,
        notes: &mut Notes,
    ) -> Result<Links<'a>> {
        let Self { heading, columns, .. } = self;
        let is_date = |column: &usize| {
            let cell = sample[0].cells.get(*column);
            cell.and_then(|cell| time::parse(cell)).is_some_and(|(kind, _)| kind == Kind::Date)
        };
        let dated: Vec<_> = columns.time.iter().chain(&columns.end).copied().filter(is_date).collect();
        let dates = data.clone().take_while(|_| !dated.is_empty()).flat_map(|row| {
            dated.iter().filter_map(move |&column| Some((row.line, row.cells.get(column)?.clone())))
        });
        let mut times = Times::of(dates, choices.date_order, notes)?;
        let (mut links, mut unused, separator) = (Links::new(choices), Unused::default(), data.separator);
        let ignored = columns.ignored(heading);
        let says_directed = |row: &Row| {
            ignored
                .iter()
                .filter_map(|&column| row.cells.get(column))
                .any(|cell| cell.eq_ignore_ascii_case("directed"))
        };
        // Files that were joined repeat their header.
        for row in data.filter(|row| !heading.is_repeated_by(row)) {
            let mut add = || {
                self.ensure_whole(&row, separator, choices)?;
                let when = self.when(&row, &mut times)?;
                let mut node = |side: usize| links.nodes.number(self.name(&row, side)?);
                let link = (node(0)?, node(1)?);
                links.add(row.line, link, when)
            };
            add().with_context(|| format!("line {}", row.line))?;
            links.directed = links.directed || says_directed(&row);
            row.attributes().iter().for_each(|(name, _)| unused.insert(name));
        }
        ensure!(links.given() > 0, "no rows follow the header");
        unused.report("links", notes);
        Ok(links)
    }

    fn ensure_whole(&self, row: &Row, separator: Separator, choices: &Choices) -> Result<()> {
        if let Some(fault) = row.fault {
            bail!(fault);
        }
        let (found, width) = (row.cells.len(), self.heading.width);
        let may_end_early = self.heading.header.is_some() && separator != Separator::Blanks;
        ensure!(
            found == width || (found < width && may_end_early),
            "{} should have {width} columns, but has {found}; put quotes around a name that holds a separator, or # \
             before a line that is not data",
            row.excerpt()
        );
        ensure!(
            found == 2
                || row.attributes.is_empty()
                || !self.columns.time.is_empty()
                || !choices.source.is_empty(),
            "{} has more than two nodes before its attributes; put quotes around a name that holds a separator",
            row.excerpt()
        );
        Ok(())
    }

    fn cell<'r>(&self, row: &'r Row<'a>, column: usize) -> Result<&'r Cow<'a, str>> {
        let cell = row.cells.get(column).filter(|cell| !cell.is_empty());
        cell.with_context(|| format!("{} is empty", self.heading.describe(&[column])))
    }

    fn name(&self, row: &Row<'a>, side: usize) -> Result<Cow<'a, str>> {
        Ok(match self.columns.ends[side][..] {
            [only] if self.konect.is_some_and(|banner| banner.is_bipartite) => {
                sided(only > 0, self.cell(row, only)?)
            }
            [only] => self.cell(row, only)?.clone(),
            ref parts => {
                joined(&parts.iter().map(|&part| self.cell(row, part)).collect::<Result<Vec<_>>>()?).into()
            }
        })
    }

    fn when(&self, row: &Row<'a>, times: &mut Times) -> Result<When> {
        let Columns { time, end, state, .. } = &self.columns;
        let start =
            time.iter().map(|&column| self.cell(row, column)).collect::<Result<SmallVec<[_; 2]>>>()?;
        let end =
            end.map(|column| self.cell(row, column).context("a link that never ends has the end `inf`"));
        let when = When::read(times, &start, end.transpose()?);
        let when = when.or_else(|fault| match time.iter().find(|&&column| !is_time(&row.cells[column])) {
            Some(&column) => bail!(
                "{} in {} is not a time such as {}; if the time is in another column, name it with --time-column",
                excerpt(&row.cells[column]),
                self.heading.describe(&[column]),
                time::EXAMPLES
            ),
            None => Err(fault),
        })?;
        let (When::At(parts), Some(state)) = (&when, *state) else { return Ok(when) };
        let state = self.cell(row, state)?;
        let up = is_coming(state)
            .or_else(|| state.parse::<f64>().ok().filter(|x| x.abs() == 1.0).map(|x| x > 0.0));
        let up = up.with_context(|| format!("{} is none of up, down, +1 and -1", excerpt(state)))?;
        // Each direction of a link comes and goes by itself.
        let is_turned = self.konect.is_some_and(|banner| banner.is_directed) && row.cells[0] > row.cells[1];
        Ok(When::Switch { time: parts[0], channel: is_turned.into(), up })
    }
}
