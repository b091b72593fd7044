//! Cutting a counterexample down.
