//! The names of a file's nodes.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Display;

use anyhow::{Result, ensure};
use unicode_normalization::UnicodeNormalization;

use super::rows::{SPREADSHEET_ERRORS, comment};
use super::time;
use crate::collections::Interner;
use crate::network::{MAX_NAME_BYTES, MAX_PROCESSES};
use crate::text::excerpt;

const MISSING_VALUES: [&str; 7] = ["NA", "N/A", "NaN", "null", "None", "-", "?"];
/// More negative numbers than this are plainly names.
const MOST_NEGATIVE_MARKS: usize = 8;

/// Numbered in order of appearance.
#[derive(Default)]
pub struct Nodes<'a>(Interner<Cow<'a, str>>);

/// The name of a node that spans several columns. Quoting keeps (`a:b`, `c`) apart from (`a`, `b:c`).
pub fn joined(parts: &[&Cow<str>]) -> String {
    let spelt =
        |part: &&Cow<str>| if part.contains([':', '"']) { format!("{part:?}") } else { part.to_string() };
    parts.iter().map(spelt).collect::<Vec<_>>().join(":")
}

/// One spelling for names that nobody can tell apart: accents are composed, and no-break spaces are plain.
pub fn normal(name: Cow<'_, str>) -> Cow<'_, str> {
    if name.is_ascii() { name } else { name.nfc().map(|c| if c == '\u{a0}' { ' ' } else { c }).collect() }
}

/// The name of a node of a bipartite network, whose two sides are numbered apart.
pub fn sided(is_right: bool, name: impl Display) -> Cow<'static, str> {
    format!("{}{name}", if is_right { 'R' } else { 'L' }).into()
}

impl<'a> Nodes<'a> {
    pub fn number(&mut self, name: Cow<'a, str>) -> Result<u32> {
        let name = normal(name);
        ensure!(
            name.len() <= MAX_NAME_BYTES,
            "{} is longer than a name's limit of {MAX_NAME_BYTES} bytes",
            excerpt(&name)
        );
        let (number, _) = self.0.insert_full(name);
        ensure!(number < MAX_PROCESSES, "there are more nodes than the limit of {MAX_PROCESSES} processes");
        Ok(number as u32)
    }

    pub fn name(&self, number: u32) -> &str {
        &self.0[number as usize]
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// A node such as `#rust` would lose the links that it begins.
    pub fn ensure_none_is_a_comment(&self, text: &str) -> Result<()> {
        for (line, text) in (1..).zip(text.lines()).filter(|(_, text)| comment(text).is_some()) {
            let word = text.trim_start().split([' ', '\t', ',', ';', '|']).next().unwrap_or_default();
            ensure!(
                !self.0.contains(word),
                "line {line} may be a comment or a link of the node {}; put quotes around the name, or remove the line",
                excerpt(word)
            );
        }
        Ok(())
    }

    /// Remarks on names that are taken as they are, but may be slips that would change the count.
    pub fn doubts(&self, dropped: &[String]) -> impl Iterator<Item = String> + use<> {
        let names =
            || self.0.iter().map(|name| &**name).filter(|name| !dropped.iter().any(|other| other == name));
        let is_missing = |name: &&str| {
            MISSING_VALUES.iter().chain(&SPREADSHEET_ERRORS).any(|mark| name.eq_ignore_ascii_case(mark))
        };
        let mut seen = BTreeMap::new();
        let is_visible = |c: &char| !matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}');
        let essence = |name: &str| {
            let name = name.trim_start_matches(['{', '[']).trim_end_matches(['.', ':', ';', ',', '}', ']']);
            let letters = || name.nfkc().filter(is_visible).flat_map(char::to_lowercase).collect::<String>();
            time::parse(name).map(|(_, value)| value).ok_or_else(letters)
        };
        let alike = names().find_map(|name| Some((seen.insert(essence(name), name)?, name)));
        let negative: Vec<_> = names().filter(|name| name.parse::<i64>().is_ok_and(|id| id < 0)).collect();
        let is_cut =
            |name: &&str| name.matches(['(', '[', '{']).count() != name.matches([')', ']', '}']).count();
        let doubts = [
            names().find(is_cut).map(|name| {
                format!("{} is taken as a node, though its brackets do not match", excerpt(name))
            }),
            names().find(is_missing).map(|name| {
                format!(
                    "{} is taken as a node, though it may mark a missing value; --drop-node leaves one out",
                    excerpt(name)
                )
            }),
            alike.map(|(one, other)| {
                format!(
                    "{} and {} are taken as two nodes, though they look alike",
                    excerpt(one),
                    excerpt(other)
                )
            }),
            (1..=MOST_NEGATIVE_MARKS).contains(&negative.len()).then(|| {
                format!(
                    "negative numbers are taken as nodes, though they may mark rows without a link; \
                     --drop-node={} leaves them out",
                    negative.join(",")
                )
            }),
        ];
        doubts.into_iter().flatten()
    }

    /// The names in order, without those that are `dropped`, and each node's place among them.
    pub fn in_order(&self, dropped: &[String]) -> (Vec<String>, Vec<u32>) {
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.retain(|&node| !dropped.iter().any(|name| *name == self.0[node]));
        order.sort_by_cached_key(|&node| natural(&self.0[node]));
        let mut places = vec![0; self.0.len()];
        (0..).zip(&order).for_each(|(place, &node)| places[node] = place);
        (order.iter().map(|&node| self.0[node].to_string()).collect(), places)
    }
}

/// A key that puts `p9` before `p10`.
fn natural(name: &str) -> Vec<(bool, usize, &[u8])> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { (false, run.len(), run) } else { (true, 0, run) }).collect()
}
