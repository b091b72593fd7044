//! A round's graph: the groups stand on a circle, with their captions outside it.

use std::f64::consts::TAU;

use super::{Drawing, INK, Point, between, fitting, label, line, text};
use crate::report::export::escape;
use crate::report::export::scene::{Group, MOST_CAPTIONED, Scene};

const NODE_RADIUS: f64 = 17.0;
const LINE_HEIGHT: f64 = 15.0;
/// Fits the usual captions, so that the frame seldom changes between rounds.
const CAPTION_WIDTH: f64 = 125.0;
/// A generous mean, since the font is the reader's.
const LETTER_WIDTH: f64 = 6.8;
const LONGEST_TITLE: usize = 32;
const LINK: &str = "#555";

pub fn graph(scene: &Scene) -> Drawing {
    let count = scene.groups.len();
    let captioned = count <= MOST_CAPTIONED;
    // Captions near the top and bottom need the most room between neighbours.
    let radius = if captioned { (count as f64 * 15.0).max(75.0) } else { count as f64 * 44.0 / TAU };
    // The first group is on the left, and the rest follow clockwise.
    let direction = |group: usize| {
        let (sine, cosine) = (TAU * group as f64 / count as f64).sin_cos();
        (-cosine, -sine)
    };
    let at = |group: usize, distance: f64| between((0.0, 0.0), direction(group), distance);

    let (mut parts, mut labels) = (Vec::new(), Vec::new());
    for (&(a, b), &links) in &scene.links {
        let label_at = if a == b {
            let (x, y) = at(a, radius - NODE_RADIUS - 4.0);
            parts.push(format!(
                r#"<circle cx="{x:.0}" cy="{y:.0}" r="13" fill="none" stroke="{LINK}" stroke-width="1.5"/>"#
            ));
            at(a, radius - NODE_RADIUS - 17.0)
        } else {
            parts.push(line(at(a, radius), at(b, radius), LINK, if captioned { 1.5 } else { 0.8 }));
            // Off the middle, where all the diameters cross.
            between(at(a, radius), at(b, radius), 0.42)
        };
        labels.extend((links > 1).then(|| label(label_at, INK, &links.to_string())));
    }
    parts.append(&mut labels);

    let reach = radius + NODE_RADIUS + 12.0;
    let (mut low, mut high) = ((0.0, 0.0), (0.0, 0.0));
    let mut cover = |(x, y): Point, (across, down): Point| {
        low = (f64::min(low.0, x - across), f64::min(low.1, y - down));
        high = (f64::max(high.0, x + across), f64::max(high.1, y + down));
    };
    for (index, group) in scene.groups.iter().enumerate() {
        parts.push(disc(group, at(index, radius)));
        cover(at(index, radius), (NODE_RADIUS + 9.0, NODE_RADIUS + 9.0));
        if captioned {
            let caption = Caption::of(group, at(index, reach), direction(index));
            cover(caption.centre, (caption.width / 2.0, 2.0 * LINE_HEIGHT));
            parts.extend(caption.draw());
        }
    }
    Drawing::new(low, high, parts)
}

/// A circle with the ID: stacked for several processes, and bold if the ID or the phase is new.
fn disc(group: &Group, (x, y): Point) -> String {
    let (colour, id) = (group.colour, group.id.map_or("*".to_owned(), |id| id.to_string()));
    let circle = |offset: f64, width: f64| {
        let (x, y) = (x + offset, y - offset);
        format!(
            r#"<circle cx="{x:.0}" cy="{y:.0}" r="{NODE_RADIUS}" fill="{colour}" stroke="{INK}" stroke-width="{width}"/>"#
        )
    };
    format!(
        r#"<g data-process="{}"><title>{}</title>{}{}{}</g>"#,
        group.members[0],
        escape::markup(&group.names),
        if group.members.len() > 1 { circle(5.0, 1.0) + &circle(2.0, 1.0) } else { String::new() },
        circle(0.0, if group.has_changed { 3.0 } else { 1.0 }),
        text((x, y), &fitting(&id), &id)
    )
}

struct Caption {
    lines: Vec<String>,
    /// Where the middle line starts, ends or has its centre, according to `anchor`.
    at: Point,
    anchor: &'static str,
    centre: Point,
    width: f64,
}

impl Caption {
    /// Its lines grow away from `(x, y)` in the given direction.
    fn of(group: &Group, (x, y): Point, (across, down): Point) -> Self {
        let lines: Vec<_> = [shortened(&group.title)].into_iter().chain(group.caption.clone()).collect();
        let letters = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let width = CAPTION_WIDTH.max(LETTER_WIDTH * letters as f64);
        let (anchor, shift) = match across {
            ..-0.1 => (r#" text-anchor="end""#, -width / 2.0),
            0.1.. => (r#" text-anchor="start""#, width / 2.0),
            _ => ("", 0.0),
        };
        let y = y + down * 1.5 * LINE_HEIGHT;
        Self { lines, at: (x, y), anchor, centre: (x + shift, y), width }
    }

    fn draw(&self) -> impl Iterator<Item = String> {
        let top = self.at.1 - LINE_HEIGHT * (self.lines.len() - 1) as f64 / 2.0;
        self.lines.iter().enumerate().map(move |(row, content)| {
            let style = if row == 0 { r#" font-weight="bold""# } else { r#" font-size="12""# };
            text((self.at.0, top + LINE_HEIGHT * row as f64), &format!("{}{style}", self.anchor), content)
        })
    }
}

fn shortened(title: &str) -> String {
    match title.char_indices().nth(LONGEST_TITLE) {
        Some((end, _)) => format!("{}…", &title[..end]),
        None => title.to_owned(),
    }
}
