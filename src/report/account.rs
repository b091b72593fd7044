//! The round-by-round account of a run, which folds uneventful rounds and marks what changed.

use indexmap::IndexMap;

use super::words;
use crate::budget::{Budget, Stop};
use crate::network::Network;
use crate::protocol::{Event, Phase, Process};
use crate::system::property::Label;
use crate::system::{Run, World};

/// Larger networks accept so many messages that listing them would bury the errors and resets.
const LARGEST_IN_DETAIL: usize = 5;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Detail {
    /// Only the summary
    None,
    /// Finished levels, errors, resets and violations
    Levels,
    /// Also begin rounds and accepted messages, with the variables that changed
    Phases,
    /// Every round, with each change of the message that a process sends
    Rounds,
}

impl Detail {
    pub fn suited_to(network: &Network) -> Self {
        if network.n() <= LARGEST_IN_DETAIL { Self::Phases } else { Self::Levels }
    }
}

/// Plays like [`Run::play`], handing `tell` the account as it goes.
pub fn narrate(
    run: &mut Run,
    network: &Network,
    last_round: u64,
    budget: &Budget,
    detail: Detail,
    mut tell: impl FnMut(&str),
) -> Result<(), Stop> {
    if detail == Detail::None {
        return run.play(network, last_round, budget);
    }
    let mut told = run.outcome().rounds;
    while !run.is_over() && run.outcome().rounds < last_round {
        budget.check()?;
        let (before, known) = ((detail >= Detail::Phases).then(|| run.world().clone()), run.evidence().len());
        let most = if detail == Detail::Rounds { 1 } else { last_round - run.outcome().rounds };
        run.advance(most, |round| network.graph(round));
        let mut lines = changes(run, before.as_ref(), network, detail);
        for evidence in &run.evidence()[known..] {
            let what = words::breach(&evidence.breach, network);
            let verb = match evidence.breach.label() {
                Label::Violation => "VIOLATES",
                Label::Reached => "REACHES",
                Label::Error => "CANNOT EVALUATE",
            };
            lines += &format!("    {verb} {}: {what}\n", evidence.breach.name());
        }
        let round = run.outcome().rounds;
        if !lines.is_empty() || detail == Detail::Rounds {
            tell(&format!(
                "{}round {round}: {}\n{lines}",
                folded(told, round - 1),
                words::links(network, network.graph(round))
            ));
            told = round;
        }
    }
    tell(&format!("{}\n", folded(told, run.outcome().rounds)));
    Ok(())
}

fn folded(told: u64, last: u64) -> String {
    if last > told { format!("  ... {}\n", words::count(last - told, "round")) } else { String::new() }
}

/// A line for each group of processes that did the same.
fn changes(run: &Run, before: Option<&World>, network: &Network, detail: Detail) -> String {
    let mut groups = IndexMap::<String, Vec<usize>>::new();
    for (p, (process, &event)) in run.world().processes().zip(run.events()).enumerate() {
        let before = before.map(|world| &world.members[p].process);
        let mut parts: Vec<String> = deed(event, before, process).into_iter().collect();
        if let Some(before) = before.filter(|_| !parts.is_empty() || detail == Detail::Rounds) {
            parts.extend(differences(before, process, detail));
        }
        if !parts.is_empty() {
            groups.entry(parts.join("; ")).or_default().push(p);
        }
    }
    groups.iter().map(|(what, who)| format!("    {}: {what}\n", words::processes(network, who))).collect()
}

/// What a process did. The routine of a level is told only if the state `before` is given.
fn deed(event: Event, before: Option<&Process>, process: &Process) -> Option<String> {
    let acknowledging = || if let Phase::Ack { vht, .. } = &before?.phase { Some(vht) } else { None };
    Some(match (event, &process.phase) {
        (Event::Began, _) => {
            let seen: Vec<_> =
                process.observations().iter().map(|(id, times)| format!("({id},{times})")).collect();
            let seen = if seen.is_empty() { "empty".to_owned() } else { seen.join(" ") };
            format!("begins level {} with ObsList {seen}", before?.level().0)
        }
        (Event::Accepted | Event::Added(_), _) => format!("accepts {}", acknowledging()?),
        (Event::Finished, Phase::Output(answer)) => {
            format!("finishes level {} and OUTPUTS {answer}", process.level().0 - 1)
        }
        (Event::Finished, _) => format!("finishes level {}", process.level().0 - 1),
        (Event::Announced, Phase::Output(answer)) => format!("OUTPUTS {answer}"),
        (Event::Announced, _) => before.map(|_| format!("sends {}", process.message()))?,
        (Event::Erred, _) => match acknowledging() {
            Some(vht) => format!("gets no acknowledgment of {vht}, and sends {}", process.message()),
            None => format!("fails, and sends {}", process.message()),
        },
        (Event::Alerted, Phase::Wait { left }) => {
            format!("hears of an error, and waits {}", words::count(u64::from(*left), "round"))
        }
        (Event::ResetOrdered, _) => format!("sends {}", process.message()),
        (Event::Reset, _) => {
            format!("resets to level {} with DiamEstimate {}", process.level().0, process.estimate)
        }
        (Event::Undefined, Phase::Undefined(cause)) => format!("cannot go on: {cause}"),
        _ => return None,
    })
}

fn differences(before: &Process, after: &Process, detail: Detail) -> Vec<String> {
    let mut changed = Vec::new();
    let mut compare = |name: &str, value: &dyn Fn(&Process) -> String| {
        let (old, new) = (value(before), value(after));
        if old != new {
            changed.push(format!("{name} {old} -> {new}"));
        }
    };
    compare("MyID", &|process| process.id().to_string());
    if detail == Detail::Rounds {
        compare("NextFreshID", &|process| process.ledger().next_fresh_id.to_string());
        compare("phase", &|process| process.phase.name().to_owned());
        compare("message", &|process| process.message().to_string());
    }
    changed
}
