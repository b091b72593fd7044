//! `CountFromView`: the rules R1 to R5 of docs/counting.md.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{NONE, Node};

/// What is known of a node in the shallowest level given to the counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Seed {
    /// A lower bound on the number of processes in the node.
    pub low: u32,
    /// The bound is exact.
    pub counted: bool,
    /// The node or one of its ancestors is counted.
    pub covered: bool,
}

impl Seed {
    /// The start of every count: level 0, of which only the leader's node is counted.
    pub fn level_zero(nodes: usize, leader: usize) -> Vec<Seed> {
        (0..nodes).map(|node| Seed { low: 1, counted: node == leader, covered: node == leader }).collect()
    }
}

/// The counted nodes without a counted ancestor, when they cover every leaf of the view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    /// The processes in the cut.
    pub size: u32,
    /// How many levels the view reaches below the deepest node of the cut.
    pub age: u32,
}

#[derive(Clone, Copy)]
struct Cell {
    visible: bool,
    counted: bool,
    covered: bool,
    guesser: bool,
    /// It became a guesser in this sweep, and has yet to make its guesses.
    guessing: bool,
    low: u32,
    children_low: u32,
    least_guess: u32,
    greatest_guess: u32,
    parent: u32,
    first_child: u32,
    next_sibling: u32,
}

const UNSEEN: Cell = Cell {
    visible: false,
    counted: false,
    covered: false,
    guesser: false,
    guessing: false,
    low: 1,
    children_low: 0,
    least_guess: NONE,
    greatest_guess: 0,
    parent: NONE,
    first_child: NONE,
    next_sibling: NONE,
};

/// The guess of R5, for a node whose processes each hold `multiplicity` of the `links`.
pub(super) fn guess(links: u64, multiplicity: u32, skip_division: bool) -> u32 {
    let each = if skip_division { 1 } else { multiplicity.max(1) };
    u32::try_from(links.div_ceil(u64::from(each))).unwrap_or(NONE)
}

/// Working space for counting, which can be used again and again.
#[derive(Default)]
pub struct Counter {
    /// A deliberate fault: a guess is the number of links, not divided by the multiplicity.
    pub skip_division: bool,
    cells: Vec<Cell>,
    /// Where each level starts in `cells`, and then where the last one ends.
    starts: Vec<usize>,
}

impl Counter {
    /// Counts from the view of the only node of the last of `levels`. They hang below the `base` level,
    /// and may hold nodes outside the view.
    pub fn count(&mut self, base: &[Seed], levels: &[&[Node]]) -> Option<Cut> {
        self.extract_view(base, levels);
        loop {
            self.raise_bounds();
            if !self.make_guesses(levels) {
                return self.find_cut();
            }
        }
    }

    /// What the last count learnt of each node at `depth` below the base; `None` outside the view.
    pub fn knowledge(&self, depth: usize) -> impl Iterator<Item = Option<Seed>> + Clone + '_ {
        let known = |cell: &Cell| Seed { low: cell.low, counted: cell.counted, covered: cell.covered };
        self.cells[self.level(depth)].iter().map(move |cell| cell.visible.then(|| known(cell)))
    }

    fn level(&self, depth: usize) -> Range<usize> {
        self.starts[depth]..self.starts[depth + 1]
    }

    fn extract_view(&mut self, base: &[Seed], levels: &[&[Node]]) {
        self.cells.clear();
        self.cells.extend(base.iter().map(|&Seed { low, counted, covered }| Cell {
            low,
            counted,
            covered,
            ..UNSEEN
        }));
        self.starts.clear();
        self.starts.extend([0, base.len()]);
        for level in levels {
            self.starts.push(self.starts[self.starts.len() - 1] + level.len());
        }
        let total = self.starts[self.starts.len() - 1];
        self.cells.resize(total, UNSEEN);
        self.cells[total - 1].visible = true;
        for (above, level) in levels.iter().enumerate().rev() {
            let sources = self.starts[above];
            for (at, node) in self.level(above + 1).zip(*level) {
                if !self.cells[at].visible {
                    continue;
                }
                let parent = sources + node.parent as usize;
                self.cells[at].parent = parent as u32;
                self.cells[at].next_sibling =
                    std::mem::replace(&mut self.cells[parent].first_child, at as u32);
                self.cells[parent].visible = true;
                node.red.iter().for_each(|edge| self.cells[sources + edge.0 as usize].visible = true);
            }
        }
    }

    /// R1 and R2, from the deepest level up.
    fn raise_bounds(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.children_low = 0);
        for at in (0..self.cells.len()).rev() {
            let cell = &mut self.cells[at];
            cell.low = cell.low.max(cell.children_low);
            let Cell { low, greatest_guess, parent, .. } = *cell;
            if let Some(parent) = self.cells.get_mut(parent as usize) {
                parent.children_low = parent.children_low.saturating_add(low);
                parent.low = parent.low.max(greatest_guess.min(low.saturating_add(1)));
            }
        }
    }

    /// R3, R4 and R5, from the base down. Says whether a new guess lets R2 raise a bound.
    fn make_guesses(&mut self, levels: &[&[Node]]) -> bool {
        let mut bounds_can_rise = false;
        for (depth, below) in levels.iter().copied().chain([&[][..]]).enumerate() {
            let mut any_guessing = false;
            for at in self.level(depth) {
                let below_guesser = self.cells.get(self.cells[at].parent as usize).is_some_and(|p| p.guesser);
                let cell = &mut self.cells[at];
                cell.counted |= below_guesser || cell.low == cell.least_guess;
                cell.guessing = !cell.guesser && cell.counted && cell.children_low == cell.low;
                cell.guesser |= cell.guessing;
                any_guessing |= cell.guessing;
            }
            if any_guessing {
                bounds_can_rise |= self.guess_below(depth, below);
            }
        }
        bounds_can_rise
    }

    /// R5 for the new guessers at `depth`, whose children are among `below`.
    fn guess_below(&mut self, depth: usize, below: &[Node]) -> bool {
        let (sources, children) = (self.starts[depth], self.starts[depth + 1]);
        let mut bounds_can_rise = false;
        for (at, node) in (children..).zip(below) {
            for &(source, multiplicity) in &node.red {
                let guesser = &self.cells[sources + source as usize];
                if !guesser.guessing || source == node.parent || !self.cells[at].visible {
                    continue;
                }
                let (mut links, mut child) = (0u64, guesser.first_child as usize);
                while let Some(cell) = self.cells.get(child) {
                    let each = below[child - children].multiplicity(node.parent);
                    links = links.saturating_add(u64::from(cell.low) * u64::from(each));
                    child = cell.next_sibling as usize;
                }
                let guess = guess(links, multiplicity, self.skip_division);
                let parent_low = self.cells[sources + node.parent as usize].low;
                let cell = &mut self.cells[at];
                cell.least_guess = cell.least_guess.min(guess);
                cell.greatest_guess = cell.greatest_guess.max(guess);
                bounds_can_rise |= guess.min(cell.low.saturating_add(1)) > parent_low;
            }
        }
        bounds_can_rise
    }

    fn find_cut(&mut self) -> Option<Cut> {
        let last = self.starts.len() - 2;
        let (mut size, mut deepest, mut complete) = (0u32, 0, true);
        for depth in 0..=last {
            for at in self.level(depth) {
                let inherited = self.cells.get(self.cells[at].parent as usize).is_some_and(|p| p.covered);
                let cell = &mut self.cells[at];
                cell.covered |= inherited || cell.counted;
                if cell.visible && cell.covered && !inherited {
                    size = size.saturating_add(cell.low);
                    deepest = depth;
                }
                complete &= !cell.visible || cell.covered || cell.first_child != NONE;
            }
        }
        complete.then_some(Cut { size, age: (last - deepest) as u32 })
    }
}

#[cfg(test)]
mod tests;
