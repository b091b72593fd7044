//! What a checkpoint holds, and its conversion to and from the stored types.

use std::time::Duration;

use anyhow::{Context, Result};

use super::baselines::Baselines;
use super::genome::{Genome, Trial};
use super::limits::Limits;
use super::objective::Score;
use super::plan::{Action, BeginLinks, Plan, Rank, Shape, StagedAction};
use super::question::{Question, Sizes};
use super::script::{Extent, ForcedReset, Layout, Script, Trigger};
use super::size_search::SizeSearch;
use super::strategy::{Genetic, Greedy, Island, Strategy};
use crate::model::Model;
use crate::stored::convert::{Convert, by_name, convert};
use crate::stored::search::latest as stored;
use crate::stored::switches;
use crate::system::{Bounds, Properties};

/// All but the question. The lists have an entry for each size.
pub struct State {
    /// For the next invocation of the command.
    pub limits: Limits,
    /// Over all invocations.
    pub elapsed: Duration,
    pub searches: Vec<SizeSearch>,
    pub baselines: Vec<Option<Baselines>>,
}

impl State {
    pub fn stored(&self, question: &Question) -> Result<stored::Checkpoint> {
        let Self { limits, elapsed, searches, baselines } = self;
        Ok(stored::Checkpoint {
            question: serde_json::to_string(&stored_question(question)?)?,
            limits: limits.convert(),
            elapsed: *elapsed,
            searches: searches.convert(),
            baselines: baselines.convert(),
        })
    }

    pub fn restored(checkpoint: &stored::Checkpoint) -> Result<(Question, Self)> {
        let stored::Checkpoint { question, limits, elapsed, searches, baselines } = checkpoint;
        let question = restored_question(question).context("another version of mc wrote it")?;
        let (limits, searches, baselines) = (limits.convert(), searches.convert(), baselines.convert());
        Ok((question, Self { limits, elapsed: *elapsed, searches, baselines }))
    }
}

fn stored_question(question: &Question) -> Result<stored::Question> {
    let Question {
        sizes,
        model,
        topology,
        multi_links,
        bounds,
        properties,
        objective,
        strategy,
        seed,
        fine_moves,
        opening,
    } = question;
    Ok(stored::Question {
        sizes: sizes.0.clone(),
        model: stored::Model {
            name: model.name.clone(),
            rules: switches::of(&model.rules),
            claims: by_name(&model.claims)?,
            inputs: model.inputs.clone(),
        },
        bounds: bounds.convert(),
        objective: by_name(objective)?,
        strategy: by_name(strategy)?,
        seed: *seed,
        topology: Some(by_name(topology)?),
        multi_links: Some(*multi_links),
        properties: by_name(properties)?,
        fine_moves: *fine_moves,
        opening: opening.as_deref().map(Into::into),
    })
}

fn restored_question(json: &str) -> Result<Question> {
    let stored::Question {
        sizes,
        model,
        topology,
        multi_links,
        bounds,
        properties,
        objective,
        strategy,
        seed,
        fine_moves,
        opening,
    } = serde_json::from_str(json)?;
    Ok(Question {
        sizes: Sizes(sizes),
        model: Model {
            name: model.name,
            rules: by_name(&model.rules)?,
            inputs: model.inputs,
            claims: by_name(&model.claims)?,
        },
        topology: topology.as_ref().map(by_name).transpose()?.unwrap_or_default(),
        multi_links: multi_links.unwrap_or(1),
        bounds: bounds.convert(),
        properties: by_name(&properties)?,
        objective: by_name(&objective)?,
        strategy: by_name(&strategy)?,
        seed,
        fine_moves,
        opening: opening.map(|opening| std::sync::Arc::new(opening.into())),
    })
}

impl Convert<stored::PropertyBits> for Properties {
    fn convert(&self) -> stored::PropertyBits {
        stored::PropertyBits(self.as_repr())
    }
}

impl Convert<Properties> for stored::PropertyBits {
    fn convert(&self) -> Properties {
        Properties::from_repr_truncated(self.0)
    }
}

convert! {
    struct Bounds, stored::Bounds { levels, max_estimate }
    struct Limits, stored::Limits { time, evaluations }
    struct Baselines, stored::Baselines { static_path, random, uncongested }
    struct SizeSearch, stored::SizeSearch { strategy, generation, evaluations, best, violation }
    enum Strategy, stored::Strategy { Genetic(genetic), Greedy(greedy), Random }
    struct Genetic, stored::Genetic { scripts, plans }
    struct Greedy, stored::Greedy { script, decided }
    struct Island, stored::Island { members, stale }
    struct Trial, stored::Trial { genome, score, fitness, rounds, levels, violated }
    struct Score, stored::Score { 0, 1 }
    enum Genome, stored::Genome { Random(seed), Script(script), Plan(plan) }
    struct Script, stored::Script { layouts, resets, keeps_first_error }
    struct Layout, stored::Layout { 0 }
    struct ForcedReset, stored::ForcedReset {
        levels_before, lost_layout, trigger, in_ack, victim, victims, hiding, slow_reset, random_seed, own_layouts,
        overrides
    }
    enum Extent, stored::Extent { Exactly(count), Utmost }
    enum Trigger, stored::Trigger { Accepted(count), LastDone, End }
    struct Plan, stored::Plan { sizes, actions, levels }
    struct StagedAction, stored::StagedAction { resets, level, action }
    enum Action, stored::Action {
        Begin(links), Starve { groups, after }, Reveal { error, after }, Withhold(groups), Disorder { shape, begin }
    }
    struct BeginLinks, stored::BeginLinks { links, gateway, gateway_is_spare }
    enum Rank, stored::Rank { Lowest, Highest }
    enum Shape, stored::Shape { Sorted, Random { seed } }
}
