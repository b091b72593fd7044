//! The events of a run, as CSV.

use anyhow::Result;
use csv::{QuoteStyle, WriterBuilder};

use super::playback::Recording;
use super::{MAX_FILE_MEGABYTES, Rounds, ensure_room, escape};
use crate::protocol::Event;

const COLUMNS: [&str; 10] =
    ["round", "process", "event", "detail", "sent", "phase", "id", "level", "estimate", "version"];

/// A row for each thing that a process did beyond relaying, and for each property when it first fails.
pub fn events(recording: &Recording, rounds: &Rounds) -> Result<String> {
    // Quotes also keep a name in one cell where a spreadsheet splits at semicolons.
    let mut writer = WriterBuilder::new().quote_style(QuoteStyle::NonNumeric).from_writer(Vec::new());
    writer.write_record(COLUMNS)?;
    recording.each_round(rounds, |playback| {
        let mut write = |process: Option<usize>, event: &str, detail: &str| {
            let (name, state) = process.map_or_else(Default::default, |process| {
                let turn = playback.turn(process);
                let state = [
                    turn.before.message().to_string(),
                    turn.after.phase.name().to_owned(),
                    turn.after.id().to_string(),
                    turn.after.level().0.to_string(),
                    turn.after.estimate.to_string(),
                ];
                (playback.network.name(process), state)
            });
            let happening = [playback.round().to_string(), name, event.to_owned(), detail.to_owned()];
            let cells = happening.iter().chain(&state).map(String::as_str).chain([crate::VERSION]);
            writer.write_record(cells.map(escape::cell))
        };
        for (process, turn) in playback.turns().enumerate().filter(|(_, turn)| turn.event != Event::Quiet) {
            write(Some(process), &turn.event_name(), &turn.event_detail())?;
        }
        for (breach, sentence) in playback.breaches() {
            write(breach.process, breach.label().into(), &format!("{}: {sentence}", breach.name()))?;
        }
        writer.flush()?;
        ensure_room(writer.get_ref().len(), MAX_FILE_MEGABYTES, rounds, playback.round())
    })?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}
