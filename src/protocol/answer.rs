//! What a process outputs.

use std::fmt;

use num_integer::Integer;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Answer {
    /// Without a leader there is none.
    pub count: Option<u32>,
    /// Each input with the number of processes that have it, ascending; empty if there are no inputs.
    /// Without a count the numbers are only proportions, in lowest terms.
    pub shares: Box<[(u32, u32)]>,
}

impl Answer {
    pub fn count(count: u32) -> Self {
        Self { count: Some(count), shares: Box::default() }
    }

    pub fn frequencies(mut shares: Box<[(u32, u32)]>) -> Self {
        let divisor = shares.iter().fold(0, |divisor: u32, share| divisor.gcd(&share.1)).max(1);
        shares.iter_mut().for_each(|share| share.1 /= divisor);
        Self { count: None, shares }
    }

    /// The sum of the shares.
    pub fn total(&self) -> u64 {
        self.shares.iter().map(|share| u64::from(share.1)).sum()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = if self.count.is_some() { String::new() } else { format!("/{}", self.total()) };
        let shares: Vec<_> =
            self.shares.iter().map(|(input, share)| format!("{share}{whole} with input {input}")).collect();
        match self.count {
            Some(count) if shares.is_empty() => write!(f, "{count}"),
            Some(count) => write!(f, "{count} ({})", shares.join(", ")),
            None => f.write_str(&shares.join(", ")),
        }
    }
}
