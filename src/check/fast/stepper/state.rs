//! A world in a few words of memory. Comparing, hashing and sorting these is the engine's inner loop.

use std::hash::{Hash, Hasher};

use crate::network::MAX_CHECKED_PROCESSES as MOST;
use crate::system::Tally;

/// In the places that no member takes. It sorts last.
pub const NOBODY: u32 = u32::MAX;

/// Each member is replaced by its number in a `Stepper`, where equal numbers mean equal members.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub members: [u32; MOST],
    pub tally: Tally,
    /// The number of its open windows; 0 if there are none.
    pub windows: u32,
}

impl State {
    /// A sorting network, since the order is unpredictable and branches would be too.
    pub fn sort_non_leaders(&mut self) {
        for (low, high) in [(1, 4), (2, 5), (1, 3), (2, 4), (1, 2), (3, 5), (2, 3), (4, 5), (3, 4)] {
            let (a, b) = (self.members[low], self.members[high]);
            (self.members[low], self.members[high]) = (a.min(b), a.max(b));
        }
    }

    /// A quick hash, whose high bits are the good ones.
    pub fn mixed(&self) -> u64 {
        self.words()
            .iter()
            .fold(0, |hash, word| (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    #[inline]
    fn words(&self) -> [u64; 5] {
        let Self { members: [a, b, c, d, e, f], tally: Tally { resets, accepted, announced }, windows } =
            *self;
        [(a, b), (c, d), (e, f), (resets, accepted), (announced, windows)]
            .map(|(low, high)| u64::from(high) << 32 | u64::from(low))
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.words().iter().zip(other.words()).fold(0, |differing, (a, b)| differing | (a ^ b)) == 0
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.mixed().rotate_left(32));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_network_sorts_every_pattern_of_zeros_and_ones_and_so_everything() {
        for pattern in 0..1 << MOST {
            let mut members = std::array::from_fn(|p| pattern >> p & 1);
            let mut state = State { members, tally: Tally::default(), windows: 0 };
            state.sort_non_leaders();
            members[1..].sort_unstable();
            assert_eq!(state.members, members);
        }
    }
}
