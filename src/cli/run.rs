//! `mc run`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, value_parser};

use super::claims::ClaimFlags;
use super::flags::{BoundFlags, LimitFlags, ModelFlags, process_count};
use super::source::NetworkFlags;
use super::{Console, Exit};
use crate::api::Verdict;
use crate::api::run::{Run, RunAnswer};
use crate::api::source::Source;
use crate::files::resolved;
use crate::network::{Network, Topology};
use crate::report;
use crate::report::account::{Detail, narrate};
use crate::report::words::{field, quoted};
use crate::search::Classic;
use crate::system::{self, Property};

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
    /// Judge this property too, which is how `same-build` is asked for; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    property: Vec<Property>,
    #[command(flatten)]
    claims: ClaimFlags,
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

    fn run(&self, console: &mut Console) -> Result<RunAnswer> {
        let (mut model, budget) = (self.model.load()?, self.limits.budget());
        self.claims.add_to(&mut model.0.claims)?;
        self.ensure_harmless()?;
        let needs_connected_rounds = self.topology != Some(Topology::Any) && !model.0.rules.union;
        let question = |n| Run {
            model,
            n,
            topology: self.topology,
            bounds: self.bounds.bounds(),
            properties: self.property.clone(),
            max_rounds: self.max_rounds,
        };
        let play = |run: &mut system::Run, network: &Network, last_round| {
            let detail = if console.is_json() {
                Detail::None
            } else {
                self.detail.unwrap_or(Detail::suited_to(network))
            };
            narrate(run, network, last_round, &budget, detail, |text| console.say(text))
        };
        if let Some((n, adversary)) = self.n.zip(self.adversary) {
            return question(n).against(adversary, &budget, play);
        }
        let Source { reading, header, origin, .. } = self.source.load(needs_connected_rounds)?;
        question(reading.network.n()).on(reading.network, header, &origin, play)
    }
}

pub fn execute(arguments: &Arguments, console: &mut Console) -> Result<Exit> {
    let answer = arguments.run(console)?;
    let trace = &answer.trace().0;
    let mut text = report::run::text(&answer.run, &trace.header.model, &trace.network);
    let saved = arguments.save.as_ref().map_or(Ok(()), |path| {
        trace.save(path)?;
        text += &field("Replay", &format!("mc replay {}", quoted(path)));
        Ok(())
    });
    let verdict = match answer.verdict() {
        Verdict::Pass => "PASS: this run breaks no property".to_owned(),
        Verdict::Violation => "VIOLATION".to_owned(),
        _ => format!("INCOMPLETE: {}", answer.reason().unwrap_or_default()),
    };
    console.report(
        || text + &field("Verdict", &verdict),
        || report::run::json(&answer.run, &trace.header.model),
    );
    saved.map(|()| answer.verdict().into())
}
