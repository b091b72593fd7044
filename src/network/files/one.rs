//! The event traces of the ONE simulator: `time CONN i j up`, among events about messages.

use anyhow::{Context, Result, bail, ensure};

use super::links::{Links, When};
use super::rows::{Row, Rows};
use super::time::{Times, is_time};
use super::{Choices, Notes, OPENING_LINES};
use crate::collections::Interner;

/// Creating, sending, delivering, aborting, dropping and removing a message.
const MESSAGE_EVENTS: [&str; 6] = ["C", "S", "DE", "A", "DR", "R"];

fn is_connection(row: &Row) -> bool {
    row.cells.len() > 1 && row.cells[1].eq_ignore_ascii_case("CONN")
}

fn is_about_message(row: &Row) -> bool {
    row.cells.len() > 3 && MESSAGE_EVENTS.contains(&&*row.cells[1]) && is_time(&row.cells[0])
}

/// Whether a word says that a link comes or goes.
pub fn is_up(word: &str) -> Option<bool> {
    ["down", "up"].iter().position(|state| word.eq_ignore_ascii_case(state)).map(|state| state == 1)
}

pub fn recognises(text: &str) -> bool {
    let mut rows = Rows::of(text).filter(|row| !is_about_message(row)).take(OPENING_LINES);
    rows.any(|row| is_connection(&row) && row.cells.get(4).is_some_and(|state| is_up(state).is_some()))
}

pub fn parse<'a>(text: &'a str, choices: &'a Choices, notes: &mut Notes) -> Result<Links<'a>> {
    let rows = Rows::of(text);
    let cells = rows.clone().filter(is_connection).map(|mut row| (row.line, row.cells.swap_remove(0)));
    let mut times = Times::of(cells, choices.date_order, notes)?;
    let (mut links, mut interfaces, mut messages) = (Links::new(choices), Interner::default(), 0);
    for row in rows {
        let mut add = || {
            let ([time, _, a, b, state] | [time, _, a, b, state, _]) = &row.cells[..] else {
                bail!("{} is not `time CONN i j up` or `down`", row.excerpt())
            };
            let up = is_up(state).filter(|_| is_connection(&row));
            let up = up.with_context(|| format!("{} is not `time CONN i j up` or `down`", row.excerpt()))?;
            ensure!(!a.is_empty() && !b.is_empty(), "a node has an empty name");
            let channel = interfaces.insert_full(row.cells.get(5).cloned()).0 as u32;
            let link = (links.nodes.number(a.clone())?, links.nodes.number(b.clone())?);
            links.add(row.line, link, When::Switch { time: times.read(0, time)?, channel, up })
        };
        if is_about_message(&row) {
            messages += 1;
        } else if let Err(fault) = add() {
            let is_title = links.given() == 0 && !is_time(&row.cells[0]) && !is_connection(&row);
            ensure!(is_title, fault.context(format!("line {}", row.line)));
            notes.push(format!("line {}, {}, is taken as a title", row.line, row.excerpt()));
        }
    }
    if messages > 0 {
        notes.push(format!(
            "events about messages are dropped, with any host that only they name: {messages}"
        ));
    }
    Ok(links)
}
