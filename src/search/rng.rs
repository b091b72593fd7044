//! The source of every random choice.

/// Its output for a seed is the same on every platform and in every version.
pub type Rng = rand_chacha::ChaCha8Rng;
