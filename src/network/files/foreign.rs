//! Formats that mc does not read, but refuses by name and with a command that converts them.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, bail};

use super::rows::{Row, Rows, Separator, comment};
use super::time::is_number;
use super::{OPENING_LINES, graphml, node_link};
use crate::network::MAX_PROCESSES;
use crate::text::{line_of, printable};

enum Converter {
    /// An expression in `f`, the file's name, that gives a graph.
    NetworkX(&'static str),
    /// A reader of `igraph.Graph`.
    Igraph(&'static str),
    /// A program with its arguments, and the extension of what it prints.
    Command(&'static str, &'static str),
}

const KEYWORD_ROWS: Converter =
    Converter::Command(r#"awk '$1 == "e" || $1 == "a" { print $2, $3 }'"#, "edges");

fn refuse(path: &Path, name: &str, converter: Converter) -> Result<()> {
    let file = if path == "-" { "FILE".into() } else { printable(&path.to_string_lossy()) };
    let file = shlex::try_quote(&file).unwrap_or("FILE".into());
    let command = match converter {
        Converter::NetworkX(graph) => format!(
            "python3 -c \"import json, sys, networkx as nx; f = sys.argv[1]; \
             print(json.dumps(nx.node_link_data({graph}), default=str))\" {file} > converted.json"
        ),
        Converter::Igraph(reader) => format!(
            "python3 -c \"import sys, igraph; igraph.Graph.{reader}(sys.argv[1]).write_gml('converted.gml')\" \
             {file}"
        ),
        Converter::Command(program, extension) => format!("{program} {file} > converted.{extension}"),
    };
    bail!("this is {name}, which mc does not read. To convert it:\n  {command}")
}

/// Fails on a file that says what it is.
pub fn refuse_signed(path: &Path, text: &str) -> Result<()> {
    let lines = text.lines().filter(|line| !line.trim().is_empty() && comment(line).is_none());
    let opening: Vec<String> = (lines.filter(|line| !line.starts_with("c ") && line.trim() != "c"))
        .take(OPENING_LINES)
        .map(|line| line.trim().chars().take(200).flat_map(char::to_lowercase).collect())
        .collect();
    let words: Vec<Vec<&str>> = opening.iter().map(|line| line.split_whitespace().collect()).collect();
    let has = |test: fn(&[&str]) -> bool| words.iter().any(|words| test(words));
    let (name, converter) = if graphml::recognises(text) && text.contains("<gexf") {
        ("GEXF", Converter::NetworkX("nx.read_gexf(f)"))
    } else if has(|words| matches!(words, ["*vertices", ..] | ["*edges" | "*arcs"])) {
        ("a Pajek file", Converter::Igraph("Read_Pajek"))
    } else if is_dl(&opening) {
        ("a UCINET DL file", Converter::Igraph("Read_DL"))
    } else if (0..opening.len()).any(|at| is_dot(&opening[at..].join(" "))) {
        ("Graphviz's DOT", Converter::Command("gv2gml", "gml"))
    } else if has(|words| matches!(words, ["p", kind, n, m] if !is_count(kind) && is_count(n) && is_count(m)))
        && has(|words| matches!(words, ["e" | "a" | "n", node, ..] if is_count(node)))
    {
        ("a DIMACS file", KEYWORD_ROWS)
    } else if has(|words| matches!(words, ["t", "#", _, ..])) && has(|words| matches!(words, ["v", _, _])) {
        ("a gSpan file", KEYWORD_ROWS)
    } else if opening.first().is_some_and(|line| line.starts_with("nodedef>")) {
        (
            "a GDF file",
            Converter::Command(r#"awk -F, 'links { print $1 "," $2 } /^edgedef>/ { links = 1 }'"#, "csv"),
        )
    } else if has(|words| words == ["leda.graph"]) {
        ("a LEDA file", Converter::NetworkX("nx.read_leda(f)"))
    } else {
        return Ok(());
    };
    refuse(path, name, converter)
}

fn is_count(word: &str) -> bool {
    word.parse::<u64>().is_ok()
}

/// `DL n=4`, on one line or two.
fn is_dl(opening: &[String]) -> bool {
    let squeezed = opening.concat().replace([' ', '\t', ','], "");
    squeezed.starts_with("dl") && ["n=", "nr=", "data:"].iter().any(|mark| squeezed.contains(mark))
}

/// `graph {` or `strict digraph "name" {`, but not a link of a node called `graph` with its attributes.
fn is_dot(text: &str) -> bool {
    let text = text.strip_prefix("strict ").unwrap_or(text);
    let rest = text.strip_prefix("di").unwrap_or(text).strip_prefix("graph");
    rest.filter(|rest| rest.starts_with([' ', '{', '"'])).and_then(|rest| rest.split_once('{')).is_some_and(
        |(name, body)| {
            (name.trim().starts_with('"') || !name.trim().contains(' ')) && !body.starts_with(['}', '\''])
        },
    )
}

/// Fails on the JSON of other tools.
pub fn refuse_json(path: &Path, text: &str) -> Result<()> {
    let keys = node_link::foreign_keys(text);
    let has = |key: &str| keys.iter().any(|other| other == key);
    if has("elements") {
        let graph = "nx.cytoscape_graph(json.load(open(f)))";
        refuse(path, "Cytoscape's JSON", Converter::NetworkX(graph))
    } else if has("adjacency") {
        let graph = "nx.adjacency_graph(json.load(open(f)))";
        refuse(path, "NetworkX's adjacency JSON", Converter::NetworkX(graph))
    } else if text.trim_start().starts_with('[')
        || !keys.is_empty() && !["n", "nodes", "links", "edges"].into_iter().any(has)
    {
        let blank = &text[..text.len() - text.trim_start().len()];
        let (line, column) = (line_of(blank), blank.rsplit('\n').next().map_or(0, str::len) + 1);
        bail!(
            "line {line} column {column}: this JSON is neither mc's own, an object with `n` and `rounds`, nor node-link JSON, an object with `nodes` and \
             `links`; a table of links can be given as CSV"
        )
    } else {
        Ok(())
    }
}

/// Fails on a file that is known only by the shape of its rows.
pub fn refuse_shaped(path: &Path, extension: &str, text: &str) -> Result<()> {
    let mut rows = Rows::new(text, Separator::Blanks);
    let opening: Vec<_> = rows.clone().take(2).collect();
    let [first, second] = &opening[..] else { return Ok(()) };
    if first.cells.len() == 2
        && is_count(&first.cells[1])
        && !second.attributes.is_empty()
        && second.cells.len() == 1
    {
        let graph = "nx.read_multiline_adjlist(f)";
        return refuse(path, "NetworkX's multiline adjacency list", Converter::NetworkX(graph));
    }
    if first.cells.len() > 2
        && rows.all(|row| row.cells[0] == "e" && row.cells[1..].iter().all(|cell| is_count(cell)))
    {
        return refuse(path, "the body of a DIMACS file", KEYWORD_ROWS);
    }
    let has_heads = text.trim_start().starts_with("# ")
        && text.lines().filter(|line| line.starts_with("# ")).nth(1).is_some();
    let is_member = |row: Row| match &row.cells[..] {
        [name] => !name.contains(' '),
        [name, weight] => !is_number(name) && is_number(weight),
        _ => false,
    };
    let heads_a_member = || {
        Rows::of(text)
            .take(OPENING_LINES)
            .any(|row| row.cells.len() == 1 || text.contains(&format!("# {}\n", row.cells[0])))
    };
    if extension == "tgf" || is_tgf(text) {
        let program = r##"awk 'links { print $1, $2 } $0 == "#" { links = 1 }'"##;
        return refuse(path, "a TGF file", Converter::Command(program, "edges"));
    } else if extension == "lgl" || (has_heads && Rows::of(text).all(is_member) && heads_a_member()) {
        return refuse(path, "an LGL file", Converter::Igraph("Read_Lgl"));
    }
    if is_metis(extension, text) {
        let program = "awk '!/^%/ && k++ { for (c = 1; c <= NF; c++) print k - 1, $c }'";
        return refuse(path, "a METIS adjacency list", Converter::Command(program, "edges"));
    }
    Ok(())
}

/// Nodes with their labels, a line `#`, and then links between those nodes.
fn is_tgf(text: &str) -> bool {
    let Some((above, below)) = text.split_once("\n#\n") else { return false };
    let (nodes, links) = (Rows::new(above, Separator::Blanks), Rows::new(below, Separator::Blanks));
    let ids: BTreeSet<_> = nodes.clone().map(|row| row.cells[0].clone()).collect();
    ids.len() == nodes.clone().count()
        && nodes.clone().all(|row| !ids.contains(row.cell(1)) || row.cell(1) == row.cell(0))
        && links.clone().next().is_some()
        && links.clone().all(|row| ids.contains(row.cell(0)) && ids.contains(row.cell(1)))
}

/// `n m`, and then the neighbours of each of the n nodes, so that every link is listed twice.
fn is_metis(extension: &str, text: &str) -> bool {
    let mut lines =
        text.lines().filter(|line| comment(line).is_none()).skip_while(|line| line.trim().is_empty());
    let numbers =
        |line: &str| line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>();
    let size = lines.next().and_then(numbers).unwrap_or_default();
    let ([n @ 3..=MAX_PROCESSES, m] | [n @ 3..=MAX_PROCESSES, m, 0]) = size[..] else { return false };
    let Some(lists) = lines.by_ref().take(n).map(numbers).collect::<Option<Vec<_>>>() else { return false };
    let is_mutual = |(node, list): (usize, &Vec<usize>)| {
        list.iter().all(|other| lists.get(other.wrapping_sub(1)).is_some_and(|back| back.contains(&node)))
    };
    // A ring has two neighbours on every line, and may as well be an edge list.
    (matches!(extension, "graph" | "metis") || lists.iter().any(|list| list.len() != 2))
        && lines.all(|line| line.trim().is_empty())
        && lists.iter().map(Vec::len).sum::<usize>() == m.saturating_mul(2)
        && (1..).zip(&lists).take(OPENING_LINES).all(is_mutual)
}
