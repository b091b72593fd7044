//! `mc table`

use anyhow::Result;
use clap::{Args, value_parser};
use itertools::Itertools;

use super::claims::ClaimFlags;
use super::flags::{LimitFlags, ParameterFlags};
use super::values::PropertyName;
use super::{Console, Exit};
use crate::api::check::Check;
use crate::api::table::{self, Table};
use crate::api::{MAX_THREADS, Model};
use crate::network::Topology;
use crate::report::progress;
use crate::report::table::{Style, TableReport};
use crate::system::{Bounds, MAX_ESTIMATE_BOUND};

const EXAMPLES: &str = "\
Examples:
  mc table --n 3..4 --levels 1..2
  # The repairs beside the paper, with a minute for each cell
  mc table --n 3..5 --levels 1..3,end --model paper,repaired,own-up --time 1m --format latex
  # How soon the estimate can reach 4
  mc table --n 3..5 --levels 1 --reach 'leader.estimate == 4'";

/// A range is refused before it is spelt out.
const LARGEST: u32 = 1000;

/// Tabulate exact worst cases: one check for each model, n and bound on levels
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("time", |time| time.help("Stop each cell after this long, such as 30s, 10m or 8h")))]
pub struct Arguments {
    /// The numbers of processes, such as 3, 2..4 (both ends included) or 2,4
    #[arg(long, value_name = "N..M", required = true, value_delimiter = ',', value_parser = numbers)]
    n: Vec<Numbers>,
    /// The bounds on levels, likewise; `end` lets runs go on until the leader answers
    #[arg(long, value_name = "L..M", default_value = "end", value_delimiter = ',', value_parser = levels)]
    levels: Vec<Option<Numbers>>,
    /// The models, each as for `mc check`
    #[arg(long, value_name = "M,...", default_value = "paper", value_delimiter = ',')]
    model: Vec<String>,
    #[command(flatten)]
    parameters: ParameterFlags,
    /// End a run where the leader would begin a reset to an estimate above D
    #[arg(long, value_name = "D", value_parser = value_parser!(u32).range(1..=i64::from(MAX_ESTIMATE_BOUND)))]
    max_estimate: Option<u32>,
    /// The graphs among which the adversary chooses; `any` needs --max-estimate
    #[arg(long, value_enum, default_value_t)]
    topology: Topology,
    /// Check only this property, and any --invariant; may be repeated [default: all that apply]
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = PropertyName, hide_possible_values = true)]
    property: Vec<String>,
    #[command(flatten)]
    claims: ClaimFlags,
    /// How to print the table
    #[arg(long, value_enum, default_value_t = Style::Text)]
    format: Style,
    /// Use K threads [default: one for each core]
    #[arg(long, value_name = "K", value_parser = value_parser!(u16).range(1..=MAX_THREADS as i64))]
    threads: Option<u16>,
    #[command(flatten)]
    limits: LimitFlags,
}

type Numbers = std::ops::RangeInclusive<u32>;

fn numbers(text: &str) -> Result<Numbers, String> {
    let number = |text: &str| match text.trim().parse() {
        Ok(number @ 1..=LARGEST) => Ok(number),
        _ => Err(format!("write a number from 1 to {LARGEST}, or a range such as 2..4")),
    };
    let (first, last) = text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text));
    match (number(first)?, number(last)?) {
        (first, last) if first > last => Err(format!("the range is empty; write {last}..{first}")),
        (first, last) => Ok(first..=last),
    }
}

fn levels(text: &str) -> Result<Option<Numbers>, String> {
    (text.trim() != "end").then(|| numbers(text)).transpose()
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let mut models = arguments.parameters.load_each(arguments.model.iter().unique())?;
    for model in &mut models {
        arguments.claims.add_to(&mut model.0.claims)?;
    }
    let bounds =
        |range: &Option<Numbers>| range.clone().map_or(vec![None], |range| range.map(Some).collect());
    let table = Table {
        models,
        sizes: arguments.n.iter().cloned().flatten().unique().map(|n| n as usize).collect(),
        levels: arguments.levels.iter().flat_map(bounds).unique().collect(),
    };
    let ask = |model: Model, n| Check {
        properties: arguments.claims.selection(&arguments.property, &model.0.claims),
        topology: arguments.topology,
        bounds: Bounds { levels: None, max_estimate: arguments.max_estimate },
        ..Check::new(model, n)
    };
    let control = arguments.limits.control().threads(arguments.threads.map_or(0, usize::from));
    let cells = table.fill(ask, &progress::shown(control, None))?;
    let report = TableReport { cells: &cells, columns: table.levels.len() };
    let text = report.render(arguments.format)?;
    console.report(|| text, || report.json());
    Ok(table::verdict(&cells).into())
}
