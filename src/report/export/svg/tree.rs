//! A history tree as the paper draws it: the root on top, black edges to parents, and red edges.

use super::{Drawing, INK, Point, RED, between, fitting, label, label_width, line, text};
use crate::report::export::tree::{Tree, TreeNode};

const NODE_RADIUS: f64 = 13.0;
const NODE_GAP: f64 = 68.0;
const LEVEL_GAP: f64 = 68.0;
const ROOT: Point = (0.0, -52.0);
const GREY: &str = "#666";
/// How far a red edge bows out from the black edge between the same nodes.
const BOW: f64 = 13.0;

pub fn tree(tree: &Tree) -> Drawing {
    let (mut above, mut parts) = (Vec::new(), vec![circle(ROOT, "r", r#" font-style="italic""#, true)]);
    let (mut left, mut right) = (-NODE_GAP, NODE_GAP / 2.0);
    for (depth, level) in tree.levels.iter().enumerate() {
        let parent = |node: &TreeNode| node.parent.map_or(ROOT, |parent| above[parent]);
        let xs = spread(level.iter().map(|node| parent(node).0));
        let points: Vec<Point> = xs.into_iter().map(|x| (x, LEVEL_GAP * depth as f64)).collect();
        let mut labels = Labels::default();
        let draw =
            |(node, &at)| draw_node(node, at, parent(node), &above, depth < tree.finished, &mut labels);
        let nodes: String = level.iter().zip(&points).map(draw).collect();
        let notes: String = level
            .iter()
            .zip(&points)
            .filter_map(|(node, &at)| Some(draw_note(&tree.note(node)?, at)))
            .collect();
        parts.push(nodes + &labels.draw() + &notes);
        for &(x, _) in &points {
            (left, right) = (left.min(x - NODE_GAP / 2.0), right.max(x + 0.7 * NODE_GAP));
        }
        above = points;
    }
    // The deepest level goes first, so that every edge lies behind both of its nodes.
    parts.reverse();
    let name = |depth: usize| {
        text((left - 10.0, LEVEL_GAP * depth as f64), &format!(r#" fill="{GREY}""#), &format!("L{depth}"))
    };
    parts.extend((0..tree.levels.len()).map(name));
    let bottom = LEVEL_GAP * (tree.levels.len() as f64 - 1.0) + NODE_RADIUS + 6.0;
    Drawing::new((left - 30.0, ROOT.1 - NODE_RADIUS - 6.0), (right, bottom), parts)
}

/// The places nearest to the `wanted` ones, which ascend, that are `NODE_GAP` apart.
fn spread(wanted: impl Iterator<Item = f64>) -> Vec<f64> {
    // Runs of nodes that touch, each as its mean wish and its size.
    let mut runs: Vec<(f64, usize)> = Vec::new();
    for wish in wanted {
        let (mut centre, mut size) = (wish, 1);
        while let Some((other, others)) =
            runs.pop_if(|&mut (other, others)| centre - other < NODE_GAP * (size + others) as f64 / 2.0)
        {
            centre = (centre * size as f64 + other * others as f64) / (size + others) as f64;
            size += others;
        }
        runs.push((centre, size));
    }
    let places = |(centre, size): (f64, usize)| {
        (0..size).map(move |at| centre + NODE_GAP * (at as f64 - (size - 1) as f64 / 2.0))
    };
    runs.into_iter().flat_map(places).collect()
}

/// A node with the edges that lead down to it. The page finds it by its `data-` attributes.
fn draw_node(
    node: &TreeNode,
    at: Point,
    parent: Point,
    above: &[Point],
    finished: bool,
    labels: &mut Labels,
) -> String {
    let mut edges = line(parent, at, INK, 1.8);
    for &(source, multiplicity) in &node.red {
        let from = above[source];
        if Some(source) == node.parent {
            let ((x1, y1), (x2, y2), middle) = (from, at, between(from, at, 0.5));
            // At right angles to the black edge, and away from the siblings.
            let scale = if x2 < x1 { -BOW } else { BOW } / (x2 - x1).hypot(y2 - y1);
            let apex = (middle.0 + (y2 - y1) * scale, middle.1 - (x2 - x1) * scale);
            let (x, y) = between(middle, apex, 2.0);
            edges += &format!(
                r#"<path d="M{x1:.0} {y1:.0}Q{x:.0} {y:.0} {x2:.0} {y2:.0}" fill="none" stroke="{RED}"/>"#
            );
            labels.add(multiplicity, vec![apex]);
        } else {
            edges += &line(from, at, RED, 1.0);
            labels.add(multiplicity, [0.7, 0.3, 0.6, 0.4, 0.5].map(|share| between(from, at, share)).into());
        }
    }
    let id = node.id.map(|id| format!(r#" data-id="{id}""#)).unwrap_or_default();
    let circle = circle(at, &node.label(), &fitting(&node.label()), finished);
    format!(r#"<g data-key="{:x}"{id}>{edges}{circle}</g>"#, node.key)
}

/// Small lines above a node of level 0, on the side away from its black edge.
fn draw_note(note: &str, (x, y): Point) -> String {
    let side = if x > ROOT.0 { 1.0 } else { -1.0 };
    let draw = |(row, line)| {
        label((x + side * label_width(line) / 2.0, y - NODE_RADIUS - 8.0 - 12.0 * row as f64), GREY, line)
    };
    note.rsplit(", ").enumerate().map(draw).collect()
}

/// The multiplicities above 1 between two levels, each with the places where it could stand.
#[derive(Default)]
struct Labels(Vec<(u32, Vec<Point>)>);

impl Labels {
    fn add(&mut self, multiplicity: u32, places: Vec<Point>) {
        if multiplicity > 1 {
            self.0.push((multiplicity, places));
        }
    }

    /// Those with the least choice go first, and each takes the first place that is still free.
    fn draw(mut self) -> String {
        self.0.sort_by_key(|(_, places)| places.len());
        let (mut taken, mut drawn) = (Vec::<Point>::new(), String::new());
        for (multiplicity, places) in self.0 {
            let is_free =
                |&(x, y): &Point| taken.iter().all(|at| (at.0 - x).abs() > 20.0 || (at.1 - y).abs() > 11.0);
            let place = places.iter().copied().find(is_free).unwrap_or(places[0]);
            taken.push(place);
            drawn += &label(place, RED, &multiplicity.to_string());
        }
        drawn
    }
}

fn circle((x, y): Point, name: &str, style: &str, finished: bool) -> String {
    let dashes = if finished { "" } else { r#" stroke-dasharray="3 2""# };
    let name = if name.is_empty() { String::new() } else { text((x, y), style, name) };
    format!(
        r##"<circle cx="{x:.0}" cy="{y:.0}" r="{NODE_RADIUS}" fill="#fff" stroke="{INK}"{dashes}/>{name}"##
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::seeded;

    #[test]
    fn siblings_stand_around_their_parent_and_an_only_child_below_it() {
        assert_eq!(spread([0.0, 0.0, 500.0].into_iter()), [-NODE_GAP / 2.0, NODE_GAP / 2.0, 500.0]);
    }

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn nodes_never_overlap(mut wishes in prop::collection::vec(-300..300i32, 0..20)) {
            wishes.sort_unstable();
            let places = spread(wishes.iter().map(|&wish| f64::from(wish)));
            prop_assert_eq!(places.len(), wishes.len());
            prop_assert!(places.windows(2).all(|pair| pair[1] - pair[0] > NODE_GAP - 1e-6));
        }
    }
}
