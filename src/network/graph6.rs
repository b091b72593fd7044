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
