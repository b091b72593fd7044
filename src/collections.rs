//! Containers used throughout, and the only mention of the unmaintained `fxhash` and `im`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Fit for tables, which compare keys. Never a fingerprint: see [`digest`].
pub type FastHasher = fxhash::FxBuildHasher;
pub type FastMap<K, V> = std::collections::HashMap<K, V, FastHasher>;
/// Numbers values in the order in which they were first seen.
pub type Interner<T> = indexmap::IndexSet<T, FastHasher>;

type Persistent<T> = im::Vector<T>;

/// A sequence that grows and shrinks at its end, and whose copies share their storage.
#[derive(Clone, Debug, Eq, Serialize, Deserialize)]
pub struct Stack<T: Clone>(Persistent<T>);

impl<T: Clone> Stack<T> {
    pub fn push(&mut self, item: T) {
        self.0.push_back(item);
    }

    pub fn truncate(&mut self, len: usize) {
        // `im`'s own `truncate` panics past the end.
        while self.0.len() > len {
            self.0.pop_back();
        }
    }
}

impl<T: Clone> Default for Stack<T> {
    fn default() -> Self {
        Self(Persistent::new())
    }
}

impl<T: Clone> Deref for Stack<T> {
    type Target = Persistent<T>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T: Clone> FromIterator<T> for Stack<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

// These two go by index, since setting up an iterator of `im` takes longer than reading a short stack.
impl<T: Clone + PartialEq> PartialEq for Stack<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && (0..self.len()).all(|at| self[at] == other[at])
    }
}

impl<T: Clone + Hash> Hash for Stack<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // `im` writes no length, so neighbouring sequences would run together.
        self.0.len().hash(state);
        (0..self.len()).for_each(|at| self[at].hash(state));
    }
}

/// A 128-bit XXH3 digest of everything that `value` hashes.
pub fn digest(value: &impl Hash) -> u128 {
    struct Bytes(Vec<u8>);
    impl Hasher for Bytes {
        #[inline]
        fn write(&mut self, bytes: &[u8]) {
            self.0.extend_from_slice(bytes);
        }
        fn finish(&self) -> u64 {
            xxhash_rust::xxh3::xxh3_64(&self.0)
        }
    }
    let mut bytes = Bytes(Vec::with_capacity(512));
    value.hash(&mut bytes);
    xxhash_rust::xxh3::xxh3_128(&bytes.0)
}

/// An immutable value that is cheap to copy and to hash again. Equality still compares the whole value.
pub struct Shared<T>(Arc<(T, OnceLock<u128>)>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new((value, OnceLock::new())))
    }

    /// Where the value is stored. Copies have the same address.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T: Default> Default for Shared<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.0
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || **self == **other
    }
}

impl<T: Eq> Eq for Shared<T> {}

impl<T: Hash> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.1.get_or_init(|| digest(&**self)).hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

impl<T: Serialize> Serialize for Shared<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (**self).serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Shared<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self::new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_stacks_do_not_run_together_in_a_digest() {
        let stack = |items: &[u32]| items.iter().copied().collect::<Stack<u32>>();
        assert_ne!(digest(&(stack(&[1]), stack(&[2]))), digest(&(stack(&[1, 2]), stack(&[]))));
    }
}
