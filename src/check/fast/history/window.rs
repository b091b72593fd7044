//! The finished levels on which the leader's count can still depend.
//!
//! Once the lower bounds of a level add up to n, no rule can change that level or any above it. They are
//! then replaced by what the counter knows of that one level, and many histories become one.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::check::fast::shape::{Order, Shape, UNCHANGED};
use crate::history::{Counter, Cut, Node, Seed};
use crate::protocol::{Counters, Label, Rules};

/// A node of the shallowest level that is kept.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Root {
    seed: Seed,
    /// Only in level 0.
    label: Option<Label>,
    /// Only in a level 0 that was built from inputs: its true number of processes.
    size: Option<u32>,
}

/// The order of the last level is that of its IDs. The order of the others follows from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Window {
    base: SmallVec<[Root; 6]>,
    levels: Vec<Vec<Node>>,
}

/// The counter's bounds contradict the true sizes, so the levels were not those of a network of n processes.
#[derive(Debug)]
pub struct NotAView;

pub struct Count {
    pub cut: Option<Cut>,
    /// What later counts need; `None` if the cut is final.
    pub rest: Option<Window>,
}

/// Counts in the windows of one model.
pub struct WindowCounter {
    rules: Rules,
    n: u32,
    shortens: bool,
    shortened: Counter,
    whole: Counters,
}

impl WindowCounter {
    pub fn new(rules: Rules, n: usize, shortens: bool) -> Self {
        Self { rules, n: n as u32, shortens, shortened: Counter::default(), whole: Counters::default() }
    }

    /// Counts from the view of a node `viewer` in the level below `window`.
    pub fn count(&mut self, window: &Window, viewer: &Node) -> Result<Count, NotAView> {
        let below = window.levels.iter().map(Vec::as_slice).chain([std::slice::from_ref(viewer)]);
        if self.shortens {
            return self.count_and_shorten(window, &below.collect::<SmallVec<[_; 20]>>());
        }
        let labels = window.base.iter().filter_map(|root| root.label);
        let level_zero: SmallVec<[Node; 6]> = labels.map(|label| Node::new(label.0, [])).collect();
        let levels: SmallVec<[_; 20]> = std::iter::once(&level_zero[..]).chain(below).collect();
        let cut = self.whole.find_cut(&levels, &self.rules);
        if cut.is_some_and(|cut| cut.size == self.n) {
            window.confirm_sizes(self.whole.level_zero_sizes(&self.rules))?;
        }
        Ok(Count { cut, rest: Some(window.clone()) })
    }

    /// Counts as if all of the last level were in view, where the node at `leader` is the leader's. The cut's age
    /// is one too high.
    pub fn count_in_full_view(&mut self, window: &Window, leader: usize) -> Result<Count, NotAView> {
        let everyone = (0..window.width() as u32).map(|node| (node, 1));
        self.count(window, &Node::new(leader as u32, everyone))
    }

    fn count_and_shorten(&mut self, window: &Window, levels: &[&[Node]]) -> Result<Count, NotAView> {
        let (counter, n) = (&mut self.shortened, self.n);
        let cut =
            counter.count(&window.base.iter().map(|root| root.seed).collect::<SmallVec<[_; 6]>>(), levels);
        let lows = |depth| counter.knowledge(depth).map(|seed| seed.map_or(0, |seed| seed.low));
        match lows(0).sum::<u32>() {
            sum if sum > n => return Err(NotAView),
            sum if sum == n => window.confirm_sizes(lows(0))?,
            _ => {}
        }
        let is_final = |&depth: &usize| lows(depth).all(|low| low > 0) && lows(depth).sum::<u32>() == n;
        let Some(depth) = (0..levels.len()).rev().find(is_final) else {
            return Ok(Count { cut, rest: Some(window.clone()) });
        };
        let seeds = counter.knowledge(depth).flatten();
        let is_open = cut.is_none() || seeds.clone().any(|seed| !seed.covered);
        let rest = is_open.then(|| Window {
            base: seeds.map(|seed| Root { seed, label: None, size: None }).collect(),
            levels: window.levels[depth..].to_vec(),
        });
        Ok(Count { cut, rest })
    }
}

impl Window {
    /// Level 0 where there are no inputs.
    pub fn plain() -> Self {
        Self::of_level_zero(&Shape {
            nodes: Label::plain_level_zero().to_vec(),
            leader: 0,
            sizes: Vec::new(),
        })
    }

    pub fn of_level_zero(Shape { nodes, leader, sizes }: &Shape) -> Self {
        let root = |(at, seed): (usize, Seed)| Root {
            seed,
            label: Some(Label(nodes[at].parent)),
            size: sizes.get(at).copied(),
        };
        let base = Seed::level_zero(nodes.len(), *leader).into_iter().enumerate().map(root).collect();
        Self { base, levels: Vec::new() }
    }

    pub fn with_level(mut self, nodes: &[Node]) -> Self {
        self.levels.push(nodes.to_vec());
        self
    }

    /// Puts the last level in this `order`, and each other level in the order of its nodes' first children.
    /// Windows that differ only in the IDs of earlier levels thus become equal.
    pub fn reordered(mut self, mut order: Order) -> Self {
        for depth in (0..self.levels.len()).rev() {
            let width = depth.checked_sub(1).map_or(self.base.len(), |above| self.levels[above].len());
            let level = &mut self.levels[depth];
            if order != UNCHANGED {
                *level =
                    (0..level.len()).map(|at| std::mem::take(&mut level[usize::from(order[at])])).collect();
            }
            let (mut places, mut placed) = ([None; UNCHANGED.len()], 0);
            order = UNCHANGED;
            for parent in level.iter().map(|node| node.parent as usize).chain(0..width) {
                if places[parent].is_none() {
                    (places[parent], order[placed]) = (Some(placed as u32), parent as u8);
                    placed += 1;
                }
            }
            let place = |old: u32| places[old as usize].unwrap_or(old);
            for node in level.iter_mut().filter(|_| order != UNCHANGED) {
                node.parent = place(node.parent);
                node.red.iter_mut().for_each(|edge| edge.0 = place(edge.0));
                node.red.sort_unstable();
            }
        }
        self.base = (0..self.base.len()).map(|at| self.base[usize::from(order[at])]).collect();
        self
    }

    fn width(&self) -> usize {
        self.levels.last().map_or(self.base.len(), Vec::len)
    }

    /// This is how the walk judges `multiset`.
    fn confirm_sizes(&self, found: impl IntoIterator<Item = u32>) -> Result<(), NotAView> {
        let is_right =
            self.base.iter().zip(found).all(|(root, found)| root.size.is_none_or(|size| size == found));
        is_right.then_some(()).ok_or(NotAView)
    }
}
