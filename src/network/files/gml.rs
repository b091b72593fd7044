//! The Graph Modelling Language: keys, each followed by a value or by a list in brackets.
//!
//! The crate `gml_parser` would not do: it recurses without a limit, and knows neither comments nor exponents.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};

use super::attributed::{Attribute, Attributed, value};
use super::links::{Links, Repeats};
use super::nodes::normal;
use super::{Choices, Notes};
use crate::network::{MAX_NAME_BYTES, MAX_NESTING, MAX_PROCESSES};
use crate::text::{Lines, excerpt};

/// Enough for a creator, a version and a title.
const OPENING_TOKENS: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'t> {
    Open,
    Close,
    Word(&'t str),
    Text(&'t str),
}

struct Tokens<'t> {
    text: &'t str,
    rest: &'t str,
    lines: Lines<'t>,
    /// That of the last token.
    line: usize,
}

impl<'t> Iterator for Tokens<'t> {
    type Item = Token<'t>;

    fn next(&mut self) -> Option<Token<'t>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
        let first = self.rest.chars().next()?;
        self.line = self.lines.at(self.text.len() - self.rest.len());
        let (token, length) = match first {
            '[' => (Token::Open, 1),
            ']' => (Token::Close, 1),
            '"' => self.rest[1..].find('"').map(|end| (Token::Text(&self.rest[1..=end]), end + 2))?,
            _ => {
                let end = self.rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c));
                let word = &self.rest[..end.unwrap_or(self.rest.len())];
                (Token::Word(word), word.len())
            }
        };
        self.rest = &self.rest[length..];
        Some(token)
    }
}

impl<'t> Tokens<'t> {
    fn of(text: &'t str) -> Self {
        Self { text, rest: text, lines: Lines::of(text), line: 1 }
    }

    /// Moves past the next `graph [` among so many tokens.
    fn enter_graph(&mut self, within: usize) -> bool {
        let mut is_named = false;
        self.take(within).any(|token| {
            let is_graph = matches!(token, Token::Word(word) if word.eq_ignore_ascii_case("graph"));
            std::mem::replace(&mut is_named, is_graph) && token == Token::Open
        })
    }

    fn expect(&mut self) -> Result<Token<'t>> {
        self.next()
            .with_context(|| format!("line {}: the file is truncated, or a quote is not closed", self.line))
    }

    /// The next key and its value, which is `None` if a list opens. Nothing at the end of the present list.
    fn entry(&mut self) -> Result<Option<(&'t str, Option<&'t str>)>> {
        let key = match self.expect()? {
            Token::Close => return Ok(None),
            Token::Word(key) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => key,
            Token::Word(other) | Token::Text(other) => {
                bail!("line {}: {} is not a key", self.line, excerpt(other))
            }
            Token::Open => bail!("line {}: a list has no key", self.line),
        };
        match self.expect()? {
            Token::Open => Ok(Some((key, None))),
            Token::Word(value) | Token::Text(value) => Ok(Some((key, Some(value)))),
            Token::Close => bail!("line {}: {} has no value", self.line, excerpt(key)),
        }
    }

    /// The entries up to the end of a list at this `depth`. A list among them has an empty value.
    fn list(&mut self, depth: usize) -> Result<Vec<Attribute<'t>>> {
        ensure!(depth <= MAX_NESTING, "line {}: the limit on nesting is {MAX_NESTING} levels", self.line);
        let mut entries = Vec::new();
        while let Some((key, value)) = self.entry()? {
            if value.is_none() {
                self.list(depth + 1)?;
            }
            entries.push((key.into(), html_escape::decode_html_entities(value.unwrap_or_default())));
        }
        Ok(entries)
    }
}

pub fn recognises(text: &str) -> bool {
    let mut tokens = Tokens::of(text);
    // In an edge list, `graph [a]` would be a link.
    tokens.enter_graph(OPENING_TOKENS) && tokens.nth(1) != Some(Token::Close)
}

/// Visits each list of the `kind` in the graph, with its line. Returns the graph's other entries.
fn walk<'t>(
    text: &'t str,
    kind: &str,
    mut visit: impl FnMut(usize, Vec<Attribute<'t>>) -> Result<()>,
) -> Result<Vec<Attribute<'t>>> {
    let (mut tokens, mut own) = (Tokens::of(text), Vec::new());
    ensure!(tokens.enter_graph(usize::MAX), "this is not GML: it has no `graph [`");
    while let Some((key, value)) = tokens.entry()? {
        let line = tokens.line;
        if let Some(value) = value {
            own.push((key.into(), value.into()));
            continue;
        }
        let entries = tokens.list(2)?;
        if key.eq_ignore_ascii_case(kind) {
            visit(line, entries).with_context(|| format!("line {line}"))?;
        }
    }
    let end = tokens.line;
    while let Some(token) = tokens.next() {
        ensure!(
            token != Token::Open,
            "line {}: a list follows the graph, which ends in line {end}",
            tokens.line
        );
    }
    Ok(own)
}

/// Takes an entry that a node or an edge must have.
fn take(entries: &mut Vec<Attribute>, key: &str) -> Result<String> {
    let at = entries.iter().position(|(name, _)| name.eq_ignore_ascii_case(key));
    Ok(entries.remove(at.with_context(|| format!("`{key}` is missing"))?).1.into_owned())
}

pub fn parse<'a>(text: &str, choices: &'a Choices, notes: &mut Notes) -> Result<Links<'a>> {
    let (mut graph, mut nodes) = (Attributed::new(choices)?, Vec::new());
    let own = walk(text, "node", |line, mut entries| {
        ensure!(
            nodes.len() < MAX_PROCESSES,
            "there are more nodes than the limit of {MAX_PROCESSES} processes"
        );
        nodes.push((line, take(&mut entries, "id")?, entries));
        Ok(())
    })?;
    graph.links.directed = value(&own, "directed") == Some("1");
    if value(&own, "multigraph") == Some("1") {
        graph.links.repeats = Repeats::Parallel;
    }
    let names_all = |key: &&str| {
        let names = nodes.iter().filter_map(|(.., entries)| value(entries, key));
        let names = names.filter(|name| (1..=MAX_NAME_BYTES).contains(&name.len()));
        names.map(|name| normal(name.into())).collect::<BTreeSet<_>>().len() == nodes.len()
    };
    let naming = ["label", "name"].into_iter().find(names_all);
    notes.push(format!("nodes are called by their `{}`", naming.unwrap_or("id")));
    for (line, id, mut entries) in nodes {
        let name = naming.map_or_else(|| Ok(id.clone()), |key| take(&mut entries, key))?;
        graph.declare(&id, &name).with_context(|| format!("line {line}"))?;
        entries.iter().for_each(|(key, _)| graph.unused_of_nodes.insert(key));
    }
    walk(text, "edge", |line, mut entries| {
        let link = (graph.node(&take(&mut entries, "source")?)?, graph.node(&take(&mut entries, "target")?)?);
        graph.link(line, link, &entries)
    })?;
    graph.finish(notes)
}
