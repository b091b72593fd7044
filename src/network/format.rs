//! The kinds of network file, and telling them apart.

use std::path::Path;

use super::graph6;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Format {
    /// A network or a trace, as mc writes them
    Json,
    /// Timed contacts: `t i j` on each line, or CSV with named columns
    Contacts,
    /// A static network: `i j` on each line, ignoring further columns
    Edges,
    /// A graph on each line, each of them a round
    Graph6,
}

impl Format {
    /// `None` for a list, whose columns tell whether it has contacts or edges.
    pub fn of(path: &Path, text: &str) -> Option<Self> {
        let extension = path.extension().map(|extension| extension.to_ascii_lowercase());
        match extension.as_ref().and_then(|extension| extension.to_str()) {
            // A graph of 60 nodes starts with a brace too.
            _ if graph6::recognises(text) => Some(Self::Graph6),
            Some("g6" | "graph6") => Some(Self::Graph6),
            Some("json") => Some(Self::Json),
            _ => is_json(text).then_some(Self::Json),
        }
    }
}

/// Even below a comment or cut short, JSON must not pass for a list, whose nodes could have any names.
fn is_json(text: &str) -> bool {
    let opens = |line: &str| match line.trim().split_at_checked(1) {
        Some(("{", rest)) => {
            rest.trim_start().starts_with(['"', '\'', '}']) || rest.is_empty() || rest.contains(':')
        }
        Some(("[", rest)) => rest.trim_start().starts_with(['[', '{']) || rest.is_empty(),
        _ => false,
    };
    text.trim_start().lines().take(20).any(opens)
}
