//! A run as files for other programs: a page for a browser, figures for a paper, ITF and CSV.

mod dot;
mod escape;
mod events;
mod history;
mod itf;
mod page;
mod playback;
mod scene;
mod svg;
mod tree;

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

use super::words::{count, number};
pub use events::events;
pub use itf::itf;
pub use page::page;
pub use playback::Recording;
use scene::Scene;
use tree::Tree;

/// An export is built in memory, so that it can be written in one step.
const MAX_FILE_MEGABYTES: usize = 256;

/// Round 0 is the state before the first round.
pub type Rounds = RangeInclusive<u64>;

#[derive(Clone, Copy)]
pub enum FigureFormat {
    Svg,
    Dot,
}

/// The links of `round`, and what each process sent and became.
pub fn graph(recording: &Recording, round: u64, format: FigureFormat) -> Result<String> {
    let playback = recording.play_to(round)?;
    let (scene, title) = (Scene::of(&playback), format!("Round {}", number(round)));
    Ok(match format {
        FigureFormat::Svg => svg::graph(&scene).document(&title),
        FigureFormat::Dot => dot::graph(&scene, &title),
    })
}

/// The VHT or view that `process` holds after `round`.
pub fn tree(recording: &Recording, round: u64, process: usize, format: FigureFormat) -> Result<String> {
    let playback = recording.play_to(round)?;
    let history = playback.history(process);
    let owner = recording.network().name(process);
    let title = format!("The {} of process {owner} after round {}", history.noun(), number(round));
    Ok(match format {
        FigureFormat::Svg => svg::tree(&Tree::of(history)).document(&title),
        FigureFormat::Dot => dot::tree(&Tree::of(history), &title),
    })
}

/// Fails once a file that has reached `round` takes too many bytes, and names the rounds that fit.
fn ensure_room(bytes: usize, megabytes: usize, rounds: &Rounds, round: u64) -> Result<()> {
    let (first, fitting) = (*rounds.start(), round - rounds.start());
    ensure!(
        bytes <= megabytes * 1_000_000,
        "the limit of {megabytes} MB has room for only {} of this run{}",
        count(fitting, "round"),
        if fitting > 0 {
            format!("; choose some, as in --rounds {first}..{}", round - 1)
        } else {
            String::new()
        }
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_outgrows_its_limit_names_the_rounds_that_fit() {
        assert!(ensure_room(2_000_000, 2, &(10..=99), 50).is_ok());
        let error = ensure_room(2_000_001, 2, &(10..=99), 50).unwrap_err().to_string();
        assert!(error.contains("2 MB") && error.ends_with("--rounds 10..49"), "{error}");
    }
}
