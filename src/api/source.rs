//! A network from a user's file, changed only as the user asks.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::Encoding;

use crate::network::files::{self, Choices, Format, Notes, Reading, Timing};
use crate::network::{Network, Topology};
use crate::text::{self, Decoded, abridged, count, excerpt, number};
use crate::trace::Header;

const LISTED_NAMES: usize = 8;

/// Which file to read, and how.
pub struct Request<'a> {
    pub path: &'a Path,
    pub encoding: Option<&'static Encoding>,
    pub choices: Choices,
    pub leader: Option<&'a str>,
    pub largest_component: bool,
    pub merge_until_connected: bool,
}

pub struct Source {
    pub reading: Reading,
    /// Present if the file is a trace.
    pub header: Option<Header>,
    /// What messages call the file.
    pub origin: String,
    /// The first round that is not connected, and the ways out.
    pub disconnection: Option<String>,
}

impl Request<'_> {
    /// The network, whether or not the algorithm can run on it.
    pub fn inspect(&self, notes: &mut Notes) -> Result<Source> {
        let (Decoded { text, guessed }, origin) =
            (text::read_as(self.path, self.encoding)?, text::origin(self.path));
        if guessed {
            notes.push(
                "the file is not Unicode, so it is read as Windows-1252; --encoding names another code page"
                    .to_owned(),
            );
        }
        let (reading, header) = self.read(&text, notes).context(origin.clone())?;
        Ok(Source { disconnection: disconnection(&reading, &text), reading, header, origin })
    }

    /// With `connected`, a disconnected round is refused, unless the file is a trace that allows one.
    pub fn load(&self, connected: bool, notes: &mut Notes) -> Result<Source> {
        let source = self.inspect(notes)?;
        let is_refused =
            connected && source.header.as_ref().is_none_or(|header| header.topology != Topology::Any);
        if let Some(message) = source.disconnection.as_ref().filter(|_| is_refused) {
            bail!("{}: {message}", source.origin);
        }
        let Reading { network, format, .. } = &source.reading;
        if *format != Format::Json || self.leader.is_some() || self.largest_component {
            let rounds = match network.rounds() {
                1 => "the same graph in every round".to_owned(),
                rounds => format!("{} that repeat for as long as the run needs", count(rounds, "round")),
            };
            notes.push(format!(
                "the network has {} and {rounds}; the leader is {}{}",
                count(network.n() as u64, "process"),
                network.name(0),
                if self.leader.is_none() { " (--leader picks another)" } else { "" }
            ));
        }
        Ok(source)
    }

    fn read(&self, text: &str, notes: &mut Notes) -> Result<(Reading, Option<Header>)> {
        let mut reading = files::read(self.path, text, &self.choices, notes)?;
        let header = if reading.format == Format::Json { Header::parse(text)? } else { None };
        if let Some(timing) = reading.timing {
            let rule = match timing {
                Timing::Instant => "each time that has a contact is a round",
                Timing::Window => "each window that has a contact is a round",
                Timing::Change => "each change of the graph starts a round, unless it leaves no link",
            };
            notes.push(format!("{rule}, which makes {}", count(reading.network.rounds(), "round")));
        }
        reading.network = self.reshape(reading.network, notes)?;
        Ok((reading, header))
    }

    fn reshape(&self, mut network: Network, notes: &mut Notes) -> Result<Network> {
        if let Some(name) = self.leader {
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
            network = self.keep_largest_component(network, notes)?;
        }
        if self.merge_until_connected { merge(&network, notes) } else { Ok(network) }
    }

    fn keep_largest_component(&self, network: Network, notes: &mut Notes) -> Result<Network> {
        let (n, mut components) = (network.n(), network.footprint().components(network.n()));
        // The sort is stable, so among equals the leader's component comes first.
        components.sort_by_key(|component| std::cmp::Reverse(component.len()));
        let (kept, dropped) = (&components[0], &components[1..]);
        if dropped.is_empty() {
            notes
                .push("--largest-component drops nothing: the rounds together connect every node".to_owned());
            return Ok(network);
        }
        ensure!(
            self.leader.is_none() || kept[0] == 0,
            "--leader {} is not in the largest component, whose nodes are {}",
            network.name(0),
            names(&network, kept.iter().copied())
        );
        notes.push(format!(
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

fn merge(network: &Network, notes: &mut Notes) -> Result<Network> {
    let (merged, left_over) = network.merged_until_connected();
    ensure!(
        merged.rounds() > 0,
        "even all rounds together are not connected: the components are {}; --largest-component keeps the largest",
        network.list_components(&network.footprint())
    );
    let (used, made) =
        (count(network.rounds() - left_over, "round"), count(merged.rounds(), "connected round"));
    notes.push(format!("--merge-until-connected makes {made} of {used}"));
    if left_over > 0 {
        notes.push(format!("left out, for never becoming connected: the last {}", count(left_over, "round")));
    }
    Ok(merged)
}

/// Names the first disconnected round, with those ways out that can work on this network.
fn disconnection(reading: &Reading, text: &str) -> Option<String> {
    let Reading { network, timing, first_lines, possible_title, .. } = reading;
    let (round, graph) = network.first_disconnected()?;
    let mut message =
        format!("round {round} is not connected: its components are {}", network.list_components(graph));
    let quote =
        |line: usize| format!("line {line}, {}", excerpt(text.lines().nth(line - 1).unwrap_or_default()));
    if let Some(&line) = first_lines.get(round as usize - 1) {
        message += &format!("\nThat round begins with {}.", quote(line));
    }
    let (is_timed, changes) = (timing.is_some(), network.stretches().nth(1).is_some());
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
    } else if changes {
        message +=
            "\nEven all rounds together are not connected, so those above --largest-component need it too.";
    }
    if let Some(line) = possible_title.filter(|_| is_split) {
        message += &format!("\nIf {}, is a title or a header, put # before it.", quote(line));
    }
    Some(message)
}
