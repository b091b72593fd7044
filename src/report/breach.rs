//! Says what is wrong in a state that breaks a property.

use super::words::{abridged, processes};
use crate::network::Network;
use crate::protocol::Process;
use crate::system::{Breach, Evidence, Setup, Stall, Variable};

/// One sentence, without a full stop.
pub fn describe(Evidence { breach, world, .. }: &Evidence, setup: &Setup, network: &Network) -> String {
    let who = |process: usize| processes(network, &[process]);
    let (leader, n) = (world.leader(), setup.n);
    match *breach {
        Breach::WrongOutput { process } => {
            let output = world.members[process].process.output().map(ToString::to_string).unwrap_or_default();
            format!("{} outputs {output}, but there are {n} processes", who(process))
        }
        Breach::Disagreement { process, variable } => {
            let name = variable_name(variable);
            match [&world.members[process].process, leader].map(|process| value(process, variable)) {
                [Some(own), Some(leaders)] => {
                    format!("{} has {name} {own}, but the leader has {leaders}", who(process))
                }
                _ => format!("{} and the leader differ in {name}", who(process)),
            }
        }
        Breach::FalseNode { id } => format!("node {id} of the leader's VHT stands for no process"),
        Breach::Cycle => "the leader's LevelGraph has a cycle".to_owned(),
        Breach::WrongId { process, truth } => {
            let truth =
                truth.map_or("no node represents it".to_owned(), |id| format!("node {id} represents it"));
            format!("{} has ID {}, but {truth}", who(process), world.members[process].process.my_id)
        }
        Breach::RedEdges { levels, edges } => {
            format!(
                "the first {levels} levels have {edges} red edges, more than {}",
                setup.red_edge_bound(levels)
            )
        }
        Breach::EstimateTooLarge => format!("DiamEstimate is {}, more than 4n = {}", leader.estimate, 4 * n),
        Breach::Stall(Stall::NoAnswer) => {
            format!("level {} is finished, with no answer", setup.answering_level())
        }
        Breach::Stall(Stall::EndlessResets) => {
            format!("the leader has performed {} resets", world.tally.resets)
        }
        Breach::Stall(Stall::EndlessLevel) => {
            format!("the leader has accepted {} messages in one level", world.tally.accepted)
        }
        Breach::Stall(Stall::LeaderInError) => {
            "the leader waits for a Reset that only it could send".to_owned()
        }
        Breach::LargeMessage { process } => {
            let message = world.members[process].process.message();
            format!(
                "{} sends {message}, which exceeds {} numbers of {} bits",
                who(process),
                setup.numbers_per_message(),
                setup.number_bits()
            )
        }
        Breach::WrongShares { process, .. } => {
            let output = world.members[process].process.output().map(ToString::to_string).unwrap_or_default();
            let inputs =
                abridged(world.processes().map(|process| process.label.input().to_string()), ", ", 16);
            format!("{} outputs {output}, but the inputs are {inputs}", who(process))
        }
        Breach::OutOfStep { process } => {
            format!("{} does not output in the same round as the leader", who(process))
        }
        Breach::WrongDeadline { rounds } => {
            format!("the leader outputs {rounds} rounds after it has counted, not {n}")
        }
        Breach::WrongObservations { process } => {
            let observations = &world.members[process].process.observations;
            format!(
                "{} has ObsList {observations:?}, which is not what is left of its begin round",
                who(process)
            )
        }
        Breach::ManyBroadcasts { allowed } => {
            format!("the level has taken {} broadcasts, more than {allowed}", world.tally.accepted)
        }
        Breach::LeaderErred => "the leader runs BroadcastError".to_owned(),
        Breach::Undefined { process, cause } => format!("{} cannot go on: {cause}", who(process)),
    }
}

fn variable_name(variable: Variable) -> &'static str {
    match variable {
        Variable::DiamEstimate => "DiamEstimate",
        Variable::Phase => "phase",
        Variable::CurrentLevel => "CurrentLevel",
        Variable::Vht => "VHT",
        Variable::NextFreshId => "NextFreshID",
        Variable::TempVht => "TempVHT or LevelGraph",
    }
}

/// The value of a variable that fits in a sentence.
fn value(process: &Process, variable: Variable) -> Option<String> {
    match variable {
        Variable::DiamEstimate => Some(process.estimate.to_string()),
        Variable::Phase => {
            Some(format!("{} ({} left)", process.phase.name(), process.phase.rounds_left().unwrap_or(0)))
        }
        Variable::CurrentLevel => Some(process.current_level.to_string()),
        Variable::NextFreshId => Some(process.ledger.next_fresh_id.to_string()),
        Variable::Vht | Variable::TempVht => None,
    }
}
