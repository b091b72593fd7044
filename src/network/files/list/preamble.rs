//! What the comments at the top of a list say about it: KONECT's two lines, and SNAP's.

use crate::network::files::OPENING_LINES;
use crate::network::files::rows::comment;

/// The first line of a KONECT file, such as `% bip unweighted`.
#[derive(Clone, Copy, Default)]
pub struct Banner {
    /// The two columns are numbered apart.
    pub is_bipartite: bool,
    pub is_directed: bool,
    /// A weight of +1 adds a link, and one of -1 removes it.
    pub is_dynamic: bool,
    pub is_unweighted: bool,
}

#[derive(Default)]
pub struct Preamble {
    pub konect: Option<Banner>,
    pub is_directed: bool,
    /// The line that gives the size, the number of nodes, and the number of rows.
    pub size: Option<(usize, usize, usize)>,
}

fn is_weighting(word: &str) -> bool {
    ["weighted", "signed", "positive", "dynamic"].iter().any(|ending| word.ends_with(ending))
}

impl Preamble {
    pub fn of(text: &str) -> Self {
        let mut preamble = Self::default();
        for (line, text) in
            (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty()).take(OPENING_LINES)
        {
            let text = text.trim_start_matches([' ', '\t', '"']);
            let Some(remark) = comment(text).map(str::to_lowercase) else { continue };
            let words: Vec<_> =
                remark.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
            let number = |at: usize| words[at].parse::<usize>().ok();
            match (&words[..], preamble.konect) {
                ([kind @ ("sym" | "asym" | "bip" | "bipartite"), rest @ ..], None)
                    if text.starts_with('%') && rest.first().is_none_or(|word| is_weighting(word)) =>
                {
                    let (is_bipartite, is_directed) = (kind.starts_with("bip"), *kind == "asym");
                    let is_dynamic = rest.first() == Some(&"dynamic");
                    preamble.konect = Some(Banner {
                        is_bipartite,
                        is_directed,
                        is_dynamic,
                        is_unweighted: rest.first() == Some(&"unweighted"),
                    });
                    preamble.is_directed |= is_directed;
                }
                (["directed", ..], _) => preamble.is_directed = true,
                (["nodes", _, "edges", _], _) => {
                    preamble.size = number(1).zip(number(3)).map(|(nodes, rows)| (line, nodes, rows));
                }
                ([_, _, _], Some(banner)) if preamble.size.is_none() => {
                    let right = if banner.is_bipartite { number(2) } else { Some(0) };
                    let nodes = number(1).zip(right).map(|(left, right)| left.saturating_add(right));
                    preamble.size = nodes.zip(number(0)).map(|(nodes, rows)| (line, nodes, rows));
                }
                _ => {}
            }
        }
        preamble
    }
}
