//! `mc models`

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::{Console, Exit};
use crate::model::{self, Model, ModelFile};
use crate::report::catalogue;
use crate::report::words::{self, field};
use crate::system::Kind;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  mc models\n  mc models repaired > mine.toml   every switch, as a model file to edit"
)]
pub struct Arguments {
    /// Print this model as a file with every switch, instead of the list
    #[arg(value_name = "M")]
    model: Option<String>,
    /// List the switches that a model file can set
    #[arg(long, conflicts_with_all = ["model", "properties"])]
    switches: bool,
    /// List the built-in properties
    #[arg(long, conflicts_with = "model")]
    properties: bool,
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    if arguments.switches {
        console.report(catalogue::switches, || json!({ "switches": catalogue::switches_json() }));
        return Ok(Exit::Success);
    }
    if arguments.properties {
        console.report(catalogue::properties, || json!({ "properties": catalogue::properties_json() }));
        return Ok(Exit::Success);
    }
    if let Some(name) = &arguments.model {
        let model = Model::load(name)?;
        let comment: String = words::model(&model).lines().map(|line| format!("# {line}\n")).collect();
        let file = model.to_file()?;
        console.report(|| comment + &file, || {
            let (invariants, reach) = (model.expressions(Kind::Invariant), model.expressions(Kind::Goal));
            json!({ "name": model.name, "rules": model.rules, "inputs": model.inputs, "invariants": invariants, "reach": reach })
        });
        return Ok(Exit::Success);
    }
    let mut models: Vec<(&str, ModelFile)> = model::built_in().collect();
    models.sort_by_key(|(_, file)| file.broken.is_some());
    let line = |(name, file): &(&str, ModelFile)| {
        let caught = file
            .broken
            .as_ref()
            .map(|broken| field("", &format!("caught by {}: {}", broken.caught_by, broken.command)));
        format!("{name:<28} {}\n{}", file.description, caught.unwrap_or_default())
    };
    let object = |(name, file): &(&str, ModelFile)| json!({ "name": name, "description": file.description, "broken": file.broken });
    console.report(
        || models.iter().map(line).collect(),
        || json!({ "models": models.iter().map(object).collect::<Value>() }),
    );
    Ok(Exit::Success)
}
