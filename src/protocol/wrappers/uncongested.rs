//! The baseline that the paper improves on: whole views are exchanged, and a level takes one round.

use crate::collections::Shared;
use crate::history::View;
use crate::protocol::{Context, Event, Message, Phase, Process};

impl Process {
    pub(super) fn exchange_views(&mut self, view: &View, inbox: &[Message], context: &mut Context) -> Event {
        let heard: Vec<&View> = (inbox.iter())
            .filter_map(|message| if let Message::View(view) = message { Some(&**view) } else { None })
            .collect();
        let view = view.extended(&heard);
        let count =
            || context.workspace.counters.count_from_view(&view.levels().collect::<Vec<_>>(), &context.rules);
        let answer = self.leader.then(count).flatten();
        self.mark = self.mark.next();
        self.phase = answer.map_or_else(|| Phase::Exchange(Shared::new(view)), Phase::Output);
        Event::Finished
    }
}
