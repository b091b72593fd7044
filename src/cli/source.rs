//! The flags that say where a network comes from, and how to read it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use encoding_rs::Encoding;

use super::console::warn;
use crate::api::source::{Request, Source};
use crate::network::files::{Choices, DateOrder, Format, Notes, Window};

#[derive(Args)]
#[command(next_help_heading = "Network")]
pub struct NetworkFlags {
    /// The network: a trace, a contact list, an edge list, or any format under --format; `-` is standard input
    #[arg(long, value_name = "FILE")]
    pub network: Option<PathBuf>,
    /// The kind of file [default: told from its contents]
    #[arg(long, value_enum, requires = "network")]
    format: Option<Format>,
    /// The code page of a file that is not Unicode, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding, requires = "network")]
    encoding: Option<&'static Encoding>,
    /// The column of a link's one end, by name or by number from 1; several, as in h1,m1, form one node
    #[arg(long, value_name = "C", value_delimiter = ',', requires_all = ["network", "target_column"])]
    source_column: Vec<String>,
    /// The column or columns of its other end
    #[arg(long, value_name = "C", value_delimiter = ',', requires = "source_column")]
    target_column: Vec<String>,
    /// The column or attribute of its time; or several, the coarsest first, as in day,hour
    #[arg(long, value_name = "C", value_delimiter = ',', requires = "network")]
    time_column: Vec<String>,
    /// The column of the time at which it ends, if each row is an interval
    #[arg(long, value_name = "C", requires = "network")]
    end_column: Option<String>,
    /// How to read a date such as 01/02/2024 [default: the one way that fits every date]
    #[arg(long, value_enum, value_name = "ORDER", requires = "network")]
    date_order: Option<DateOrder>,
    /// Leave out these names, which are not nodes, and their links
    #[arg(
        long,
        value_name = "NAME",
        value_delimiter = ',',
        allow_negative_numbers = true,
        requires = "network"
    )]
    drop_node: Vec<String>,
    /// The node that leads [default: process 0, or the first name in order]
    #[arg(long, value_name = "NAME", allow_negative_numbers = true, requires = "network")]
    leader: Option<String>,
    /// Make a round of each span W of time: a number in the file's unit, or such as 1h if that is seconds
    #[arg(long, value_name = "W", requires = "network")]
    window: Option<Window>,
    /// Merge each round with the following ones until it is connected
    #[arg(long, requires = "network")]
    merge_until_connected: bool,
    /// Keep only the largest set of nodes that all rounds together connect
    #[arg(long, requires = "network")]
    largest_component: bool,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("it is not a known encoding, such as utf-8, windows-1250, koi8-r, macintosh, gbk or shift_jis")
}

/// Shows the notes of a reader, also if it fails.
pub fn noting(read: impl FnOnce(&mut Notes) -> Result<Source>) -> Result<(Source, Notes)> {
    let mut notes = Notes::new();
    let source = read(&mut notes);
    notes.iter().for_each(|note| warn("note", note));
    Ok((source?, notes))
}

impl NetworkFlags {
    pub fn request<'a>(&'a self, path: &'a Path) -> Request<'a> {
        let choices = Choices {
            format: self.format,
            source: self.source_column.clone(),
            target: self.target_column.clone(),
            time: self.time_column.clone(),
            end: self.end_column.clone(),
            date_order: self.date_order,
            window: self.window,
            dropped: self.drop_node.clone(),
        };
        Request {
            path,
            encoding: self.encoding,
            choices,
            leader: self.leader.as_deref(),
            largest_component: self.largest_component,
            merge_until_connected: self.merge_until_connected,
        }
    }

    /// As [`Request::load`], for the file of `--network`.
    pub fn load(&self, connected: bool) -> Result<Source> {
        let path = self
            .network
            .as_ref()
            .context("no network is given: use --network FILE, or --n N --adversary NAME")?;
        Ok(noting(|notes| self.request(path).load(connected, notes))?.0)
    }
}
