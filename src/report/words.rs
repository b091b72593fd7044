//! Small pieces of wording that all reports share.

use std::path::Path;

use crate::model::Model;
use crate::network::{Graph, Network};
use crate::system::Breach;
pub use crate::text::{abridged, count, number};

const LISTED: usize = 8;

/// A labelled block of a summary, its lines aligned under the first.
pub fn field(label: &str, text: &str) -> String {
    format!("{label:<13}{}\n", text.trim_end().replace('\n', &format!("\n{:13}", "")))
}

/// The model's name, and how it departs from the printed listings.
pub fn model(model: &Model) -> String {
    let departures: String =
        model.rules.departures().iter().map(|departure| format!("\n- {departure}")).collect();
    let relation = if departures.is_empty() {
        "exactly the printed listings"
    } else {
        "the printed listings, except that"
    };
    let notes: String = model.rules.notes().iter().map(|note| format!("\nnote: {note}")).collect();
    field("Model", &format!("{}: {relation}{departures}{notes}", model.name))
}

/// A path as a shell would need it.
pub fn quoted(path: &Path) -> String {
    // A leading dash would be taken for a flag.
    let dot = if path.to_string_lossy().starts_with('-') { "./" } else { "" };
    let path = format!("{dot}{}", path.display());
    shlex::try_quote(&path).map_or_else(|_| path.to_string(), |quoted| quoted.into_owned())
}

pub fn processes(network: &Network, processes: &[usize]) -> String {
    match processes {
        [0] => "the leader".to_owned(),
        [only] => format!("process {}", network.name(*only)),
        _ if processes.len() == network.n() => "all".to_owned(),
        _ => format!("processes {}", abridged(processes.iter().map(|&p| network.name(p)), ", ", LISTED)),
    }
}

/// What is wrong, in one sentence without a full stop.
pub fn breach(breach: &Breach, network: &Network) -> String {
    match breach.process {
        Some(process) => format!("{} {}", processes(network, &[process]), breach.words),
        None => breach.words.clone(),
    }
}

pub fn links(network: &Network, graph: &Graph) -> String {
    let link = |(a, b): (u32, u32)| format!("{}-{}", network.name(a as usize), network.name(b as usize));
    if graph.arcs().is_empty() {
        "no links".to_owned()
    } else {
        abridged(graph.links().map(link), " ", 2 * LISTED)
    }
}
