//! The names of a list's nodes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use super::rows::{SPREADSHEET_ERRORS, comment};
use super::time;
use crate::collections::Interner;
use crate::network::{MAX_NAME_BYTES, MAX_PROCESSES};
use crate::text::excerpt;

const MISSING_VALUES: [&str; 7] = ["NA", "N/A", "NaN", "null", "None", "-", "?"];

/// Numbered in order of appearance.
#[derive(Default)]
pub struct Nodes<'a>(Interner<Cow<'a, str>>);

/// The name of a node that spans several columns. Quoting keeps (`a:b`, `c`) apart from (`a`, `b:c`).
pub fn joined(parts: &[&Cow<str>]) -> String {
    let spelt =
        |part: &&Cow<str>| if part.contains([':', '"']) { format!("{part:?}") } else { part.to_string() };
    parts.iter().map(spelt).collect::<Vec<_>>().join(":")
}

impl<'a> Nodes<'a> {
    pub fn number(&mut self, mut name: Cow<'a, str>) -> Result<u32> {
        ensure!(
            name.len() <= MAX_NAME_BYTES,
            "{} is longer than a name's limit of {MAX_NAME_BYTES} bytes",
            excerpt(&name)
        );
        // Nobody can see the difference between a no-break space and a plain one.
        if !name.is_ascii() && name.contains('\u{a0}') {
            name = name.replace('\u{a0}', " ").into();
        }
        let (number, _) = self.0.insert_full(name);
        ensure!(number < MAX_PROCESSES, "there are more nodes than the limit of {MAX_PROCESSES} processes");
        Ok(number as u32)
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
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        let is_missing = |name: &&Cow<str>| {
            MISSING_VALUES.iter().chain(&SPREADSHEET_ERRORS).any(|mark| name.eq_ignore_ascii_case(mark))
        };
        let missing = self.0.iter().find(is_missing);
        let mut seen = BTreeMap::new();
        let essence = |name| time::parse(name).map(|(_, value)| value).ok_or_else(|| str::to_lowercase(name));
        let alike = self.0.iter().find_map(|name| Some((seen.insert(essence(name), name)?, name)));
        let doubts = [
            missing.map(|name| {
                format!("{} is taken as a node, though it may mark a missing value", excerpt(name))
            }),
            alike.map(|(one, other)| {
                format!("{} and {} are taken as two nodes", excerpt(one), excerpt(other))
            }),
        ];
        doubts.into_iter().flatten()
    }

    /// The names in order, and each node's place among them.
    pub fn in_order(&self) -> (Vec<String>, Vec<u32>) {
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by_cached_key(|&node| natural(&self.0[node]));
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &node)| places[node] = place);
        (order.iter().map(|&node| self.0[node].to_string()).collect(), places)
    }
}

/// A key that puts `p9` before `p10`.
fn natural(name: &str) -> Vec<(bool, usize, &[u8])> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { (false, run.len(), run) } else { (true, 0, run) }).collect()
}
