//! From tokens to text.
//!
//! prettyplease lays the code out. It knows no comments, fills the arguments of a macro as if they were
//! words, and indents a call twice if a short one such as `.at(site)`
//! follows. So those three pass through it in disguise,
//! as names with two underscores in a row, which no other name has.

use std::fmt::Write;

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::reflow::Lines;

const COMMENT: &str = "comment__";
/// The start of a short method call that is written as an index.
const SUFFIX: &str = "dot__";
const SUFFIXES: &[&str] = &["at", "clone", "into", "into_error", "snapshot"];
/// The end of the name of a macro whose arguments are expressions.
const MACRO: &str = "__macro";
const MACROS_LIKE_CALLS: &[&str] = &["join", "join_all", "matches", "once", "try_or", "values"];

/// A statement or an item that comes out as this line, which must be a comment or empty.
pub(super) fn line(text: &str) -> TokenStream {
    let mut name = COMMENT.to_owned();
    text.bytes().for_each(|byte| _ = write!(name, "{byte:02x}"));
    let name = format_ident!("{name}");
    quote!(#name!();)
}

pub(super) fn format(item: TokenStream) -> Result<String, String> {
    let file = syn::parse2(disguise(item));
    let file = file.map_err(|error| format!("the Rust does not parse: {error}"))?;
    let mut lines = Lines::default();
    for line in prettyplease::unparse(&file).lines() {
        let code = line.trim_start();
        let text = match code.strip_prefix(COMMENT).and_then(|rest| rest.strip_suffix("!();")) {
            Some(digits) => decode(digits),
            None if code.starts_with("//") || !code.contains("__") => code.to_owned(),
            None => reveal(code),
        };
        lines.push(line.len() - code.len(), text);
    }
    Ok(lines.into_text())
}

fn decode(digits: &str) -> String {
    let byte = |at: usize| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    String::from_utf8_lossy(&Vec::from_iter((0..digits.len()).step_by(2).filter_map(byte))).into()
}

fn disguise(tokens: TokenStream) -> TokenStream {
    let mut done: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let TokenTree::Group(group) = token else {
            done.push(token);
            continue;
        };
        let delimiter = match &mut done[..] {
            [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                if bang.as_char() == '!' && is_macro(name) =>
            {
                if !MACROS_LIKE_CALLS.iter().any(|known| name == known) {
                    done.push(group.into());
                    continue;
                }
                *name = format_ident!("{name}{MACRO}");
                done.pop();
                Delimiter::Parenthesis
            }
            [.., TokenTree::Punct(dot), TokenTree::Ident(name)]
                if dot.as_char() == '.'
                    && SUFFIXES.iter().any(|known| name == known)
                    && group.delimiter() == Delimiter::Parenthesis
                    && is_word(&group) =>
            {
                let call = format_ident!("{SUFFIX}{name}__{}", group.stream().to_string());
                done.truncate(done.len() - 2);
                done.push(Group::new(Delimiter::Bracket, quote!(#call)).into());
                continue;
            }
            _ => group.delimiter(),
        };
        let inside = group.stream();
        // Now it has one owner, and is not copied.
        drop(group);
        done.push(Group::new(delimiter, disguise(inside)).into());
    }
    done.into_iter().collect()
}

/// Whether the arguments can be a part of a name.
fn is_word(arguments: &Group) -> bool {
    arguments.stream().to_string().bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// Whether a `!` after this is not a logical one.
fn is_macro(name: &Ident) -> bool {
    !["if", "while", "match", "return", "break"].iter().any(|keyword| name == keyword)
}

/// A line of code with its disguises taken off. No string goes beyond its line.
fn reveal(mut line: &str) -> String {
    let (mut text, mut is_quoted) = (String::new(), false);
    while let Some(next) = line.chars().next() {
        let suffix =
            line.strip_prefix('[').and_then(|rest| rest.strip_prefix(SUFFIX)?.split_once(']'));
        line = match (suffix, line.strip_prefix(MACRO)) {
            (Some((call, rest)), _) if !is_quoted => {
                _ = write!(text, ".{})", call.replacen("__", "(", 1));
                rest
            }
            (_, Some(rest)) if !is_quoted => {
                text.push('!');
                rest
            }
            _ => {
                let escaped = line[next.len_utf8()..].chars().next().filter(|_| next == '\\');
                let (kept, rest) =
                    line.split_at(next.len_utf8() + escaped.map_or(0, char::len_utf8));
                is_quoted ^= next == '"';
                text.push_str(kept);
                rest
            }
        };
    }
    text
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::{format, line};

    #[test]
    fn disguises_come_off_code_but_not_off_text() {
        let comment = line("// é \" [dot__at__1]");
        let item = quote!(fn f() { #comment join!("\"[dot__at__2] x__macro", g().at(3)?) });
        let wanted = "fn f() {\n    // é \" [dot__at__1]\n    join!(\"\\\"[dot__at__2] x__macro\", g().at(3)?)\n}\n";
        assert_eq!(format(item).as_deref(), Ok(wanted));
    }
}
