//! Keeps users' text from being read as markup, code or a formula.

use crate::text::printable;

/// Text for an element or a quoted attribute of HTML or SVG. XML cannot hold control characters.
pub fn markup(text: &str) -> String {
    html_escape::encode_quoted_attribute(&printable(text)).into_owned()
}

/// A quoted string of DOT, with these lines.
pub fn dot<T: AsRef<str>>(lines: impl IntoIterator<Item = T>) -> String {
    // Graphviz expands `\N` and `&lt;` even inside quotes.
    let escape =
        |line: T| printable(line.as_ref()).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join(r"\n"))
}

/// Text for LaTeX, in any engine and with no package.
pub fn tex(text: &str) -> String {
    // The Latin letters, from À to ž, that TeX's first encoding cannot make.
    const UNMADE: &str = "ÐÞðþ×÷ĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";
    let spell = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | ' ' | '(' | ')' | ',' | '.' | '/' | '+' | '=' | '@' => {
            c.to_string()
        }
        'À'..='ž' if !UNMADE.contains(c) => c.to_string(),
        '-' if !text.contains("--") => c.to_string(),
        // Apart, since two may make a ligature.
        '-' | ':' | ';' | '!' | '?' | '[' | ']' | '\'' => format!("{{{c}}}"),
        '*' => r"$\ast$".to_owned(),
        '→' => r"$\to$".to_owned(),
        '…' => r"\dots{}".to_owned(),
        // Only the typewriter font has all of ASCII.
        _ if c.is_ascii() => format!(r"{{\normalfont\ttfamily\char{}}}", u32::from(c)),
        // An engine that knows Unicode may still lack the letter, and would drop it in silence.
        _ => format!(
            r#"{{\ifnum0\ifdefined\Umathcode\iffontchar\font"{0:X} 1\fi\fi>0 \char"{0:X} \else[U+{0:04X}]\fi}}"#,
            u32::from(c)
        ),
    };
    printable(text).chars().map(spell).collect()
}

/// JSON that cannot end the `script` element around it. In JSON a `<` can only be inside a string.
pub fn script(json: &str) -> String {
    json.replace("</", r"<\/").replace("<!", r"\u003c!")
}

/// Text for a cell of a Markdown table.
pub fn markdown(text: &str) -> String {
    let escape = |c: char| r"\`*_[]<>|&~$".contains(c).then_some('\\').into_iter().chain([c]);
    printable(text).chars().flat_map(escape).collect()
}

/// A cell that a spreadsheet will not evaluate.
pub fn cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::random::seeded;

    #[test]
    fn each_format_gets_text_that_it_will_not_interpret() {
        assert_eq!(markup("<a b=\"&\">\u{1}"), r"&lt;a b=&quot;&amp;&quot;&gt;\u{1}");
        assert_eq!(dot([r#"\N"]"#, r"&lt;\"]), r#""\\N\"]\n&amp;lt;\\""#);
        assert_eq!(["=1+1", " @x", "-2", "\tx", "a=b"].map(cell), ["'=1+1", "' @x", "'-2", "'\tx", "a=b"]);
    }

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn json_in_a_script_keeps_its_meaning(text in r#"(</script>|<!--|[<\\/!"a])*"#) {
            let escaped = script(&serde_json::to_string(&text).unwrap());
            prop_assert!(!escaped.contains("</") && !escaped.contains("<!"));
            prop_assert_eq!(serde_json::from_str::<String>(&escaped).unwrap(), text);
        }
    }
}
