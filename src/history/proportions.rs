//! What can be counted without a leader: the proportions of the classes, but not their sizes.

use num_integer::Integer;

use super::Node;

/// Numbers in proportion to the sizes of the nodes of level 0, if the last of these complete `levels` splits
/// no class. `None` also if the levels are not those of a connected network.
pub fn proportions(levels: &[&[Node]]) -> Option<Vec<u32>> {
    let [.., above, last] = levels else { return None };
    let mut children: Vec<&Node> = last.iter().collect();
    children.sort_unstable_by_key(|child| child.parent);
    if !children.iter().map(|child| child.parent as usize).eq(0..above.len()) {
        return None;
    }
    // Counting the links between u and v from both sides gives a(u) * m(v, u') = a(v) * m(u, v').
    let mut sizes = vec![0u64; above.len()];
    *sizes.first_mut()? = 1;
    let mut known = vec![0];
    while let Some(u) = known.pop() {
        for &(v, from_v) in &children[u].red {
            let (v, from_u) = (v as usize, children[v as usize].multiplicity(u as u32));
            if sizes[v] == 0 && from_u > 0 {
                let links = sizes[u].checked_mul(u64::from(from_v))?;
                let scale = u64::from(from_u) / links.gcd(&u64::from(from_u));
                sizes = sizes.iter().map(|size| size.checked_mul(scale)).collect::<Option<_>>()?;
                sizes[v] = links.checked_mul(scale)? / u64::from(from_u);
                known.push(v);
            }
        }
    }
    let mut sizes: Vec<u32> =
        sizes.iter().map(|&size| u32::try_from(size).ok().filter(|&size| size > 0)).collect::<Option<_>>()?;
    for pair in levels[..levels.len() - 1].windows(2).rev() {
        let mut sums = vec![0u32; pair[0].len()];
        for (node, size) in pair[1].iter().zip(sizes) {
            sums[node.parent as usize] = sums[node.parent as usize].checked_add(size)?;
        }
        sizes = sums;
    }
    Some(sizes)
}
