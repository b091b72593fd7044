//! The library's one kind of error.

use std::fmt;

/// A senseless question, a graph that breaks the model's promise, or a failure to read or write.
///
/// It displays as the message that the command would print. A violated property is a [`Verdict`](crate::Verdict),
/// not an error.
pub struct Error(pub(crate) anyhow::Error);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.0)
    }
}

/// The message, because this is what a `main` that returns the error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
