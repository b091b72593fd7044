//! A drawing as SVG. Converters to PDF do better with attributes than with CSS.

use super::drawing::{
    Anchor, BAND, BLUE, Disc, Drawing, Edge, GREY, Kind, Point, RED, Ring, Role, Stroke, Text, short,
};
use crate::VERSION;
use crate::report::export::escape::markup;

const INK: &str = "#111";
/// From the middle of a line of text down to its baseline, for a size of 1.
const BASELINE: f64 = 0.35;

pub fn document(drawing: &Drawing, title: &str) -> String {
    let (low, high) = drawing.frame();
    let [left, top, width, height] = [low.0, low.1, high.0 - low.0, high.1 - low.1].map(short);
    let bands = drawing.bands.iter().map(|&(low, high)| rectangle(low, high, BAND));
    let stubs = drawing.stubs.iter().map(|&(from, to)| {
        format!(
            r#"<path d="M{}L{}" stroke="{INK}" stroke-width="1.5" stroke-dasharray="1.5 2.5"/>"#,
            point(from),
            point(to)
        )
    });
    let parts = (bands.chain(stubs))
        .chain(drawing.edges.iter().map(|each| edge(drawing, each)))
        .chain(drawing.discs.iter().map(disc))
        .chain(drawing.texts.iter().map(text));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" font-family=\"Helvetica, Arial, sans-serif\" text-anchor=\"middle\" \
         fill=\"{INK}\" viewBox=\"{left} {top} {width} {height}\" width=\"{width}\" height=\"{height}\">\n\
         <title>{}</title>\n<metadata>mc version {VERSION}</metadata>\n{}\n</svg>\n",
        markup(title),
        parts.collect::<Vec<_>>().join("\n")
    )
}

fn point((x, y): Point) -> String {
    format!("{} {}", short(x), short(y))
}

fn rectangle(low: Point, high: Point, colour: &str) -> String {
    let [x, y, width, height] = [low.0, low.1, high.0 - low.0, high.1 - low.1].map(short);
    format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="4" fill="{colour}"/>"#)
}

fn edge(drawing: &Drawing, edge: &Edge) -> String {
    let [from, leaving, entering, to] = drawing.curve(edge).map(point);
    let course = if edge.looseness == 0.0 { format!("L{to}") } else { format!("C{leaving} {entering} {to}") };
    let (colour, width) = match edge.stroke {
        Stroke::Black => (INK, 1.6),
        Stroke::Red => (RED, 0.8),
        Stroke::Link => (INK, 1.0),
    };
    format!(r#"<path d="M{from}{course}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#)
}

fn disc(disc: &Disc) -> String {
    let circle = |shift: f64, ring: Ring| {
        let (x, y, radius, fill) =
            (short(disc.at.0 + shift), short(disc.at.1 - shift), disc.radius, disc.fill.1);
        let ring = match ring {
            Ring::Plain => "",
            Ring::Bold => r#" stroke-width="2.5""#,
            Ring::Dashed => r#" stroke-dasharray="3 2""#,
        };
        format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{INK}"{ring}/>"#)
    };
    let (attributes, behind) = match &disc.kind {
        Kind::Root => (r#" font-style="italic""#.to_owned(), String::new()),
        Kind::Node if disc.label.is_empty() => Default::default(),
        Kind::Node => (format!(r#" data-id="{}""#, disc.label), String::new()),
        Kind::Processes { first, names, are_several } => {
            let stack = if *are_several {
                circle(5.0, Ring::Plain) + &circle(2.5, Ring::Plain)
            } else {
                String::new()
            };
            (format!(r#" data-process="{first}""#), format!("<title>{}</title>{stack}", markup(names)))
        }
    };
    let label = words(disc.at, disc.font_size(), "", &markup(&disc.label));
    format!("<g{attributes}>{behind}{}{label}</g>", circle(0.0, disc.ring))
}

fn text(text: &Text) -> String {
    let ((x, y), size, content) = (text.at, text.role.font_size(), markup(&text.words));
    let anchor = match text.anchor {
        Anchor::Start => r#" text-anchor="start""#,
        Anchor::Middle => "",
        Anchor::End => r#" text-anchor="end""#,
    };
    let write = |style: &str, content: &str| words(text.at, size, &format!("{anchor}{style}"), content);
    let coloured = |colour: &str| write(&format!(r#" fill="{colour}""#), &content);
    let (across, down) = (text.width() / 2.0 + 1.0, size / 2.0);
    let plate = || rectangle((x - across, y - down), (x + across, y + down), "#fff");
    match text.role {
        Role::Level => write(
            "",
            &format!(r#"<tspan font-style="italic">L</tspan><tspan dy="3" font-size="9">{content}</tspan>"#),
        ),
        Role::Note => coloured(GREY),
        Role::Size => coloured(BLUE),
        Role::Multiplicity => plate() + &coloured(RED),
        Role::LinkCount => plate() + &write("", &content),
        Role::Heading => write(r#" font-weight="bold""#, &content),
        Role::Caption => write("", &content),
    }
}

/// `content` is markup already, and each of the `attributes` starts with a space.
fn words((x, y): Point, size: f64, attributes: &str, content: &str) -> String {
    let [x, y, size] = [x, y + BASELINE * size, size].map(short);
    format!(r#"<text x="{x}" y="{y}" font-size="{size}"{attributes}>{content}</text>"#)
}
