//! What GraphML, GML and NetworkX's files share: nodes with ids, and links with attributes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};

use super::links::{Links, When};
use super::nodes::normal;
use super::spans::Link;
use super::time::{Times, is_time_name};
use super::{Choices, Notes};
use crate::collections::Interner;
use crate::text::{abridged, excerpt};

const SHOWN_ATTRIBUTES: usize = 8;

/// A name and its value.
pub type Attribute<'t> = (Cow<'t, str>, Cow<'t, str>);

pub fn value<'v>(attributes: &'v [Attribute], name: &str) -> Option<&'v str> {
    attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| &**value)
}

/// The names of attributes that are not used.
#[derive(Default)]
pub struct Unused(BTreeSet<String>);

impl Unused {
    pub fn insert(&mut self, name: &str) {
        if !self.0.contains(name) {
            self.0.insert(name.to_owned());
        }
    }

    pub fn report(&self, owner: &str, notes: &mut Notes) {
        if self.0.is_empty() {
            return;
        }
        let names = abridged(self.0.iter().map(|name| excerpt(name)), ", ", SHOWN_ATTRIBUTES);
        let time = self.0.iter().find(|name| owner == "links" && is_time_name(name));
        let advice = time.and_then(|name| shlex::try_quote(name).ok()).map(|name| {
            format!("; if one is a time, name it, as in --time-column {}", crate::text::printable(&name))
        });
        notes.push(format!("attributes of {owner} that are dropped: {names}{}", advice.unwrap_or_default()));
    }
}

pub struct Attributed<'a> {
    pub links: Links<'a>,
    pub unused_of_nodes: Unused,
    unused_of_links: Unused,
    choices: &'a Choices,
    /// In the order of the nodes' numbers.
    ids: Interner<String>,
    /// With their lines and times. They wait, because the order of day and month may show only in the last.
    timed: Vec<(usize, Link, Vec<String>)>,
}

impl<'a> Attributed<'a> {
    pub fn new(choices: &'a Choices) -> Result<Self> {
        ensure!(
            choices.time.len() == 1 || (choices.window.is_none() && choices.end.is_none()),
            "--window and --end-column need the time in a single attribute; name it with --time-column"
        );
        let (unused_of_nodes, unused_of_links, ids, timed) = Default::default();
        Ok(Self { links: Links::new(choices), unused_of_nodes, unused_of_links, choices, ids, timed })
    }

    pub fn declare(&mut self, id: &str, name: &str) -> Result<()> {
        ensure!(!name.is_empty(), "a node has an empty name");
        let is_new = self.ids.insert(normal(id.into()).into_owned());
        let number = self.links.nodes.number(name.to_owned().into())?;
        ensure!(
            is_new && number as usize + 1 == self.ids.len(),
            "the node {} is declared twice",
            excerpt(id)
        );
        Ok(())
    }

    /// The number of a declared node.
    pub fn node(&self, id: &str) -> Result<u32> {
        let number = self.ids.get_index_of(&*normal(id.into()));
        Ok(number.with_context(|| format!("a link names the node {}, which is not declared", excerpt(id)))?
            as u32)
    }

    pub fn link(&mut self, line: usize, link: Link, attributes: &[Attribute]) -> Result<()> {
        let wanted = || self.choices.time.iter().chain(&self.choices.end);
        for (name, _) in
            attributes.iter().filter(|(name, _)| !wanted().any(|time| time.eq_ignore_ascii_case(name)))
        {
            self.unused_of_links.insert(name);
        }
        if self.choices.time.is_empty() {
            return self.links.add(line, link, When::always());
        }
        let time = |name: &String| {
            let time = value(attributes, name).map(str::to_owned);
            time.with_context(|| format!("the link has no attribute {}", excerpt(name)))
        };
        self.timed.push((line, link, wanted().map(time).collect::<Result<_>>()?));
        Ok(())
    }

    pub fn finish(mut self, notes: &mut Notes) -> Result<Links<'a>> {
        let cells =
            self.timed.iter().flat_map(|(line, _, cells)| cells.iter().map(move |cell| (*line, cell)));
        let mut times = Times::of(cells, self.choices.date_order, notes)?;
        for (k, (line, link, cells)) in (1..).zip(&self.timed) {
            let (start, end) = cells.split_at(self.choices.time.len());
            When::read(&mut times, start, end.first())
                .and_then(|when| self.links.add(*line, *link, when))
                .with_context(|| if *line > 0 { format!("line {line}") } else { format!("link {k}") })?;
        }
        self.unused_of_nodes.report("nodes", notes);
        self.unused_of_links.report("links", notes);
        Ok(self.links)
    }
}
