//! A checkpoint holds its model and its graphs, so their files may move or change before it is resumed.

use std::path::Path;

use anyhow::{Result, ensure};

use super::control::Control;
use super::model::Model;
use crate::checkpoint::{Settings, Store, Wanted};
use crate::model;

/// Whoever names an edited file expects a verdict on the edit, unless they ask for a job by its number.
pub fn ensure_unchanged(
    flag: &str,
    is_same: impl FnOnce(&str) -> bool,
    wanted: &Wanted,
    control: &Control,
) -> Result<()> {
    let Some(file) = wanted.settings.get(flag) else { return Ok(()) };
    if Path::new(file).is_file() && !is_same(file) {
        let change = format!("--{flag} {file} has changed since the job began");
        ensure!(
            wanted.number.is_some(),
            "cannot resume: {change}; leave the flag out to go on with it as it was"
        );
        control.warner()(&format!("{change}; going on with it as it was"));
    }
    Ok(())
}

/// Whether `file`, with the parameters that the job was given, still describes the model that it `began` with.
pub fn still_gives(file: &str, began: &model::Model, settings: &Settings) -> bool {
    let inputs = settings.get("inputs").and(began.inputs.clone());
    let diameter = settings.get("diameter").and(began.rules.diameter);
    let block = settings.get("block").and(began.rules.block);
    // Flags may have added claims, under names of their own.
    let is_flag = |name: &str| name.starts_with("invariant") || name.starts_with("reach");
    Model::load_with(file, inputs, diameter, block).is_ok_and(|Model(model)| {
        let claims =
            began.claims.only(|claim| model.claims.named(&claim.name).is_some() || !is_flag(&claim.name));
        model == model::Model { claims, ..began.clone() }
    })
}

/// The job's number, if its flags name files and so may not identify it for ever.
pub fn job_to_name(store: &Store) -> Option<u64> {
    let is_built_in = |part| model::built_in().any(|(name, _)| name == part);
    let has_model_file =
        store.settings().get("model").is_some_and(|model| !model.split('+').all(is_built_in));
    (has_model_file || store.settings().get("graphs").is_some()).then_some(store.number())
}
