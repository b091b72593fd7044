//! Ctrl-C, SIGTERM and SIGHUP, as a request to stop in good order.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};

/// A flag that the signals raise from now on, in place of ending the program.
pub fn catch() -> Arc<AtomicBool> {
    let flag = Arc::<AtomicBool>::default();
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
        // Without a handler a signal still ends the program, only without a summary.
        let _ = signal_hook::flag::register(signal, flag.clone());
    }
    flag
}

/// SIGHUP, if it is known not to be ignored. A handler would undo the work of `nohup`.
fn hangup() -> Option<i32> {
    const SIGHUP: i32 = 1;
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim();
    (u128::from_str_radix(ignored, 16).ok()? >> (SIGHUP - 1) & 1 == 0).then_some(SIGHUP)
}
