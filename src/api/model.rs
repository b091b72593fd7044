//! Variants of the algorithm.

use anyhow::{Context, Result, ensure};

use super::error::Error;
use crate::model;
use crate::system::{Claim, Kind};

/// A variant of the algorithm: a value for every switch, and the parameters of its extensions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model(pub(crate) model::Model);

impl Model {
    /// A built-in model such as `paper`, several joined by `+`, or the path of a model file.
    pub fn load(name_or_path: &str) -> Result<Self, Error> {
        model::Model::load(name_or_path).map(Self).map_err(Error)
    }

    /// Sets a switch, named as in a model file, to a value such as `true`, `3` or `"listing"`. `diameter` and
    /// `block` are switches too. The change is added to the model's name.
    ///
    /// Fails if there is no such switch or value. Whether the switches go together is tested when the model is used.
    pub fn switch(mut self, name: &str, value: impl ToString) -> Result<Self, Error> {
        let (text, model) = (value.to_string(), &mut self.0);
        let set = || -> Result<_> {
            let mut switches = toml::Table::try_from(model.rules)?;
            switches.insert(name.to_owned(), text.parse().unwrap_or_else(|_| text.as_str().into()));
            Ok(switches.try_into()?)
        };
        model.rules = set().with_context(|| format!("cannot set {name} to {text}")).map_err(Error)?;
        model.name += &format!(", {name} = {text}");
        Ok(self)
    }

    /// For `inputs` and `leaderless`: the alphabet of a check, or values that a run or a search repeats over its
    /// processes.
    #[must_use]
    pub fn inputs(mut self, inputs: impl IntoIterator<Item = u32>) -> Self {
        self.0.inputs = Some(inputs.into_iter().collect());
        self
    }

    /// Adds a property of your own, which every check, search and run of the model judges: `expression`, in the
    /// language of `--invariant`, must be true in every state.
    pub fn invariant(self, name: &str, expression: &str) -> Result<Self, Error> {
        self.claim(Kind::Invariant, name, expression)
    }

    /// Adds a goal, as `--reach` does: answers say after which round `expression` is first true.
    pub fn reach(self, name: &str, expression: &str) -> Result<Self, Error> {
        self.claim(Kind::Goal, name, expression)
    }

    fn claim(mut self, kind: Kind, name: &str, expression: &str) -> Result<Self, Error> {
        Claim::new(kind, name, expression).and_then(|claim| self.0.claims.add(claim)).map_err(Error)?;
        Ok(self)
    }

    /// What answers and traces call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its name, made fit for that of a file.
    pub(super) fn file_stem(&self) -> String {
        self.name().chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).take(60).collect()
    }

    /// Replaces those of its parameters that are given.
    pub(crate) fn with_parameters(
        mut model: model::Model,
        inputs: Option<Vec<u32>>,
        diameter: Option<u32>,
        block: Option<u32>,
    ) -> Result<Self> {
        model.inputs = inputs.or(model.inputs);
        model.rules.diameter = diameter.or(model.rules.diameter);
        model.rules.block = block.or(model.rules.block);
        let model = Self(model);
        model.validated()?;
        Ok(model)
    }

    pub(super) fn validated(&self) -> Result<&model::Model> {
        let model = &self.0;
        model.rules.validate().with_context(|| format!("the model {}", model.name))?;
        if let Some(inputs) = &model.inputs {
            ensure!(model.rules.inputs, "--inputs has no meaning without the inputs or leaderless model");
            ensure!(!inputs.is_empty(), "the list of inputs is empty");
        }
        Ok(model)
    }
}
