//! Figures in the DOT language of Graphviz.

use super::drawing::{BLUE, LEADER, RED};
use super::excerpt::{Excerpt, ShownNode};
use crate::VERSION;
use crate::report::export::escape;
use crate::report::export::scene::{Scene, phase_colour};

const FONTS: &str = "  node [fontname=Helvetica, fontsize=11];\n  edge [fontname=Helvetica, fontsize=10];\n";

fn opening(title: &str) -> String {
    format!("graph {} {{\n  comment=\"mc version {VERSION}\";\n", escape::dot([title]))
}

pub fn graph(scene: &Scene, title: &str) -> String {
    let mut text =
        opening(title) + "  layout=neato;\n  overlap=false;\n  splines=true;\n  sep=\"+16\";\n" + FONTS;
    text += "  node [shape=box, style=\"rounded,filled\"];\n";
    let name = |group: usize| format!("p{}", scene.groups[group].members[0]);
    for (index, group) in scene.groups.iter().enumerate() {
        let heading =
            [group.title.clone(), group.id.map_or("several IDs".to_owned(), |id| format!("ID {id}"))];
        text += &format!(
            "  {} [label={}, fillcolor=\"{}\"{}{}];\n",
            name(index),
            escape::dot(heading.iter().chain(&group.caption)),
            phase_colour(group.phase),
            if group.has_changed { ", penwidth=2.5" } else { "" },
            if group.members.len() > 1 { ", peripheries=2" } else { "" }
        );
    }
    for (&(a, b), &links) in &scene.links {
        let label = if links > 1 { format!(" [label={links}]") } else { String::new() };
        text += &format!("  {} -- {}{label};\n", name(a), name(b));
    }
    text + "}\n"
}

pub fn tree(excerpt: &Excerpt, title: &str) -> String {
    let mut text = opening(title) + "  nodesep=0.45;\n" + FONTS;
    text += "  node [shape=circle, width=0.35, margin=0];\n";
    if excerpt.first == 0 {
        text += "  root [label=r];\n";
    }
    for (depth, level) in (excerpt.first..).zip(&excerpt.levels) {
        let above = |place: usize| format!("n{}_{place}", depth - 1);
        for (place, node) in level.iter().enumerate() {
            let name = format!("n{depth}_{place}");
            text += &format!("  {name} [{}];\n", attributes(node));
            // The weight keeps the black tree straight, and lets the red edges bend around it.
            if let Some(parent) = node.parent.map(above).or((depth == 0).then(|| "root".to_owned())) {
                text += &format!("  {parent} -- {name} [penwidth=1.8, weight=100];\n");
            }
            for &(source, times) in &node.red {
                let label =
                    if times > 1 { format!(", label={times}, fontcolor=\"{RED}\"") } else { String::new() };
                text += &format!("  {} -- {name} [color=\"{RED}\"{label}];\n", above(source));
            }
        }
        // Without the root, nothing else says which level is which.
        if excerpt.first > 0 {
            let nodes: String = (0..level.len()).map(|place| format!(" n{depth}_{place};")).collect();
            text += &format!("  {{ rank=same; L{depth} [shape=plaintext];{nodes} }}\n");
        }
    }
    text + "}\n"
}

fn attributes(node: &ShownNode) -> String {
    // Only a label in Graphviz's HTML has two colours. Neither part is the user's text.
    let label = match &node.size {
        Some(size) if node.label.is_empty() => format!("<<font color=\"{BLUE}\">{size}</font>>"),
        Some(size) => format!("<{}<br/><font color=\"{BLUE}\">{size}</font>>", node.label),
        None => escape::dot([&node.label]),
    };
    let note = (!node.note.is_empty()).then(|| format!(", xlabel={}", escape::dot([node.note.join(", ")])));
    let style = match (node.is_leader, node.is_finished) {
        (true, true) => format!(", style=filled, fillcolor=\"{LEADER}\""),
        (true, false) => format!(", style=\"filled,dashed\", fillcolor=\"{LEADER}\""),
        (false, true) => String::new(),
        (false, false) => ", style=dashed".to_owned(),
    };
    format!("label={label}{}{style}", note.unwrap_or_default())
}
