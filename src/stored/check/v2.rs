//! Format 2 of a check's checkpoint. Frozen, but for new optional fields of [`Question`].
//!
//! It holds what any engine can use: the question, the levels covered and the classes expanded. The walk in hand
//! follows it in the file, in a layout that only the same build reads.

use std::str::FromStr;

use anyhow::{Context, Result};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::v1;
pub use super::v1::{Covered, Ending, Exit, Graph, Mode, Observed};
use super::world::{Node, World};
use crate::checkpoint::Settings;
use crate::stored::convert::by_name;

/// The long lists are parameters, so that they can be written without a copy.
#[derive(Serialize, Deserialize)]
pub struct Checkpoint<
    Worlds = Vec<Class>,
    Expansions = Vec<Option<Expansion<u32, u32>>>,
    Ahead = Vec<Unnumbered>,
> {
    /// A [`Question`] as JSON.
    pub question: String,
    pub settled: Vec<Settled>,
    /// The names of the properties that were judged.
    pub judged: Vec<String>,
    /// The names of the reductions that were allowed.
    pub reductions: Vec<String>,
    pub mode: Mode,
    pub covered: Vec<Covered>,
    pub worlds: Worlds,
    /// One for each world, naming others and shapes by their numbers.
    pub expansions: Expansions,
    pub unnumbered: Ahead,
    pub shapes: Vec<Shape>,
    /// Which build of mc wrote what follows.
    pub build: Option<String>,
}

/// A release refuses a field or a switch that it does not know, so a new one is left out where it is not used.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    pub model: String,
    /// By name. One that is left out is set as in the model `paper`.
    pub switches: Map<String, Value>,
    pub inputs: Option<Vec<u32>>,
    pub n: usize,
    pub levels: Option<u32>,
    pub max_estimate: Option<u32>,
    /// None at all stands for those that apply.
    pub properties: Vec<String>,
    pub topology: String,
    pub multi_links: u32,
    /// Only if they were given.
    pub graphs: Option<Vec<Graph>>,
    /// The user's invariants and goals, each as its kind, its name and its expression.
    pub claims: Vec<(String, String, String)>,
    pub all_violations: bool,
    /// The rounds with which every run begins.
    pub opening: Option<Network>,
}

#[derive(Serialize, Deserialize)]
pub struct Network {
    pub n: usize,
    pub inputs: Option<Vec<u32>>,
    /// Each graph with the number of rounds for which it lasts.
    pub stretches: Vec<(Graph, u64)>,
}

/// The result of a pass of the engine before the one in hand.
#[derive(Serialize, Deserialize)]
pub struct Settled {
    pub run: Option<Network>,
    pub doubt: Option<String>,
    pub states: u64,
    pub classes: u64,
    pub histories: u64,
    pub answers_foreseen: bool,
    pub is_undefined: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Class {
    pub world: World,
    /// For each member, where `same-build` is judged: the mark that it shares, and whether it is in step.
    pub participation: Vec<(u32, bool)>,
}

#[derive(Serialize, Deserialize)]
pub struct Shape {
    pub nodes: Vec<Node>,
    pub leader: usize,
    pub sizes: Vec<u32>,
}

/// The number of a class, and an expansion whose exits have no numbers yet.
pub type Unnumbered = (u32, Expansion<Class, Shape>);

#[derive(Serialize, Deserialize)]
pub struct Expansion<C, S> {
    /// Each with its fewest and its most rounds.
    pub exits: Vec<(Exit<C, S>, u32, u32)>,
    pub states: u64,
    pub observed: Observed,
    pub fresh_ids: u32,
    pub red_edges: usize,
}

impl Checkpoint {
    pub fn upgraded(old: v1::Checkpoint, settings: &Settings) -> Result<Self> {
        let v1::Checkpoint { model, graphs, mode, classes, covered, .. } = old;
        let rules = &model.rules;
        // For these, flat classes were all that there was.
        let was_flat = rules.simultaneous
            || rules.inputs
            || rules.optimized
            || rules.messages == v1::Messages::Wide
            || rules.edge_priority == v1::EdgePriority::Listing;
        let class = |world| Class { world, participation: Vec::new() };
        let mut numbers = IndexSet::new();
        let mut number = |shape: v1::Finished| numbers.insert_full((shape.leader, shape.level)).0 as u32;
        let expansions =
            classes.expansions.into_iter().map(|old| Some(upgraded(old?, |class| class, &mut number)));
        let expansions = expansions.collect();
        let shape = |(leader, level): (u32, u32)| {
            let (leader, nodes) =
                (classes.shapes.get(leader as usize)?.first()?, classes.shapes.get(level as usize)?);
            Some(Shape {
                leader: nodes.iter().position(|node| node == leader)?,
                nodes: nodes.clone(),
                sizes: Vec::new(),
            })
        };
        let plain = |v1::Shape { nodes, leader }| Shape { nodes, leader, sizes: Vec::new() };
        Ok(Self {
            question: serde_json::to_string(&Question::upgraded(model, graphs, settings)?)?,
            settled: Vec::new(),
            judged: v1::PROPERTIES.split_whitespace().map(str::to_owned).collect(),
            reductions: if was_flat { Vec::new() } else { vec!["layered-classes".to_owned()] },
            mode,
            covered,
            expansions,
            shapes: numbers
                .into_iter()
                .map(shape)
                .collect::<Option<_>>()
                .context("one of its levels is missing")?,
            worlds: classes.worlds.into_iter().map(class).collect(),
            unnumbered: classes
                .unnumbered
                .into_iter()
                .map(|(at, old)| (at, upgraded(old, class, plain)))
                .collect(),
            build: None,
        })
    }
}

impl Question {
    fn upgraded(model: v1::Model, graphs: Vec<Graph>, settings: &Settings) -> Result<Self> {
        fn value<T: FromStr>(settings: &Settings, flag: &str) -> Result<Option<T>> {
            let parse = |text: &str| text.parse().ok().with_context(|| format!("it has --{flag} {text}"));
            settings.get(flag).map(parse).transpose()
        }
        Ok(Self {
            model: model.name,
            switches: by_name(&model.rules)?,
            inputs: model.inputs,
            n: value(settings, "n")?.context("it has no --n")?,
            levels: value(settings, "levels")?,
            max_estimate: value(settings, "max-estimate")?,
            properties: settings
                .get("property")
                .iter()
                .flat_map(|names| names.split(','))
                .map(str::to_owned)
                .collect(),
            topology: settings.get("topology").unwrap_or("connected").to_owned(),
            multi_links: value(settings, "multi-links")?.unwrap_or(1),
            graphs: settings.get("graphs").map(|_| graphs),
            claims: Vec::new(),
            all_violations: false,
            opening: None,
        })
    }
}

fn upgraded<C, S, D, T>(
    v1::Expansion { exits, states, observed, fresh_ids, red_edges }: v1::Expansion<C, S>,
    class_of: impl Fn(C) -> D,
    mut shape_of: impl FnMut(S) -> T,
) -> Expansion<D, T> {
    let mut exit = |exit| match exit {
        Exit::Finish { class, kept, shape } => {
            Exit::Finish { class: class_of(class), kept, shape: shape.map(&mut shape_of) }
        }
        Exit::Reset { class, kept } => Exit::Reset { class: class_of(class), kept },
        Exit::End(ending) => Exit::End(ending),
        Exit::Violation => Exit::Violation,
        Exit::Unsupported => Exit::Unsupported,
    };
    let exits = exits.into_iter().map(|(old, fewest, most)| (exit(old), fewest, most)).collect();
    Expansion { exits, states, observed, fresh_ids, red_edges }
}
