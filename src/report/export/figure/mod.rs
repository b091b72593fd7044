//! Figures for a paper. SVG and TikZ show one and the same [`drawing::Drawing`]; Graphviz lays DOT out itself.

mod columns;
mod dot;
mod drawing;
mod excerpt;
mod graph;
mod labels;
mod sizes;
mod svg;
mod tikz;
mod tree;

use anyhow::{Context, Result};

use super::playback::Recording;
use super::scene::Scene;
use crate::report::words::number;
use excerpt::Excerpt;
pub use excerpt::TreeOptions;

#[derive(Clone, Copy)]
pub enum FigureFormat {
    Svg,
    Dot,
    Tikz,
}

/// The links of `round`, and what each process sent and became.
pub fn graph(recording: &Recording, round: u64, format: FigureFormat) -> Result<String> {
    let playback = recording.play_to(round)?;
    let (scene, title) = (Scene::of(&playback), format!("Round {}", number(round)));
    match format {
        FigureFormat::Svg => Ok(svg::document(&graph::draw(&scene), &title)),
        FigureFormat::Dot => Ok(dot::graph(&scene, &title)),
        FigureFormat::Tikz => tikz::document(&graph::draw(&scene), &title).context("draw it in a .svg file"),
    }
}

/// The VHT or view that `process` holds after `round`.
pub fn tree(
    recording: &Recording,
    round: u64,
    process: usize,
    options: &TreeOptions,
    format: FigureFormat,
) -> Result<String> {
    let playback = recording.play_to(round)?;
    let history = playback.history(process);
    let owner = recording.network().name(process);
    let subject = format!("{} of process {owner} after round {}", history.noun(), number(round));
    let sizes = options.sizes.then(|| sizes::true_sizes(recording, round, process)).transpose()?;
    let excerpt = Excerpt::of(history, options, sizes, &subject)?;
    let title = format!("The {subject}{}", excerpt.remarks);
    match format {
        FigureFormat::Svg => Ok(svg::document(&tree::draw(&excerpt), &title)),
        FigureFormat::Dot => Ok(dot::tree(&excerpt, &title)),
        FigureFormat::Tikz => tikz::document(&tree::draw(&excerpt), &title)
            .context("choose fewer levels with --levels A..B, or draw it in a .svg file"),
    }
}
