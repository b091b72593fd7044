//! Progress on standard error: one line that is redrawn on a terminal, and plain lines in a log.

use std::io::{Write, stderr};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use bytesize::ByteSize;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::words::{count, number};
use crate::api::{Control, Progress, Stage};
use crate::memory::resident_memory;
use crate::search::{Objective, Score};

const USUAL_INTERVAL: Duration = Duration::from_millis(500);
const FIRST_LOG_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_LOG_PAUSE: Duration = Duration::from_secs(60);

/// Makes `control` show a line every `interval`. By default a log gets lines early, then ever more rarely.
/// A terminal's line is cleared when the control is dropped.
pub fn shown(control: Control, interval: Option<Duration>) -> Control {
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
    // It hides unless standard error is a terminal that understands escape codes.
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    let next_log = Mutex::new(FIRST_LOG_PAUSE);
    control.on_progress(interval.unwrap_or(USUAL_INTERVAL), move |progress| {
        let (elapsed, mut next_log) =
            (progress.elapsed(), next_log.lock().unwrap_or_else(PoisonError::into_inner));
        if !bar.is_hidden() {
            bar.set_message(line(progress));
        } else if interval.is_some() || elapsed >= *next_log {
            // Work must not fail because nobody is listening.
            let _ = writeln!(stderr(), "{}", line(progress));
            *next_log = elapsed + LONGEST_LOG_PAUSE.min(elapsed + FIRST_LOG_PAUSE);
        }
    })
}

fn line(progress: &Progress) -> String {
    let memory = ByteSize(resident_memory()).display().si();
    let work = match &progress.stage {
        Stage::Checking { states, histories, activity } => {
            format!("{activity}; {}, {}, {memory}", count(*states, "state"), count(*histories, "history"))
        }
        Stage::Helping { process, states } => format!("process {process}: {}", count(*states, "state")),
        Stage::Searching { n, seed, objective, figures } => format!(
            "n = {n}, seed {seed}: {}; {} ({}/s), {memory}",
            best(figures.best, *objective),
            count(figures.evaluations, "evaluation"),
            number(figures.per_second.round() as u64),
        ),
        Stage::Playing { rounds } => count(*rounds, "round"),
    };
    format!("[{}] {work}", humantime::format_duration(Duration::from_secs(progress.elapsed().as_secs())))
}

fn best(score: Option<Score>, objective: Objective) -> String {
    match (score, objective) {
        (None, _) => "no run yet".to_owned(),
        (_, Objective::Violation) => "no violation yet".to_owned(),
        (_, Objective::WrongCount) => "no wrong count yet".to_owned(),
        (Some(Score(_, rounds)), Objective::Rounds) => format!("best {}", count(rounds, "round")),
        (Some(Score(figure, _)), objective) => format!("best {objective} {}", number(figure)),
    }
}
