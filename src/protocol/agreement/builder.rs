//! The seam: all that the agreement layer knows of the tree that is being built.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::hash::Hash;

use super::{Event, Undefined};
use crate::protocol::{Answer, Id, Mark, Rules};

/// What a builder wants accepted. The layer can only rank it, and see whether it ends the level.
pub trait Proposed: Clone + Debug + Eq + Hash {
    /// A total order, in which End is the lowest.
    fn compare_priority(&self, other: &Self, rules: &Rules) -> Ordering;

    fn is_end(&self) -> bool;

    /// Whether [`Builder::merge`] can change it.
    fn merges(&self) -> bool {
        false
    }
}

/// Listings 4 and 5, or whatever takes their place.
pub trait Builder: Sized {
    type Proposal: Proposed;
    /// What its steps share, such as caches.
    type Workspace;

    /// `MyID`
    fn id(&self) -> Id;

    /// `SetUpNewLevel`, given the ID in each Begin message that arrived.
    fn begin_level(
        &mut self,
        heard: impl Iterator<Item = Id>,
        context: &mut Context<Self>,
    ) -> Result<(), Undefined>;

    /// `MakeVHTMessage`
    fn propose(&self, context: &Context<Self>) -> Self::Proposal;

    /// `UpdateTempVHT` or `UpdateVHT`, for anything but End. Only a broken model accepts a message that is no
    /// proposal, and gives `None`.
    fn accept(
        &mut self,
        proposal: Option<&Self::Proposal>,
        context: &mut Context<Self>,
    ) -> Result<Event, Undefined>;

    /// Accepts End. Returns the answer, if the process now has one.
    fn finish_level(&mut self, context: &mut Context<Self>) -> Result<Option<Answer>, Undefined>;

    /// Undoes all that was built from `mark` on.
    fn return_to(&mut self, mark: Mark, context: &mut Context<Self>) -> Result<Resumption, Undefined>;

    /// Whether every accepted message has a mark of its own, and not only every level.
    fn marks_every_message(&self) -> bool;

    /// Adds the `others` that a round has brought together to the `best` of them. The listings add nothing.
    fn merge<'a>(
        &self,
        _best: &mut Self::Proposal,
        _others: impl Iterator<Item = &'a Self::Proposal> + Clone,
        _rules: &Rules,
    ) where
        Self::Proposal: 'a,
    {
    }
}

/// Where work goes on after a reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Resumption {
    BeginRound,
    /// In the middle of a level.
    VhtBroadcast,
}

/// What a step needs besides the process.
pub struct Context<B: Builder> {
    pub rules: Rules,
    pub workspace: B::Workspace,
}
