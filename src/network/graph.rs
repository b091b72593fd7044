//! The links of one round.

/// An undirected multigraph on processes `0..n`. A self-loop delivers one message.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Graph {
    /// One (receiver, sender) pair for each message delivered, sorted.
    arcs: Vec<(u32, u32)>,
}

impl Graph {
    pub fn new(links: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let links = links.into_iter();
        let mut arcs = Vec::with_capacity(2 * links.size_hint().0);
        for (a, b) in links {
            arcs.push((a, b));
            if a != b {
                arcs.push((b, a));
            }
        }
        arcs.sort_unstable();
        Self { arcs }
    }

    /// Each link once, the smaller end first.
    pub fn links(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.arcs.iter().copied().filter(|(a, b)| a <= b)
    }

    /// One (receiver, sender) pair for each message delivered.
    pub fn arcs(&self) -> &[(u32, u32)] {
        &self.arcs
    }

    /// The sender of each message that `process` receives, in ascending order.
    pub fn neighbours(&self, process: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        let start = self.arcs.partition_point(|&(to, _)| (to as usize) < process);
        self.arcs[start..].iter().take_while(move |arc| arc.0 as usize == process).map(|arc| arc.1 as usize)
    }

    /// The same graph with each process `p` renamed to `names[p]`.
    pub fn relabelled(&self, names: &[u32]) -> Self {
        Self::new(self.links().map(|(a, b)| (names[a as usize], names[b as usize])))
    }

    /// The connected components, each ascending, in order of their smallest process.
    pub fn components(&self, n: usize) -> Vec<Vec<usize>> {
        let mut reached = vec![false; n];
        let mut components = Vec::new();
        for start in 0..n {
            if std::mem::replace(&mut reached[start], true) {
                continue;
            }
            let mut component = vec![start];
            let mut visited = 0;
            while let Some(&process) = component.get(visited) {
                visited += 1;
                component
                    .extend(self.neighbours(process).filter(|&q| !std::mem::replace(&mut reached[q], true)));
            }
            component.sort_unstable();
            components.push(component);
        }
        components
    }

    pub fn is_connected(&self, n: usize) -> bool {
        // Counting first keeps the cost in proportion to the links, however many processes there are.
        self.arcs.len() + 2 >= 2 * n && self.components(n).len() == 1
    }
}
