//! The baseline that the paper improves on: whole views are exchanged, and a level takes one round.

use super::answer::count_from_view;
use super::{Context, Event, Message, Phase, Process};
use crate::collections::Shared;
use crate::history::View;

impl Process {
    pub(super) fn exchange_views(&mut self, view: &View, inbox: &[Message], context: &mut Context) -> Event {
        let heard: Vec<&View> = (inbox.iter())
            .filter_map(|message| if let Message::View(view) = message { Some(&**view) } else { None })
            .collect();
        let view = view.extended(&heard);
        let answer =
            self.leader.then(|| count_from_view(&view.levels().collect::<Vec<_>>(), context)).flatten();
        self.current_level += 1;
        self.phase = answer.map_or_else(
            || Phase::Exchange(Shared::new(view)),
            |answer| Phase::answering(answer, &context.rules),
        );
        Event::Finished
    }
}
