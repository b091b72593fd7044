//! `mc run`

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};

use super::flags::{BoundFlags, LimitFlags, ModelFlags, process_count};
use super::source::{NetworkFlags, Source};
use super::{Console, Exit};
use crate::budget::Budget;
use crate::check::Verdict;
use crate::files::resolved;
use crate::model::Model;
use crate::network::{Network, Topology};
use crate::report;
use crate::report::account::{Detail, narrate};
use crate::report::words::{field, quoted};
use crate::search::Classic;
use crate::system::{Run, Setup};
use crate::trace::Trace;

const EXAMPLES: &str = r#"Examples:
  echo '{"n": 3, "rounds": [[[0, 1], [1, 2]]]}' > path.json
  mc run --network path.json
  mc run --network path.json --model as-printed --detail rounds --save fault-1.json
  mc run --n 8 --adversary sorted-path
  mc run --network contacts.txt --merge-until-connected --leader ada"#;

/// Run the protocol on one network, repeating its rounds as often as needed
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Play against this adversary, in place of a --network
    #[arg(long, value_enum, value_name = "NAME", requires = "n", conflicts_with = "network")]
    adversary: Option<Classic>,
    /// The number of processes for --adversary, at most 1000
    #[arg(long, value_parser = process_count, requires = "adversary", conflicts_with = "network")]
    n: Option<usize>,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    bounds: BoundFlags,
    /// What the rounds must look like; `any` needs --max-estimate [default: connected, or a trace's own]
    #[arg(long, value_enum)]
    topology: Option<Topology>,
    /// Stop after R rounds, as incomplete
    #[arg(long, value_name = "R", value_parser = value_parser!(u64).range(1..))]
    max_rounds: Option<u64>,
    /// How much of the run to tell [default: phases up to 5 processes, else levels]
    #[arg(long, value_enum)]
    detail: Option<Detail>,
    /// Save the run as a trace
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    source: NetworkFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Arguments {
    fn ensure_harmless(&self) -> Result<()> {
        let Some(save) = &self.save else { return Ok(()) };
        let mut inputs = self.source.network.as_deref().into_iter().chain(self.model.file());
        ensure!(
            inputs.all(|input| resolved(input) != resolved(save)),
            "--save would overwrite {}, which this run reads",
            save.display()
        );
        Ok(())
    }

    /// The system, its network, and what messages call that.
    fn load(&self, model: &Model, budget: &Budget) -> Result<(Setup, Network, String)> {
        let (mut topology, mut bounds) = (self.topology, self.bounds.bounds());
        if let Some((n, adversary)) = self.n.zip(self.adversary) {
            let setup = model.setup(n, topology.unwrap_or_default(), bounds)?;
            let network = adversary.network(&setup, self.max_rounds.unwrap_or(u64::MAX), budget)?;
            return Ok((setup, network, "the adversary's network".to_owned()));
        }
        let Source { network, header, origin } =
            self.source.load(topology != Some(Topology::Any) && !model.rules.union)?;
        // Every trace is a valid network, so one with disconnected rounds brings its permission along.
        if let Some(header) = header.filter(|header| header.topology == Topology::Any) {
            topology = topology.or(Some(header.topology));
            bounds.max_estimate = bounds.max_estimate.or(header.bounds.max_estimate);
        }
        let inputs = model.inputs.as_deref().or(network.inputs.as_deref());
        let setup = Setup::new(network.n(), model.rules, topology.unwrap_or_default(), bounds)?
            .with_inputs(inputs)?;
        Ok((setup, network, origin))
    }
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let (model, budget) = (arguments.model.load()?, arguments.limits.budget());
    arguments.ensure_harmless()?;
    let (setup, network, origin) = arguments.load(&model, &budget)?;
    setup.admit(&network).context(origin.clone())?;
    // A promise that breaks only where the rounds repeat matters only if the run gets that far.
    let repeatable = setup.admit_repeated(&network).context(origin);

    let detail = if console.is_json() {
        Detail::None
    } else {
        arguments.detail.unwrap_or(Detail::suited_to(&network))
    };
    let (mut run, most_rounds) = (Run::new(&setup), arguments.max_rounds.unwrap_or(u64::MAX));
    let last_round = if repeatable.is_ok() { most_rounds } else { most_rounds.min(network.rounds()) };
    let stop = narrate(&mut run, &network, last_round, &budget, detail, |text| console.say(text)).err();

    if stop.is_none() && !run.is_over() && last_round < most_rounds && run.outcome().violations.is_empty() {
        repeatable?;
    }
    let verdict = report::run::verdict(&run);
    let mut text = report::run::text(&run, &model, &network);
    let saved = arguments.save.as_ref().map_or(Ok(()), |path| {
        Trace::of(&run, network, &model, "A run of mc run".to_owned()).save(path)?;
        text += &field("Replay", &format!("mc replay {}", quoted(path)));
        Ok(())
    });
    text += &field(
        "Verdict",
        &match (verdict, stop) {
            (Verdict::Pass, _) => "PASS: this run breaks no property".to_owned(),
            (Verdict::Violation, _) => "VIOLATION".to_owned(),
            (_, Some(stop)) => format!("INCOMPLETE: {stop}"),
            (_, None) if run.is_over() => "INCOMPLETE".to_owned(),
            (_, None) => "INCOMPLETE: the limit on rounds was reached".to_owned(),
        },
    );
    console.report(|| text, || report::run::json(&run, &model));
    saved.map(|()| verdict.into())
}
