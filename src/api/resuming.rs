//! A checkpoint holds its model, its graphs and its opening, so their files may move or change before it is resumed.

use std::path::Path;

use anyhow::{Result, ensure};

use super::control::Control;
use super::model::Model;
use crate::checkpoint::{Settings, Store, Wanted};
use crate::network::Network;
use crate::system::Kind;
use crate::trace::Trace;
use crate::{model, stored};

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
    let gives = || -> Result<bool> {
        // Under --from, the trace may have lent it parameters.
        let model = model::Model::load(file)?.with_parameters_of(settings.get("from").map(|_| began));
        let inputs = settings.get("inputs").and(began.inputs.clone());
        let diameter = settings.get("diameter").and(began.rules.diameter);
        let block = settings.get("block").and(began.rules.block);
        let Model(mut model) = Model::with_parameters(model, inputs, diameter, block)?;
        for (flag, text) in &settings.0 {
            let kind =
                [Kind::Invariant, Kind::Goal].into_iter().find(|kind| kind.property().to_string() == *flag);
            kind.map_or(Ok(()), |kind| model.claims.add_unnamed(kind, text))?;
        }
        Ok(model == *began)
    };
    gives().unwrap_or(false)
}

/// Whether the trace in `file` still begins with the job's `opening`.
pub fn still_opens(file: &str, opening: Option<&Network>) -> bool {
    let rounds_of = |network: &Network| stored::network::Network::from(network).stretches;
    let now = |opening: &Network| Trace::load(file.as_ref())?.opening(opening.rounds());
    opening.is_some_and(|opening| {
        now(opening).is_ok_and(|now| now.inputs == opening.inputs && rounds_of(&now) == rounds_of(opening))
    })
}

/// The job's number, if its flags name files and so may not identify it for ever.
pub fn job_to_name(store: &Store) -> Option<u64> {
    let is_built_in = |part| model::built_in().any(|(name, _)| name == part);
    let has_model_file =
        store.settings().get("model").is_some_and(|model| !model.split('+').all(is_built_in));
    (has_model_file || ["graphs", "from"].iter().any(|flag| store.settings().get(flag).is_some()))
        .then_some(store.number())
}
