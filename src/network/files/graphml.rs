//! GraphML.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, anyhow, bail, ensure};
use roxmltree::{Document, Node, ParsingOptions};

use super::attributed::{Attribute, Attributed};
use super::links::{Links, Repeats};
use super::rows::MAX_COLUMNS;
use super::{Choices, Notes, OPENING_LINES};
use crate::network::MAX_ENTRIES;
use crate::text::{Lines, excerpt, line_of, printable};

/// Any XML, so that none passes for a list.
pub fn recognises(text: &str) -> bool {
    let marks = ["<?xml", "<!--", "<!DOCTYPE", "<graphml", "<gexf", "<graph "];
    let opens = |line: &str| marks.iter().any(|mark| line.trim_start().starts_with(mark));
    text.trim_start().lines().take(OPENING_LINES).any(opens)
}

fn children<'d, 't>(parent: Node<'d, 't>, tag: &str) -> impl Iterator<Item = Node<'d, 't>> {
    parent.children().filter(move |child| child.tag_name().name() == tag)
}

fn required<'d>(element: Node<'d, '_>, name: &str) -> Result<&'d str> {
    element.attribute(name).with_context(|| format!("the {} has no `{name}`", element.tag_name().name()))
}

fn document(text: &str) -> Result<Document<'_>> {
    // With no entity declared and no resolver, a document type can neither expand nor fetch anything.
    if let Some(at) = text.find("<!ENTITY") {
        bail!(
            "line {} declares an XML entity, which mc never expands; write out its text",
            line_of(&text[..at])
        );
    }
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MAX_ENTRIES as u32, entity_resolver: None };
    Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => anyhow!("the limit is {MAX_ENTRIES} XML elements and texts"),
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            anyhow!("the file is truncated: its XML is not closed by line {}", text.lines().count())
        }
        _ => anyhow!("line {}: not valid XML: {}", error.pos().row, printable(&error.to_string())),
    })
}

pub fn parse<'a>(text: &str, choices: &'a Choices, notes: &mut Notes) -> Result<Links<'a>> {
    // XML allows nothing before its declaration, so blank lines there move behind it.
    let (blank, rest) = text.split_at(text.len() - text.trim_start().len());
    let moved = (!blank.is_empty() && rest.starts_with("<?xml"))
        .then(|| rest.replacen("?>", &format!("?>{blank}"), 1));
    let text = moved.as_deref().unwrap_or(text);
    let document = document(text)?;
    let root = document.root_element();
    let tag = root.tag_name().name();
    ensure!(
        tag == "graphml",
        "this is XML, but {} and not GraphML; export the network as GraphML",
        excerpt(tag)
    );
    let graphs = children(root, "graph").count();
    ensure!(graphs == 1, "the file holds {graphs} graphs, but must hold one");

    let key_name = |key: Node<'_, '_>| {
        let name = key.attribute("attr.name").or(key.attribute("yfiles.type")).or(key.attribute("id"));
        (key.attribute("id").unwrap_or_default().to_owned(), name.unwrap_or_default().to_owned())
    };
    let keys: BTreeMap<_, _> = children(root, "key").map(key_name).collect();
    let default = |key: Node<'_, '_>| {
        let value = children(key, "default").next()?.text().unwrap_or_default().trim().to_owned();
        Some((key.attribute("for").unwrap_or("all").to_owned(), (key_name(key).1.into(), value.into())))
    };
    let defaults: Vec<(String, Attribute)> =
        children(root, "key").filter_map(default).take(MAX_COLUMNS).collect();
    let data = |element: Node<'_, '_>| -> Vec<Attribute> {
        let attribute = |data: Node<'_, '_>| {
            let key = data.attribute("key").unwrap_or_default();
            let name = keys.get(key).map_or_else(|| key.to_owned().into(), Into::into);
            (name, data.text().unwrap_or_default().trim().to_owned().into())
        };
        let is_own = |name: &str| matches!(name, "id" | "source" | "target" | "directed");
        let inline = element.attributes().filter(|inline| !is_own(inline.name()));
        let inline = inline.map(|inline| (inline.name().to_owned().into(), inline.value().to_owned().into()));
        // The first of a name counts, so defaults come last.
        let defaults =
            defaults.iter().filter(|(owner, _)| owner == "all" || owner == element.tag_name().name());
        children(element, "data")
            .map(attribute)
            .chain(inline)
            .chain(defaults.map(|(_, default)| default.clone()))
            .collect()
    };
    let members = |tag: &'static str| {
        let in_graph =
            |element: &Node| element.parent().is_some_and(|parent| parent.tag_name().name() == "graph");
        root.descendants().filter(move |element| element.tag_name().name() == tag).filter(in_graph)
    };
    let place = |element: Node| format!("line {}", line_of(&text[..element.range().start]));
    if let Some(hyperedge) = members("hyperedge").next() {
        bail!("{}: a hyperedge is not a link between two nodes", place(hyperedge));
    }

    let mut graph = Attributed::new(choices)?;
    graph.links.repeats = Repeats::Parallel;
    let ends = |edge: Node<'_, '_>| ["source", "target"].map(|end| edge.attribute(end).map(str::to_owned));
    let is_group = |node: Node| children(node, "graph").next().is_some();
    let has_groups = members("node").any(is_group);
    let linked: BTreeSet<_> = members("edge").take_while(|_| has_groups).flat_map(ends).flatten().collect();
    for node in members("node") {
        let id = required(node, "id").with_context(|| place(node))?;
        if !is_group(node) || linked.contains(id) {
            graph.declare(id, id).with_context(|| place(node))?;
            data(node).iter().for_each(|(name, _)| graph.unused_of_nodes.insert(name));
        }
    }
    if has_groups {
        notes.push(
            "nested graphs are flattened; a node that holds one is left out unless it has a link".to_owned(),
        );
    }
    let mut lines = Lines::of(text);
    for edge in members("edge") {
        let by_default = edge.parent().and_then(|graph| graph.attribute("edgedefault")) == Some("directed");
        graph.links.directed |=
            edge.attribute("directed").map_or(by_default, |flag| matches!(flag, "true" | "1"));
        let mut add = || {
            let link = (graph.node(required(edge, "source")?)?, graph.node(required(edge, "target")?)?);
            graph.link(lines.at(edge.range().start), link, &data(edge))
        };
        add().with_context(|| place(edge))?;
    }
    graph.finish(notes)
}
