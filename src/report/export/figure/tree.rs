//! A history tree as the paper draws it: the root on top, black edges to parents, and red edges.

use itertools::Itertools;

use super::columns::columns;
use super::drawing::{
    Anchor, Disc, Drawing, Edge, Kind, LEADER, Point, Ring, Role, Stroke, Text, WHITE, direction,
};
use super::excerpt::{Excerpt, ShownNode};
use super::labels;

const RADIUS: f64 = 12.0;
const COLUMN_GAP: f64 = 58.0;
/// The least room between the rims of two levels, without and with numbers, and the least slope of an edge there.
const LEVEL_ROOM: f64 = 30.0;
const LABELLED_ROOM: f64 = 42.0;
const LEAST_SLOPE: f64 = 0.16;
const MOST_LEVEL_ROOM: f64 = 200.0;
const STUB: f64 = 13.0;
/// In degrees: how far from the vertical a red edge may meet a rim, which keeps it between the levels...
const WIDEST_PORT: f64 = 42.0;
/// ...and how far one from the parent bows out from the black edge.
const BOW: f64 = 34.0;
/// Sizes stand at the side of a node, and a bow stays clear of them.
const WIDEST_BOW_PORT: f64 = 68.0;

pub fn draw(excerpt: &Excerpt) -> Drawing {
    let places = places(excerpt);
    let radius = radius(excerpt);
    let mut drawing = Drawing::default();
    let xs = || places.iter().flatten().map(|at| at.0);
    let (left, right) = xs().minmax().into_option().unwrap_or_default();
    if excerpt.first == 0 {
        let (a, b) =
            places.iter().take(1).flatten().map(|at| at.0).minmax().into_option().unwrap_or_default();
        let at = (f64::midpoint(a, b), -2.0 * radius - LEVEL_ROOM.max(LEAST_SLOPE * (b - a) / 2.0));
        let (name, label) = ("root".to_owned(), "r".to_owned());
        drawing.discs.push(Disc {
            name,
            at,
            radius,
            label,
            kind: Kind::Root,
            fill: ("", WHITE),
            ring: Ring::Plain,
        });
    }
    let mut above = 0;
    for (row, (level, places)) in excerpt.levels.iter().zip(&places).enumerate() {
        let (depth, start, y) =
            (excerpt.first + row, drawing.discs.len(), places.first().map_or(0.0, |at| at.1));
        let margin = radius + 8.0 + level_margin(excerpt);
        drawing.bands.push(((left - margin, y - radius - 3.0), (right + margin, y + radius + 3.0)));
        let words = depth.to_string();
        drawing.texts.push(Text {
            at: (left - margin - 6.0, y),
            anchor: Anchor::End,
            role: Role::Level,
            words,
        });

        let mut numbers = Vec::new();
        for (place, (node, &at)) in level.iter().zip(places).enumerate() {
            add_node(&mut drawing, node, format!("n{depth}-{place}"), at, radius);
            let own = start + place;
            match node.parent.map(|parent| above + parent).or((depth == 0).then_some(0)) {
                Some(parent) => {
                    drawing.edges.push(edge(&drawing, parent, own, Stroke::Black, false));
                    numbers.push(1);
                }
                None => drawing.stubs.push(((at.0, y - radius), (at.0, y - radius - STUB))),
            }
            for &(source, times) in &node.red {
                drawing.edges.push(edge(
                    &drawing,
                    above + source,
                    own,
                    Stroke::Red,
                    Some(source) == node.parent,
                ));
                numbers.push(times as usize);
            }
        }
        labels::write(&mut drawing, &numbers, Role::Multiplicity);
        above = start;
    }
    drawing
}

/// Larger for long IDs, so that they stay legible.
fn radius(excerpt: &Excerpt) -> f64 {
    let digits = excerpt.levels.iter().flatten().map(|node| node.label.len()).max().unwrap_or(0);
    RADIUS + 2.0 * digits.clamp(3, 6) as f64 - 6.0
}

/// The room that sizes take beside the outermost nodes.
fn level_margin(excerpt: &Excerpt) -> f64 {
    7.0 * excerpt
        .levels
        .iter()
        .flatten()
        .filter_map(|node| node.size.as_ref())
        .map(String::len)
        .max()
        .unwrap_or(0) as f64
}

fn places(excerpt: &Excerpt) -> Vec<Vec<Point>> {
    let (columns, radius) = (columns(&excerpt.levels), radius(excerpt));
    let notes = excerpt.levels.iter().flatten().flat_map(|node| &node.note).map(String::len);
    let gap = (COLUMN_GAP.max(2.0 * radius + 12.0 + level_margin(excerpt)))
        .max(6.5 * notes.max().unwrap_or(0) as f64 + 16.0);
    let mut y = 0.0;
    let row = |(row, level): (usize, &Vec<ShownNode>)| {
        if row > 0 {
            let edges = || {
                level
                    .iter()
                    .zip(&columns[row])
                    .flat_map(|(node, x)| node.red.iter().map(move |edge| (edge, x)))
            };
            let widest =
                edges().map(|(edge, x)| gap * (columns[row - 1][edge.0] - x).abs()).fold(0.0, f64::max);
            let least = if edges().any(|(edge, _)| edge.1 > 1) { LABELLED_ROOM } else { LEVEL_ROOM };
            y += (2.0 * radius + (LEAST_SLOPE * widest).clamp(least, MOST_LEVEL_ROOM)).round();
        }
        columns[row].iter().map(|column| (gap * column, y)).collect()
    };
    excerpt.levels.iter().enumerate().map(row).collect()
}

fn add_node(drawing: &mut Drawing, node: &ShownNode, name: String, (x, y): Point, radius: f64) {
    // A note stands on the side away from the black edge to the root.
    let is_right = drawing.discs.first().is_some_and(|root| x > root.at.0);
    for (row, line) in node.note.iter().rev().enumerate() {
        let (at, anchor) = if is_right { (x + 3.0, Anchor::Start) } else { (x - 3.0, Anchor::End) };
        let at = (at, y - radius - 11.0 - 12.0 * row as f64);
        drawing.texts.push(Text { at, anchor, role: Role::Note, words: line.clone() });
    }
    if let Some(size) = node.size.clone() {
        drawing.texts.push(Text {
            at: (x - radius - 3.0, y),
            anchor: Anchor::End,
            role: Role::Size,
            words: size,
        });
    }
    if node.goes_on {
        drawing.stubs.push(((x, y + radius), (x, y + radius + STUB)));
    }
    drawing.discs.push(Disc {
        name,
        at: (x, y),
        radius,
        label: node.label.clone(),
        kind: Kind::Node,
        fill: if node.is_leader { ("leader", LEADER) } else { ("", WHITE) },
        ring: if node.is_finished { Ring::Plain } else { Ring::Dashed },
    });
}

fn edge(drawing: &Drawing, from: usize, to: usize, stroke: Stroke, bows: bool) -> Edge {
    // From straight down, and positive towards the right.
    let lean = direction(drawing.discs[from].at, drawing.discs[to].at) + 90.0;
    let (leaves, enters) = if bows {
        // Away from the siblings.
        let bow = if lean < -1.0 { -BOW } else { BOW } * lean.to_radians().cos();
        [lean + bow, lean - bow].map(|port| port.clamp(-WIDEST_BOW_PORT, WIDEST_BOW_PORT)).into()
    } else if stroke == Stroke::Red {
        (lean.clamp(-WIDEST_PORT, WIDEST_PORT), lean.clamp(-WIDEST_PORT, WIDEST_PORT))
    } else {
        (lean, lean)
    };
    Edge { ends: [(from, leaves - 90.0), (to, enters + 90.0)], stroke, looseness: f64::from(bows) }
}
