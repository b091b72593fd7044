//! How large a message is, and how it is written.

use std::fmt;

use super::{Message, Phase, Process, Proposal};
use crate::history::Node;

const LABEL_BITS: u64 = 4;

pub struct Size {
    pub numbers: u64,
    /// The largest that is no multiplicity or input. Those are up to the network, not the protocol.
    pub largest_number: u32,
    /// With every number written as wide as the largest.
    pub bits: u64,
}

impl Size {
    #[inline(always)]
    pub fn bits(numbers: u64, largest: u32) -> u64 {
        LABEL_BITS + numbers * u64::from(largest.max(1).ilog2() + 1)
    }
}

impl Message {
    /// How many numbers the message carries, the largest that is no multiplicity or input, and the largest that is.
    #[inline(always)]
    fn parameters(&self) -> (u64, u32, u32) {
        match self {
            Self::Null | Self::Proposal(Proposal::End) => (0, 0, 0),
            Self::Begin(id) | Self::Proposal(Proposal::Done(id)) => (1, id.0, 0),
            Self::Proposal(Proposal::Edge(a, b, multiplicity)) => (3, a.0.max(b.0), *multiplicity),
            Self::Proposal(Proposal::Input(label)) => (1, 0, label.0),
            Self::Proposal(Proposal::Forest(links)) => {
                (2 * links.len() as u64, links.iter().map(|link| link.1.0).max().unwrap_or(0), 0)
            }
            Self::Proposal(Proposal::Nodes(nodes)) => parameters_of(nodes.iter()),
            Self::Error(mark) => (1, mark.0, 0),
            Self::Reset(order) => (3, order.mark.0.max(order.estimate.0), 0),
            Self::Announce(announcement) => (2, announcement.count, 0),
            Self::View(view) => parameters_of(view.levels().flatten()),
        }
    }

    #[inline(always)]
    pub fn size(&self) -> Size {
        let (numbers, largest_number, largest_other) = self.parameters();
        Size { numbers, largest_number, bits: Size::bits(numbers, largest_number.max(largest_other)) }
    }
}

impl Process {
    /// The size of [`Process::message`], without making a copy of it.
    #[inline(always)]
    pub fn message_size(&self) -> Size {
        match &self.phase {
            Phase::Vht { top, .. } | Phase::Ack { top, .. } | Phase::Reset { top, .. } => top.size(),
            _ => self.message().size(),
        }
    }
}

/// [`Message::parameters`] of a list of nodes, each written as its parent, its length and its red edges.
fn parameters_of<'a>(nodes: impl Iterator<Item = &'a Node>) -> (u64, u32, u32) {
    nodes.fold((0, 0, 0), |(count, name, multiplicity), node| {
        let (sources, multiplicities) =
            (node.red.iter().map(|edge| edge.0), node.red.iter().map(|edge| edge.1));
        (
            count + 2 + 2 * node.red.len() as u64,
            sources.fold(name.max(node.parent), u32::max),
            multiplicities.fold(multiplicity, u32::max),
        )
    })
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("Null"),
            Self::Begin(id) => write!(f, "Begin({id})"),
            Self::Proposal(proposal) => proposal.fmt(f),
            Self::Error(mark) => write!(f, "Error({mark})"),
            Self::Reset(order) => write!(f, "Reset({})", order.mark),
            Self::Announce(announcement) => write!(f, "Announce({})", announcement.count),
            Self::View(view) => write!(f, "View({} nodes)", view.levels().flatten().count()),
        }
    }
}
