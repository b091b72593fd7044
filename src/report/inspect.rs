//! How a network file was understood.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::words::{self, field};
use crate::api::source::Source;
use crate::network::files::Reading;
use crate::network::{Graph, Network};
use crate::text::{abridged, count, number, printable};

const SHOWN_NAMES: usize = 12;
const SHOWN_ROUNDS: u64 = 3;
const SHOWN_LINKS: usize = 16;

fn connected_rounds(network: &Network) -> u64 {
    network
        .stretches()
        .filter(|(_, graph, _)| graph.is_connected(network.n()))
        .map(|(.., repeat)| repeat)
        .sum()
}

fn first_rounds(network: &Network) -> impl Iterator<Item = (u64, &Graph)> {
    (1..=network.rounds().min(SHOWN_ROUNDS)).map(|round| (round, network.graph(round)))
}

pub fn json(source: &Source, notes: &[String]) -> Value {
    let Reading { format, network, columns, .. } = &source.reading;
    let footprint = network.footprint();
    let components = footprint.components(network.n());
    let round = |(round, graph): (u64, &Graph)| {
        let shown = graph.links().take(SHOWN_LINKS).map(|(a, b)| [a, b].map(|p| network.name(p as usize)));
        let distinct = graph.links().collect::<BTreeSet<_>>().len();
        json!({ "round": round, "links": distinct, "first_links": shown.collect::<Vec<_>>() })
    };
    json!({
        "file": source.origin,
        "format": <&str>::from(format),
        "columns": columns.iter().map(|(role, names)| (role.to_string(), json!(names))).collect::<Map<_, _>>(),
        "n": network.n(),
        "names": (0..network.n()).map(|p| network.name(p)).collect::<Vec<_>>(),
        "leader": network.name(0),
        "rounds": network.rounds(),
        "links": footprint.links().count(),
        "connected": source.disconnection.is_none(),
        "connected_rounds": connected_rounds(network),
        "components": components.len(),
        "largest_component": components.iter().map(Vec::len).max(),
        "first_rounds": first_rounds(network).map(round).collect::<Vec<_>>(),
        "notes": notes,
    })
}

pub fn text(source: &Source) -> String {
    let Reading { format, network, columns, .. } = &source.reading;
    let footprint = network.footprint();
    let components = footprint.components(network.n());
    let role = |(role, names): &(&str, Vec<String>)| {
        format!("{role}: {}", abridged(names.iter().map(|name| printable(name)), ", ", SHOWN_NAMES))
    };
    let columns = columns.iter().map(role).collect::<Vec<_>>().join("\n");
    let names = abridged((0..network.n()).map(|p| network.name(p)), ", ", SHOWN_NAMES);
    let together = match components.iter().map(Vec::len).max().filter(|_| components.len() > 1) {
        Some(largest) => {
            format!("have {} components, the largest of {}", components.len(), count(largest as u64, "node"))
        }
        None => "connect every node".to_owned(),
    };
    let connected = format!(
        "{} of {}; all rounds together {together}",
        number(connected_rounds(network)),
        count(network.rounds(), "round")
    );
    let round =
        |(round, graph): (u64, &Graph)| field(&format!("Round {round}"), &words::links(network, graph));
    [
        field("File", &source.origin),
        field("Format", format.title()),
        if columns.is_empty() { columns } else { field("Columns", &columns) },
        field("Nodes", &format!("{}: {names}", number(network.n() as u64))),
        field("Leader", &network.name(0)),
        field("Rounds", &number(network.rounds())),
        field(
            "Links",
            &format!("{} in all rounds together", count(footprint.links().count() as u64, "distinct link")),
        ),
        first_rounds(network).map(round).collect(),
        field("Connected", &connected),
        source.disconnection.as_ref().map(|message| field("To run it", message)).unwrap_or_default(),
    ]
    .concat()
}
