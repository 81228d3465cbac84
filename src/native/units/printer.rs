//! Prints tokens in the form that costs rustc least.
//!
//! All uses of one `text!` become one constant, where rustc would check and evaluate each by itself.
//! A `?` becomes a `match`, which spares rustc two traits to resolve and three calls to inline.

use std::collections::BTreeMap;
use std::fmt::Write;

use ferrify_runtime::string::Literal;
use proc_macro2::{Delimiter, Spacing, TokenTree};

use super::digest;

#[derive(Default)]
pub(super) struct Printer {
    /// The line that defines each constant, by its name.
    texts: BTreeMap<String, String>,
}

impl Printer {
    /// On one line, so that no other item moves if this one changes.
    pub fn item(&mut self, tokens: &[TokenTree], out: &mut String) {
        self.tokens(tokens, false, out);
        out.push('\n');
    }

    /// With a line for each statement: rustc finds a column by counting up to it.
    pub fn function(&mut self, tokens: &[TokenTree], out: &mut String) {
        self.tokens(tokens, true, out);
        out.push('\n');
    }

    /// The items of the module `texts`.
    pub fn texts(self) -> String {
        self.texts.into_values().collect()
    }

    fn tokens(&mut self, tokens: &[TokenTree], is_in_function: bool, out: &mut String) {
        // Where in `out` each token starts.
        let mut offsets = Vec::with_capacity(tokens.len());
        while let Some(token) = tokens.get(offsets.len()) {
            let (before, ahead) = tokens.split_at(offsets.len());
            if let Some((text, rest)) = Text::at_start_of(ahead) {
                offsets.resize(tokens.len() - rest.len(), out.len());
                self.text(&text, out);
                continue;
            }
            offsets.push(out.len());
            match token {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None => ("", " "),
                    };
                    out.push_str(open);
                    self.tokens(&Vec::from_iter(group.stream()), is_in_function, out);
                    out.push_str(close);
                }
                _ if is_in_function
                    && is_mark('?', token)
                    && let Some(start) = start_of_operand(before) =>
                {
                    let error = match before {
                        [.., dot, TokenTree::Ident(at), site]
                            if is_mark('.', dot) && at == "at" =>
                        {
                            out.truncate(offsets[before.len() - 3]);
                            format!("e.at{site}")
                        }
                        _ => "e".to_owned(),
                    };
                    out.insert_str(offsets[start], "(match ");
                    let _ = write!(out, "{{Ok(v)=>v,Err(e)=>return Err({error})}})");
                }
                _ if is_in_function && is_mark(';', token) => out.push_str(";\n"),
                TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint => {
                    out.push(mark.as_char())
                }
                other => _ = write!(out, "{other} "),
            }
        }
    }

    fn text(&mut self, Text { quoted, is_lent }: &Text, out: &mut String) {
        let name = format!("TEXT_{:016X}{}", digest(quoted), quoted.len());
        self.texts.entry(name.clone()).or_insert_with(|| {
            format!("pub const {name}: &string::Literal = &string::Literal::new({quoted});\n")
        });
        if *is_lent {
            let _ = write!(out, "texts::{name}_LENT ");
            let definition = || format!("pub const {name}_LENT: &Str = &Str::constant({name});\n");
            self.texts.entry(format!("{name}_LENT")).or_insert_with(definition);
        } else {
            let _ = write!(out, "Str::literal(texts::{name})");
        }
    }
}

/// A use of the runtime's `text!`.
struct Text {
    quoted: String,
    /// Whether a reference to a static will do, which leaves nothing to drop.
    is_lent: bool,
}

impl Text {
    /// With the tokens that follow it.
    fn at_start_of(tokens: &[TokenTree]) -> Option<(Self, &[TokenTree])> {
        let (is_borrowed, tokens) = without_mark('&', tokens);
        let [TokenTree::Ident(name), bang, TokenTree::Group(operand), rest @ ..] = tokens else {
            return None;
        };
        if name != "text" || !is_mark('!', bang) {
            return None;
        }
        let operand = Vec::from_iter(operand.stream());
        let (is_lent, [TokenTree::Literal(literal)]) = without_mark('&', &operand) else {
            return None;
        };
        // In `&text!("a").b()` it is not the text that is borrowed.
        let is_argument = || rest.first().is_none_or(|next| is_mark(',', next));
        let is_static = || matches!(syn::Lit::new(literal.clone()), syn::Lit::Str(it) if Literal::is_static(&it.value()));
        let text = Self { quoted: literal.to_string(), is_lent: is_lent || is_borrowed };
        (!is_borrowed || !is_lent && is_argument() && is_static()).then_some((text, rest))
    }
}

fn is_mark(wanted: char, token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == wanted)
}

/// Whether `tokens` start with `mark`, and the others.
fn without_mark(mark: char, tokens: &[TokenTree]) -> (bool, &[TokenTree]) {
    match tokens {
        [first, rest @ ..] if is_mark(mark, first) => (true, rest),
        _ => (false, tokens),
    }
}

/// Where the chain of names, calls and fields starts with which `tokens` end, unless that is in doubt.
fn start_of_operand(mut tokens: &[TokenTree]) -> Option<usize> {
    let is_keyword = |token: &TokenTree| {
        let keywords = ["break", "else", "if", "in", "match", "mut", "return", "while"];
        matches!(token, TokenTree::Ident(word) if keywords.iter().any(|it| word == it))
    };
    let is_name = |token: &TokenTree| matches!(token, TokenTree::Ident(_)) && !is_keyword(token);
    loop {
        tokens = match tokens {
            // Arguments. Other parentheses are rare, and so are left in doubt.
            [rest @ .., TokenTree::Group(group)]
                if group.delimiter() == Delimiter::Parenthesis
                    && rest.last().is_some_and(is_name) =>
            {
                rest
            }
            [rest @ .., mark] if is_mark('?', mark) => rest,
            [rest @ .., first, second, _] if is_mark(':', first) && is_mark(':', second) => rest,
            [.., first, second, _] if is_mark('.', first) && is_mark('.', second) => return None,
            [rest @ .., dot, _] if is_mark('.', dot) => rest,
            [.., quote, _label] if is_mark('\'', quote) => return None,
            [rest @ .., name] if is_name(name) => return Some(rest.len()),
            _ => return None,
        };
        // What follows a keyword is a path from the root.
        if tokens.last().is_some_and(is_keyword) {
            return None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_question_mark_becomes_a_match_where_its_operand_is_certain() {
        let printed = |rust: &str| {
            let (tokens, mut out) =
                (rust.parse::<proc_macro2::TokenStream>().unwrap(), String::new());
            Printer::default().function(&Vec::from_iter(tokens), &mut out);
            out.split_whitespace().collect::<String>().replace("{Ok(v)=>v,Err(e)=>returnErr", "{..")
        };
        assert_eq!(printed("x = -a::b(1).0.c().at(7)?;"), "x=-(matcha::b(1).0.c(){..(e.at(7))});");
        assert_eq!(printed("if f()?.g()? {}"), "if(match(matchf(){..(e)}).g(){..(e)}){}");
        for doubtful in ["<A<B>>::c()?", "a::<B>(1)?", "(a+b).c()?", "m!(1)?", "0..f()?", "'a(b)?"]
        {
            assert_eq!(printed(doubtful), doubtful);
        }
    }
}
