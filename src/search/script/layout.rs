//! The graph of a begin round, and small changes to it.

use std::sync::Arc;

use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::network::Graph;
use crate::search::instance::Instance;
use crate::search::rng::Rng;
use crate::search::shapes::{Link, RandomGraphs, simple, spokes};

/// Sorted links, each with its smaller end first. They connect all processes unless the topology is `any`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout(pub Arc<[Link]>);

/// A change that means the same in every layout, so that it can be made to many levels at once.
#[derive(Clone, Copy)]
pub enum Edit {
    /// Adds the link, or removes it if it is there.
    Toggle(Link),
    /// The two processes change places.
    Swap(u32, u32),
    /// The first process leaves its place, where its neighbours close ranks, to hang from the second.
    Hang(u32, u32),
    /// The first process leaves its place to become the twin of the second.
    Twin(u32, u32),
    /// The first process leaves its place to stand between the second and the leader.
    Insert(u32, u32),
    /// The first process, with all that is behind it, hangs from the second.
    Graft(u32, u32),
    /// Doubles the process's link towards the leader, or makes it single again.
    Double(u32),
    /// Gives the link so many copies.
    Repeat(Link, u32),
}

impl Edit {
    pub fn random(instance: &Instance, rng: &mut Rng) -> Self {
        let (setup, n) = (instance.setup(), instance.setup().n as u32);
        let a = rng.random_range(1.min(n - 1)..n);
        let b = (a + rng.random_range(1..n.max(2))) % n;
        if repeats_links(instance) && rng.random_bool(0.4) {
            return Self::Repeat(
                (a.min(b), a.max(b)),
                rng.random_range(1..=instance.most_copies().min(n + 1)),
            );
        }
        match rng.random_range(0..6 + u32::from(setup.rules.block_length() > 1)) {
            0 => Self::Toggle((a.min(b), a.max(b))),
            1 => Self::Swap(a, b),
            2 => Self::Hang(a, b),
            3 => Self::Twin(a, b),
            4 => Self::Insert(a, b),
            5 => Self::Graft(a, b),
            _ => Self::Double(a),
        }
    }

    /// What a swap makes of a link.
    fn renamed(self, (p, q): Link) -> Link {
        let Self::Swap(a, b) = self else { return (p, q) };
        let [p, q] =
            [p, q].map(|p| [(a, b), (b, a)].iter().find(|pair| pair.0 == p).map_or(p, |pair| pair.1));
        (p.min(q), p.max(q))
    }
}

fn repeats_links(instance: &Instance) -> bool {
    instance.fine_moves && instance.most_copies() > 1
}

impl Layout {
    fn new(links: impl IntoIterator<Item = Link>) -> Self {
        Self(simple(links.into_iter().collect()).into())
    }

    pub fn random(instance: &Instance, rng: &mut Rng) -> Self {
        Self(instance.random_links(RandomGraphs::any(instance.setup().n, rng), rng).into())
    }

    /// An edit of this one, or now and then a new one.
    pub fn varied(&self, instance: &Instance, rng: &mut Rng) -> Self {
        if rng.random_bool(0.3) {
            Self::random(instance, rng)
        } else {
            self.edited(Edit::random(instance, rng), instance)
        }
    }

    /// The leader, then process 1 as the hub of a star, from which the last `tail` processes form a path.
    pub fn comet(n: usize, tail: usize) -> Self {
        let (n, root) = (n as u32, n.saturating_sub(tail.max(1)).max(1) as u32);
        let head = spokes(1, 0..=root).filter(|_| n > 1);
        Self::new(head.chain((root + 1..n).map(|p| (p - 1, p))))
    }

    /// The leader and process 1 each meet all the others but one. That tells the last two processes apart
    /// from the rest, yet every guess that `CountFromView` draws from it is too large.
    pub fn fork(n: usize) -> Self {
        let others_but = |left_out| (2..n as u32).filter(move |&p| p as usize != left_out);
        match n {
            ..5 => Self::comet(n, 1),
            _ => Self::new(spokes(0, others_but(n - 1)).chain(spokes(1, others_but(n - 2)))),
        }
    }

    pub fn graph(&self) -> Graph {
        Graph::new(self.0.iter().copied())
    }

    /// An edit that would disconnect the graph changes nothing, unless that is allowed.
    pub fn edited(&self, edit: Edit, instance: &Instance) -> Self {
        let links = self.0.iter().copied();
        let edited = match edit {
            Edit::Toggle(link) if self.0.contains(&link) => Self::new(links.filter(|&other| other != link)),
            Edit::Toggle(link) => Self::new(links.chain([link])),
            Edit::Swap(..) => Self::new(links.map(|link| edit.renamed(link))),
            Edit::Repeat(link, _) => Self::new(links.chain([link])),
            Edit::Hang(a, b) => Self::new(self.without(a).chain([(a, b)])),
            Edit::Twin(a, b) => {
                let rest = Self::new(self.without(a));
                Self::new(rest.0.iter().copied().chain(spokes(a, rest.neighbours(b))))
            }
            Edit::Insert(a, b) => {
                let rest = Self::new(self.without(a));
                let above = rest.towards_leader(b).unwrap_or(b);
                Self::new(rest.cut(b, above).chain([(a, b), (a, above)]))
            }
            Edit::Graft(a, b) => Self::new(self.cut(a, self.towards_leader(a).unwrap_or(a)).chain([(a, b)])),
            Edit::Double(a) => self.doubled(a).unwrap_or_else(|| self.clone()),
        };
        if instance.setup().is_connected() && !edited.graph().is_connected(instance.setup().n) {
            return self.clone();
        }
        if !repeats_links(instance) || matches!(edit, Edit::Double(_)) {
            return edited;
        }
        let copies = |link| match edit {
            Edit::Repeat(repeated, copies) if link == repeated => copies as usize,
            _ => self.copies(edit.renamed(link)).max(1),
        };
        Self(edited.0.iter().flat_map(|&link| std::iter::repeat_n(link, copies(link))).collect())
    }

    fn copies(&self, link: Link) -> usize {
        self.0.partition_point(|&other| other <= link) - self.0.partition_point(|&other| other < link)
    }

    fn doubled(&self, process: u32) -> Option<Self> {
        let above = self.towards_leader(process)?;
        let link = (process.min(above), process.max(above));
        let copies = if self.copies(link) == 1 { 2 } else { 1 };
        let mut links: Vec<_> = self.cut(process, above).chain(std::iter::repeat_n(link, copies)).collect();
        links.sort_unstable();
        Some(Self(links.into()))
    }

    fn neighbours(&self, process: u32) -> impl Iterator<Item = u32> + '_ {
        let touches = move |link: &&Link| link.0 == process || link.1 == process;
        self.0.iter().filter(touches).map(move |link| link.0 + link.1 - process)
    }

    /// The next process on a shortest path to the leader.
    fn towards_leader(&self, process: u32) -> Option<u32> {
        let graph = self.graph();
        let mut reached = vec![false; self.0.iter().map(|link| link.1).max()? as usize + 1];
        let mut queue = std::collections::VecDeque::from([0]);
        reached[0] = true;
        while let Some(p) = queue.pop_front() {
            for q in graph.neighbours(p).filter(|&q| !std::mem::replace(&mut reached[q], true)) {
                if q == process as usize {
                    return Some(p as u32);
                }
                queue.push_back(q);
            }
        }
        None
    }

    fn cut(&self, a: u32, b: u32) -> impl Iterator<Item = Link> + '_ {
        self.0.iter().copied().filter(move |&link| link != (a.min(b), a.max(b)))
    }

    /// The links once `process` is gone, and its neighbours hang from the one nearest to the leader.
    fn without(&self, process: u32) -> impl Iterator<Item = Link> + '_ {
        let heir = self.towards_leader(process).unwrap_or(process);
        let rename = move |p| if p == process { heir } else { p };
        self.0.iter().map(move |&(a, b)| (rename(a), rename(b)))
    }
}
