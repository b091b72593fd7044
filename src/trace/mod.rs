//! Saving and replaying runs.

pub mod shrink;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::network::{Network, Topology, json};
use crate::system::{Bounds, Outcome, Property, Run, Setup};

const FORMAT: u32 = 1;

/// A network, with everything needed to run it again and what it did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub network: Network,
    pub header: Header,
}

/// The fields that a trace has beyond those of a network.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    format: u32,
    /// What the run is, in a line.
    pub description: String,
    pub model: Model,
    pub topology: Topology,
    pub bounds: Bounds,
    /// The seed of the search that found it.
    pub seed: Option<u64>,
    /// Those that are judged only on request.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub properties: Vec<Property>,
    pub outcome: Outcome,
}

impl Trace {
    /// The trace of `run`, which was played on `network` under `model`.
    pub fn of(run: &Run, mut network: Network, model: &Model, description: String) -> Self {
        network.inputs = run.setup().inputs.clone().or(network.inputs);
        let Setup { topology, bounds, .. } = *run.setup();
        let (model, outcome) = (model.clone(), run.outcome().clone());
        let properties = run.setup().requested().iter().collect();
        Self {
            network,
            header: Header {
                format: FORMAT,
                description,
                model,
                topology,
                bounds,
                seed: None,
                properties,
                outcome,
            },
        }
    }

    /// Fails if the settings are senseless, or the network breaks them.
    pub fn setup(&self) -> Result<Setup> {
        let Header { model, topology, bounds, .. } = &self.header;
        let setup = Setup::new(self.network.n(), model.rules, *topology, *bounds)?
            .judging(self.header.properties.iter().copied().collect())
            .with_inputs(self.network.inputs.as_deref())?;
        setup.admit(&self.network)?;
        if self.header.outcome.rounds > self.network.rounds() {
            setup.admit_repeated(&self.network)?;
        }
        Ok(setup)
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
        let mut header = serde_json::to_value(&self.header)?;
        header["version"] = crate::VERSION.into();
        let fields = header.as_object().into_iter().flatten();
        let header: String = fields.map(|(name, value)| format!("  \"{name}\": {value},\n")).collect();
        Ok(format!("{{\n{header}{}\n}}\n", json::fields(&self.network)))
    }
}

impl Header {
    /// The header of a trace, or `None` for a plain network.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<u32>,
        }
        let Version { format: Some(format) } = serde_json::from_str(text).map_err(json::explain)? else {
            return Ok(None);
        };
        ensure!(format == FORMAT, "the trace has format {format}, but this mc reads format {FORMAT}");
        serde_json::from_str(text).map_err(json::explain)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::budget::Budget;
    use crate::network::random::{connected_networks, seeded};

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
