//! Telling the kinds of network file apart.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::{
    Choices, Format, Notes, OPENING_LINES, adjacency, foreign, gml, graphml, matrix, matrix_market,
    node_link, one, simulator,
};
use crate::network::{MAX_ENTRIES, graph6};

/// The format to read, or `None` for a list whose columns must tell. Fails on a format that mc only knows by name.
pub fn settle(path: &Path, text: &str, choices: &Choices, notes: &mut Notes) -> Result<Option<Format>> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let json = || {
        foreign::refuse_json(path, text)?;
        Ok(Some(if node_link::recognises(text) { Format::NodeLink } else { Format::Json }))
    };
    // A graph of 60 nodes starts with a brace too.
    let opens_object = text.trim_start().starts_with('{') && is_json(text) && !graph6::recognises(text);
    if choices.format == Some(Format::Json) || (choices.format.is_none() && opens_object) {
        return json();
    }
    ensure!(
        (choices.format.is_none() && is_json(text)) || text.lines().nth(MAX_ENTRIES).is_none(),
        "the limit is {MAX_ENTRIES} lines"
    );
    match choices.format {
        Some(format) if !format.is_list() => return Ok(Some(format)),
        None if graph6::recognises(text) || matches!(&*extension, "g6" | "graph6" | "s6" | "sparse6") => {
            return Ok(Some(if graph6::is_sparse(text) { Format::Sparse6 } else { Format::Graph6 }));
        }
        _ => {}
    }
    foreign::refuse_signed(path, text)?;
    let found = match by_signature(text) {
        None if choices.format.is_none() && (extension == "json" || is_json(text)) => return json(),
        // A shape is weaker evidence than a signature, so naming columns overrules it.
        None if choices.columns().next().is_none() && choices.format != Some(Format::Contacts) => {
            by_shape(path, &extension, text, choices)?
        }
        found => found,
    };
    let (Some(given), Some(found)) = (choices.format, found) else { return Ok(found.or(choices.format)) };
    // As a list, such a file would give another network.
    let name: &str = given.into();
    if given != Format::Edges || matches!(found, Format::One | Format::Simulator) {
        bail!("this is {}, which is read without --format {name}", found.title());
    }
    notes.push(format!("--format {name} is set aside, since this is {}", found.title()));
    Ok(Some(found))
}

fn by_signature(text: &str) -> Option<Format> {
    type Signature = fn(&str) -> bool;
    let signatures: [(Signature, _); 5] = [
        (matrix_market::recognises, Format::MatrixMarket),
        (graphml::recognises, Format::Graphml),
        (gml::recognises, Format::Gml),
        (simulator::recognises, Format::Simulator),
        (one::recognises, Format::One),
    ];
    signatures.into_iter().find_map(|(recognises, format)| recognises(text).then_some(format))
}

fn by_shape(path: &Path, extension: &str, text: &str, choices: &Choices) -> Result<Option<Format>> {
    if extension == "adjlist" && choices.format.is_none() {
        return Ok(Some(Format::AdjacencyList));
    } else if matrix::recognises(text)? {
        return Ok(Some(Format::Matrix));
    }
    if let Some((line, has_values)) = matrix_market::bare_size_line(text) {
        if extension == "mtx" || !has_values {
            return Ok(Some(Format::MatrixMarket));
        } else if choices.format.is_none() {
            bail!(
                "the file is ambiguous: line {line} may give the size of a matrix. Say which:\n  \
                 --format matrix-market   for `rows columns entries`, and then `i j weight`\n  \
                 --format contacts        for `t i j`"
            );
        }
    }
    foreign::refuse_shaped(path, extension, text)?;
    match adjacency::resembles(text) {
        Some(_) if extension == "adjlist" => Ok(Some(Format::AdjacencyList)),
        Some(line) => Err(adjacency::refusal(line)),
        None => Ok(None),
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
    text.trim_start().lines().take(OPENING_LINES).any(opens)
}
