//! The `mc` command.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    spare_address_space();
    mc::main()
}

/// glibc reserves 64 MiB for every thread and mimalloc up to 1 GiB at a time, and under `ulimit -v` or `-d` that
/// counts as used. They read their settings only as a program starts, so under such a limit it starts again.
#[cfg(target_os = "linux")]
fn spare_address_space() {
    use std::os::unix::process::CommandExt;
    use std::{env, fs, process};

    const SETTINGS: [(&str, &str); 2] = [("MALLOC_ARENA_MAX", "1"), ("MIMALLOC_ARENA_RESERVE", "32MiB")];
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let is_limited = (limits.lines())
        .filter_map(|line| line.strip_prefix("Max address space").or(line.strip_prefix("Max data size")))
        .any(|values| !values.trim_start().starts_with("unlimited"));
    let is_set = SETTINGS.iter().all(|(name, value)| env::var(name).as_deref() == Ok(value));
    if let (true, Ok(program)) = (is_limited && !is_set, env::current_exe()) {
        // If that fails, the work merely stops sooner.
        let _ = process::Command::new(program).args(env::args_os().skip(1)).envs(SETTINGS).exec();
    }
}
