//! `mc search`

use anyhow::{Context, Result};
use clap::{Args, value_parser};

use super::claims::{ClaimFlags, OpeningFlags};
use super::cluster::ClusterFlags;
use super::flags::{BoundFlags, LimitFlags, ModelFlags, WorkFlags, job_flag, typed_duration, unless_from};
use super::typed::Typed;
use super::{Console, Exit};
use crate::api::search::{self, Search, Searched};
use crate::memory::peak_memory;
use crate::network::{MAX_MULTI_LINKS, Topology};
use crate::report::cluster::ClusterReport;
use crate::report::search::{SearchReport, Sweep};
use crate::report::words::quoted;
use crate::search::{Limits, Objective, Sizes, StrategyName};
use crate::system::Property;

const EXAMPLES: &str = "\
Examples:
  # A slow run of eight processes, in a minute
  mc search --n 8
  # Overnight, with the best trace always in night/
  mc search --n 16 --time 8h --out night
  # Go on after Ctrl-C or a crash
  mc search --resume --out night
  # A sweep, with a CSV file and a plot
  mc search --n 4..16 --time 10m
  # A counterexample to the printed listings
  mc search --n 8 --objective violation --model as-printed
  # The same result on every machine
  mc search --n 8 --seed 1 --evaluations 5000
  # With the other machines in `hosts`
  mc search --n 16 --time 8h --hostfile hosts --process 0

Without --time or --evaluations, a search takes a minute.";

/// Hunt for slow runs and violations among more processes than can be checked
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    typed: Typed<QuestionFlags>,
    #[command(flatten)]
    question: QuestionFlags,
    /// Continue the latest search in --out that agrees with the flags given
    #[arg(long)]
    resume: bool,
    /// Stop when K runs have been evaluated for each size
    #[arg(long, value_name = "K", help_heading = "Limits", value_parser = value_parser!(u64).range(1..))]
    evaluations: Option<u64>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    work: WorkFlags,
    #[command(flatten)]
    cluster: ClusterFlags,
}

/// The flags that decide the result.
#[derive(Args)]
#[command(mut_arg("model", unless_from))]
struct QuestionFlags {
    /// The number of processes, or a range such as 4..16 (both ends included) to sweep
    #[arg(long, required_unless_present_any = ["resume", "from"])]
    n: Option<Sizes>,
    #[command(flatten)]
    bounds: BoundFlags,
    #[command(flatten)]
    model: ModelFlags,
    /// Judge this property too, which is how `same-build` is asked for; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    property: Vec<Property>,
    #[command(flatten)]
    claims: ClaimFlags,
    #[command(flatten)]
    opening: OpeningFlags,
    /// The graphs among which the adversary chooses; `any` needs --max-estimate [default: connected]
    #[arg(long, value_enum)]
    topology: Option<Topology>,
    /// Allow up to K parallel links between two processes [default: 1]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..=i64::from(MAX_MULTI_LINKS)))]
    multi_links: Option<u32>,
    /// What to look for
    #[arg(long, value_enum, default_value_t = Objective::Rounds)]
    objective: Objective,
    /// How to look for it
    #[arg(long, value_enum, default_value_t = StrategyName::Genetic)]
    strategy: StrategyName,
    /// The seed of all random choices [default: a new one, which is printed; 0 with --hostfile]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let searched = search(arguments)?;
    let Searched { campaign, findings, islands, .. } = &searched;
    let question = &campaign.question;
    let sweep = question.sizes.is_sweep().then(|| Sweep::new(question, &findings.sizes, &campaign.store));
    let sweep_saved = sweep.as_ref().map_or(Ok(()), Sweep::save);
    let resume = &resume_command(arguments, &searched);
    let report =
        SearchReport { searched: &searched, sweep: sweep.as_ref(), resume, peak_memory: peak_memory() };
    console.report_shared(islands.as_ref().map(ClusterReport::of_search), report.text(), report.json());
    let exit = searched.verdict().into();
    searched.findings.failure.map_or(sweep_saved, Err).map(|()| exit)
}

fn search(arguments: &Arguments) -> Result<Searched> {
    let Arguments { typed, question: flags, work, evaluations, .. } = arguments;
    let control = work.control(&arguments.limits, arguments.cluster.membership()?);
    if arguments.resume && !(flags.n.is_some() && search::is_newcomer(&work.out, &control)) {
        return search::resume(&work.out, &typed.wanted(work.job), *evaluations, &control);
    }
    let (opening, header) = flags.opening.load()?;
    let mut model = flags.model.load_or(header.as_ref())?;
    flags.claims.add_to(&mut model.0.claims)?;
    let question = Search {
        sizes: flags
            .n
            .clone()
            .or(opening.as_ref().map(|given| Sizes(given.n()..=given.n())))
            .context("a search needs --n")?,
        model,
        topology: flags.topology.or(header.as_ref().map(|header| header.topology)).unwrap_or_default(),
        multi_links: flags.multi_links.unwrap_or(1),
        bounds: flags.bounds.bounds_or(header.as_ref()),
        opening,
        properties: flags.property.clone(),
        objective: flags.objective,
        strategy: flags.strategy,
        seed: flags.seed,
        evaluations: *evaluations,
    };
    search::begin(&question, &work.out, typed.all.clone(), &control)
}

fn resume_command(arguments: &Arguments, Searched { campaign, islands, .. }: &Searched) -> String {
    let Limits { time, evaluations } = campaign.next_limits();
    let process = islands.as_ref().map_or(0, |islands| islands.peers.process);
    let time = time.filter(|_| process == 0).map(|time| format!(" --time {}", typed_duration(time)));
    format!(
        "mc search --resume --out {} {}{}{}{}{}",
        quoted(&arguments.work.out),
        campaign.store.settings().typed(),
        job_flag(&campaign.store),
        time.unwrap_or_default(),
        evaluations.map(|most| format!(" --evaluations {most}")).unwrap_or_default(),
        arguments.cluster.typed()
    )
}
