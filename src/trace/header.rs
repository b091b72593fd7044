//! What a trace holds beyond its network, and how that is turned into the stored types and back.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::model::{Model, claims_of};
use crate::network::{Topology, json};
use crate::protocol::Rules;
use crate::stored::switches;
use crate::stored::trace::{self as stored, Additions, Finding, LATEST};
use crate::system::{Bounds, Claims, Ending, Kind, Outcome, Property, Violation};
use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// What the run is, in a line.
    pub description: String,
    pub model: Model,
    pub topology: Topology,
    pub bounds: Bounds,
    /// The seed of the search that found it.
    pub seed: Option<u64>,
    /// Those that are judged only on request.
    pub properties: Vec<Property>,
    pub outcome: Outcome,
}

/// Converts between two enums whose variants have the same names.
macro_rules! twins {
    ($($live:ident { $($variant:ident),* })*) => {$(
        impl From<$live> for stored::$live {
            fn from(live: $live) -> Self {
                match live { $($live::$variant => Self::$variant,)* }
            }
        }

        impl From<stored::$live> for $live {
            fn from(stored: stored::$live) -> Self {
                match stored { $(stored::$live::$variant => Self::$variant,)* }
            }
        }
    )*};
}

twins! {
    Topology { Connected, Any, Trees, Paths }
    Ending { Output, LevelBound, EstimateBound, Undefined, Stalled }
}

impl Header {
    /// The header of a trace, or `None` for a plain network.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<u32>,
        }
        let text = &*json::tidied(text);
        let Version { format: Some(format) } = serde_json::from_str(text).map_err(json::explain)? else {
            return Ok(None);
        };
        ensure!(
            (1..=LATEST).contains(&format),
            "the trace has format {format}, but this mc reads formats 1 to {LATEST}"
        );
        // Switches are read by name straight into the rules, for an error that points at the line.
        let stored::Header::<Rules> { description, model, topology, bounds, seed, outcome, .. } =
            serde_json::from_str(text).map_err(json::explain)?;
        let additions: Additions = if format == 1 {
            Additions::default()
        } else {
            serde_json::from_str(text).map_err(json::explain)?
        };
        let claims = claims_of(&additions.invariants, &additions.reach)?;
        let findings = |stored: Vec<Finding>| {
            stored.into_iter().map(|found| violation(found, &claims)).collect::<Result<_>>()
        };
        let outcome = Outcome {
            output: outcome.output,
            rounds: outcome.rounds,
            finished: outcome.finished,
            resets: outcome.resets,
            max_estimate: outcome.max_estimate,
            message_bits: outcome.message_bits,
            violations: findings(outcome.violations)?,
            goals: findings(additions.reached)?,
            ending: outcome.ending.map(Ending::from),
            multiset: outcome.multiset,
            frequencies: outcome.frequencies,
        };
        Ok(Some(Self {
            description,
            model: Model { name: model.name, rules: model.rules, inputs: model.inputs, claims },
            topology: topology.into(),
            bounds: Bounds { levels: bounds.levels, max_estimate: bounds.max_estimate },
            seed,
            properties: additions.properties.iter().map(|name| built_in(name)).collect::<Result<_>>()?,
            outcome,
        }))
    }

    /// The fields of the file, in the earliest format that can hold them.
    pub(super) fn fields(&self) -> Map<String, Value> {
        let Self { description, model, topology, bounds, seed, properties, outcome } = self.clone();
        let findings = |live: &[Violation]| {
            live.iter()
                .map(|found| Finding { property: found.name().to_owned(), round: found.round })
                .collect()
        };
        let additions = Additions {
            properties: properties.iter().map(Property::to_string).collect(),
            invariants: model.expressions(Kind::Invariant),
            reach: model.expressions(Kind::Goal),
            reached: findings(&outcome.goals),
        };
        let rules = switches::of(&model.rules);
        let header = stored::Header {
            format: if additions.is_empty() && switches::fit_format_1(&rules) { 1 } else { 2 },
            description,
            model: stored::Model { name: model.name, rules, inputs: model.inputs },
            topology: topology.into(),
            bounds: stored::Bounds { levels: bounds.levels, max_estimate: bounds.max_estimate },
            seed,
            outcome: stored::Outcome {
                output: outcome.output,
                rounds: outcome.rounds,
                finished: outcome.finished,
                resets: outcome.resets,
                max_estimate: outcome.max_estimate,
                message_bits: outcome.message_bits,
                violations: findings(&outcome.violations),
                ending: outcome.ending.map(Into::into),
                multiset: outcome.multiset,
                frequencies: outcome.frequencies,
            },
        };
        let parts = [json!(header), json!((header.format > 1).then_some(additions))];
        parts.iter().filter_map(Value::as_object).flat_map(Map::clone).collect()
    }
}

fn built_in(name: &str) -> Result<Property> {
    Property::built_in(name)
        .with_context(|| format!("the trace names the unknown property {}", excerpt(name)))
}

fn violation(Finding { property, round }: Finding, claims: &Claims) -> Result<Violation> {
    Ok(match claims.named(&property) {
        Some(claim) => Violation { property: claim.kind.property(), claim: Some(claim.name.clone()), round },
        None => Violation { property: built_in(&property)?, claim: None, round },
    })
}
