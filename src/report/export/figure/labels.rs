//! Numbers on edges, each put where it is least likely to be taken for another edge's.

use super::drawing::{Anchor, Drawing, Point, Role, Text, between, distance};

/// The places along a straight edge, the preferred first.
const SHARES: [f64; 9] = [0.7, 0.78, 0.62, 0.3, 0.22, 0.38, 0.5, 0.86, 0.14];
/// A number needs no more room than this around its centre.
const CLEARANCE: f64 = 9.0;
/// Among more edges than this no place is clear, and the rest are not looked at.
const MOST_OBSTACLES: usize = 300;

/// Writes the `numbers` above 1 on the last edges of `drawing`, of which there are as many.
pub fn write(drawing: &mut Drawing, numbers: &[usize], role: Role) {
    let edges = &drawing.edges[drawing.edges.len() - numbers.len()..];
    let lines: Vec<_> =
        edges.iter().map(|edge| drawing.curve(edge)).map(|curve| (curve[0], curve[3])).collect();
    let mut numbered: Vec<usize> = (0..edges.len()).filter(|&edge| numbers[edge] > 1).collect();
    // A curve has only its middle, and so goes first.
    numbered.sort_by_key(|&edge| edges[edge].looseness == 0.0);
    let mut texts: Vec<Text> = Vec::new();
    for edge in numbered {
        let room = |place: Point| {
            let others = (0..lines.len())
                .take(MOST_OBSTACLES)
                .filter(|&other| other != edge && edges[other].looseness == 0.0);
            let from_edges = others.map(|other| distance_to_line(place, lines[other]));
            let from_numbers = texts
                .iter()
                .rev()
                .take(MOST_OBSTACLES)
                .map(|text| distance(place, text.at) - 1.3 * CLEARANCE);
            let from_ends = [lines[edge].0, lines[edge].1].map(|end| distance(place, end) - 2.0);
            from_edges.chain(from_numbers).chain(from_ends).fold(CLEARANCE, f64::min)
        };
        let places = SHARES.iter().rev().map(|&share| between(lines[edge].0, lines[edge].1, share));
        let best = places
            .filter(|_| edges[edge].looseness == 0.0)
            .map(|at| (room(at), at))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let at = best.map_or_else(|| drawing.middle(&edges[edge]), |best| best.1);
        texts.push(Text { at, anchor: Anchor::Middle, role, words: numbers[edge].to_string() });
    }
    drawing.texts.append(&mut texts);
}

fn distance_to_line(point: Point, (from, to): (Point, Point)) -> f64 {
    let along = (point.0 - from.0) * (to.0 - from.0) + (point.1 - from.1) * (to.1 - from.1);
    distance(point, between(from, to, (along / distance(from, to).powi(2)).clamp(0.0, 1.0)))
}
