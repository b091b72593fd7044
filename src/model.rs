//! Model files: named settings of the protocol's switches, with the user's own properties.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::network::Topology;
use crate::protocol::Rules;
pub use crate::stored::model::File as ModelFile;
use crate::stored::model::{Expressions, LATEST};
use crate::stored::switches;
use crate::system::{Bounds, Claim, Claims, Kind, Property, Setup};
use crate::text::excerpt;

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
    /// From the model file, and then from the flags.
    #[serde(default)]
    pub claims: Claims,
}

/// The text with its format version as a whole number, even if it was written as `"1"` or `1.0`.
fn with_known_format(text: &str) -> Result<String> {
    #[derive(Deserialize)]
    struct Version {
        format: Option<toml::Spanned<toml::Value>>,
    }
    let Some(written) = toml::from_str::<Version>(text)?.format else {
        bail!("it has no format version: begin it with the line `format = {LATEST}`")
    };
    let format = written.get_ref();
    let number = format.as_str().map_or_else(|| format.to_string(), str::to_owned).parse::<f64>();
    let Some(known) = (1..=LATEST).find(|&known| number == Ok(known as f64)) else {
        bail!("it has format {format}, but this mc reads formats 1 to {LATEST}")
    };
    Ok(format!("{}{known}{}", &text[..written.span().start], &text[written.span().end..]))
}

fn parse(text: &str) -> Result<ModelFile> {
    let text = &with_known_format(text)?;
    // Read with types first, for an error that points at the line.
    if let Some(broken) = toml::from_str::<ModelFile<Rules>>(text)?.broken {
        let name = &broken.caught_by;
        ensure!(
            Property::built_in(name).is_some(),
            "`caught_by` is {}, which is no built-in property",
            excerpt(name)
        );
    }
    Ok(toml::from_str(text)?)
}

fn switches_of(file: ModelFile) -> Result<toml::Table> {
    let mut switches = file.extends.as_deref().map(built_in_switches).transpose()?.unwrap_or_default();
    switches.extend(file.rules);
    Ok(switches)
}

pub fn claims_of(invariants: &Expressions, goals: &Expressions) -> Result<Claims> {
    let mut claims = Claims::default();
    for (kind, expressions) in [(Kind::Invariant, invariants), (Kind::Goal, goals)] {
        expressions.iter().try_for_each(|(name, text)| claims.add(Claim::new(kind, name, text)?))?;
    }
    Ok(claims)
}

/// The built-in model files, by name.
pub fn built_in() -> impl Iterator<Item = (&'static str, ModelFile)> {
    BUILT_IN.iter().map(|&(name, text)| (name, parse(text).expect("a test parses every built-in model")))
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
        for (switch, value) in switches_of(parse(text)?)? {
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
        let (name, switches, inputs, claims) = match built_in_switches(name_or_path) {
            Ok(switches) => (name_or_path.to_owned(), switches, None, Claims::default()),
            Err(unknown) if !path.exists() && path.extension().is_none() => return Err(unknown),
            Err(_) if !path.exists() && name_or_path.contains('+') => {
                bail!(
                    "there is no model file {name_or_path}; `+` joins only built-in models, which a file names in `extends`"
                )
            }
            Err(_) => {
                let read = parse(&crate::text::read(path)?).and_then(|file| {
                    Ok((file.inputs.clone(), claims_of(&file.invariants, &file.reach)?, switches_of(file)?))
                });
                let (inputs, claims, switches) =
                    read.with_context(|| format!("the model file {name_or_path}"))?;
                // The whole file name, so that a user's `paper.toml` is never taken for `paper`.
                (
                    path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                    switches,
                    inputs,
                    claims,
                )
            }
        };
        Ok(Self { name, rules: switches.try_into()?, inputs, claims })
    }

    /// A system of `n` processes, over which the model's inputs are repeated as often as needed.
    pub fn setup(&self, n: usize, topology: Topology, bounds: Bounds) -> Result<Setup> {
        let setup = Setup::new(n, self.rules, topology, bounds)?.claiming(self.claims.clone())?;
        let inputs =
            self.inputs.as_ref().map(|inputs| inputs.iter().copied().cycle().take(n).collect::<Vec<_>>());
        setup.with_inputs(inputs.as_deref())
    }

    /// Takes the inputs, `block` and `diameter` that it needs and lacks from the model of a trace.
    pub fn with_parameters_of(mut self, recorded: Option<&Self>) -> Self {
        let (Some(recorded), rules) = (recorded, &mut self.rules) else { return self };
        rules.block = rules.block.or(recorded.rules.block.filter(|_| rules.union));
        rules.diameter = rules.diameter.or(recorded.rules.diameter.filter(|_| rules.leaderless));
        self.inputs = self.inputs.or(recorded.inputs.clone().filter(|_| rules.inputs));
        self
    }

    pub fn expressions(&self, kind: Kind) -> Expressions {
        self.claims
            .of(kind)
            .map(|claim| (claim.name.to_string(), claim.expression.text().to_owned()))
            .collect()
    }

    /// A model file that spells out every switch, in the earliest format that can hold it. Later switches that
    /// are at their default are comments.
    pub fn to_file(&self) -> Result<String> {
        let stored = switches::of(&self.rules);
        let file: ModelFile = ModelFile {
            format: if self.claims.is_empty() && switches::fit_format_1(&stored) { 1 } else { 2 },
            inputs: self.inputs.clone(),
            invariants: self.expressions(Kind::Invariant),
            reach: self.expressions(Kind::Goal),
            ..ModelFile::default()
        };
        let given = stored.iter().filter(|(_, value)| !value.is_null());
        let later = switches::all(&self.rules).into_iter().filter(|(name, _)| !stored.contains_key(name));
        let lines: String = (given.map(|(name, value)| format!("{name} = {value}\n")))
            .chain(later.map(|(name, value)| format!("# {name} = {value}\n")))
            .collect();
        Ok(format!("{}\n[rules]\n{lines}", toml::to_string(&file)?))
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
