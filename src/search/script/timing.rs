//! The moments at which a script makes a broadcast fail, or lets an error through.

use super::forced_reset::{ForcedReset, Trigger};
use crate::protocol::{Context, Message, Messages, Phase, Process, Proposal};
use crate::system::Run;

const END: Message = Message::Proposal(Proposal::End);

/// Whether the run ends with this phase, unless an error reaches the leader.
pub fn is_last_phase(run: &Run) -> bool {
    let (setup, leader) = (run.setup(), run.world().leader());
    matches!(&leader.phase, Phase::Ack { vht, .. } if *vht == END) && {
        let leader = after_accepting(leader, &END, &mut Context::new(setup.rules));
        leader.has_answer() || setup.bounds.levels.is_some_and(|bound| leader.level().0 > bound)
    }
}

pub fn is_triggered(run: &Run, forced: &ForcedReset, may_look_ahead: bool) -> bool {
    let (world, leader, rules) = (run.world(), run.world().leader(), run.setup().rules);
    let subject = match &leader.phase {
        Phase::Ack { vht, .. } if forced.in_ack => vht,
        Phase::Vht { top, .. } if !forced.in_ack => top,
        _ => return false,
    };
    let unfinished = || {
        let ids = world.processes().map(|process| process.id());
        ids.filter(|&id| leader.ledger().growing.position(id).is_none())
    };
    match forced.trigger {
        Trigger::Accepted(count) => world.tally.accepted >= count,
        // There a list of nodes takes the place of Done, and whether it is the last shows only in its effect.
        Trigger::LastDone if rules.messages == Messages::Wide && may_look_ahead => {
            let context = &mut Context::new(rules);
            *subject == END
                || world
                    .processes()
                    .all(|process| after_accepting(process, subject, context).message() == END)
        }
        Trigger::LastDone => {
            world.processes().all(|process| process.observations().is_empty())
                && unfinished().min() == unfinished().max()
        }
        Trigger::End => *subject == END,
    }
}

/// What `process` would become if its next acknowledgment confirmed `message`.
fn after_accepting(process: &Process, message: &Message, context: &mut Context) -> Process {
    let mut process = process.clone();
    process.confirm(message, context);
    process
}
