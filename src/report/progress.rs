//! Progress on standard error: one line that is redrawn on a terminal, and plain lines in a log.

use std::io::{Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const TERMINAL_INTERVAL: Duration = Duration::from_millis(500);
const FIRST_LOG_INTERVAL: Duration = Duration::from_secs(2);
const LONGEST_LOG_INTERVAL: Duration = Duration::from_secs(60);

/// Does `work`, showing `line` every `interval`. By default a log gets lines early, then ever more rarely.
pub fn showing<T>(
    interval: Option<Duration>,
    line: impl Fn() -> String + Send,
    work: impl FnOnce() -> T,
) -> T {
    let (done, finished) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
            // It hides unless standard error is a terminal that understands escape codes.
            let (started, bar) = (Instant::now(), ProgressBar::no_length().with_style(style));
            let mut pause =
                interval.unwrap_or(if bar.is_hidden() { FIRST_LOG_INTERVAL } else { TERMINAL_INTERVAL });
            while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let elapsed = humantime::format_duration(Duration::from_secs(started.elapsed().as_secs()));
                let line = format!("[{elapsed}] {}", line());
                if bar.is_hidden() {
                    // Work must not fail because nobody is listening.
                    let _ = writeln!(stderr(), "{line}");
                    pause = interval.unwrap_or(LONGEST_LOG_INTERVAL.min(2 * pause));
                } else {
                    bar.set_message(line);
                }
            }
            bar.finish_and_clear();
        });
        let _done = done;
        work()
    })
}
