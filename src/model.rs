//! Model files: named settings of the protocol's switches.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::network::Topology;
use crate::protocol::Rules;
use crate::system::{Bounds, Property, Setup};

const FORMAT: u32 = 1;

/// The name and text of each file in `models/`, listed by the build script.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/models.rs"));

/// A model in full, as a trace stores it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Model {
    pub name: String,
    pub rules: Rules,
    /// The alphabet of a check, or the inputs of a run or a search.
    #[serde(default)]
    pub inputs: Option<Vec<u32>>,
}

/// How a deliberately broken model is caught.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Broken {
    pub caught_by: Property,
    pub command: String,
}

/// A model file, with its switches still as written so that files can be laid over each other.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ModelFile<Switches = toml::Table> {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    pub description: String,
    /// Built-in models whose switches come first.
    extends: Option<String>,
    inputs: Option<Vec<u32>>,
    #[serde(default)]
    rules: Switches,
    pub broken: Option<Broken>,
}

impl ModelFile {
    fn parse(text: &str) -> Result<Self> {
        match text.parse::<toml::Table>()?.get("format").and_then(toml::Value::as_integer) {
            Some(format) if format == i64::from(FORMAT) => {}
            Some(format) => bail!("it has format {format}, but this mc reads format {FORMAT}"),
            None => bail!("it has no format version: begin it with the line `format = {FORMAT}`"),
        }
        // Read with types first, for an error that points at the line.
        toml::from_str::<ModelFile<Rules>>(text)?;
        Ok(toml::from_str(text)?)
    }

    fn switches(self) -> Result<toml::Table> {
        let mut switches = self.extends.as_deref().map(built_in_switches).transpose()?.unwrap_or_default();
        switches.extend(self.rules);
        Ok(switches)
    }
}

/// The built-in model files, by name.
pub fn built_in() -> impl Iterator<Item = (&'static str, ModelFile)> {
    BUILT_IN
        .iter()
        .map(|&(name, text)| (name, ModelFile::parse(text).expect("a test parses every built-in model")))
}

/// The switches of one built-in model, or of several joined by `+`.
fn built_in_switches(names: &str) -> Result<toml::Table> {
    let mut switches = toml::Table::new();
    for name in names.split('+') {
        let Some((_, text)) = BUILT_IN.iter().find(|entry| entry.0 == name) else {
            let known: Vec<_> =
                BUILT_IN.iter().map(|entry| entry.0).filter(|name| !name.starts_with("broken-")).collect();
            bail!(
                "unknown model `{name}`: it is neither a file nor built in ({}; `mc models` lists them all)",
                known.join(", ")
            );
        };
        for (switch, value) in ModelFile::parse(text)?.switches()? {
            let earlier = switches.insert(switch.clone(), value.clone());
            ensure!(
                earlier.is_none_or(|earlier| earlier == value),
                "the models `{names}` disagree on `{switch}`"
            );
        }
    }
    Ok(switches)
}

impl Model {
    /// Loads built-in models by name, or else a model file by path. The rules are validated by `Setup`.
    pub fn load(name_or_path: &str) -> Result<Self> {
        let path = Path::new(name_or_path);
        let (name, switches, inputs) = match built_in_switches(name_or_path) {
            Ok(switches) => (name_or_path.to_owned(), switches, None),
            Err(unknown) if !path.exists() && path.extension().is_none() => return Err(unknown),
            Err(_) if !path.exists() && name_or_path.contains('+') => {
                bail!(
                    "there is no model file {name_or_path}; `+` joins only built-in models, which a file names in `extends`"
                )
            }
            Err(_) => {
                let read = ModelFile::parse(&crate::text::read(path)?)
                    .and_then(|file| Ok((file.inputs.clone(), file.switches()?)));
                let (inputs, switches) = read.with_context(|| format!("the model file {name_or_path}"))?;
                // The whole file name, so that a user's `paper.toml` is never taken for `paper`.
                (path.file_name().unwrap_or_default().to_string_lossy().into_owned(), switches, inputs)
            }
        };
        Ok(Self { name, rules: switches.try_into()?, inputs })
    }

    /// A system of `n` processes, over which the model's inputs are repeated as often as needed.
    pub fn setup(&self, n: usize, topology: Topology, bounds: Bounds) -> Result<Setup> {
        let setup = Setup::new(n, self.rules, topology, bounds)?;
        let inputs =
            self.inputs.as_ref().map(|inputs| inputs.iter().copied().cycle().take(n).collect::<Vec<_>>());
        setup.with_inputs(inputs.as_deref())
    }

    /// A model file that spells out every switch.
    pub fn to_file(&self) -> Result<String> {
        let inputs = self.inputs.as_ref().map(|inputs| format!("inputs = {inputs:?}\n")).unwrap_or_default();
        Ok(format!("format = {FORMAT}\n{inputs}\n[rules]\n{}", toml::to_string(&self.rules)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_model_loads_and_describes_itself() {
        for (name, file) in built_in() {
            assert!(!file.description.is_empty(), "{name}");
            assert_eq!(file.broken.is_some(), name.starts_with("broken-"), "{name}");
            assert_eq!(Model::load(name).unwrap().rules == Rules::default(), name == "paper", "{name}");
        }
    }

    #[test]
    fn as_printed_departs_from_the_listings_in_nothing() {
        assert_eq!(Model::load("as-printed").unwrap().rules.departures(), [""; 0]);
    }
}
