//! The JSON of NetworkX's `node_link_data`, and of D3.

use std::collections::BTreeMap;
use std::fmt;

use anyhow::{Context, Result, bail, ensure};
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::attributed::Attributed;
use super::links::{Links, Repeats};
use super::{Choices, Notes};
use crate::network::json;

const IDS: [&str; 4] = ["id", "key", "name", "label"];

/// The keys of a JSON object, unless it is a network of mc's own or is damaged.
pub fn foreign_keys(text: &str) -> Vec<String> {
    // This spares a large trace a further pass.
    if text.contains("\"rounds\"") && !text.contains("\"nodes\"") {
        return Vec::new();
    }
    let object: BTreeMap<String, IgnoredAny> = serde_json::from_str(&json::tidied(text)).unwrap_or_default();
    if object.contains_key("rounds") { Vec::new() } else { object.into_keys().collect() }
}

pub fn recognises(text: &str) -> bool {
    foreign_keys(text).iter().any(|key| matches!(&**key, "nodes" | "links" | "edges"))
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `nodes` and `links` or `edges`")]
struct Outline {
    #[serde(default)]
    directed: Value,
    #[serde(default)]
    multigraph: Value,
    /// Graphology's.
    #[serde(default)]
    options: Value,
    n: Option<Value>,
    nodes: Option<IgnoredAny>,
    links: Option<IgnoredAny>,
    edges: Option<IgnoredAny>,
}

/// Hands over the items of the list under one key as they are read, so that errors have a place and no list is held.
struct Items<'v> {
    key: &'v str,
    visit: &'v mut dyn FnMut(Value) -> Result<()>,
    is_inside: bool,
}

impl<'de> DeserializeSeed<'de> for &mut Items<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if self.is_inside { deserializer.deserialize_seq(self) } else { deserializer.deserialize_map(self) }
    }
}

impl<'de> Visitor<'de> for &mut Items<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of `{}`", self.key)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        self.is_inside = true;
        while let Some(key) = fields.next_key::<String>()? {
            if key == self.key {
                fields.next_value_seed(&mut *self)?;
            } else {
                fields.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            (self.visit)(item).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

fn each(text: &str, key: &str, mut visit: impl FnMut(Value) -> Result<()>) -> Result<()> {
    let mut items = Items { key, visit: &mut visit, is_inside: false };
    items.deserialize(&mut serde_json::Deserializer::from_str(text)).map_err(json::explain)
}

/// A value as a name. A list is spelt as the tuple that it was in Python.
fn spelt(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(parts) => format!("({})", parts.iter().map(spelt).collect::<Vec<_>>().join(", ")),
        // D3 replaces the ends of a link by the nodes themselves.
        Value::Object(node) => {
            IDS.iter().find_map(|&key| node.get(key)).map_or_else(|| value.to_string(), spelt)
        }
        _ => value.to_string(),
    }
}

/// Takes the ends out of a link, and leaves its attributes.
fn take_ends(link: &mut Value) -> Result<[Value; 2]> {
    let ends = match link {
        Value::Object(fields) => [["source", "target"], ["from", "to"]]
            .into_iter()
            .find_map(|ends| Some([fields.shift_remove(ends[0])?, fields.shift_remove(ends[1])?])),
        Value::Array(pair) => std::mem::take(pair).try_into().ok(),
        _ => None,
    };
    ends.filter(|ends| !ends.iter().any(Value::is_null)).context("a link needs a `source` and a `target`")
}

pub fn parse<'a>(text: &str, choices: &'a Choices, notes: &mut Notes) -> Result<Links<'a>> {
    let text = &*json::tidied(text);
    json::ensure_modest(text)?;
    let outline: Outline = serde_json::from_str(text).map_err(json::explain)?;
    let key = match (outline.links, outline.edges) {
        (Some(_), None) => "links",
        (None, Some(_)) => "edges",
        _ => bail!("node-link JSON needs either `links` or `edges`"),
    };
    let mut graph = Attributed::new(choices)?;
    graph.links.directed = outline.directed == true || outline.options["type"] == "directed";
    if outline.multigraph == true || outline.options["multi"] == true {
        graph.links.repeats = Repeats::Parallel;
    }
    each(text, "nodes", |node| {
        let mut id = if node.is_object() { graph.links.nodes.count().to_string() } else { spelt(&node) };
        let naming = IDS.into_iter().find(|key| node.get(key).is_some());
        for (key, value) in node.as_object().into_iter().flatten() {
            if Some(&**key) == naming {
                id = spelt(value);
            } else {
                graph.unused_of_nodes.insert(key);
            }
        }
        graph.declare(&id, &id)
    })?;

    // NetworkX 1 and early D3 give the ends by their places in `nodes`.
    let (n, mut are_ids, mut are_places) = (graph.links.nodes.count() as u64, true, true);
    each(text, key, |mut link| {
        for end in take_ends(&mut link)? {
            are_ids &= graph.node(&spelt(&end)).is_ok();
            are_places &= end.as_u64().is_some_and(|place| place < n);
        }
        Ok(())
    })?;
    let by_place = are_places && !are_ids;
    if by_place {
        notes.push("the ends of links are taken as places in `nodes`, counted from 0".to_owned());
    }
    each(text, key, |mut link| {
        let [source, target] = take_ends(&mut link)?.map(|end| match end.as_u64() {
            Some(place) if by_place => Ok(place as u32),
            _ if outline.nodes.is_some() => graph.node(&spelt(&end)),
            _ => {
                ensure!(end != "", "a node has an empty name");
                graph.links.nodes.number(spelt(&end).into())
            }
        });
        let fields = link.as_object().into_iter().flatten();
        let attributes: Vec<_> = fields.map(|(name, value)| (name.into(), spelt(value).into())).collect();
        graph.link(0, (source?, target?), &attributes)
    })?;
    if let Some(n) = outline.n.and_then(|n| n.as_u64()).filter(|&n| n > graph.links.nodes.count() as u64) {
        notes
            .push(format!("`n` is {n}, but the nodes that have no link and are not in `nodes` are left out"));
    }
    graph.finish(notes)
}
