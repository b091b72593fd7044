//! `CountFromView` in the authors' schedule: the steps 1 to 5 of docs/counting.md.

use super::count::guess;
use super::ordered::OrderedView;
use super::{Cut, Node};

/// What the schedule knows of one node.
#[derive(Clone, Copy, Default)]
struct Cell {
    /// Its number of processes, once it is counted.
    size: Option<u32>,
    guess: Option<u32>,
    /// The guesses in its subtree, its own included. Not kept up once it is counted.
    weight: u32,
    /// An ancestor with only counted nodes in between.
    above: Option<u32>,
    /// The sizes of its nearest counted descendants, added up.
    below: u32,
    child_holds_guess: bool,
    guesser: bool,
    /// It or one of its ancestors is counted. Known only in step 5.
    covered: bool,
}

/// The nearest uncounted ancestor of `node`. Counted nodes need no weight, and most nodes end up counted.
fn uncounted_above(cells: &mut [Cell], node: usize) -> Option<usize> {
    loop {
        let above = cells[node].above? as usize;
        if cells[above].size.is_none() {
            return Some(above);
        }
        cells[node].above = cells[above].above;
    }
}

/// Working space for counting as the authors do, which can be used again and again.
#[derive(Default)]
pub struct PublishedCounter {
    /// A deliberate fault: a guess is the number of links, not divided by the multiplicity.
    pub skip_division: bool,
    view: OrderedView,
    /// One for each node of `view`.
    cells: Vec<Cell>,
    /// Counted nodes of the isle being filled, whose children come next.
    filling: Vec<usize>,
    /// How many nodes level 0 had in the last count.
    roots: usize,
}

impl PublishedCounter {
    /// Counts from the view of the only node of the last of `levels`, which descends from the node `leader`
    /// of `level_zero`. Levels may be in any order, and may hold nodes outside the view.
    pub fn count(&mut self, level_zero: &[Node], leader: usize, levels: &[&[Node]]) -> Option<Cut> {
        self.roots = level_zero.len();
        self.view.extract(level_zero, leader, levels)?;
        self.count_leader();
        // Until a node is counted no guess becomes possible, so the cursor can pass over single nodes.
        // A node is guessed at most once, which ends the loop on any structure.
        let mut cursor = 0;
        while let Some((node, guess)) = (cursor..self.cells.len()).find_map(|at| Some((at, self.offer(at)?)))
        {
            cursor = node + 1;
            if let Some((heavy, size)) = self.hold(node, guess) {
                self.count_heavy(heavy, size);
                cursor = self.view.level_start(heavy);
            }
        }
        self.find_cut(levels.len() as u32)
    }

    /// For each node of level 0 in the last count, the processes of the cut at or below it.
    pub fn level_zero_sizes(&self) -> impl Iterator<Item = u32> + '_ {
        let size = |root: usize| self.cells[root].size.unwrap_or(self.cells[root].below);
        (0..self.roots).map(move |position| self.view.root(position).map_or(0, size))
    }

    fn count_leader(&mut self) {
        let Self { view, cells, .. } = self;
        cells.clear();
        let unknown = |at| Cell { above: view.parent(at).map(|parent| parent as u32), ..Cell::default() };
        cells.extend((0..view.nodes().len()).map(unknown));
        for node in view.upwards(cells.len() - 1) {
            let children = view.children(node).count();
            let below = u32::from(children > 0);
            cells[node] = Cell { size: Some(1), below, guesser: children == 1, ..cells[node] };
        }
    }

    /// Step 1: the guess that `node` would get now, if it may get one.
    fn offer(&self, node: usize) -> Option<u32> {
        let Self { view, cells, .. } = self;
        let parent = view.parent(node)?;
        if cells[node].size.is_some() || cells[parent].child_holds_guess {
            return None;
        }
        let (guesser, multiplicity) = view.red(node).find(|&(u, _)| u != parent && cells[u].guesser)?;
        let links = view.children(guesser).map(|child| {
            let each = view.red(child).find(|edge| edge.0 == parent).map_or(0, |edge| edge.1);
            u64::from(cells[child].size.unwrap_or(0)) * u64::from(each)
        });
        // No links come back only in a structure that is no view. A node still holds a process.
        Some(guess(links.fold(0, u64::saturating_add), multiplicity, self.skip_division).max(1))
    }

    /// Steps 2 and 3: gives `node` the guess, and returns the deepest node that is then heavy, with its guess.
    fn hold(&mut self, node: usize, guess: u32) -> Option<(usize, u32)> {
        let Self { view, cells, .. } = self;
        cells[node].guess = Some(guess);
        cells[view.parent(node)?].child_holds_guess = true;
        let (mut heavy, mut next) = (None, Some(node));
        while let Some(at) = next {
            next = uncounted_above(cells, at);
            let cell = &mut cells[at];
            cell.weight += 1;
            heavy = heavy.or(cell.guess.filter(|&guess| cell.weight >= guess).map(|guess| (at, guess)));
        }
        heavy
    }

    /// Steps 3 and 4. Only two isles have changed: the one that `heavy` now heads, and the one above it.
    fn count_heavy(&mut self, heavy: usize, size: u32) {
        self.set_size(heavy, size);
        let Self { view, cells, .. } = self;
        let hidden = cells[heavy].below;
        let head_above = view.upwards(heavy).skip(1).find(|&at| {
            cells[at].below = cells[at].below - hidden + size;
            cells[at].size.is_some()
        });
        self.fill_if_complete(heavy);
        if let Some(head) = head_above {
            self.fill_if_complete(head);
        }
    }

    /// Step 4 for the isle below the counted node `head`.
    fn fill_if_complete(&mut self, head: usize) {
        if self.cells[head].size != Some(self.cells[head].below) {
            return;
        }
        self.filling.push(head);
        while let Some(node) = self.filling.pop() {
            let Self { view, cells, filling, .. } = self;
            let first = filling.len();
            filling.extend(view.children(node).filter(|&c| cells[c].size.is_none() && cells[c].below > 0));
            cells[node].guesser = view.children(node).all(|c| cells[c].size.is_some() || cells[c].below > 0);
            for at in first..self.filling.len() {
                let child = self.filling[at];
                self.set_size(child, self.cells[child].below);
            }
        }
    }

    /// Counts `node`, and drops its guess.
    fn set_size(&mut self, node: usize, size: u32) {
        let Self { view, cells, .. } = self;
        cells[node].size = Some(size);
        if let (Some(_), Some(parent)) = (cells[node].guess.take(), view.parent(node)) {
            cells[parent].child_holds_guess = false;
            let mut at = node;
            while let Some(above) = uncounted_above(cells, at) {
                cells[above].weight -= 1;
                at = above;
            }
        }
    }

    /// Step 5, but for the wait.
    fn find_cut(&mut self, last_level: u32) -> Option<Cut> {
        let Self { view, cells, .. } = self;
        let mut cut = Cut { size: 0, age: last_level };
        for (at, node) in view.nodes().iter().enumerate() {
            let inherited = view.parent(at).is_some_and(|parent| cells[parent].covered);
            cells[at].covered = inherited || cells[at].size.is_some();
            match cells[at].size {
                _ if inherited => {}
                Some(size) => cut = Cut { size: cut.size + size, age: last_level - node.level },
                None if view.children(at).next().is_none() => return None,
                None => {}
            }
        }
        Some(cut)
    }
}

#[cfg(test)]
mod naive;
#[cfg(test)]
mod tests;
