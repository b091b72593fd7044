//! The authors' steps as docs/counting.md states them, with everything worked out afresh at each step.

use std::collections::BTreeMap;

use crate::history::{Cut, Node};

/// A level, and a position in it.
type At = (usize, usize);

struct Schedule<'a> {
    levels: &'a [&'a [Node]],
    /// The nodes of the view, first to last.
    order: Vec<At>,
    sizes: BTreeMap<At, u32>,
    guesses: BTreeMap<At, u32>,
}

impl Schedule<'_> {
    fn parent(&self, (t, i): At) -> Option<At> {
        (t > 0).then(|| (t - 1, self.levels[t][i].parent as usize))
    }

    fn upwards(&self, v: At) -> impl Iterator<Item = At> {
        std::iter::successors(Some(v), |&v| self.parent(v))
    }

    fn children(&self, u: At) -> impl Iterator<Item = At> {
        self.order.iter().copied().filter(move |&c| self.parent(c) == Some(u))
    }

    fn m(&self, u: At, (t, i): At) -> u32 {
        if t == u.0 + 1 { self.levels[t][i].multiplicity(u.1 as u32) } else { 0 }
    }

    fn counted(&self, v: At) -> bool {
        self.sizes.contains_key(&v)
    }

    fn weight(&self, v: At) -> u32 {
        self.guesses.keys().filter(|&&g| self.upwards(g).any(|a| a == v)).count() as u32
    }

    fn below(&self, v: At) -> u32 {
        self.children(v).map(|c| self.sizes.get(&c).copied().unwrap_or_else(|| self.below(c))).sum()
    }

    fn is_guesser(&self, u: At) -> bool {
        self.counted(u) && self.children(u).all(|c| self.counted(c)) && self.below(u) == self.sizes[&u]
    }

    fn find_order(&mut self, own: At) {
        let mut view = vec![own];
        for u in (0..own.0).rev().flat_map(|t| (0..self.levels[t].len()).map(move |i| (t, i))) {
            if view.iter().any(|&v| self.parent(v) == Some(u) || self.m(u, v) > 0) {
                view.push(u);
            }
        }
        for t in 0..=own.0 {
            let mut level: Vec<At> = view.iter().copied().filter(|v| v.0 == t).collect();
            level.sort_by_key(|&v| {
                let places = self.order.iter().copied().enumerate();
                let parent = self.order.iter().position(|&u| Some(u) == self.parent(v));
                let red: Vec<_> =
                    places.map(|(at, u)| (at, self.m(u, v))).filter(|edge| edge.1 > 0).collect();
                let leader = self.upwards(own).any(|a| a == v);
                (!leader, parent.unwrap_or(self.levels[t][v.1].parent as usize), red, v)
            });
            self.order.extend(level);
        }
    }

    /// Step 1, and the guess of step 2.
    fn next_guess(&self, cursor: usize) -> Option<(At, u32)> {
        self.order.iter().filter(|&&v| v.0 >= cursor && !self.counted(v)).find_map(|&v| {
            let p = self.parent(v).filter(|&p| self.children(p).all(|c| !self.guesses.contains_key(&c)))?;
            let u = *self.order.iter().find(|&&u| self.m(u, v) > 0 && u != p && self.is_guesser(u))?;
            let links: u32 = self.children(u).map(|c| self.sizes[&c] * self.m(p, c)).sum();
            Some((v, links.div_ceil(self.m(u, v)).max(1)))
        })
    }

    /// Step 4.
    fn fill_isles(&mut self) {
        let mut between = Vec::new();
        for &v in self.sizes.keys() {
            let path: Vec<At> = self.upwards(v).skip(1).take_while(|&a| !self.counted(a)).collect();
            let head = path.last().and_then(|&top| self.parent(top));
            if head.is_some_and(|w| self.below(w) == self.sizes[&w]) {
                between.extend(path.into_iter().map(|a| (a, self.below(a))));
            }
        }
        for (v, size) in between {
            self.sizes.insert(v, size);
            self.guesses.remove(&v);
        }
    }
}

/// The cut, and its processes under each node of level 0. `levels` starts with level 0.
pub fn count(levels: &[&[Node]]) -> Option<(Cut, Vec<u32>)> {
    let own = (levels.len() - 1, 0);
    let mut s = Schedule { levels, order: Vec::new(), sizes: BTreeMap::new(), guesses: BTreeMap::new() };
    s.find_order(own);
    s.sizes = s.upwards(own).map(|v| (v, 1)).collect();
    let mut cursor = 1;
    while let Some((v, guess)) = s.next_guess(cursor) {
        s.guesses.insert(v, guess);
        cursor = v.0;
        let heavy = s.upwards(v).find(|a| s.guesses.get(a).is_some_and(|&guess| s.weight(*a) >= guess));
        if let Some(heavy) = heavy {
            s.sizes.insert(heavy, s.guesses.remove(&heavy).unwrap());
            cursor = heavy.0;
            s.fill_isles();
        }
    }
    let counted_above = |v: At| s.upwards(v).skip(1).any(|a| s.counted(a));
    let cut: Vec<At> = s.sizes.keys().copied().filter(|&v| !counted_above(v)).collect();
    let under = |i| cut.iter().filter(|&&v| s.upwards(v).last() == Some((0, i))).map(|v| s.sizes[v]).sum();
    let shares: Vec<u32> = (0..levels[0].len()).map(under).collect();
    let age = (own.0 - cut.iter().map(|v| v.0).max().unwrap()) as u32;
    let mut leaves = s.order.iter().copied().filter(|&v| s.children(v).next().is_none());
    leaves.all(|v| s.counted(v) || counted_above(v)).then(|| (Cut { size: shares.iter().sum(), age }, shares))
}
