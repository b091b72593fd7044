//! A view taken out of a stored tree, with its nodes in an order that depends only on its shape.

use std::ops::Range;

use super::{NONE, Node};

/// A node of the view. It names others by their place in the whole view.
#[derive(Clone)]
pub struct Placed {
    pub level: u32,
    /// The leader is one of its processes.
    pub leader: bool,
    parent: u32,
    first_child: u32,
    next_sibling: u32,
    /// Its part of [`OrderedView::red`].
    red: Range<usize>,
    /// Its position in the stored level.
    stored: u32,
}

/// Shallow levels come first. Within a level the leader's node is first, and the others go by their
/// parent's place (in level 0, by label) and then by their red edges.
#[derive(Default)]
pub struct OrderedView {
    nodes: Vec<Placed>,
    /// Pairs of a source and a multiplicity, ascending for each node.
    red: Vec<(u32, u32)>,
    /// Where each level starts in `nodes`.
    starts: Vec<usize>,
    /// The place of every stored node, level by level; `NONE` outside the view.
    places: Vec<u32>,
    /// The position of the leader's node in each stored level, from the last level up.
    leaders: Vec<usize>,
}

impl OrderedView {
    /// Becomes the view of the last node of `levels`. Stays empty, and returns `None`, if an edge leads
    /// nowhere or that node does not descend from `leader`.
    pub fn extract(&mut self, level_zero: &[Node], leader: usize, levels: &[&[Node]]) -> Option<()> {
        self.nodes.clear();
        self.red.clear();
        self.starts.clear();
        self.mark_visible(level_zero.len(), leader, levels)?;
        let (mut above, mut here) = (0, 0);
        for level in std::iter::once(level_zero).chain(levels.iter().copied()) {
            self.place_level(level, above, here);
            (above, here) = (here, here + level.len());
        }
        Some(())
    }

    pub fn nodes(&self) -> &[Placed] {
        &self.nodes
    }

    /// The first place in the level of `node`.
    pub fn level_start(&self, node: usize) -> usize {
        self.starts[self.nodes[node].level as usize]
    }

    /// The place of the stored node of level 0 at `position`, if it is in the view.
    pub fn root(&self, position: usize) -> Option<usize> {
        self.existing(self.places[position])
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.existing(self.nodes[node].parent)
    }

    /// `node`, its parent, and so on.
    pub fn upwards(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        let first = self.existing(self.nodes[node].first_child);
        std::iter::successors(first, |&child| self.existing(self.nodes[child].next_sibling))
    }

    /// The source and multiplicity of each red edge to `node`, by the source's place.
    pub fn red(&self, node: usize) -> impl Iterator<Item = (usize, u32)> + '_ {
        self.red[self.nodes[node].red.clone()].iter().map(|&(source, count)| (source as usize, count))
    }

    fn existing(&self, place: u32) -> Option<usize> {
        Some(place as usize).filter(|&place| place < self.nodes.len())
    }

    /// Gives every node of the view a place other than `NONE`, and finds the leader's nodes.
    fn mark_visible(&mut self, roots: usize, leader: usize, levels: &[&[Node]]) -> Option<()> {
        self.places.clear();
        self.places.resize(roots + levels.iter().map(|level| level.len()).sum::<usize>(), NONE);
        let width = |depth: usize| if depth == 0 { roots } else { levels[depth - 1].len() };
        let mut own = levels.last().map_or(Some(leader), |last| last.len().checked_sub(1))?;
        let mut here = self.places.len() - width(levels.len());
        *self.places[here..].get_mut(own)? = 0;
        self.leaders.clear();
        self.leaders.push(own);
        for (depth_above, level) in levels.iter().enumerate().rev() {
            let above = here - width(depth_above);
            let (sources, places) = self.places[above..].split_at_mut(here - above);
            for (node, _) in level.iter().zip(places).filter(|(_, place)| **place != NONE) {
                *sources.get_mut(node.parent as usize)? = 0;
                for edge in &node.red {
                    *sources.get_mut(edge.0 as usize)? = 0;
                }
            }
            (here, own) = (above, level[own].parent as usize);
            self.leaders.push(own);
        }
        (own == leader).then_some(())
    }

    /// Appends the visible nodes of `level`, which starts at `here` in `places`, below the one at `above`.
    fn place_level(&mut self, level: &[Node], above: usize, here: usize) {
        let Self { nodes, red, starts, places, leaders } = self;
        let (depth, start, leader) = (starts.len() as u32, nodes.len(), leaders.pop());
        starts.push(start);
        for (stored, node) in level.iter().enumerate().filter(|(stored, _)| places[here + stored] != NONE) {
            let (mut parent, first_edge) = (node.parent, red.len());
            if depth > 0 {
                parent = places[above + parent as usize];
                red.extend(node.red.iter().map(|&(source, count)| (places[above + source as usize], count)));
                red[first_edge..].sort_unstable();
            }
            nodes.push(Placed {
                level: depth,
                leader: leader == Some(stored),
                parent,
                first_child: NONE,
                next_sibling: NONE,
                red: first_edge..red.len(),
                stored: stored as u32,
            });
        }
        let key = |node: &Placed| (!node.leader, node.parent, &red[node.red.clone()], node.stored);
        nodes[start..].sort_unstable_by(|a, b| key(a).cmp(&key(b)));
        for place in start..nodes.len() {
            places[here + nodes[place].stored as usize] = place as u32;
            if depth == 0 {
                // It held the label, for the sort.
                nodes[place].parent = NONE;
            } else {
                let parent = nodes[place].parent as usize;
                nodes[place].next_sibling = std::mem::replace(&mut nodes[parent].first_child, place as u32);
            }
        }
    }
}
