//! What a walk remembers of the finished levels, and what the leader's counting makes of the next one.

#[cfg(test)]
mod tests;
mod window;

use itertools::Itertools;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::shape::{Order, Shape, UNCHANGED};
use super::space::Space;
use crate::budget::Stop;
use crate::check::reduction::Reduction;
use crate::collections::{FastMap, Interner};
use crate::history::{Cut, Node};
use crate::protocol::Counting;
use window::{Count, NotAView, Window, WindowCounter};

/// So many pairs of a past and a shape are worked out between two looks at the budget.
const COUNTS_PER_BATCH: usize = 1 << 15;

/// How well a walk knows when the leader answers. The first two let runs go on for too long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Precision {
    /// Not at all: it keeps no histories.
    Blind,
    /// It knows a level by which the leader will have answered.
    Deadlines,
    /// It counts as the leader does.
    Exact,
}

pub type PastId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct History {
    /// The deepest finished level.
    pub level: u8,
    pub past: PastId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Past {
    /// Level 0 is still to be built.
    Unbuilt,
    Forgotten,
    /// The cut is final, and so many levels lie below it.
    Waiting(u32),
    /// The leader answers within so many more levels.
    Due(u32),
    /// A [`Window`], packed.
    Levels(Box<[u8]>),
}

impl Past {
    fn of(window: Window, order: Order) -> Self {
        Self::Levels(postcard::to_stdvec(&window.reordered(order)).expect("plain data can be packed").into())
    }
}

fn unpack(bytes: &[u8]) -> Window {
    postcard::from_bytes(bytes).expect("what was packed can be unpacked")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted {
    Unknown,
    Right,
    Wrong,
    NotAView,
}

/// The sorted shapes that a class can finish, grouped by the leader's node: each group gives the leader one view.
pub type ShapeGroups = Vec<Vec<Shape>>;

/// What becomes of one past under a [`ShapeGroups`].
pub struct Row<P = PastId> {
    /// For each group.
    pub counted: SmallVec<[Counted; 16]>,
    /// For each shape, unless the walk ends here.
    pub next: Vec<P>,
}

/// The number of some [`ShapeGroups`], and whether runs go on past it.
pub type RowKey = (u32, bool);

#[derive(Serialize, Deserialize)]
pub struct Histories {
    pub precision: Precision,
    pasts: Interner<Past>,
    #[serde(skip)]
    rows: FastMap<(PastId, RowKey), Row>,
    #[serde(skip)]
    reorderings: FastMap<(PastId, Order), PastId>,
}

impl Histories {
    /// The past of a run that has finished no level.
    pub const UNBUILT: PastId = 0;
    /// The past that holds only the level 0 of a model without inputs.
    pub const PLAIN: PastId = 1;

    pub fn new(precision: Precision) -> Self {
        let plain = if precision == Precision::Blind {
            Past::Forgotten
        } else {
            Past::of(Window::plain(), UNCHANGED)
        };
        let pasts = Interner::from_iter([Past::Unbuilt, plain]);
        Self { precision, pasts, rows: FastMap::default(), reorderings: FastMap::default() }
    }

    /// Makes [`Histories::row`] ready for these pasts.
    pub fn prepare(
        &mut self,
        space: &Space,
        pasts: impl Iterator<Item = PastId>,
        groups: &ShapeGroups,
        key: RowKey,
    ) -> Result<(), Stop> {
        let missing = pasts.filter(|&past| !self.rows.contains_key(&(past, key))).sorted_unstable().dedup();
        let shapes = groups.iter().map(Vec::len).sum::<usize>().max(1);
        for batch in missing.collect_vec().chunks(COUNTS_PER_BATCH.div_ceil(shapes)) {
            space.job.budget.check()?;
            let shortens = space.job.reductions.contains(Reduction::ShortenedHistories);
            let (setup, precision) = (&space.job.setup, self.precision);
            let stepper = || PastStepper {
                counter: WindowCounter::new(setup.rules, setup.n, shortens),
                counting: setup.rules.counting,
                n: setup.n as u32,
                precision,
            };
            let row = |stepper: &mut PastStepper, &past: &PastId| {
                stepper.row(&self.pasts[past as usize], groups, key.1)
            };
            let rows: Vec<_> = batch.par_iter().with_min_len(256 / shapes).map_init(stepper, row).collect();
            for (&past, Row { counted, next }) in batch.iter().zip(rows) {
                let mut next: Vec<_> =
                    next.into_iter().map(|past| self.pasts.insert_full(past).0 as PastId).collect();
                next.shrink_to_fit();
                self.rows.insert((past, key), Row { counted, next });
            }
        }
        Ok(())
    }

    /// The number of different pasts so far.
    pub fn count(&self) -> u64 {
        self.pasts.len() as u64
    }

    pub fn row(&self, past: PastId, key: RowKey) -> &Row {
        &self.rows[&(past, key)]
    }

    /// The same past with its last level in this order.
    pub fn reordered(&mut self, past: PastId, order: Order) -> PastId {
        if order == UNCHANGED || !matches!(self.pasts[past as usize], Past::Levels(_)) {
            return past;
        }
        *self.reorderings.entry((past, order)).or_insert_with(|| {
            let Past::Levels(bytes) = &self.pasts[past as usize] else { return past };
            self.pasts.insert_full(Past::of(unpack(bytes), order)).0 as PastId
        })
    }
}

/// Takes pasts on by a level.
struct PastStepper {
    counter: WindowCounter,
    counting: Counting,
    n: u32,
    precision: Precision,
}

impl PastStepper {
    fn row(&mut self, past: &Past, groups: &ShapeGroups, goes_on: bool) -> Row<Past> {
        let window = if let Past::Levels(bytes) = past { Some(unpack(bytes)) } else { None };
        let mut row = Row { counted: SmallVec::new(), next: Vec::new() };
        for group in groups {
            let (shapes, first) = (group.iter().filter(|_| goes_on), row.next.len());
            let counted = match &window {
                Some(window) if self.precision == Precision::Exact => {
                    self.count(window, group[0].leader_node(), shapes, &mut row.next)
                }
                Some(window) => shapes
                    .map(|shape| self.foresee(window, shape).map(|next| row.next.push(next)))
                    .try_collect()
                    .map(|()| Counted::Unknown),
                None => {
                    row.next.extend(shapes.map(|shape| self.after(past, shape)));
                    Ok(match *past {
                        Past::Waiting(age) => self.decide(Some(Cut { size: self.n, age: age + 1 })),
                        Past::Due(1) => Counted::Right,
                        _ => Counted::Unknown,
                    })
                }
            };
            row.counted.push(counted.unwrap_or(Counted::NotAView));
            row.next.resize(first + if goes_on { group.len() } else { 0 }, Past::Forgotten);
        }
        row
    }

    /// For a past that holds no levels.
    fn after(&self, past: &Past, shape: &Shape) -> Past {
        match *past {
            Past::Unbuilt if self.precision != Precision::Blind => {
                Past::of(Window::of_level_zero(shape), UNCHANGED)
            }
            Past::Waiting(age) => Past::Waiting(age + 1),
            Past::Due(left @ 2..) => Past::Due(left - 1),
            _ => Past::Forgotten,
        }
    }

    fn count<'a>(
        &mut self,
        window: &Window,
        leader: &Node,
        shapes: impl Iterator<Item = &'a Shape>,
        next: &mut Vec<Past>,
    ) -> Result<Counted, NotAView> {
        let Count { cut, rest } = self.counter.count(window, leader)?;
        let counted = self.decide(cut);
        next.extend(shapes.filter(|_| counted == Counted::Unknown).map(|shape| match &rest {
            Some(rest) => Past::of(rest.clone().with_level(&shape.nodes), UNCHANGED),
            None => Past::Waiting(cut.map_or(0, |cut| cut.age)),
        }));
        Ok(counted)
    }

    /// The new level is wholly in view n - 1 levels later, and a cut must be n levels old.
    fn foresee(&mut self, window: &Window, shape: &Shape) -> Result<Past, NotAView> {
        let window = window.clone().with_level(&shape.nodes);
        let Count { cut, rest } = self.counter.count_in_full_view(&window, shape.leader)?;
        Ok(match cut.filter(|cut| cut.size == self.n) {
            Some(cut) => Past::Due(if cut.age == 1 { self.n } else { self.n - 1 }),
            None => Past::of(rest.ok_or(NotAView)?, UNCHANGED),
        })
    }

    fn decide(&self, cut: Option<Cut>) -> Counted {
        match cut.and_then(|cut| self.counting.decide(cut)) {
            Some(count) if count == self.n => Counted::Right,
            Some(_) => Counted::Wrong,
            None => Counted::Unknown,
        }
    }
}
