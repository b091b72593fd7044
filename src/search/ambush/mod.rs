//! Plans that aim at a violation.
