//! Parses an expression, and marks the place of a mistake in it.

use anyhow::{Error, anyhow};
use cel::common::ast::SourceInfo;
use cel::{Env, IdedExpr, ParseErrors};

use crate::text::printable;

pub const MAX_LENGTH: usize = 2000;
pub const MAX_DEPTH: u16 = 32;
/// The parser recurses once for each operator of a chain, before any limit on depth can apply.
const PARSER_STACK: usize = 64 << 20;
/// How much of a long line is shown on each side of a mark.
const CONTEXT: usize = 50;

pub struct Mistake {
    /// In bytes.
    pub offset: usize,
    pub words: String,
}

impl Mistake {
    /// The words, then the line of `text` with a mark under the place.
    pub fn marked(self, text: &str) -> Error {
        let (before, after) = text.split_at(self.offset.min(text.len()));
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.lines().next().unwrap_or_default();
        let shown = |part: &str| printable(&part.replace('\t', " "));
        let before = match before.char_indices().nth_back(CONTEXT) {
            Some((start, _)) => format!("...{}", shown(&before[start..])),
            None => shown(before),
        };
        let after = match after.char_indices().nth(CONTEXT) {
            Some((end, _)) => format!("{}...", shown(&after[..end])),
            None => shown(after),
        };
        anyhow!("{}\n  {before}{after}\n  {}^", self.words, " ".repeat(before.chars().count()))
    }
}

pub struct Syntax {
    /// With `all`, `exists` and the like still as calls, as the user wrote them.
    pub written: IdedExpr,
    pub places: SourceInfo,
    /// With those expanded, as the interpreter needs them.
    pub expanded: IdedExpr,
}

pub fn parse(text: &str, standard: &Env) -> Result<Syntax, Mistake> {
    let mistake = |offset, words: String| Err(Mistake { offset, words });
    if let Some((offset, odd)) =
        text.char_indices().find(|(_, c)| !c.is_ascii_graphic() && !c.is_ascii_whitespace())
    {
        let odd = printable(&odd.to_string());
        return mistake(
            offset,
            format!("`{odd}` is not plain ASCII; write quotes as ' and operators as <=, != or &&"),
        );
    } else if text.len() > MAX_LENGTH {
        return mistake(MAX_LENGTH, format!("an expression has at most {MAX_LENGTH} characters"));
    } else if text.trim().is_empty() {
        return mistake(0, "the expression is empty".to_owned());
    }
    let both = || {
        let parser = |env: &Env| env.parser().enable_optional_syntax(false).max_recursion_depth(MAX_DEPTH);
        let (written, places) = parser(&Env::default()).parse_with_source_info(text)?;
        Ok(Syntax { written, places, expanded: parser(standard).parse(text)? })
    };
    let parsed = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(PARSER_STACK);
        thread.spawn_scoped(scope, || both().map_err(|errors| first_of(errors, text))).ok()?.join().ok()
    });
    parsed.unwrap_or_else(|| mistake(0, "the parser could not be run on this expression".to_owned()))
}

pub fn too_deep() -> String {
    format!("an expression nests at most {MAX_DEPTH} deep")
}

fn first_of(ParseErrors { errors }: ParseErrors, text: &str) -> Mistake {
    if format!("{errors:?}").contains("Recursion limit") {
        return Mistake { offset: 0, words: too_deep() };
    }
    let ((line, column), message) = errors.first().map_or(((1, 1), ""), |error| (error.pos, &error.msg));
    let above: usize = text.split_inclusive('\n').take((line - 1).max(0) as usize).map(str::len).sum();
    let offset = (above + (column - 1).max(0) as usize).min(text.len());
    let rest = &text[offset..];
    let words = if !message.starts_with("Syntax error") {
        printable(message)
    } else if rest.trim().is_empty() {
        "the expression ends too soon".to_owned()
    } else if rest.starts_with(['\'', '"']) && message.contains("token recognition") {
        "this quote is never closed".to_owned()
    } else {
        "this does not fit here; CEL writes ==, !=, &&, ||, ! and a ? b : c".to_owned()
    };
    Mistake { offset, words }
}
