//! A figure that has been laid out, in no format yet. Lengths are SVG's pixels, and y grows downwards.

pub const RED: &str = "#d7191c";
pub const BLUE: &str = "#1f5fbf";
pub const GREY: &str = "#666666";
pub const BAND: &str = "#f1f2f4";
pub const LEADER: &str = "#fde9a9";
pub const WHITE: &str = "#ffffff";

/// The size of the letters in a circle, and of headings.
pub const LARGE: f64 = 13.0;
/// A generous mean for a size of 1, since the font is the reader's.
const LETTER_WIDTH: f64 = 0.58;
/// The part of its length at which TikZ puts the control points of a curve.
const CONTROL: f64 = 0.3915;

pub type Point = (f64, f64);

/// From back to front.
#[derive(Default)]
pub struct Drawing {
    /// Opposite corners of the pale strip behind each level.
    pub bands: Vec<(Point, Point)>,
    /// Dotted lines that show where a tree goes on.
    pub stubs: Vec<(Point, Point)>,
    pub edges: Vec<Edge>,
    pub discs: Vec<Disc>,
    pub texts: Vec<Text>,
}

pub struct Disc {
    /// Letters, digits and dashes, by which the source of a figure calls it.
    pub name: String,
    pub at: Point,
    pub radius: f64,
    pub label: String,
    pub kind: Kind,
    pub fill: Fill,
    pub ring: Ring,
}

pub enum Kind {
    Root,
    Node,
    /// One process or a stack of several, with the number of the first and the names.
    Processes {
        first: usize,
        names: String,
        are_several: bool,
    },
}

/// A colour, with the word for what it means.
pub type Fill = (&'static str, &'static str);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ring {
    Plain,
    Bold,
    Dashed,
}

/// It runs between the rims of two discs.
#[derive(Clone, Copy)]
pub struct Edge {
    /// Each a disc, and the direction from its centre in degrees, anticlockwise from the right.
    pub ends: [(usize, f64); 2],
    pub stroke: Stroke,
    /// How far it follows those directions before it turns, as TikZ has it. A straight edge has 0.
    pub looseness: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    Black,
    Red,
    Link,
}

pub struct Text {
    pub at: Point,
    pub anchor: Anchor,
    pub role: Role,
    pub words: String,
}

/// Which part of a text is at its point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The number of a level, which is written under an L.
    Level,
    Note,
    Size,
    Multiplicity,
    LinkCount,
    Heading,
    Caption,
}

impl Role {
    pub fn font_size(self) -> f64 {
        match self {
            Self::Level | Self::Heading => LARGE,
            Self::Caption | Self::Size | Self::Note | Self::LinkCount => 11.5,
            Self::Multiplicity => 10.0,
        }
    }
}

impl Text {
    pub fn width(&self) -> f64 {
        let letters =
            self.words.chars().map(|letter| if letter < '\u{2e80}' { 1.0 } else { 2.0 }).sum::<f64>();
        LETTER_WIDTH * self.role.font_size() * (letters + f64::from(self.role == Role::Level))
    }
}

impl Disc {
    /// Shrinks a long ID to fit.
    pub fn font_size(&self) -> f64 {
        (1.75 * self.radius / (LETTER_WIDTH * self.label.len() as f64)).min(LARGE)
    }
}

impl Drawing {
    /// The four points of an edge as a Bézier curve.
    pub fn curve(&self, edge: &Edge) -> [Point; 4] {
        let [from, to] =
            edge.ends.map(|(disc, angle)| towards(self.discs[disc].at, angle, self.discs[disc].radius));
        let reach = edge.looseness * CONTROL * distance(from, to);
        [from, towards(from, edge.ends[0].1, reach), towards(to, edge.ends[1].1, reach), to]
    }

    pub fn middle(&self, edge: &Edge) -> Point {
        let [a, b, c, d] = self.curve(edge);
        between(between(a, d, 0.5), between(b, c, 0.5), 0.75)
    }

    /// The corners of a box around everything.
    pub fn frame(&self) -> (Point, Point) {
        let around = |(x, y): Point, across: f64, down: f64| [(x - across, y - down), (x + across, y + down)];
        let lines = self.bands.iter().chain(&self.stubs).flat_map(|&(a, b)| [a, b]);
        let discs = self.discs.iter().flat_map(|disc| around(disc.at, disc.radius + 6.0, disc.radius + 6.0));
        let texts = self.texts.iter().flat_map(|text| {
            let half = text.width() / 2.0;
            let shift = match text.anchor {
                Anchor::Start => half,
                Anchor::Middle => 0.0,
                Anchor::End => -half,
            };
            around((text.at.0 + shift, text.at.1), half + 2.0, LARGE * 0.7)
        });
        let corners = lines.chain(discs).chain(texts).map(|point| (point, point));
        let both = |(a, b): (Point, Point), (c, d): (Point, Point)| {
            ((a.0.min(c.0), a.1.min(c.1)), (b.0.max(d.0), b.1.max(d.1)))
        };
        corners.reduce(both).unwrap_or_default()
    }
}

pub fn towards((x, y): Point, degrees: f64, length: f64) -> Point {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    (x + length * cosine, y - length * sine)
}

pub fn direction(from: Point, to: Point) -> f64 {
    (from.1 - to.1).atan2(to.0 - from.0).to_degrees()
}

pub fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
}

pub fn distance(from: Point, to: Point) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}

/// To a tenth, in as few digits as that takes.
pub fn short(length: f64) -> f64 {
    (length * 10.0).round() / 10.0 + 0.0
}
