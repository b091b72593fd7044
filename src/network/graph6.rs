//! The graph6 and sparse6 formats of nauty: one graph on each line. Only sparse6 has loops and multi-links.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};

use super::{Graph, MAX_ENTRIES, MAX_PROCESSES, Network, sparse6};
use crate::text::excerpt;

const MARKS: [&str; 2] = [">>graph6<<", ">>sparse6<<"];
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
    opening.iter().any(is_graph)
        && !opening.iter().any(|code| code.trim_start_matches(';').contains([' ', '\t', ',', ';']))
}

pub(super) fn is_sparse(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, code)| code.starts_with(':'))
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
    let (mut links, mut last) = (0, None);
    Ok(lines.map(move |(line, code)| {
        let (nodes, found) = decode(code, last.take(), MAX_ENTRIES.saturating_sub(links))
            .with_context(|| format!("line {line}"))?;
        links += found.len();
        ensure!(links.max(line) <= MAX_ENTRIES, "line {line}: the limit is {MAX_ENTRIES} links or lines");
        let graph = Graph::new(found.iter().copied());
        last = Some((nodes, found));
        Ok(Entry { line, nodes, graph })
    }))
}

/// The number of nodes, and the links.
type Decoded = (usize, Vec<(u32, u32)>);

/// Gives up soon after the `most` links. A line that begins with `;` lists the changes to the `last` graph.
fn decode(code: &str, last: Option<Decoded>, most: usize) -> Result<Decoded> {
    if let Some(changes) = code.strip_prefix(';') {
        let (nodes, before) = last.context("incremental sparse6 needs a graph above it")?;
        let changes = sparse6::links(nodes, bits(characters(changes)?), MAX_ENTRIES)?;
        ensure!(changes.len() <= MAX_ENTRIES, "the limit is {MAX_ENTRIES} links");
        let (before, changes) = (BTreeSet::from_iter(before), BTreeSet::from_iter(changes));
        return Ok((nodes, before.symmetric_difference(&changes).copied().collect()));
    }
    if let Some(code) = code.strip_prefix(':') {
        let (nodes, steps) = sized(code)?;
        return Ok((nodes, sparse6::links(nodes, bits(steps), most)?));
    }
    let (nodes, matrix) = split(code)?;
    let pairs = (0..nodes as u32).flat_map(|b| (0..b).map(move |a| (a, b)));
    Ok((
        nodes,
        pairs.zip(bits(matrix)).filter_map(|(pair, linked)| linked.then_some(pair)).take(most + 1).collect(),
    ))
}

fn bits(characters: &[u8]) -> impl Iterator<Item = bool> {
    characters.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - ZERO) >> bit & 1 == 1))
}

/// The numbered lines, without a title, comments or the remarks of nauty's programs.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_title = |line: &str| line.split_once(' ').is_some_and(|(word, _)| decode(word, None, 0).is_err());
    let codes = text.lines().map(|line| {
        MARKS
            .iter()
            .fold(line.split('#').next().unwrap_or(line).trim(), |code, mark| code.trim_start_matches(mark))
    });
    (1..)
        .zip(codes)
        .filter(|(_, code)| {
            !code.is_empty() && ![">A ", ">Z ", "%", "//"].iter().any(|mark| code.starts_with(mark))
        })
        .skip_while(move |(_, line)| is_title(line))
}

fn characters(code: &str) -> Result<&[u8]> {
    ensure!(
        code.bytes().all(|byte| (ZERO..=b'~').contains(&byte)),
        "{} is not graph6 or sparse6, which have only the characters from ? to ~",
        excerpt(code)
    );
    Ok(code.as_bytes())
}

/// The number of nodes, and the characters after it.
fn sized(code: &str) -> Result<(usize, &[u8])> {
    let (size, rest) = match characters(code)? {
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
    Ok((nodes as usize, rest))
}

/// The number of nodes, and the characters that hold the upper triangle of the adjacency matrix.
fn split(code: &str) -> Result<(usize, &[u8])> {
    ensure!(
        !code.starts_with('&') && !code.starts_with(">>digraph6<<"),
        "this is digraph6, which mc does not read; nauty's `underlyingg` converts it, dropping the directions"
    );
    let (nodes, matrix) = sized(code)?;
    let found = matrix.len();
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
        characters_of(&bits, '0')
    }

    fn characters_of(bits: &str, padding: char) -> String {
        let six = |bits: &[u8]| {
            bits.iter().map(|&bit| char::from(bit)).chain([padding; 6]).take(6).collect::<String>()
        };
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

    /// The definition of sparse6, for links in order of their larger end.
    fn encode_sparse(n: u32, links: &[(u32, u32)]) -> String {
        let width = (0..).find(|width| 1 << width >= n).unwrap();
        let (mut bits, mut node) = (String::new(), 0);
        for &(a, b) in links {
            if b > node + 1 {
                bits += &format!("1{b:0width$b}");
            }
            bits += &format!("{}{a:0width$b}", u8::from(b == node + 1));
            node = b;
        }
        // Ones alone would here spell a loop at the last node.
        if n == 1 << width && node + 2 == n && (6 - bits.len() % 6) % 6 > width {
            bits.push('0');
        }
        let size = encode(n, &[]);
        format!(":{}{}", &size[..if n < 63 { 1 } else { 4 }], characters_of(&bits, '1'))
    }

    #[test]
    fn sparse6_is_read_whole_or_as_changes() {
        let first = Graph::new([(0, 1), (0, 2), (1, 2), (5, 6)]);
        let changes = encode_sparse(7, &[(0, 1), (3, 4)]).replacen(":F", ";", 1);
        let text = format!(">>sparse6<<:Fa@x^\n{changes}\n");
        assert!(recognises(&text) && is_sparse(&text));
        let second = Graph::new([(0, 2), (1, 2), (3, 4), (5, 6)]);
        assert_eq!(parse(&text).unwrap(), Network::from_rounds(7, [first, second]));
    }

    proptest! {
        #![proptest_config(seeded(1000))]
        #[test]
        fn every_sparse_multigraph_is_read_back(
            n in prop_oneof![2..18_u32, 60..70_u32],
            links in prop::collection::vec((0..70_u32, 0..70_u32), 0..12),
        ) {
            let mut links: Vec<_> = links.iter().map(|(a, b)| ((a % n).min(b % n), (a % n).max(b % n))).collect();
            links.sort_by_key(|link| link.1);
            let read = parse(&encode_sparse(n, &links)).unwrap();
            prop_assert_eq!(read, Network::from_rounds(n as usize, [Graph::new(links)]));
        }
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
            ("&DI?AO?", "digraph6"),
            (":Fa@x^~~", "links beyond its 7 nodes"),
            (";a", "needs a graph above it"),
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
        fn any_text_gives_a_sound_network_or_a_refusal(text in "[?@A-D~~w_ \n#>é:;]{0,8}") {
            if let Ok(network) = parse(&text) {
                prop_assert!(network.footprint().links().all(|(a, b)| a <= b && (b as usize) < network.n()));
            }
        }
    }
}
