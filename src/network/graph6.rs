//! The graph6 format of nauty: one simple graph on each line.

use anyhow::{Context, Result, bail, ensure};

use super::{Graph, MAX_ENTRIES, MAX_PROCESSES, Network};
use crate::text::excerpt;

const MARK: &str = ">>graph6<<";
/// Each character holds six bits, as its distance from this one.
const ZERO: u8 = b'?';

pub(super) struct Entry {
    pub line: usize,
    pub nodes: usize,
    pub graph: Graph,
}

/// Whether `text` opens with a graph, and has nothing that would separate the columns of a list.
pub(super) fn recognises(text: &str) -> bool {
    let opening: Vec<_> = lines(text).take(20).map(|(_, code)| code).collect();
    let is_graph =
        |code: &&str| split(code).is_ok() || code.starts_with([':', '&']) || code.starts_with(">>");
    opening.iter().any(is_graph) && !opening.iter().any(|code| code.contains([' ', '\t', ',', ';']))
}

/// The network whose rounds are the graphs of a file.
pub fn parse(text: &str) -> Result<Network> {
    let mut network = Network::new(0);
    for entry in entries(text)? {
        let Entry { line, nodes, graph } = entry?;
        let n = if network.rounds() == 0 { nodes } else { network.n };
        ensure!(nodes == n, "line {line}: the graph has {nodes} nodes, but those above it have {n}");
        network.n = n;
        network.push(graph, 1);
    }
    Ok(network)
}

/// The graphs of a file, of which there is at least one.
pub(super) fn entries(text: &str) -> Result<impl Iterator<Item = Result<Entry>>> {
    let mut lines = lines(text).peekable();
    ensure!(lines.peek().is_some(), "the file holds no graph in graph6 form");
    let mut links = 0;
    Ok(lines.map(move |(line, code)| {
        let (nodes, matrix) = split(code).with_context(|| format!("line {line}"))?;
        links += matrix.iter().map(|byte| (byte - ZERO).count_ones() as usize).sum::<usize>();
        ensure!(links.max(line) <= MAX_ENTRIES, "line {line}: the limit is {MAX_ENTRIES} links or lines");
        let bits = matrix.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - ZERO) >> bit & 1 == 1));
        let pairs = (0..nodes as u32).flat_map(|b| (0..b).map(move |a| (a, b)));
        let graph = Graph::new(pairs.zip(bits).filter_map(|(pair, linked)| linked.then_some(pair)));
        Ok(Entry { line, nodes, graph })
    }))
}

/// The numbered lines, without a title, comments or the remarks of nauty's programs.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_title = |line: &str| line.split_once(' ').is_some_and(|(word, _)| split(word).is_err());
    let codes =
        text.lines().map(|line| line.split('#').next().unwrap_or(line).trim().trim_start_matches(MARK));
    (1..)
        .zip(codes)
        .filter(|(_, code)| {
            !code.is_empty() && ![">A ", ">Z ", "%", "//"].iter().any(|mark| code.starts_with(mark))
        })
        .skip_while(move |(_, line)| is_title(line))
}

/// The number of nodes, and the characters that hold the upper triangle of the adjacency matrix.
fn split(code: &str) -> Result<(usize, &[u8])> {
    ensure!(
        !code.starts_with([':', '&']) && !code.starts_with(">>"),
        "this is sparse6 or digraph6, not graph6; nauty's `copyg -g` converts sparse6"
    );
    ensure!(
        code.bytes().all(|byte| (ZERO..=b'~').contains(&byte)),
        "{} is not graph6, which has only the characters from ? to ~",
        excerpt(code)
    );
    let (size, matrix) = match code.as_bytes() {
        [b'~', b'~', rest @ ..] if rest.len() >= 6 => rest.split_at(6),
        [b'~', rest @ ..] if rest.len() >= 3 => rest.split_at(3),
        [] | [b'~', ..] => bail!("the graph is truncated"),
        short => short.split_at(1),
    };
    let nodes = size.iter().fold(0, |nodes, byte| nodes << 6 | u64::from(byte - ZERO));
    ensure!(
        (1..=MAX_PROCESSES as u64).contains(&nodes),
        "the graph has {nodes} nodes, but must have from 1 to {MAX_PROCESSES}"
    );
    let (nodes, found) = (nodes as usize, matrix.len());
    let pairs = nodes * (nodes - 1) / 2;
    let needed = pairs.div_ceil(6);
    ensure!(
        found == needed,
        "{} is truncated or not graph6: {nodes} nodes need {needed} characters after the size, not {found}",
        excerpt(code)
    );
    let padding = matrix.last().map_or(0, |last| (last - ZERO) % (1 << (6 * needed - pairs)));
    ensure!(padding == 0, "{} is not graph6: it has links beyond its {nodes} nodes", excerpt(code));
    Ok((nodes, matrix))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::seeded;

    /// The format's definition, bit by bit.
    fn encode(n: u32, links: &[(u32, u32)]) -> String {
        let mut bits = if n < 63 { format!("{n:06b}") } else { format!("111111{n:018b}") };
        for b in 0..n {
            bits.extend((0..b).map(|a| if links.contains(&(a, b)) { '1' } else { '0' }));
        }
        let six = |bits: &[u8]| format!("{:0<6}", String::from_utf8_lossy(bits));
        bits.as_bytes()
            .chunks(6)
            .map(|bits| char::from(u8::from_str_radix(&six(bits), 2).unwrap() + 63))
            .collect()
    }

    #[test]
    fn a_graph_is_read_among_titles_and_remarks() {
        let expected = Network::from_rounds(5, [Graph::new([(0, 2), (0, 4), (1, 3), (3, 4)])]);
        for text in ["DQc", ">>graph6<<DQc\n", "A path\n\n# of five\n DQc # here\n>Z 1 graphs generated\n"] {
            assert!(recognises(text), "{text}");
            assert_eq!(parse(text).unwrap(), expected, "{text}");
        }
        assert!(!recognises("Bo\n1 2\n") && !recognises("{\"n\":1}") && !recognises("a|b\n"));
    }

    #[test]
    fn damage_is_refused_by_line() {
        for (text, part) in [
            ("DQc\nDQ", "line 2: `DQ` is truncated"),
            ("DQc\nBw", "line 2: the graph has 3 nodes"),
            ("DQc DQc", "line 1: `DQc DQc` is not graph6"),
            ("B~", "links beyond"),
            ("?", "0 nodes"),
            ("~~~~~~~~", "from 1 to 10000"),
            (":Fa@x^", "sparse6"),
        ] {
            let refusal = format!("{:#}", parse(text).unwrap_err());
            assert!(refusal.contains(part), "{refusal}");
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn every_graph_is_read_back(n in 1..70_u32, mut links in prop::collection::vec((0..70_u32, 0..70_u32), 0..60)) {
            links.retain(|&(a, b)| a < b && b < n);
            links.sort_unstable();
            links.dedup();
            let code = encode(n, &links);
            prop_assert!(recognises(&code));
            prop_assert_eq!(parse(&code).unwrap(), Network::from_rounds(n as usize, [Graph::new(links)]));
        }
    }

    proptest! {
        #![proptest_config(seeded(5000))]
        #[test]
        fn any_text_gives_a_sound_network_or_a_refusal(text in "[?@A-D~~w_ \n#>é]{0,8}") {
            if let Ok(network) = parse(&text) {
                prop_assert!(network.footprint().links().all(|(a, b)| a < b && (b as usize) < network.n()));
            }
        }
    }
}
