//! Turns a script's decisions into graphs, given the state of the run.

use std::sync::Arc;

use super::sabotage::Cue;
use super::{Sabotage, Script};
use crate::network::Graph;
use crate::protocol::{Message, Messages, Phase, Process, Proposal};
use crate::search::adversary::{Adversary, Choice};
use crate::search::dice::Dice;
use crate::search::shapes::{by_priority, chain, clique, spokes, star};
use crate::system::Run;

pub struct Director<'a> {
    script: &'a Script,
    leader_star: Arc<Graph>,
    attempt: Attempt,
}

/// What has happened since the leader's last reset.
#[derive(Default)]
struct Attempt {
    resets: usize,
    hidden_for: u32,
    chaos: Option<Dice>,
}

impl<'a> Director<'a> {
    pub fn new(script: &'a Script, n: usize) -> Self {
        Self { script, leader_star: Arc::new(star(n, 0)), attempt: Attempt::default() }
    }

    /// Gets the best message to everyone in time.
    fn deliver(&self, run: &Run) -> Choice {
        let (setup, leader) = (run.setup(), run.world().leader());
        Choice::Held(if leader.estimate.0 >= 2 && !matches!(leader.phase, Phase::Wait { .. }) {
            Arc::clone(&self.leader_star)
        } else if setup.rules.messages == Messages::Wide {
            // Wide messages are merged, so no one process holds the best.
            Arc::new(clique(setup.n))
        } else {
            Arc::new(star(setup.n, by_priority(run, 0)[0]))
        })
    }

    fn handle_errors(&mut self, run: &Run, sabotage: &Sabotage) -> Choice {
        let leader = run.world().leader();
        if matches!(leader.phase, Phase::Reset { .. }) && sabotage.slow_reset {
            once(Graph::new(chain(&by_priority(run, sabotage.victim))))
        } else if !is_alarmed(leader) && self.attempt.hidden_for < sabotage.hiding {
            self.attempt.hidden_for += 1;
            once(hide_errors(run))
        } else {
            self.deliver(run)
        }
    }
}

impl Adversary for Director<'_> {
    fn choose(&mut self, run: &Run) -> Choice {
        let (leader, resets) = (run.world().leader(), &run.outcome().resets);
        if resets.len() != self.attempt.resets {
            self.attempt = Attempt { resets: resets.len(), ..Attempt::default() };
        }
        if let Some(dice) = &mut self.attempt.chaos {
            return dice.choose(run);
        }
        let sabotage = self.script.sabotages.get(leader.estimate.0.max(1).ilog2() as usize);
        if run.world().processes().any(is_alarmed) {
            return match sabotage {
                Some(sabotage) => self.handle_errors(run, sabotage),
                None => self.deliver(run),
            };
        }
        let first_level = resets.last().map_or(run.setup().rules.first_level().0, |&(_, level)| level);
        let due = sabotage.filter(|sabotage| leader.level().0 >= first_level + sabotage.spared);
        if matches!(leader.phase, Phase::Begin | Phase::Exchange(_)) {
            let decoy = due.filter(|due| leader.level().0 == first_level + due.spared);
            let decoy = decoy.and_then(|due| due.decoy.as_ref());
            return once(decoy.unwrap_or(self.script.layout(leader.level().0)).graph());
        }
        match due.filter(|due| is_cued(run, due)) {
            Some(&Sabotage { chaos: Some(seed), .. }) => {
                self.attempt.chaos.insert(Dice::new(run.setup().n, seed)).choose(run)
            }
            Some(due) => once(starve(run, due)),
            None => self.deliver(run),
        }
    }
}

fn once(graph: Graph) -> Choice {
    Choice::Once(Arc::new(graph))
}

fn is_alarmed(process: &Process) -> bool {
    matches!(process.phase, Phase::Wait { .. })
        || matches!(process.message(), Message::Error(_) | Message::Reset(_))
}

fn is_cued(run: &Run, sabotage: &Sabotage) -> bool {
    let (world, leader) = (run.world(), run.world().leader());
    let subject = match &leader.phase {
        Phase::Ack { vht, .. } if sabotage.in_ack => vht,
        Phase::Vht { top, .. } if !sabotage.in_ack => top,
        _ => return false,
    };
    let unfinished = || {
        let ids = world.processes().map(|process| process.id());
        ids.filter(|&id| leader.ledger().growing.position(id).is_none())
    };
    match sabotage.cue {
        Cue::Accepted(count) => world.tally.accepted >= count,
        Cue::LastDone => {
            world.processes().all(|process| process.observations().is_empty())
                && unfinished().min() == unfinished().max()
        }
        Cue::End => *subject == Message::Proposal(Proposal::End),
    }
}

/// Hands the best message to all but a queue, which is just long enough for its end to go without.
fn starve(run: &Run, sabotage: &Sabotage) -> Graph {
    let order = by_priority(run, sabotage.victim);
    let queued =
        (run.world().leader().phase.rounds_left().map_or(1, |left| left.0) - 1 + sabotage.victims) as usize;
    let served = order.len().saturating_sub(queued).max(1);
    Graph::new(spokes(order[0], order[..served].iter().copied()).chain(chain(&order[served - 1..])))
}

/// Lets the errors reach just one more process, the leader last, while the others work on undisturbed.
fn hide_errors(run: &Run) -> Graph {
    let (alarmed, calm): (Vec<u32>, Vec<u32>) = (by_priority(run, 0).into_iter())
        .partition(|&p| is_alarmed(&run.world().members[p as usize].process));
    let sacrifice = calm.iter().copied().rfind(|&p| p != 0).unwrap_or(0);
    Graph::new(chain(&alarmed).chain([(alarmed[0], sacrifice)]).chain(spokes(calm[0], calm.iter().copied())))
}
