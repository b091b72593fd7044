//! Flags that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use bytesize::ByteSize;
use clap::builder::ArgPredicate;
use clap::{Arg, Args, value_parser};

use super::console::warn;
use super::signals;
use crate::api::{CancelToken, Control, MAX_THREADS, Membership, Model, job_to_name};
use crate::budget::Budget;
use crate::checkpoint::Store;
use crate::model;
use crate::protocol::{MAX_INPUT, Rules};
use crate::report::progress;
use crate::system::{Bounds, MAX_ESTIMATE_BOUND};
use crate::trace::Header;

/// Far below what would overflow the clock.
const MAX_YEARS: u64 = 100;

#[derive(Args, Clone)]
pub struct ModelFlags {
    /// A built-in model (`mc models` lists them), several joined by `+`, or the path of a model file
    #[arg(long, value_name = "M", default_value = "paper")]
    model: Option<String>,
    #[command(flatten)]
    parameters: ParameterFlags,
}

#[derive(Args, Clone)]
pub struct ParameterFlags {
    /// For `inputs` and `leaderless`: the alphabet of a check, a value for each process of a run, or values
    /// that a search or an --adversary repeats over its processes
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = value_parser!(u32).range(..=i64::from(MAX_INPUT)))]
    inputs: Option<Vec<u32>>,
    /// For `leaderless`: the known bound on the dynamic diameter
    #[arg(long, value_name = "D")]
    diameter: Option<u32>,
    /// For `union`: every T consecutive rounds are connected together
    #[arg(long, value_name = "T")]
    block: Option<u32>,
}

impl ParameterFlags {
    /// Each model gets the parameters that it takes. One that no model takes is refused as usual.
    pub fn load_each<'a>(&self, names: impl Iterator<Item = &'a String>) -> Result<Vec<Model>> {
        let models: Vec<_> = names.map(|name| model::Model::load(name)).collect::<Result<_>>()?;
        let complete = |model: &model::Model| {
            let gets = |takes: fn(&Rules) -> bool| {
                takes(&model.rules) || !models.iter().any(|other| takes(&other.rules))
            };
            Model::with_parameters(
                model.clone(),
                self.inputs.clone().filter(|_| gets(|rules| rules.inputs)),
                self.diameter.filter(|_| gets(|rules| rules.leaderless)),
                self.block.filter(|_| gets(|rules| rules.union)),
            )
        };
        models.iter().map(complete).collect()
    }
}

impl ModelFlags {
    pub fn load(&self) -> Result<Model> {
        self.load_or(None)
    }

    /// Without `--model`, that of the trace with this header, which lends any other the parameters that it lacks.
    pub fn load_or(&self, header: Option<&Header>) -> Result<Model> {
        let recorded = header.map(|header| &header.model);
        let model = match (&self.model, recorded) {
            (None, Some(recorded)) => recorded.clone(),
            (name, _) => model::Model::load(name.as_deref().unwrap_or("paper"))?.with_parameters_of(recorded),
        };
        let ParameterFlags { inputs, diameter, block } = self.parameters.clone();
        Model::with_parameters(model, inputs, diameter, block)
    }

    pub fn file(&self) -> Option<&Path> {
        self.model.as_deref().and_then(model_file)
    }
}

#[derive(Args, Clone)]
pub struct BoundFlags {
    /// End a run when the leader first finishes this level [default: when it answers]
    #[arg(long, value_name = "L", value_parser = value_parser!(u32).range(1..))]
    levels: Option<u32>,
    /// End a run where the leader would begin a reset to an estimate above D
    #[arg(long, value_name = "D", value_parser = value_parser!(u32).range(1..=i64::from(MAX_ESTIMATE_BOUND)))]
    max_estimate: Option<u32>,
}

impl BoundFlags {
    pub fn bounds(&self) -> Bounds {
        self.bounds_or(None)
    }

    pub fn bounds_or(&self, header: Option<&Header>) -> Bounds {
        let recorded = header.map(|header| header.bounds).unwrap_or_default();
        Bounds {
            levels: self.levels.or(recorded.levels),
            max_estimate: self.max_estimate.or(recorded.max_estimate),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Stop after this long, such as 30s, 10m or 8h
    #[arg(long, value_name = "T", value_parser = duration)]
    time: Option<Duration>,
    /// Stop at this much memory, such as 500MB [default: 8GiB, or 3/4 of a smaller machine's or cgroup's]
    #[arg(long, value_name = "SIZE")]
    memory: Option<ByteSize>,
}

impl LimitFlags {
    /// It also turns Ctrl-C into an orderly stop.
    pub fn control(&self) -> Control {
        Control {
            time: self.time,
            memory: self.memory.map(|size| size.as_u64()),
            cancel: CancelToken(signals::catch()),
            warnings: Some(|text| warn("warning", text)),
            ..Control::new()
        }
    }

    /// Starts the clock.
    pub fn budget(&self) -> Budget {
        self.control().budget()
    }
}

/// For commands that work for long, in parallel, and save what they find.
#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub struct WorkFlags {
    /// Use K threads [default: one for each core]
    #[arg(long, value_name = "K", value_parser = value_parser!(u16).range(1..=MAX_THREADS as i64))]
    threads: Option<u16>,
    /// The folder for traces and checkpoints
    #[arg(long, value_name = "DIR", default_value = "mc-out")]
    pub out: PathBuf,
    /// Resume the job with this number in --out, as it was begun, even if a file that it read has changed
    #[arg(long, value_name = "K", requires = "resume")]
    pub job: Option<u64>,
    /// Report progress on standard error at this interval
    #[arg(long, value_name = "T", value_parser = duration)]
    progress: Option<Duration>,
}

impl WorkFlags {
    /// It shows progress until it is dropped.
    pub fn control(&self, limits: &LimitFlags, cluster: Option<Membership>) -> Control {
        let control = Control { cluster, ..limits.control() }.threads(self.threads.map_or(0, usize::from));
        progress::shown(control, self.progress)
    }
}

/// Takes the default from a flag whose value `--from` supplies.
pub fn unless_from(flag: Arg) -> Arg {
    flag.default_value_if("from", ArgPredicate::IsPresent, None)
}

/// For a resume command, after a space: the flag that names the job, if its other flags may not.
pub fn job_flag(store: &Store) -> String {
    job_to_name(store).map(|number| format!(" --job {number}")).unwrap_or_default()
}

pub fn duration(text: &str) -> Result<Duration, String> {
    match humantime::parse_duration(text) {
        Ok(duration) if duration.is_zero() => Err("it must be longer than zero".to_owned()),
        Ok(duration) if duration.as_secs() > MAX_YEARS * 366 * 24 * 3600 => {
            Err(format!("it must be at most {MAX_YEARS} years"))
        }
        parsed => parsed.map_err(|error| format!("{error}; write a duration such as 30s, 10m or 8h")),
    }
}

/// The reverse of [`duration`], as one word.
pub fn typed_duration(duration: Duration) -> String {
    humantime::format_duration(duration).to_string().replace(' ', "")
}

/// The file that a value of `--model` names, if there is one.
pub fn model_file(model: &str) -> Option<&Path> {
    Some(Path::new(model)).filter(|path| path.is_file())
}

pub fn process_count(text: &str) -> Result<usize, String> {
    match text.parse() {
        Ok(0) => Err("n must be at least 1: a network has at least its leader".to_owned()),
        parsed => parsed.map_err(|error| format!("{error}; n is a number of processes")),
    }
}
