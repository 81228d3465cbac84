//! The values of numbers, strings and bytes.

use std::rc::Rc;

use ferrify_runtime::neon::{self, Number};

use super::{Builder, Pair, Parts, Rule};
use crate::lang::neon::ast::{Expr, ExprKind};
use crate::source::Diagnostic;

/// What is wrong with a token, and how to mend it.
type Fault = (String, &'static str);

impl Builder {
    fn judged<T: Default>(&self, pair: &Pair, value: Result<T, Fault>) -> T {
        value.unwrap_or_else(|(message, help)| {
            self.error(Diagnostic::error(message, self.span(pair)).help(help));
            T::default()
        })
    }

    pub(super) fn number(&self, pair: &Pair) -> Number {
        self.judged(pair, number(&pair.as_str().replace('_', "")))
    }

    pub(super) fn string(&self, pair: Pair) -> ExprKind {
        let span = self.span(&pair);
        let literal = |text: &str| (Expr { kind: ExprKind::String(text.into()), span }, None);
        let (mut pieces, mut text) = (Vec::new(), String::new());
        for part in Parts::of(pair).0 {
            match part.as_rule() {
                Rule::escape => text.push(self.judged(&part, escape(part.as_str()))),
                Rule::substitution => {
                    if part.as_str()[1..].contains('\\') {
                        let message = "a substitution cannot contain a backslash".to_owned();
                        self.judged(
                            &part,
                            Err::<(), _>((message, "put that string in a variable")),
                        );
                    }
                    pieces.push(literal(&std::mem::take(&mut text)));
                    let parts = &mut Parts::of(part);
                    let value = self.expression(parts.take());
                    let format = parts.take_if(Rule::format).map(|format| &format.as_str()[1..]);
                    pieces.push((value, format.filter(|it| !it.is_empty()).map(Rc::from)));
                }
                _ => text.push_str(part.as_str()),
            }
        }
        if pieces.is_empty() {
            return ExprKind::String(text.into());
        }
        pieces.push(literal(&text));
        ExprKind::Substituted(pieces)
    }

    /// A string that is needed before the script runs.
    pub(super) fn plain_string(&self, pair: Pair) -> Rc<str> {
        let text = match self.string(pair.clone()) {
            ExprKind::String(text) => Ok(text),
            _ => Err(("this string cannot have a substitution".to_owned(), "write its text out")),
        };
        self.judged(&pair, text)
    }

    /// Digits pair up from the start of each word, and one that is left over is a byte by itself.
    pub(super) fn hex_bytes(&self, pair: Pair) -> Rc<[u8]> {
        let text = self.plain_string(pair.clone());
        let pairs = text.split_ascii_whitespace().flat_map(|word| word.as_bytes().chunks(2));
        let append =
            |byte: u8, &digit: &u8| Some(byte << 4 | char::from(digit).to_digit(16)? as u8);
        let bytes: Option<_> = pairs.map(|digits| digits.iter().try_fold(0, append)).collect();
        let message = "these bytes are not hexadecimal".to_owned();
        self.judged(&pair, bytes.ok_or((message, "use 0 to 9, a to f and spaces, as in \"01 ff\"")))
    }
}

fn number(text: &str) -> Result<Number, Fault> {
    let too_large = |_| ("this number is too large".to_owned(), "a number must be below 1e6145");
    let prefix = text.strip_prefix('0').and_then(|rest| rest.chars().next());
    let radix = match prefix.map(|letter| letter.to_ascii_lowercase()) {
        Some('x') => 16,
        Some('o') => 8,
        Some('b') => 2,
        Some(letter @ ('a'..='d' | 'f'..='z')) => {
            return Err((format!("`0{letter}` is not a base"), "use `0x`, `0o` or `0b`"));
        }
        _ => {
            let message = "a number needs digits after its point".to_owned();
            let help = "add a 0 or remove the point; to call a method, write `(5).toString()`";
            return Number::parse(text).ok_or((message, help))?.map_err(too_large);
        }
    };
    if text.len() == 2 {
        return Err((format!("`{text}` has no digits"), "write at least one after the base"));
    }
    text[2..].chars().try_fold(neon::number(0), |value, character| {
        let digit = character.to_digit(radix).ok_or_else(|| match character {
            '.' => {
                (format!("a number in base {radix} cannot have a fraction"), "write it in base 10")
            }
            _ => (format!("`{character}` is not a digit in base {radix}"), "correct or remove it"),
        })?;
        let shifted = neon::mul(value, neon::number(radix.into()));
        shifted.and_then(|value| neon::add(value, neon::number(digit.into()))).map_err(too_large)
    })
}

fn escape(text: &str) -> Result<char, Fault> {
    if let Some(name) = text.strip_prefix("\\u{") {
        let help = "write a Unicode name in braces, as in `\\u{BULLET}`";
        let name = name.strip_suffix('}').ok_or(("this `{` is not closed".to_owned(), help))?;
        return unicode_names2::character(name)
            .ok_or_else(|| (format!("no character is named `{name}`"), help));
    }
    Ok(match &text[1..] {
        "\"" => '"',
        "\\" => '\\',
        "b" => '\u{8}',
        "f" => '\u{c}',
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        code if code.starts_with(['u', 'U']) => {
            let digits = if code.starts_with('u') { 4 } else { 8 };
            if code.len() <= digits {
                let message = format!("`\\{}` needs {digits} hexadecimal digits", &code[..1]);
                return Err((message, "write it as in `\\u00e9` or `\\U0001f600`"));
            }
            let character = u32::from_str_radix(&code[1..], 16).ok().and_then(char::from_u32);
            let help = "a code point is at most 10ffff, and not between d800 and dfff";
            character.ok_or_else(|| (format!("`{text}` is not a character"), help))?
        }
        _ => {
            let help = "for a backslash itself, write `\\\\` or use a raw string, `@\"...\"`";
            return Err((format!("unknown escape `{text}`"), help));
        }
    })
}
