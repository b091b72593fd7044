//! A round's graph: the groups stand on a circle, with their captions outside it.

use std::f64::consts::TAU;

use super::drawing::{Anchor, Disc, Drawing, Edge, Kind, Ring, Role, Stroke, Text, direction, towards};
use super::labels;
use crate::report::export::scene::{Group, MOST_CAPTIONED, Scene, phase_colour};

const RADIUS: f64 = 15.0;
const LINE_HEIGHT: f64 = 14.0;
const LONGEST_TITLE: usize = 32;
/// Half the angle between the ends of a self-loop, in degrees.
const LOOP: f64 = 28.0;
const LOOP_LOOSENESS: f64 = 6.0;
/// How far a link turns aside to pass the groups between its ends.
const DETOUR: f64 = 35.0;

pub fn draw(scene: &Scene) -> Drawing {
    let count = scene.groups.len() as f64;
    let captioned = scene.groups.len() <= MOST_CAPTIONED;
    // Captions near the top and bottom need the most room between neighbours.
    let circle = if captioned { (count * 14.0).max(70.0) } else { count * 48.0 / TAU };
    // The first group is on the left, and the rest follow clockwise.
    let angle = |group: usize| 180.0 - 360.0 * group as f64 / count;

    let mut drawing = Drawing::default();
    for (index, group) in scene.groups.iter().enumerate() {
        drawing.discs.push(Disc {
            name: format!("p{}", group.members[0]),
            at: towards((0.0, 0.0), angle(index), circle),
            radius: RADIUS,
            label: group.id.map_or("*".to_owned(), |id| id.to_string()),
            kind: Kind::Processes {
                first: group.members[0],
                names: group.names.clone(),
                are_several: group.members.len() > 1,
            },
            fill: (group.phase, phase_colour(group.phase)),
            ring: if group.has_changed { Ring::Bold } else { Ring::Plain },
        });
        drawing.texts.extend(caption(group, captioned, angle(index), circle + RADIUS + 9.0));
    }
    // Whether a straight link to the group so many places on would graze the next one.
    let is_obstructed = |places: usize| {
        let (places, half_step) = (places.min(scene.groups.len() - places) as f64, TAU / count / 2.0);
        places > 1.0
            && circle * (((places - 2.0) * half_step).cos() - (places * half_step).cos()) < RADIUS + 5.0
    };
    for &(a, b) in scene.links.keys() {
        let ahead = direction(drawing.discs[a].at, drawing.discs[b].at);
        let (angles, looseness) = if a == b {
            ([LOOP, -LOOP].map(|aside| angle(a) + 180.0 + aside), LOOP_LOOSENESS)
        } else if is_obstructed(b - a) {
            // The centre is to the right of a link that runs clockwise.
            let inwards = if 2 * (b - a) < scene.groups.len() { -DETOUR } else { DETOUR };
            ([ahead + inwards, ahead + 180.0 - inwards], 1.0)
        } else {
            ([ahead, ahead + 180.0], 0.0)
        };
        drawing.edges.push(Edge { ends: [(a, angles[0]), (b, angles[1])], stroke: Stroke::Link, looseness });
    }
    labels::write(&mut drawing, &scene.links.values().copied().collect::<Vec<_>>(), Role::LinkCount);
    drawing
}

/// Lines that grow outwards from this distance and direction: all of them, or else only who the group is.
fn caption(group: &Group, in_full: bool, angle: f64, distance: f64) -> Vec<Text> {
    let lines = match &group.members[..] {
        _ if in_full => [(Role::Heading, shortened(&group.title))]
            .into_iter()
            .chain(group.caption.iter().map(|line| (Role::Caption, line.clone())))
            .collect(),
        [_] => vec![(Role::Caption, shortened(&group.names))],
        members => vec![(Role::Caption, format!("({})", members.len()))],
    };
    let ((x, y), (across, down)) = (towards((0.0, 0.0), angle, distance), towards((0.0, 0.0), angle, 1.0));
    let anchor = match across {
        ..-0.1 => Anchor::End,
        0.1.. => Anchor::Start,
        _ => Anchor::Middle,
    };
    let half = LINE_HEIGHT * (lines.len() - 1) as f64 / 2.0;
    let top = y + down * (half + 3.0) - half;
    let text = |(row, (role, words))| Text { at: (x, top + LINE_HEIGHT * row as f64), anchor, role, words };
    lines.into_iter().enumerate().map(text).collect()
}

fn shortened(title: &str) -> String {
    match title.char_indices().nth(LONGEST_TITLE) {
        Some((end, _)) => format!("{}…", &title[..end]),
        None => title.to_owned(),
    }
}
