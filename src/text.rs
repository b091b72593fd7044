//! Reading a user's file as text, however it was saved, quoting it safely, and counting in words.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const MAX_FILE_BYTES: u64 = 1 << 30;
/// How much of a file tells whether it is text.
const OPENING_BYTES: u64 = 4096;
const EXCERPT_CHARS: usize = 60;

/// A file's text, without a byte-order mark, and with every line ending in a line feed alone.
pub struct Decoded {
    pub text: String,
    /// The file is not Unicode and nobody named its code page, so it was read as Windows-1252.
    pub guessed: bool,
}

/// The text of a file, or of standard input if `path` is `-`.
pub fn read(path: &Path) -> Result<String> {
    Ok(read_as(path, None)?.text)
}

/// Like [`read`], with the `encoding` of a file that has no byte-order mark.
pub fn read_as(path: &Path, encoding: Option<&'static Encoding>) -> Result<Decoded> {
    let bytes = || {
        if path == "-" {
            return gather(io::stdin().lock(), 0, MAX_FILE_BYTES);
        }
        let file = File::open(path)?;
        gather(&file, file.metadata()?.len(), MAX_FILE_BYTES)
    };
    bytes().and_then(|bytes| decode(bytes, encoding)).with_context(|| format!("cannot read {}", origin(path)))
}

/// What messages call a file.
pub fn origin(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { printable(&path.to_string_lossy()) }
}

/// Spells out the characters that would move a terminal's cursor or reorder its text.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
        {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// For a name that is none of the `known` ones: the nearest if it is near, and otherwise all of them.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let (name, known) = (name.to_lowercase(), Vec::from_iter(known));
    let distance = |other: &str| strsim::damerau_levenshtein(&name, other);
    let near = known
        .iter()
        .min_by_key(|other| distance(other))
        .filter(|other| 3 * distance(other) <= other.len() + 1);
    // The listings' `DiamEstimate` and `MyID` end in the names that are used here.
    match near.or_else(|| known.iter().find(|other| other.len() > 1 && name.ends_with(**other))) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("there are {}", known.join(", ")),
    }
}

/// The start of a user's text, quoted for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT_CHARS) {
        Some((end, _)) => format!("`{}...`", printable(&text[..end])),
        None => format!("`{}`", printable(text)),
    }
}

/// A number with its thousands separated.
pub fn number(value: u64) -> String {
    let digits = value.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// "1 round", "2 rounds"
pub fn count(value: u64, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if value == 1 => format!("1 {noun}"),
        Some(stem) => format!("{} {stem}ies", number(value)),
        None => format!("{} {noun}{}", number(value), if noun.ends_with('s') { "es" } else { "s" }),
    }
}

/// Joins the first few items, and counts the rest.
pub fn abridged(items: impl Iterator<Item = String>, separator: &str, most: usize) -> String {
    let mut items = items.fuse();
    let listed = items.by_ref().take(most).collect::<Vec<_>>().join(separator);
    match items.count() {
        0 => listed,
        rest => format!("{listed} and {rest} more"),
    }
}

/// Reads to the end, giving up as soon as the source proves too large or not text. A pipe's `size` is 0.
fn gather(source: impl Read, size: u64, limit: u64) -> Result<Vec<u8>> {
    let within_limit = |size| {
        ensure!(size <= limit, "it is larger than the limit of {}", bytesize::ByteSize(limit));
        Ok(())
    };
    within_limit(size)?;
    let (mut source, mut bytes) = (source.take(limit + 1), Vec::with_capacity(size as usize));
    source.by_ref().take(OPENING_BYTES).read_to_end(&mut bytes)?;
    match bytes[..] {
        [0x1f, 0x8b, ..] => bail!("it is compressed with gzip; unpack it first"),
        [b'P', b'K', 3, 4, ..] => bail!("it is a zip archive or a spreadsheet; unpack it, or save it as CSV"),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => {
            bail!("it is compressed with bzip2; unpack it first")
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => bail!("it is compressed with xz; unpack it first"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => bail!("it is compressed with zstd; unpack it first"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => bail!("it is a spreadsheet or another Office file; save it as CSV"),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => bail!("it is a NumPy array; save it with numpy.savetxt"),
        _ if bytes.starts_with(b"MATLAB ") && bytes.contains(&0) => {
            bail!("it is a MATLAB file; save it with writematrix")
        }
        _ if bytes.get(257..262) == Some(b"ustar") && bytes.contains(&0) => {
            bail!("it is a tar archive; unpack it first")
        }
        _ => ensure!(!bytes.windows(8).any(|run| run == [0; 8]), "it holds binary data, not text"),
    }
    source.read_to_end(&mut bytes)?;
    within_limit(bytes.len() as u64)?;
    Ok(bytes)
}

fn decode(bytes: Vec<u8>, named: Option<&'static Encoding>) -> Result<Decoded> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (mut text, guessed) = match (&bytes[..], marked.or(named).or_else(|| unmarked_utf16(&bytes))) {
        ([0xff, 0xfe, 0, 0, ..], _) => (utf32(&bytes, u32::from_le_bytes)?, false),
        ([0, 0, 0xfe, 0xff, ..], _) => (utf32(&bytes, u32::from_be_bytes)?, false),
        (_, Some(encoding)) => (strictly(&bytes, encoding)?, false),
        (_, None) => match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            // Read as a code page, a name spelt both ways would become two names.
            Err(error) if is_partly_utf8(error.as_bytes()) => (strictly(error.as_bytes(), UTF_8)?, false),
            Err(error) => (strictly(error.as_bytes(), WINDOWS_1252)?, true),
        },
    };
    // DOS ends a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    for (saved, plain) in [("\u{feff}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(saved) {
            text = text.replace(saved, plain);
        }
    }
    if let Some(at) = text.find('\0') {
        bail!("line {} holds binary data, not text", line_of(&text[..at]));
    }
    Ok(Decoded { text, guessed })
}

fn strictly(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if damaged {
        let line = line_of(text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default());
        bail!(
            "line {line} is not valid {}: the file is damaged, or in another encoding; save it as UTF-8",
            encoding.name()
        );
    }
    Ok(text.into_owned())
}

/// Whether there are more UTF-8 sequences than a code page would form by chance.
fn is_partly_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    valid >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// In UTF-16, every digit, separator and line end has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let opening = &bytes[..bytes.len().min(OPENING_BYTES as usize)];
    let zeros = |side: usize| opening.chunks_exact(2).filter(|unit| unit[side] == 0).count();
    let (big, little) = (zeros(0), zeros(1));
    (big.abs_diff(little) > opening.len() / 16 + 1).then_some(if big > little { UTF_16BE } else { UTF_16LE })
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let text: Option<String> =
        bytes.chunks(4).map(|code| char::from_u32(unit(code.try_into().ok()?))).collect();
    text.context("it is not valid UTF-32")
}

/// The number of the line in which the text `before` ends.
pub fn line_of(before: &str) -> usize {
    before.matches('\n').count() + 1
}

/// Finds the lines of places in a text, in one pass.
pub struct Lines<'t> {
    text: &'t str,
    passed: usize,
    line: usize,
}

impl<'t> Lines<'t> {
    pub fn of(text: &'t str) -> Self {
        Self { text, passed: 0, line: 1 }
    }

    /// The line of the byte at `place`, which must not lie before the last one asked for.
    pub fn at(&mut self, place: usize) -> usize {
        self.line += line_of(&self.text[std::mem::replace(&mut self.passed, place)..place]) - 1;
        self.line
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::seeded;

    fn text_of(bytes: &[u8]) -> Result<String> {
        Ok(decode(gather(bytes, 0, 10_000)?, None)?.text)
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let clean = "Zoë José\n1 2\n";
        for saved in [clean.to_owned(), clean.replace('\n', "\r\n") + "\u{1a}", clean.replace('\n', "\r")] {
            let marked = format!("\u{feff}{saved}");
            let mut files = vec![WINDOWS_1252.encode(&saved).0.into_owned()];
            files.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
            files.push(marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
            for text in [saved, marked] {
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                files.push(text.into_bytes());
            }
            files.iter().for_each(|file| assert_eq!(text_of(file).unwrap(), clean, "{file:?}"));
        }
    }

    #[test]
    fn what_is_not_text_is_refused_by_cause() {
        let refusal = |bytes| text_of(bytes).unwrap_err().to_string();
        assert!(refusal(b"\x1f\x8b\x08").contains("gzip"));
        assert!(refusal(b"BZh91AY&SY").contains("bzip2"));
        assert!(refusal(b"PK\x03\x04").contains("spreadsheet"));
        assert!(refusal(b"a b\nc\0d\n").contains("line 2 holds binary data"));
        assert!(refusal(b"\xff\xfea\0\n\0b").contains("line 2 is not valid UTF-16LE"));
        assert!(refusal(b"Zo\xc3\xab a\nZo\xeb b\n").contains("line 2 is not valid UTF-8"));
    }

    #[test]
    fn an_endless_source_is_given_up() {
        assert!(
            gather(io::repeat(b'a'), 0, 10_000).unwrap_err().to_string().contains("larger than the limit")
        );
        assert!(gather(io::repeat(0), 0, u64::MAX - 1).unwrap_err().to_string().contains("binary"));
        assert_eq!(gather(io::repeat(b'a').take(10_000), 0, 10_000).unwrap().len(), 10_000);
    }

    #[test]
    fn counts_agree_with_their_nouns() {
        let phrases =
            [count(1, "class"), count(1_234_567, "class"), count(0, "history"), count(999, "round")];
        assert_eq!(phrases, ["1 class", "1,234,567 classes", "0 histories", "999 rounds"]);
    }

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("é\u{1b}[2J\n\u{202e}</script>"), r"é\u{1b}[2J\n\u{202e}</script>");
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn any_bytes_give_plain_lines_or_a_refusal(
            bytes in prop::collection::vec(prop::sample::select(&b"\0\r\na\x1a\xff\xfe\xef\xbb\xbf\xd8"[..]), 0..24)
        ) {
            prop_assert_eq!(text_of(&bytes).unwrap_or_default().find(['\0', '\r', '\u{feff}']), None);
        }
    }
}
