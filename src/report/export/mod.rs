//! A run as files for other programs: a page for a browser, figures for a paper, ITF and CSV.

pub(super) mod escape;
mod events;
mod figure;
mod history;
mod itf;
mod page;
mod playback;
mod scene;
mod tree;

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

use super::words::count;
pub use events::events;
pub use figure::{FigureFormat, TreeOptions, graph, tree};
pub use itf::itf;
pub use page::page;
pub use playback::Recording;

/// An export is built in memory, so that it can be written in one step.
const MAX_FILE_MEGABYTES: usize = 256;

/// Round 0 is the state before the first round.
pub type Rounds = RangeInclusive<u64>;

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
