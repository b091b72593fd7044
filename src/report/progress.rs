//! Progress on standard error: one line that is redrawn on a terminal, and plain lines in a log.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const TERMINAL_INTERVAL: Duration = Duration::from_millis(500);
const FIRST_LOG_INTERVAL: Duration = Duration::from_secs(2);
const LONGEST_LOG_INTERVAL: Duration = Duration::from_secs(60);
const CLEAR_LINE: &str = "\r\x1b[2K";
/// Without wrapping, a line too long for the terminal can still be redrawn.
const NO_WRAP: (&str, &str) = ("\x1b[?7l", "\x1b[?7h");

/// Does `work`, showing `line` every `interval`. By default a log gets lines early, then ever more rarely.
pub fn showing<T>(
    interval: Option<Duration>,
    line: impl Fn() -> String + Send,
    work: impl FnOnce() -> T,
) -> T {
    let (done, finished) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (started, terminal) = (Instant::now(), stderr().is_terminal());
            let mut pause = interval.unwrap_or(if terminal { TERMINAL_INTERVAL } else { FIRST_LOG_INTERVAL });
            // Work must not fail because nobody is listening.
            while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let elapsed = humantime::format_duration(Duration::from_secs(started.elapsed().as_secs()));
                if terminal {
                    let _ = write!(stderr(), "{CLEAR_LINE}{}[{elapsed}] {}{}", NO_WRAP.0, line(), NO_WRAP.1);
                } else {
                    let _ = writeln!(stderr(), "[{elapsed}] {}", line());
                    pause = interval.unwrap_or(LONGEST_LOG_INTERVAL.min(2 * pause));
                }
            }
            if terminal {
                let _ = write!(stderr(), "{CLEAR_LINE}");
            }
        });
        let _done = done;
        work()
    })
}
