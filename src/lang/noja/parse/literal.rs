//! The values of number and string literals.

use super::Parsed;
use crate::source::{Diagnostic, Span};

pub(super) fn int(digits: &str, span: Span) -> Parsed<i64> {
    digits.parse().map_err(|_| {
        Diagnostic::error("this number is too large for an int", span)
            .help(format!("the largest int is {}; add `.0` to make it a float", i64::MAX))
            .into()
    })
}

pub(super) fn float(text: &str) -> f64 {
    text.parse().expect("digits around a point are a float")
}

/// `quoted` includes its quotes.
pub(super) fn string(quoted: &str, span: Span) -> Parsed<String> {
    let mut text = String::with_capacity(quoted.len());
    let mut characters = quoted[..quoted.len() - 1].char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        text.push(match escaped.map(|(_, escaped)| escaped) {
            None => character,
            Some('n') => '\n',
            Some('t') => '\t',
            Some('r') => '\r',
            Some(itself @ ('\\' | '\'' | '"')) => itself,
            Some(other) => {
                let start = span.range().start + offset;
                let span = Span::new(span.file, start..start + 1 + other.len_utf8());
                return Err(unknown_escape(other, span).into());
            }
        });
    }
    Ok(text)
}

fn unknown_escape(character: char, span: Span) -> Diagnostic {
    let message = match character {
        '\n' => "a backslash cannot end a line".to_owned(),
        _ => format!("unknown escape `\\{}`", character.escape_debug()),
    };
    Diagnostic::error(message, span)
        .help(r#"the escapes are \n \t \r \\ \' and \"; `string.chr` gives any other character"#)
}
