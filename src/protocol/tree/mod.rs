//! The real builder: Listings 4 and 5. This file only decides who builds, the listings or an extension.

mod count;
mod inputs;
mod journal;
mod observe;
mod proposal;
mod temp_vht;
mod undo;
mod vht;
mod wide;
mod workspace;

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

pub use count::Counters;
pub use inputs::{Label, MAX_INPUT};
pub use journal::{Entry, Journal};
pub use observe::fewest_proposals;
pub use proposal::Proposal;
pub use temp_vht::TempVht;
use vht::Update;
pub use vht::{Ledger, VhtLevel};
pub use workspace::Workspace;

use super::agreement::{Builder, Resumption};
use super::{Answer, Context, Event, Id, Level, Mark, Messages, Process, Rules, Undefined};
use crate::collections::Shared;

/// Pairs of an ID and a multiplicity.
pub type Observations = SmallVec<[(Id, u32); 4]>;

/// The variables of Listing 1 that the agreement layer does not touch.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tree {
    /// The input, which is 0 in models that have none, with the leader flag.
    pub label: Label,
    /// `MyID`
    pub my_id: Id,
    /// `VHT`, `TempVHT`, `LevelGraph` and `NextFreshID`
    pub ledger: Shared<Ledger>,
    /// `ObsList`
    pub observations: Observations,
    /// `MyID` at the end of each finished level, for a reset to restore.
    pub lineage: SmallVec<[Id; 4]>,
    /// Only in the `optimized` model.
    pub journal: Option<Box<Journal>>,
}

impl Tree {
    pub(super) fn new(label: Label, rules: &Rules) -> Self {
        Self {
            label,
            my_id: label.first_id(),
            ledger: Shared::new(Ledger::initial(rules)),
            observations: Observations::new(),
            lineage: if rules.first_level() == Level(0) {
                SmallVec::new()
            } else {
                smallvec![label.first_id()]
            },
            journal: rules.optimized.then(Box::default),
        }
    }

    /// The first level that is not finished.
    fn level(&self) -> Level {
        Level(self.ledger.levels.len() as u32)
    }

    /// Changes the tree as an accepted message says, without noting it in the journal.
    fn apply(&mut self, proposal: Option<&Proposal>, context: &mut Context) -> Result<(), Undefined> {
        match proposal {
            Some(&Proposal::Edge(id1, id2, multiplicity)) => {
                self.update_temp_vht(id1, id2, multiplicity, context)
            }
            Some(&Proposal::Done(id)) => context.update(&mut self.ledger, Update::Done(id)),
            Some(&Proposal::Input(label)) => self.accept_input(label, context),
            Some(Proposal::Forest(links)) => self.accept_forest(links, context),
            Some(Proposal::Nodes(nodes)) => self.accept_nodes(nodes, context),
            Some(Proposal::End) | None => Ok(()),
        }
    }
}

impl Builder for Tree {
    type Proposal = Proposal;
    type Workspace = Workspace;

    fn id(&self) -> Id {
        self.my_id
    }

    fn begin_level(
        &mut self,
        heard: impl Iterator<Item = Id>,
        context: &mut Context,
    ) -> Result<(), Undefined> {
        self.set_up_new_level(heard, context)?;
        if self.level() == Level(0) {
            self.observations.clear();
        }
        if let Some(journal) = &mut self.journal {
            journal.note_begin(&self.observations);
        }
        Ok(())
    }

    fn propose(&self, context: &Context) -> Proposal {
        match context.rules.messages {
            _ if self.level() == Level(0) => self.make_input_message(),
            Messages::Wide => self.make_wide_message(),
            _ => self.make_vht_message(),
        }
    }

    fn accept(&mut self, proposal: Option<&Proposal>, context: &mut Context) -> Result<Event, Undefined> {
        if let Some(journal) = &mut self.journal {
            journal.note_accepted(proposal);
        }
        self.apply(proposal, context)?;
        Ok(if let Some(&Proposal::Done(id)) = proposal { Event::Added(id) } else { Event::Accepted })
    }

    fn finish_level(&mut self, context: &mut Context) -> Result<Option<Answer>, Undefined> {
        if let Some(journal) = &mut self.journal {
            journal.note_accepted(Some(&Proposal::End));
        }
        let finished = self.level();
        context.update(&mut self.ledger, Update::Finish)?;
        self.lineage.push(self.my_id);
        if context.rules.leaderless {
            Ok(self.frequencies_from_vht())
        } else if self.label.is_leader() && finished > Level(0) {
            self.count_from_vht(context)
        } else {
            Ok(None)
        }
    }

    fn return_to(&mut self, mark: Mark, context: &mut Context) -> Result<Resumption, Undefined> {
        match self.journal.take() {
            Some(journal) => self.return_to_message(journal, mark, context),
            None => self.return_to_level(Level(mark.0), context).map(|()| Resumption::BeginRound),
        }
    }

    fn marks_every_message(&self) -> bool {
        self.journal.is_some()
    }

    fn merge<'a>(
        &self,
        best: &mut Proposal,
        others: impl Iterator<Item = &'a Proposal> + Clone,
        rules: &Rules,
    ) {
        best.merge(others, self.room(rules));
    }
}

impl Process {
    /// `CurrentLevel`
    pub fn level(&self) -> Level {
        if self.builder.marks_every_message() { self.builder.level() } else { Level(self.mark.0) }
    }

    /// `MyID`
    pub fn id(&self) -> Id {
        self.builder.my_id
    }

    pub fn label(&self) -> Label {
        self.builder.label
    }

    pub fn ledger(&self) -> &Shared<Ledger> {
        &self.builder.ledger
    }

    /// `ObsList`
    pub fn observations(&self) -> &Observations {
        &self.builder.observations
    }
}
