//! Compiles the Promela model in `spin/` into a verifier, runs it and reads its output.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

const MODEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/spin/paper.pml");
/// None of these gives up exhaustiveness; docs/spin.md says what each does.
const VERIFIER_FLAGS: [&str; 5] = ["-DSAFETY", "-DNOREDUCE", "-DNOFAIR", "-DNOCOMP", "-DPRINTF"];
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// The first tool that Spin needs and that cannot be started. Spin itself calls `gcc` to preprocess.
pub fn missing_tool() -> Option<&'static str> {
    let missing = |(tool, flag): &(&str, &str)| Command::new(tool).arg(flag).output().is_err();
    [("spin", "-V"), ("gcc", "--version")].into_iter().find(missing).map(|(tool, _)| tool)
}

pub struct Verifier(TempDir);

#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Duration,
    pub memory_bytes: u64,
}

pub struct Search {
    /// The limit that stopped the search, if one did.
    pub stopped: Option<&'static str>,
    pub seconds: f64,
    /// Sampled from /proc, and 0 where there is none.
    pub peak_memory_bytes: u64,
    output: String,
}

impl Verifier {
    /// `switches` are the model's, such as `N=3 LEVELS=2`, and `c_flags` are further flags for gcc.
    pub fn compile(switches: &str, c_flags: &str) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let switches = switches.split_whitespace().map(|switch| format!("-D{switch}"));
        succeed(Command::new("spin").args(switches).args(["-a", MODEL]).current_dir(&folder))?;
        let mut gcc = Command::new("gcc");
        gcc.args(VERIFIER_FLAGS).args(c_flags.split_whitespace()).args(["-w", "-o", "pan", "pan.c"]);
        succeed(gcc.current_dir(&folder))?;
        Ok(Self(folder))
    }

    pub fn search(&self, options: &str, limits: Limits) -> Result<Search> {
        let log = self.0.path().join("pan.log");
        let started = Instant::now();
        let mut pan = Command::new(self.0.path().join("pan"))
            .args(["-n", "-m100000"])
            .args(options.split_whitespace())
            .current_dir(&self.0)
            .stdout(File::create(&log)?)
            .spawn()
            .context("cannot run Spin's verifier")?;
        let (mut peak_memory_bytes, mut stopped) = (0, None);
        while pan.try_wait()?.is_none() {
            peak_memory_bytes = peak_memory(pan.id()).unwrap_or(peak_memory_bytes);
            if started.elapsed() > limits.time {
                stopped = Some("the time limit was reached");
            } else if peak_memory_bytes > limits.memory_bytes {
                stopped = Some("the memory limit was reached");
            }
            if stopped.is_some() {
                pan.kill()?;
                pan.wait()?;
                break;
            }
            std::thread::sleep(POLL_INTERVAL);
        }
        let seconds = started.elapsed().as_secs_f64();
        Ok(Search { stopped, seconds, peak_memory_bytes, output: fs::read_to_string(log)? })
    }
}

impl Search {
    /// The properties found violated, under their names in `mc`. Empty only after a complete search.
    pub fn violated(&self) -> Result<BTreeSet<String>> {
        if let Some(limit) = self.stopped {
            bail!("Spin gave no verdict: {limit}");
        }
        let mut properties = BTreeSet::new();
        for line in self.output.lines().filter(|line| line.contains("assertion violated")) {
            let (_, name) =
                line.split_once("broken.").with_context(|| format!("the model failed: {line}"))?;
            properties.insert(name.split(')').next().unwrap_or(name).replace('_', "-"));
        }
        let cut_short = ["Search not completed", "depth too small", "out of memory"];
        let complete =
            self.output.contains("errors: 0") && !cut_short.iter().any(|sign| self.output.contains(sign));
        ensure!(complete || !properties.is_empty(), "Spin gave no verdict:\n{}", self.output);
        Ok(properties)
    }

    pub fn states(&self) -> Option<u64> {
        let stored = self.output.lines().find_map(|line| line.split_once("states, stored"))?.0;
        // Large counts are printed with an exponent.
        stored.trim().parse::<f64>().ok().map(|states| states as u64)
    }

    /// Needs the switch `WORST_CASE`.
    pub fn worst_rounds(&self) -> Option<u64> {
        self.printed("longest run: ").max()
    }

    /// Needs the switch `MAX_ROUNDS`, and the option `-c0` so that the search goes on after a violation.
    pub fn earliest_violation(&self) -> Option<u64> {
        self.printed("violation after round: ").min()
    }

    fn printed(&self, label: &str) -> impl Iterator<Item = u64> {
        self.output.lines().filter_map(move |line| line.strip_prefix(label)?.parse().ok())
    }
}

fn succeed(command: &mut Command) -> Result<()> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(())
}

fn peak_memory(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? * 1024)
}
