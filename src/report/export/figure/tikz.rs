//! A drawing as TikZ, with named nodes and styles, in a file that LaTeX can both compile and `\input`.

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::drawing::{
    Anchor, BAND, BLUE, Disc, Drawing, Edge, GREY, Kind, LARGE, Point, RED, Ring, Role, Stroke, Text, short,
};
use crate::VERSION;
use crate::report::export::escape::tex;
use crate::report::words::number;
use crate::text::printable;

/// The points in a pixel, which makes `LARGE` letters those of a footnote.
const SCALE: f64 = 0.6;
/// TeX cannot count beyond 16,383 points, and PDF readers stop at 14,400.
const LONGEST_SIDE: f64 = 14_000.0;
/// Well within the memory that pdfTeX has as it is shipped.
const MOST_PARTS: usize = 10_000;

/// LaTeX lets `\@nodocument` be `\relax` once a document has begun.
const OPENING: &str = r"\expandafter\ifx\csname @nodocument\endcsname\relax
  \begingroup\let\mcfinish\endgroup
\else
  \documentclass{article}\usepackage{tikz}
  \ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
  \def\mcfinish{\egroup\hoffset=-70pt\voffset=-70pt
    \pdfpagewidth=\dimexpr\wd0+4.5pt\pdfpageheight=\dimexpr\ht0+\dp0+4.5pt
    \shipout\box0\end{document}}
  \begin{document}\setbox0=\hbox\bgroup
\fi
";

pub fn document(drawing: &Drawing, title: &str) -> Result<String> {
    let parts = drawing.discs.len() + drawing.edges.len() + drawing.texts.len();
    ensure!(
        parts <= MOST_PARTS,
        "TeX has room for {} nodes, edges and labels, not {}",
        number(MOST_PARTS as u64),
        number(parts as u64)
    );
    let (low, high) = drawing.frame();
    ensure!(
        SCALE * f64::max(high.0 - low.0, high.1 - low.1) <= LONGEST_SIDE,
        "it is larger than a page can be"
    );

    let bands =
        drawing.bands.iter().map(|&(a, b)| format!(r"\fill[band] {} rectangle {};", point(a), point(b)));
    let stubs = drawing.stubs.iter().map(|&(a, b)| format!(r"\draw[stub] {} -- {};", point(a), point(b)));
    let mut lines = (bands.chain(stubs))
        .chain(drawing.discs.iter().map(disc))
        .chain(drawing.edges.iter().map(|each| edge(drawing, each)))
        .chain(drawing.texts.iter().map(text));
    Ok(format!(
        "% {}\n% Made by mc version {VERSION}. Compile this file, or \\input it in a document that loads tikz.\n\
         {OPENING}\\begin{{tikzpicture}}[x={SCALE}pt, y={SCALE}pt,\n{}]\n  {}\n\\end{{tikzpicture}}%\n\\mcfinish\n",
        printable(title),
        styles(drawing),
        lines.join("\n  ")
    ))
}

/// Those that the drawing uses.
fn styles(drawing: &Drawing) -> String {
    let size = drawing.discs.first().map_or(0.0, |disc| short(2.0 * SCALE * disc.radius));
    let disc = format!(
        "circle, draw, fill=white, line width=0.5pt, minimum size={size}pt, text width=0pt, {}",
        font(LARGE)
    );
    let fills = drawing.discs.iter().map(|disc| disc.fill).filter(|fill| !fill.0.is_empty());
    let bands =
        drawing.bands.iter().map(|_| ("band", format!("color={}, rounded corners=2pt", colour(BAND))));
    let stubs = drawing.stubs.iter().map(|_| ("stub", "line width=0.9pt, dotted".to_owned()));
    let all = [("every node", "inner sep=0pt, outer sep=0pt".to_owned()), ("disc", disc)]
        .into_iter()
        .chain(fills.map(|(meaning, fill)| (meaning, format!("fill={}", colour(fill)))))
        .chain(bands.chain(stubs))
        .chain(drawing.edges.iter().map(|edge| stroke_style(edge.stroke)))
        .chain(drawing.texts.iter().map(|text| role_style(text.role)));
    all.unique_by(|style| style.0).map(|(name, style)| format!("    {name}/.style={{{style}}}")).join(",\n")
}

fn stroke_style(stroke: Stroke) -> (&'static str, String) {
    match stroke {
        Stroke::Black => ("black edge", "line width=1pt".to_owned()),
        Stroke::Red => ("red edge", format!("line width=0.5pt, draw={}", colour(RED))),
        Stroke::Link => ("link", "line width=0.6pt".to_owned()),
    }
}

fn role_style(role: Role) -> (&'static str, String) {
    let (font, plate) = (font(role.font_size()), "fill=white, inner sep=0.7pt, rounded corners=1.5pt");
    // The same height and depth for all keeps the baselines even.
    let line = format!("{font}, text height=1.5ex, text depth=0.1ex");
    match role {
        Role::Level => ("level name", font),
        Role::Note => ("note", format!("{line}, text={}", colour(GREY))),
        Role::Size => ("true size", format!("{font}, text={}", colour(BLUE))),
        Role::Multiplicity => ("multiplicity", format!("{font}, {plate}, text={}", colour(RED))),
        Role::LinkCount => ("link count", format!("{font}, {plate}")),
        Role::Heading => ("heading", line.replacen(r"\selectfont", r"\bfseries", 1)),
        Role::Caption => ("caption", line),
    }
}

/// In whole points, which every family has.
fn font(size: f64) -> String {
    format!(r"font=\fontsize{{{0}}}{{{0}}}\selectfont", (SCALE * size).round().max(5.0))
}

fn colour(hex: &str) -> String {
    let [red, green, blue] = [1, 3, 5].map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap_or(0));
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

fn point((x, y): Point) -> String {
    format!("({},{})", short(x), short(-y))
}

fn disc(disc: &Disc) -> String {
    let Disc { name, at: (x, y), fill: (meaning, _), .. } = disc;
    let style = if meaning.is_empty() { "disc".to_owned() } else { format!("disc, {meaning}") };
    let behind = match disc.kind {
        Kind::Processes { are_several: true, .. } => [5.0, 2.5]
            .map(|shift| format!("\\node[{style}] at {} {{}};\n  ", point((x + shift, y - shift))))
            .concat(),
        _ => String::new(),
    };
    let ring = match disc.ring {
        Ring::Plain => "",
        Ring::Bold => ", line width=1.4pt",
        Ring::Dashed => ", densely dashed",
    };
    let smaller =
        if disc.font_size() < LARGE { format!(", {}", font(disc.font_size())) } else { String::new() };
    let label = if matches!(disc.kind, Kind::Root) { "$r$".to_owned() } else { tex(&disc.label) };
    // A box without width, so that no label makes its circle larger than the others.
    format!(
        r"{behind}\node[{style}{ring}{smaller}] ({name}) at {} {{\makebox[0pt]{{{label}}}}};",
        point(disc.at)
    )
}

fn edge(drawing: &Drawing, edge: &Edge) -> String {
    let [(from, leaves), (to, enters)] =
        edge.ends.map(|(disc, angle)| (&drawing.discs[disc].name, angle.round().rem_euclid(360.0) + 0.0));
    let course = match edge.stroke {
        _ if edge.looseness > 0.0 => {
            format!("({from}) to[out={leaves}, in={enters}, looseness={}] ({to})", edge.looseness)
        }
        Stroke::Red => format!("({from}.{leaves}) -- ({to}.{enters})"),
        Stroke::Black | Stroke::Link => format!("({from}) -- ({to})"),
    };
    format!(r"\draw[{}] {course};", stroke_style(edge.stroke).0)
}

fn text(text: &Text) -> String {
    let anchor = match text.anchor {
        Anchor::Start => ", anchor=west",
        Anchor::Middle => "",
        Anchor::End => ", anchor=east",
    };
    let words = if text.role == Role::Level { format!("$L_{{{}}}$", text.words) } else { tex(&text.words) };
    format!(r"\node[{}{anchor}] at {} {{{words}}};", role_style(text.role).0, point(text.at))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drawing_that_tex_could_not_hold_is_refused() {
        let text = |y| Text { at: (0.0, y), anchor: Anchor::Middle, role: Role::Note, words: "a".to_owned() };
        let made =
            |texts| document(&Drawing { texts, ..Drawing::default() }, "").map_err(|error| error.to_string());
        assert!(made(vec![text(0.0), text(20_000.0)]).is_ok());
        assert!(made(vec![text(0.0), text(24_000.0)]).unwrap_err().contains("larger than a page"));
        assert!(
            made((0..=MOST_PARTS).map(|_| text(0.0)).collect()).unwrap_err().contains("TeX has room for")
        );
    }
}
