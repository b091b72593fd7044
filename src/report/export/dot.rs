//! Figures in the DOT language of Graphviz.

use super::escape;
use super::scene::Scene;
use super::svg::RED;
use super::tree::Tree;
use crate::VERSION;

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
            group.colour,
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

pub fn tree(tree: &Tree, title: &str) -> String {
    let mut text = opening(title) + "  nodesep=0.45;\n" + FONTS;
    text += "  node [shape=circle, width=0.35, margin=0];\n  root [label=r];\n";
    for (depth, level) in tree.levels.iter().enumerate() {
        let above = |place: usize| format!("n{}_{place}", depth - 1);
        let style = if depth < tree.finished { "" } else { ", style=dashed" };
        for (place, node) in level.iter().enumerate() {
            let name = format!("n{depth}_{place}");
            let note =
                tree.note(node).map(|note| format!(", xlabel={}", escape::dot([note]))).unwrap_or_default();
            text += &format!("  {name} [label={}{note}{style}];\n", escape::dot([node.label()]));
            // The weight keeps the black tree straight, and lets the red edges bend around it.
            let parent = node.parent.map_or("root".to_owned(), above);
            text += &format!("  {parent} -- {name} [penwidth=1.8, weight=100];\n");
            for &(source, times) in &node.red {
                let label =
                    if times > 1 { format!(", label={times}, fontcolor=\"{RED}\"") } else { String::new() };
                text += &format!("  {} -- {name} [color=\"{RED}\"{label}];\n", above(source));
            }
        }
    }
    text + "}\n"
}
