//! Adjacency lists: a node and then its neighbours on each line.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Error, Result, anyhow, bail};

use super::Choices;
use super::links::{Links, Repeats, When};
use super::rows::{Row, Rows, Separator};
use crate::network::MAX_PROCESSES;

fn rows(text: &str) -> Rows<'_> {
    // Rows of one cell hide the separator from the usual guess.
    let has_commas =
        Rows::new(text, Separator::Mark(b',')).take(MAX_PROCESSES).any(|row| row.cells.len() > 1);
    let rows = Rows::of(text);
    let has_blanks = || rows.clone().take(MAX_PROCESSES).any(|row| row.cells.len() > 1);
    if has_commas && !has_blanks() { Rows::new(text, Separator::Mark(b',')) } else { rows }
}

/// The node and its neighbours, also if they are written as `a: b, c`.
fn names<'t>(row: Row<'t>) -> Vec<Cow<'t, str>> {
    let mut names: Vec<Cow<str>> =
        row.cells.into_iter().filter(|cell| !cell.is_empty() && cell != ":").collect();
    let first = names.first().map(|first| first.to_string()).unwrap_or_default();
    if let Some((node, rest)) = first.split_once(": ").or(first.strip_suffix(':').map(|node| (node, ""))) {
        let words = [node].into_iter().chain(rest.split(' ')).map(|word| word.to_owned().into());
        names =
            words.chain(names.drain(1..).map(|name| name.trim_end_matches(',').to_owned().into())).collect();
        names.retain(|name| !name.is_empty());
    }
    names
}

/// The first line, if no node begins two lines and the rows cannot all be links.
pub fn resembles(text: &str) -> Option<usize> {
    let (mut lists, mut widths, mut first_line) = (BTreeMap::new(), BTreeSet::new(), None);
    let mut has_colons = true;
    // The numbers of nodes and of links, each on a line of its own.
    if let [n, m] = &rows(text).take(2).collect::<Vec<_>>()[..]
        && (n.cells.len(), m.cells.len()) == (1, 1)
        && m.cells[0].parse() == Ok(rows(text).count() - 2)
    {
        return None;
    }
    for row in rows(text) {
        first_line = first_line.or(Some(row.line));
        has_colons &= row.cells[0].ends_with(':');
        let mut names = names(row).into_iter();
        widths.insert(names.len());
        if lists.insert(names.next()?, names.collect::<BTreeSet<_>>()).is_some()
            || lists.len() > MAX_PROCESSES
        {
            return None;
        }
    }
    let pairs = || lists.iter().flat_map(|(node, list)| list.iter().map(move |other| (node, other)));
    let is_closed = pairs().all(|(_, other)| lists.contains_key(other));
    // Rows of equal length may be links with weights, unless every neighbour returns the link.
    let is_regular =
        || lists.len() > 3 && pairs().all(|(node, other)| node != other && lists[other].contains(node));
    let is_list = is_closed && (has_colons || widths.len() > 1 || (widths.last() > Some(&2) && is_regular()));
    first_line.filter(|_| is_list)
}

/// Whether rows have more lengths than damage would give, and each begins with a node of its own.
pub fn is_ragged(rows: &[Row]) -> bool {
    let widths: BTreeSet<_> = rows.iter().map(|row| row.cells.len()).collect();
    widths.len() > 2 && rows.iter().map(|row| &row.cells[0]).collect::<BTreeSet<_>>().len() == rows.len()
}

pub fn refusal(line: usize) -> Error {
    anyhow!(
        "from line {line} on, this looks like an adjacency list, with a node and then its neighbours on each line; \
         --format adjacency-list reads it so. If each line is meant to be one link, mend those of another length, \
         and put quotes around a name that holds a separator"
    )
}

pub fn parse<'a>(text: &'a str, choices: &'a Choices) -> Result<Links<'a>> {
    let mut links = Links::new(choices);
    links.repeats = Repeats::Mirrored;
    for row in rows(text) {
        let line = row.line;
        let add = || {
            if let Some(fault) = row.fault {
                bail!(fault);
            }
            let numbers =
                names(row).into_iter().map(|name| links.nodes.number(name)).collect::<Result<Vec<_>>>()?;
            numbers.iter().skip(1).try_for_each(|&other| links.add(line, (numbers[0], other), When::always()))
        };
        add().with_context(|| format!("line {line}"))?;
    }
    Ok(links)
}
