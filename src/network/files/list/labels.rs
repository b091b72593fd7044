//! Calling columns by the names in a header, or else by number.

use std::borrow::Cow;

use anyhow::{Result, bail};

use super::heading::{Heading, plain, same_name};
use crate::text::excerpt;

/// Words that a header may put around a bound of an interval, as in `t_start` or `End time`.
const TIME_WORDS: [&str; 7] = ["", "t", "ts", "time", "timestamp", "date", "datetime"];
const SHOWN_COLUMNS: usize = 16;

impl Heading<'_> {
    pub fn names(&self) -> &[Cow<'_, str>] {
        self.header.as_ref().map_or(&[], |header| &header.cells)
    }

    /// The columns as a message names them.
    pub fn describe(&self, columns: &[usize]) -> String {
        let name = |&column: &usize| match self.names().get(column).filter(|name| !name.is_empty()) {
            Some(name) => excerpt(name),
            None => (column + 1).to_string(),
        };
        let names: Vec<_> = columns.iter().take(SHOWN_COLUMNS).map(name).collect();
        let (plural, more) = (columns.len() > 1, columns.len() > SHOWN_COLUMNS);
        format!(
            "column{} {}{}",
            if plural { "s" } else { "" },
            names.join(", "),
            if more { ", ..." } else { "" }
        )
    }

    /// The columns that are not in any of the lists.
    pub fn others(&self, lists: &[&[usize]]) -> Vec<usize> {
        (0..self.width).filter(|column| !lists.iter().any(|list| list.contains(column))).collect()
    }

    pub fn is_one_of(&self, column: usize, words: &[&str]) -> bool {
        self.names().get(column).is_some_and(|name| words.contains(&&*plain(name)))
    }

    /// Whether the column has one of the `words` for a bound of an interval.
    pub fn bounds(&self, column: usize, words: &[&str]) -> bool {
        let name = self.names().get(column).map(|name| plain(name)).unwrap_or_default();
        let mut rests = words.iter().filter_map(|word| name.strip_prefix(word).or(name.strip_suffix(word)));
        rests.any(|rest| TIME_WORDS.contains(&rest))
    }

    /// Its name, or else its number.
    pub fn label(&self, column: usize) -> String {
        let name = self.names().get(column).filter(|name| !name.is_empty());
        name.map_or_else(|| (column + 1).to_string(), |name| name.to_string())
    }

    /// A flag for each of the `columns`, to choose from.
    pub fn offers(&self, columns: &[usize]) -> String {
        let offer = |&column: &usize| {
            let name = self.label(column);
            let is_usable = name.chars().all(|c| c.is_alphanumeric() || c == '_')
                && self.resolve("", std::slice::from_ref(&name)).is_ok_and(|found| found == [column]);
            format!("--time-column {}", if is_usable { name } else { (column + 1).to_string() })
        };
        columns.iter().take(SHOWN_COLUMNS).map(offer).collect::<Vec<_>>().join(" or ")
    }

    /// The columns that a flag gives by name or by number.
    pub fn resolve(&self, flag: &str, given: &[String]) -> Result<Vec<usize>> {
        let resolve = |name: &String| {
            let named: Vec<_> =
                (0..self.names().len()).filter(|&c| same_name(&self.names()[c], name)).collect();
            match (name.parse::<usize>(), &named[..]) {
                (Ok(number), _) if (1..=self.width).contains(&number) => Ok(number - 1),
                (_, [only]) => Ok(*only),
                (_, []) => {
                    bail!(
                        "{flag}: there is no column {}, only {}",
                        excerpt(name),
                        self.describe(&self.others(&[]))
                    )
                }
                _ => bail!("{flag}: several columns are called {}; give its number", excerpt(name)),
            }
        };
        given.iter().map(resolve).collect()
    }
}
