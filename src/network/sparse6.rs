//! The bits of nauty's sparse6 format.

use anyhow::{Result, ensure};

/// The links that `bits` hold, the smaller end first. Each step is one bit that moves on to the next node, and then
/// a number: a later node to jump to, or else a neighbour.
pub fn links(nodes: usize, mut bits: impl Iterator<Item = bool>, most: usize) -> Result<Vec<(u32, u32)>> {
    let width = (usize::BITS - (nodes - 1).leading_zeros()) as usize;
    let (mut links, mut node) = (Vec::new(), 0);
    while let Some(moves_on) = bits.next() {
        let (read, other) =
            bits.by_ref().take(width).fold((0, 0), |(read, x), bit| (read + 1, x << 1 | usize::from(bit)));
        node += usize::from(moves_on);
        if read < width || node.max(other) >= nodes {
            // Only the padding of the last character may be left.
            ensure!(
                1 + read + bits.count() < 6,
                "the sparse6 graph is truncated, or has links beyond its {nodes} nodes"
            );
            break;
        } else if other > node {
            node = other;
        } else if links.len() > most {
            break;
        } else {
            links.push((other as u32, node as u32));
        }
    }
    Ok(links)
}
