//! The JSON form of a network, which every trace shares.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::{self, Write};

use anyhow::{Result, ensure};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Graph, MAX_ENTRIES, MAX_NAME_BYTES, MAX_NESTING, MAX_PROCESSES, MAX_ROUNDS, Network};
use crate::text::{excerpt, line_of};

/// Up to these sizes every round is written out, so that the simplest script can read the file.
const PLAIN_PROCESSES: usize = 8;
const PLAIN_ROUNDS: u64 = 10_000;

#[derive(Deserialize)]
#[serde(expecting = "a network: an object with the fields `n` and `rounds`")]
struct NetworkFields {
    n: usize,
    rounds: Vec<Round>,
    names: Option<Vec<String>>,
    inputs: Option<Vec<u32>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Repeated {
    links: Vec<Link>,
    repeat: u64,
}

#[derive(Deserialize)]
#[serde(expecting = "a link: a pair of process numbers")]
struct Link(u32, u32);

/// Either a list of links, or an object with `links` and `repeat`.
struct Round(Repeated);

impl<'de> Deserialize<'de> for Round {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // An untagged enum would lose the place and the cause of an error.
        struct Either;
        impl<'de> Visitor<'de> for Either {
            type Value = Repeated;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a round: a list of links, or an object with `links` and `repeat`")
            }
            fn visit_seq<A: SeqAccess<'de>>(self, links: A) -> Result<Repeated, A::Error> {
                Ok(Repeated { links: Vec::deserialize(SeqAccessDeserializer::new(links))?, repeat: 1 })
            }
            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Repeated, A::Error> {
                Repeated::deserialize(MapAccessDeserializer::new(fields))
            }
        }
        deserializer.deserialize_any(Either).map(Round)
    }
}

/// Reads a network, ignoring the further fields of a trace.
pub fn parse(text: &str) -> Result<Network> {
    let text = &*tidied(text);
    ensure_modest(text)?;
    let NetworkFields { n, rounds, names, inputs } = serde_json::from_str(text).map_err(explain)?;
    ensure!((1..=MAX_PROCESSES).contains(&n), "`n` is {n}, but must be from 1 to {MAX_PROCESSES}");
    ensure!(!rounds.is_empty(), "`rounds` is empty, but a network needs at least one round");
    let given = inputs.as_ref().map_or(n, Vec::len);
    ensure!(given == n, "`inputs` has {given} values, but there are {n} processes");
    names.as_deref().map_or(Ok(()), |names| ensure_names(names, n))?;
    let mut network = Network { names: names.map(Into::into), inputs, ..Network::new(n) };
    for Round(Repeated { links, repeat }) in rounds {
        let round = network.rounds() + 1;
        ensure!(repeat > 0, "round {round}: `repeat` must be at least 1");
        ensure!(repeat <= MAX_ROUNDS - network.rounds(), "round {round}: the limit is {MAX_ROUNDS} rounds");
        for &Link(a, b) in &links {
            ensure!(
                (a.max(b) as usize) < n,
                "round {round}: the link [{a}, {b}] names process {}, which does not exist (processes are 0 to {})",
                a.max(b),
                n - 1
            );
        }
        network.push(Graph::new(links.into_iter().map(|Link(a, b)| (a, b))), repeat);
    }
    Ok(network)
}

/// The text as the parser should see it, with every line in its place: without comments, with whole numbers such as
/// `3.0` in digits alone, and with Python's `NaN` and `Infinity` as strings.
pub fn tidied(text: &str) -> Cow<'_, str> {
    let text = uncommented(text);
    let (bytes, mut tidy, mut copied, mut at) = (text.as_bytes(), String::new(), 0, 0);
    while let Some(&byte) = bytes.get(at) {
        let rest = &bytes[at..];
        let length = match byte {
            b'"' => string_length(rest),
            _ => rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count(),
        };
        if byte != b'"' && !rest[..length].iter().all(u8::is_ascii_digit) {
            let word = &text[at..at + length];
            let respelt = match word {
                "NaN" | "Infinity" | "-Infinity" => Some(format!("\"{word}\"")),
                _ => whole(word).map(|digits| format!("{digits:>0$}", length.min(64))),
            };
            if let Some(respelt) = respelt {
                tidy.extend([&text[copied..at], &respelt]);
                copied = at + length;
            }
        }
        at += length.max(1);
    }
    if copied == 0 { text } else { (tidy + &text[copied..]).into() }
}

/// The length, with both quotes, of the string that starts here.
fn string_length(rest: &[u8]) -> usize {
    let mut length = 1;
    while let Some(&byte) = rest.get(length) {
        length += if byte == b'\\' { 2 } else { 1 };
        if byte == b'"' {
            break;
        }
    }
    length.min(rest.len())
}

/// The value of a number with a point or an exponent, if it is exactly whole.
fn whole(word: &str) -> Option<i128> {
    let (figures, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let (before, after) = figures.split_once('.').unwrap_or((figures, ""));
    let is_decimal = word.contains(['.', 'e', 'E']) && word.parse::<f64>().is_ok();
    let value: i128 = is_decimal.then(|| format!("{before}{after}").parse().ok())??;
    let shift = i32::from(exponent.parse::<i16>().ok()?) - after.len() as i32;
    let scale = 10_i128.checked_pow(shift.unsigned_abs())?;
    if shift < 0 { (value % scale == 0).then(|| value / scale) } else { value.checked_mul(scale) }
}

/// Empties the lines that begin with `#` or `//`. No string spans lines, so none of them is JSON.
fn uncommented(text: &str) -> Cow<'_, str> {
    let is_comment = |line: &str| line.trim_start().starts_with('#') || line.trim_start().starts_with("//");
    if !text.lines().any(is_comment) {
        return text.into();
    }
    text.split_inclusive('\n').map(|line| if is_comment(line) { "\n" } else { line }).collect()
}

/// Checks the limits on nesting and on rounds in one quick pass, before anything is built.
pub(super) fn ensure_modest(text: &str) -> Result<()> {
    let (mut bytes, mut depth, mut entries) = (text.bytes().enumerate(), 0_usize, 0);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => bytes.by_ref().take(string_length(&text.as_bytes()[at..]) - 1).for_each(drop),
            b'[' | b'{' => {
                depth += 1;
                entries = if depth == 2 { 1 } else { entries };
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' if depth == 2 => entries += 1,
            _ => continue,
        }
        ensure!(
            depth <= MAX_NESTING,
            "line {}: the limit on nesting is {MAX_NESTING} levels",
            line_of(&text[..at])
        );
        ensure!(
            entries <= MAX_ENTRIES,
            "line {}: the limit is {MAX_ENTRIES} entries in a list",
            line_of(&text[..at])
        );
    }
    Ok(())
}

fn ensure_names(names: &[String], n: usize) -> Result<()> {
    ensure!(names.len() == n, "`names` has {} values, but there are {n} processes", names.len());
    let mut seen = BTreeSet::new();
    for name in names {
        ensure!(
            (1..=MAX_NAME_BYTES).contains(&name.len()),
            "`names` holds {}, but a name has from 1 to {MAX_NAME_BYTES} bytes",
            excerpt(name)
        );
        ensure!(seen.insert(name), "`names` holds {} twice", excerpt(name));
    }
    Ok(())
}

/// Says in plain words what is wrong with a JSON file, and where.
pub fn explain(error: serde_json::Error) -> anyhow::Error {
    match error.classify() {
        serde_json::error::Category::Eof => anyhow::anyhow!("the file is empty or truncated: {error}"),
        serde_json::error::Category::Syntax => anyhow::anyhow!("not valid JSON: {error}"),
        _ => {
            let plain = |message: String, name| {
                message.replace(&format!("expected {name}"), "expected a whole number")
            };
            anyhow::anyhow!(["usize", "u64", "u32"].into_iter().fold(error.to_string(), plain))
        }
    }
}

/// The network's fields as the inside of a JSON object, a round to a line.
pub fn fields(network: &Network) -> String {
    let plain = network.n() <= PLAIN_PROCESSES && network.rounds() <= PLAIN_ROUNDS;
    let mut rounds = String::new();
    for (_, graph, repeat) in network.stretches() {
        let links: Vec<String> = graph.links().map(|(a, b)| format!("[{a},{b}]")).collect();
        let links = links.join(",");
        if plain || repeat == 1 {
            rounds += &format!("\n    [{links}],").repeat(repeat as usize);
        } else {
            let _ = write!(rounds, "\n    {{\"links\":[{links}],\"repeat\":{repeat}}},");
        }
    }
    let inputs =
        network.inputs.as_ref().map(|inputs| format!("  \"inputs\": {inputs:?},\n")).unwrap_or_default();
    let names = network.names.as_deref().map(|names| format!("  \"names\": {},\n", serde_json::json!(names)));
    // Left raw, this character would be dropped as a byte-order mark when the file is read.
    let names = names.unwrap_or_default().replace('\u{feff}', "\\ufeff");
    format!("  \"n\": {},\n{names}{inputs}  \"rounds\": [{}\n  ]", network.n(), rounds.trim_end_matches(','))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::{connected_networks, seeded};

    #[test]
    fn senseless_fields_and_excess_are_refused() {
        let nested = |depth| format!(r#""x": {}{}"#, "[".repeat(depth), "]".repeat(depth));
        let with = |field: &str| parse(&format!(r#"{{"n": 2, "rounds": [[]], "y": "\"[[", {field}}}"#));
        assert!(with(&nested(MAX_NESTING - 1)).is_ok());
        for (field, part) in [
            (&*nested(MAX_NESTING), "the limit on nesting"),
            (&format!(r#""x": [{}0]"#, "0,".repeat(MAX_ENTRIES)), "entries in a list"),
            (r#""names": ["a"]"#, "`names` has 1 values"),
            (r#""names": ["a", "a"]"#, "`a` twice"),
            (r#""names": ["a", ""]"#, "from 1 to 256 bytes"),
        ] {
            assert!(with(field).unwrap_err().to_string().contains(part), "{part}");
        }
    }

    #[test]
    fn whole_numbers_may_have_a_point_or_an_exponent() {
        let plain =
            parse(r#"{"n":3,"names":["1.0","\"2.0","c"],"rounds":[{"links":[[0,2]],"repeat":1500}]}"#);
        let floating =
            r#"{"n":3.0,"names":["1.0","\"2.0","c"],"rounds":[{"links":[[0.0,20e-1]],"repeat":1.5E3}]}"#;
        assert_eq!(parse(floating).unwrap(), plain.unwrap());
        for n in ["3.5", "3.0000000000000000001", "-3.0", "NaN"] {
            let refusal = parse(&floating.replace("3.0", n)).unwrap_err().to_string();
            assert!(refusal.contains("expected a whole number at line 1"), "{refusal}");
        }
    }

    proptest! {
        #![proptest_config(seeded(64))]
        #[test]
        fn networks_round_trip(mut network in connected_networks(12), stem in "[a\"\\\\<\n\0\u{feff}é]{0,5}", plain: bool) {
            if !plain {
                network.names = Some((0..network.n()).map(|p| format!("{stem}{p}")).collect());
                network.inputs = Some((0..network.n() as u32).rev().collect());
            }
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, format!("{{{}}}", fields(&network))).unwrap();
            prop_assert_eq!(parse(&crate::text::read(file.path()).unwrap()).unwrap(), network);
        }
    }

    proptest! {
        #![proptest_config(seeded(5000))]
        #[test]
        fn a_damaged_file_gives_a_sound_network_or_a_refusal(
            at in 0..80_usize,
            cut in 0..3_usize,
            patch in r#"[0-9]{0,21}|[\[\]{},"\\é-]{1,2}"#,
        ) {
            let text = r#"{"n":3,"names":["a","b","c"],"rounds":[[[0,1],[1,2]],{"links":[[0,2]],"repeat":9}]}"#;
            if let Ok(network) = parse(&[&text[..at], &patch, &text[at + cut..]].concat()) {
                prop_assert!((1..=MAX_ROUNDS).contains(&network.rounds()));
                prop_assert!(network.footprint().links().all(|(_, b)| (b as usize) < network.n()));
            }
        }
    }
}
