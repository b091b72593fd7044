//! The flags that say where a network comes from, and how to read it.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use encoding_rs::Encoding;

use super::console::warn;
use crate::network::list::{self, Choices, List, Shape, Window};
use crate::network::{Format, Network, Topology, graph6, json};
use crate::report::words::{abridged, count, number};
use crate::text::{self, Decoded, excerpt};
use crate::trace::Header;

const LISTED_NAMES: usize = 8;

#[derive(Args)]
#[command(next_help_heading = "Network")]
pub struct NetworkFlags {
    /// The network: JSON, a trace, a contact list, an edge list or graph6; `-` is standard input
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
    /// The column of its time; or several, the coarsest first, as in day,hour
    #[arg(long, value_name = "C", value_delimiter = ',', requires = "network")]
    time_column: Vec<String>,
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

pub struct Source {
    pub network: Network,
    /// Present if the file is a trace.
    pub header: Option<Header>,
    /// What messages call the file.
    pub origin: String,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("it is not a known encoding, such as utf-8, windows-1250, koi8-r, macintosh, gbk or shift_jis")
}

fn note(message: &str) {
    warn("note", message);
}

impl NetworkFlags {
    /// With `connected`, a disconnected round is refused, unless the file is a trace that allows one.
    pub fn load(&self, connected: bool) -> Result<Source> {
        let path = self
            .network
            .as_ref()
            .context("no network is given: use --network FILE, or --n N --adversary NAME")?;
        let (Decoded { text, guessed }, origin) = (text::read_as(path, self.encoding)?, text::origin(path));
        if guessed {
            note(
                "the file is not Unicode, so it is read as Windows-1252; --encoding names another code page",
            );
        }
        let format = self.format.or_else(|| Format::of(path, &text));
        let (network, header) = self.read(&text, format, connected).context(origin.clone())?;
        Ok(Source { network, header, origin })
    }

    fn read(&self, text: &str, format: Option<Format>, connected: bool) -> Result<(Network, Option<Header>)> {
        let choices = self.choices(format)?;
        let unlisted = |network| List { network, first_lines: Vec::new(), possible_title: None };
        let (mut list, header) = match format {
            Some(Format::Json) => (unlisted(json::parse(text)?), Header::parse(&json::uncommented(text))?),
            Some(Format::Graph6) => (unlisted(graph6::parse(text)?), None),
            _ => (list::parse(text, &choices, note)?, None),
        };
        if !list.first_lines.is_empty() {
            let (rounds, each) =
                (list.network.rounds(), if self.window.is_some() { "window" } else { "time" });
            note(&format!(
                "each {each} that has a contact is a round, which makes {}",
                count(rounds, "round")
            ));
        }
        list.network = self.reshape(list.network)?;
        if connected && header.as_ref().is_none_or(|header| header.topology != Topology::Any) {
            ensure_connected(&list, text)?;
        }
        let network = list.network;
        if format != Some(Format::Json) || self.leader.is_some() || self.largest_component {
            let rounds = match network.rounds() {
                1 => "the same graph in every round".to_owned(),
                rounds => format!("{} that repeat for as long as the run needs", count(rounds, "round")),
            };
            note(&format!(
                "the network has {} and {rounds}; the leader is {}{}",
                count(network.n() as u64, "process"),
                network.name(0),
                if self.leader.is_none() { " (--leader picks another)" } else { "" }
            ));
        }
        Ok((network, header))
    }

    fn choices(&self, format: Option<Format>) -> Result<Choices> {
        let is_timed = self.window.is_some() || !self.time_column.is_empty();
        let shape = match format {
            None => None,
            Some(Format::Contacts) => Some(Shape::Contacts),
            Some(Format::Edges) => {
                ensure!(!is_timed, "--format edges has no times, so --window and --time-column do not apply");
                Some(Shape::Edges)
            }
            Some(Format::Json | Format::Graph6) => {
                ensure!(
                    !is_timed && self.source_column.is_empty(),
                    "--window and the column flags apply to lists, not to JSON or graph6"
                );
                None
            }
        };
        let (source, target) = (self.source_column.clone(), self.target_column.clone());
        Ok(Choices { shape, source, target, time: self.time_column.clone(), window: self.window })
    }

    fn reshape(&self, mut network: Network) -> Result<Network> {
        if let Some(name) = &self.leader {
            let Some(leader) = network.process_named(name) else {
                bail!(
                    "--leader: no node is called {}; the nodes are {}",
                    excerpt(name),
                    names(&network, 0..network.n())
                )
            };
            network = network.led_by(leader);
        }
        if self.largest_component {
            network = self.keep_largest_component(network)?;
        }
        if self.merge_until_connected { merge(&network) } else { Ok(network) }
    }

    fn keep_largest_component(&self, network: Network) -> Result<Network> {
        let (n, mut components) = (network.n(), network.footprint().components(network.n()));
        // The sort is stable, so among equals the leader's component comes first.
        components.sort_by_key(|component| std::cmp::Reverse(component.len()));
        let (kept, dropped) = (&components[0], &components[1..]);
        if dropped.is_empty() {
            note("--largest-component drops nothing: the rounds together connect every node");
            return Ok(network);
        }
        ensure!(
            self.leader.is_none() || kept[0] == 0,
            "--leader {} is not in the largest component, whose nodes are {}",
            network.name(0),
            names(&network, kept.iter().copied())
        );
        note(&format!(
            "--largest-component keeps {} of {} nodes{}, and drops {}",
            number(kept.len() as u64),
            number(n as u64),
            if dropped[0].len() == kept.len() {
                ", the first of several components of that size"
            } else {
                ""
            },
            names(&network, dropped.iter().flatten().copied())
        ));
        Ok(network.named().with_processes(kept))
    }
}

fn names(network: &Network, processes: impl Iterator<Item = usize>) -> String {
    abridged(processes.map(|p| network.name(p)), ", ", LISTED_NAMES)
}

fn merge(network: &Network) -> Result<Network> {
    let (merged, left_over) = network.merged_until_connected();
    ensure!(
        merged.rounds() > 0,
        "even all rounds together are not connected: the components are {}; --largest-component keeps the largest",
        network.list_components(&network.footprint())
    );
    let (used, made) =
        (count(network.rounds() - left_over, "round"), count(merged.rounds(), "connected round"));
    note(&format!("--merge-until-connected makes {made} of {used}"));
    if left_over > 0 {
        note(&format!("left out, for never becoming connected: the last {}", count(left_over, "round")));
    }
    Ok(merged)
}

/// Refuses the first disconnected round, with those ways out that can work on this network.
fn ensure_connected(List { network, first_lines, possible_title }: &List, text: &str) -> Result<()> {
    let Some((round, graph)) = network.first_disconnected() else { return Ok(()) };
    let mut message =
        format!("round {round} is not connected: its components are {}", network.list_components(graph));
    let quote =
        |line: usize| format!("line {line}, {}", excerpt(text.lines().nth(line - 1).unwrap_or_default()));
    if let Some(&line) = first_lines.get(round as usize - 1) {
        message += &format!("\nThat round begins with {}.", quote(line));
    }
    let (is_timed, changes) = (!first_lines.is_empty(), network.stretches().nth(1).is_some());
    let is_split = !network.footprint().is_connected(network.n());
    message += "\nThe algorithm needs a connected graph in every round. The ways out:";
    for (applies, flag, effect) in [
        (is_timed, "--window W", "make a round of each span W of time"),
        (
            changes,
            "--merge-until-connected",
            "merge each round with the following ones until it is connected",
        ),
        (
            changes,
            "--model union --block T",
            "run the variant that needs only every T rounds together connected",
        ),
        (is_split, "--largest-component", "keep the largest set of nodes that all rounds together connect"),
        (
            true,
            "--topology any",
            "run on the rounds as they are, up to --max-estimate, with no promise of a count",
        ),
    ] {
        if applies {
            message += &format!("\n  {flag:<25}{effect}");
        }
    }
    if !is_split {
        message += "\nAll rounds together connect every node, so --largest-component would drop none.";
    } else if let Some(line) = *possible_title {
        message += &format!("\nIf {}, is a title or a header, put # before it.", quote(line));
    }
    bail!(message)
}
