//! Saving and replaying runs.

mod header;
pub mod shrink;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;

use crate::model::Model;
use crate::network::{Graph, Network, json};
use crate::system::{Property, Run, Setup, Violation};
pub use header::Header;

/// The most rounds of a trace with which other runs can be made to begin.
const MAX_OPENING: u64 = 10_000_000;

/// A network, with everything needed to run it again and what it did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub network: Network,
    pub header: Header,
}

/// What a run is that ends with this finding.
pub fn describe(found: &Violation) -> String {
    let kind =
        if found.property == Property::Reach { "A run that reaches the goal" } else { "A counterexample to" };
    format!("{kind} {}", found.name())
}

impl Trace {
    /// The trace of `run`, which was played on `network` under `model`.
    pub fn of(run: &Run, mut network: Network, model: &Model, description: String) -> Self {
        network.inputs = run.setup().inputs.clone().or(network.inputs);
        let Setup { topology, bounds, .. } = *run.setup();
        if network.rounds() == 0 {
            network.push(unplayed_graph(run.setup()), 1);
        }
        let model = Model { claims: run.setup().claims.clone(), ..model.clone() };
        let outcome = run.outcome().clone();
        let properties = run.setup().requested().iter().collect();
        Self {
            network,
            header: Header { description, model, topology, bounds, seed: None, properties, outcome },
        }
    }

    /// Fails if the settings are senseless, or the network breaks them.
    pub fn setup(&self) -> Result<Setup> {
        let Header { model, topology, bounds, .. } = &self.header;
        let setup = Setup::new(self.network.n(), model.rules, *topology, *bounds)?
            .judging(self.header.properties.iter().copied().collect())
            .claiming(model.claims.clone())?
            .with_inputs(self.network.inputs.as_deref())?;
        setup.admit(&self.network)?;
        if self.header.outcome.rounds > self.network.rounds() {
            setup.admit_repeated(&self.network)?;
        }
        Ok(setup)
    }

    /// Its first `rounds` rounds, for other runs to begin with.
    pub fn opening(&self, rounds: u64) -> Result<Network> {
        let played = self.header.outcome.rounds;
        ensure!(rounds <= played, "--at is {rounds}, but the trace ends after round {played}");
        ensure!(rounds <= MAX_OPENING, "--at must be at most {MAX_OPENING}");
        let mut left = rounds;
        let stretches = std::iter::repeat(()).flat_map(|()| self.network.stretches());
        Ok(self.network.with_rounds(stretches.map_while(|(_, graph, repeat)| {
            let taken = repeat.min(left);
            left -= taken;
            (taken > 0).then(|| (graph.clone(), taken))
        })))
    }

    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(&crate::text::read(path)?).with_context(|| path.display().to_string())
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        crate::files::write_atomically(path, self.to_json()?.as_bytes())
    }

    fn parse(text: &str) -> Result<Self> {
        let network = json::parse(text)?;
        let Some(header) = Header::parse(text)? else {
            bail!(
                "this is a network, not a trace: it records no outcome; `mc run --network FILE --save TRACE` makes one"
            )
        };
        let trace = Self { network, header };
        trace.setup()?;
        Ok(trace)
    }

    fn to_json(&self) -> Result<String> {
        let mut fields = self.header.fields();
        fields.insert("version".to_owned(), crate::VERSION.into());
        let header: String = fields.iter().map(|(name, value)| format!("  \"{name}\": {value},\n")).collect();
        Ok(format!("{{\n{header}{}\n}}\n", json::fields(&self.network)))
    }
}

/// A trace holds at least one round, even if the run is over before it. A path fits every topology, but not
/// every bound on the diameter.
fn unplayed_graph(setup: &Setup) -> Graph {
    let path = Graph::new((0..setup.n as u32).tuple_windows());
    match setup.admit(&Network::from_rounds(setup.n, [path.clone()])) {
        Ok(()) => path,
        Err(_) => Graph::new((0..setup.n as u32).flat_map(|a| (0..a).map(move |b| (b, a)))),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::budget::Budget;
    use crate::network::Topology;
    use crate::network::random::{connected_networks, seeded};
    use crate::system::Bounds;

    proptest! {
        #![proptest_config(seeded(24))]
        #[test]
        fn a_saved_run_replays_even_if_it_was_cut_short(network in connected_networks(10), rounds in 1..20_000u64) {
            let model = Model::load("as-printed").unwrap();
            let setup = Setup::new(network.n(), model.rules, Topology::Connected, Bounds::default()).unwrap();
            let mut run = Run::new(&setup);
            run.play(&network, rounds, &Budget::unlimited()).unwrap();
            let trace = Trace::of(&run, network, &model, "a \"quoted\"\nline".to_owned());
            let read = Trace::parse(&trace.to_json().unwrap()).unwrap();
            prop_assert_eq!(&read, &trace);
            let mut replayed = Run::new(&read.setup().unwrap());
            replayed.play(&read.network, read.header.outcome.rounds, &Budget::unlimited()).unwrap();
            prop_assert_eq!(replayed.outcome(), run.outcome());
        }
    }
}
