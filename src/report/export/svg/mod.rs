//! Drawings, which serve both as files of their own and as the pictures of the page.

mod graph;
mod tree;

use super::escape;
use crate::VERSION;
pub use graph::graph;
pub use tree::tree;

/// What the parts of a drawing inherit. Converters to PDF do better with attributes than with CSS.
pub const ATTRIBUTES: &str = r##"xmlns="http://www.w3.org/2000/svg" font-family="Helvetica, Arial, sans-serif" font-size="13" text-anchor="middle" fill="#111""##;
const INK: &str = "#111";
pub const RED: &str = "#d7191c";
/// From the middle of a line of text down to its baseline.
const BASELINE: f64 = 4.5;

type Point = (f64, f64);

pub struct Drawing {
    /// Left, top, width and height.
    pub frame: [i64; 4],
    /// Elements from back to front, in pieces that tend to recur from round to round.
    pub parts: Vec<String>,
}

impl Drawing {
    fn new((left, top): Point, (right, bottom): Point, parts: Vec<String>) -> Self {
        Self { frame: [left, top, right - left, bottom - top].map(|length| length.round() as i64), parts }
    }

    pub fn document(&self, title: &str) -> String {
        let ([left, top, width, height], title) = (self.frame, escape::markup(title));
        format!(
            "<svg {ATTRIBUTES} viewBox=\"{left} {top} {width} {height}\" width=\"{width}\" height=\"{height}\">\n\
             <title>{title}</title>\n<metadata>mc version {VERSION}</metadata>\n{}\n</svg>\n",
            self.parts.join("\n")
        )
    }
}

/// `content`, centred on the point unless the `attributes` say otherwise. Each of those starts with a space.
fn text((x, y): Point, attributes: &str, content: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{:.0}"{attributes}>{}</text>"#, y + BASELINE, escape::markup(content))
}

/// Small text that hides the edges behind it.
fn label((x, y): Point, colour: &str, content: &str) -> String {
    let width = label_width(content);
    format!(
        r##"<rect x="{:.0}" y="{:.0}" width="{width:.0}" height="12" rx="4" fill="#fff"/>{}"##,
        x - width / 2.0,
        y - 6.0,
        text((x, y - 0.5), &format!(r#" font-size="11" fill="{colour}""#), content)
    )
}

fn label_width(content: &str) -> f64 {
    5.5 * content.len() as f64 + 4.0
}

fn line(from: Point, to: Point, colour: &str, width: f64) -> String {
    let ((x1, y1), (x2, y2)) = (from, to);
    format!(r#"<path d="M{x1:.0} {y1:.0}L{x2:.0} {y2:.0}" stroke="{colour}" stroke-width="{width}"/>"#)
}

fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
}

/// Shrinks a long ID to fit its circle.
fn fitting(label: &str) -> String {
    if label.len() > 3 { format!(r#" font-size="{}""#, (44 / label.len()).max(5)) } else { String::new() }
}
