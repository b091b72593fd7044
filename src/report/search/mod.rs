//! What a search reports.
