//! Adversaries that hunt for slow runs and for violations.

mod ambush;
