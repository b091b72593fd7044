//! Listing 2: the main loop, as the one step function that every engine, the search and replay share.

use super::{Context, Event, Message, Messages, Phase, Process, Rules, Undefined, Update};

pub(super) type Step = Result<Event, Undefined>;

impl Process {
    /// Receives one round's messages and runs up to the next `SendAndReceive`.
    ///
    /// The result depends only on the process, the rules, and `inbox` as a multiset.
    pub fn step(&mut self, inbox: &[Message], context: &mut Context) -> Event {
        let stepped = match self.block.as_mut().map(|block| block.store(inbox, &context.rules)) {
            None => self.resume(inbox, context),
            Some(Some(whole_block)) => self.resume(&whole_block, context),
            Some(None) => Ok(Event::Quiet),
        };
        stepped.unwrap_or_else(|failure| {
            self.phase = Phase::Undefined(failure);
            Event::Undefined
        })
    }

    fn resume(&mut self, inbox: &[Message], context: &mut Context) -> Step {
        if context.rules.simultaneous
            && let Some(event) = self.follow_announcement(inbox, &context.rules)
        {
            return Ok(event);
        }
        let room = (context.rules.messages == Messages::Wide).then(|| self.room(&context.rules));
        match &mut self.phase {
            Phase::Begin => self.set_up_new_level(inbox, context),
            Phase::Vht { top, left } | Phase::Ack { top, left, .. } => {
                let sent = room.map(|room| (top.clone(), room));
                top.broadcast_step(inbox, &context.rules);
                if let Some((sent, room)) = sent {
                    top.merge(inbox.iter().chain([&sent]), room);
                }
                *left -= 1;
                if *left > 0 { Ok(Event::Quiet) } else { self.end_broadcast_phase(context) }
            }
            Phase::Error { .. } => self.continue_error(inbox, context),
            Phase::Wait { left } => {
                *left -= 1;
                if *left > 0 { Ok(Event::Quiet) } else { self.order_reset(context) }
            }
            Phase::Reset { order, top } => {
                top.broadcast_step(inbox, &context.rules);
                order.rounds_left -= 1;
                let order = *order;
                if order.rounds_left > 0 { Ok(Event::Quiet) } else { self.perform_reset(order, context) }
            }
            Phase::Exchange(view) => {
                let view = view.clone();
                Ok(self.exchange_views(&view, inbox, context))
            }
            Phase::Announce { .. } | Phase::Output(_) | Phase::Undefined(_) => Ok(Event::Quiet),
        }
    }

    /// Lines 11 and 12.
    pub(super) fn start_vht_broadcast(&mut self, rules: &Rules) {
        self.phase = Phase::Vht { top: self.make_vht_message(rules), left: self.estimate };
    }

    /// Lines 14 to 19.
    pub(super) fn start_ack_broadcast(&mut self, vht: Message, context: &Context) -> Step {
        let top = if self.leader && context.rules.leader_acknowledges { vht.clone() } else { Message::Null };
        self.phase = Phase::Ack { vht, top, left: self.estimate };
        Ok(Event::Quiet)
    }

    /// Lines 21 to 23.
    pub(super) fn check_ack(&mut self, vht: &Message, ack: &Message, context: &mut Context) -> Step {
        if ack != vht && context.rules.check_ack {
            return self.broadcast_error(self.mark());
        }
        self.accept(ack, context)
    }

    /// Lines 24 to 28.
    pub(super) fn accept(&mut self, message: &Message, context: &mut Context) -> Step {
        if let Some(journal) = &mut self.journal {
            journal.note_accepted(message);
        }
        match *message {
            Message::Edge(id1, id2, multiplicity) => self.update_temp_vht(id1, id2, multiplicity, context)?,
            Message::Done(id) => context.update(&mut self.ledger, Update::Done(id))?,
            Message::End => return self.finish_level(context),
            Message::Input(label) => self.accept_input(label, context)?,
            Message::Forest(ref links) => self.accept_forest(links, context)?,
            Message::Nodes(ref nodes) => self.accept_nodes(nodes, context)?,
            _ => {}
        }
        self.start_vht_broadcast(&context.rules);
        Ok(if let Message::Done(id) = *message { Event::Added(id) } else { Event::Accepted })
    }

    /// Lines 29 to 34.
    fn finish_level(&mut self, context: &mut Context) -> Step {
        context.update(&mut self.ledger, Update::Finish)?;
        self.lineage.push(self.my_id);
        let answer = if context.rules.leaderless {
            self.frequencies_from_vht()
        } else if self.leader && self.current_level > 0 {
            self.count_from_vht(context)?
        } else {
            None
        };
        self.current_level += 1;
        self.phase = answer.map_or(Phase::Begin, |answer| Phase::answering(answer, &context.rules));
        Ok(Event::Finished)
    }
}
