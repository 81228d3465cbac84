//! Turns a macro's tokens back into a script's text.
//!
//! Each token is put at its own line and column. So the script's tokens come out whole although
//! Rust split them otherwise (`:=`, `**`), line breaks keep their meaning, and an error at run time
//! names the line of the Rust file.

use std::ops::Range;

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};

use crate::invocation::Code;

pub(crate) struct Layout {
    pub text: String,
    /// What to mark for an error that has no token.
    pub whole: Span,
    tokens: Vec<(Range<usize>, Span)>,
    /// Where the next character would go. Both count from 1.
    line: usize,
    column: usize,
    is_joined_to_next: bool,
}

impl Layout {
    pub fn of(code: &Code) -> Self {
        let mut layout = Self {
            text: String::new(),
            whole: Span::call_site(),
            tokens: Vec::new(),
            line: 1,
            column: 1,
            is_joined_to_next: false,
        };
        match code {
            Code::Tokens(tokens) => layout.add_all(tokens.clone()),
            Code::Text(text) => {
                layout.whole = text.span();
                layout.move_to(text.span());
                let opening_quote = text.token().to_string().find('"').unwrap_or_default();
                layout.text += &(" ".repeat(opening_quote + 1) + &text.value());
            }
        }
        layout
    }

    /// Stand-ins for the first and the last token of a part of the text.
    pub fn tokens_at(&self, range: Range<usize>) -> Option<TokenStream> {
        let last = self.tokens.iter().rposition(|(token, _)| token.start < range.end).unwrap_or(0);
        let first = self.tokens.iter().position(|(token, _)| token.end > range.start);
        let stand_in = |at: usize| Some(TokenTree::from(Ident::new("_", self.tokens.get(at)?.1)));
        [first.unwrap_or(last).min(last), last].into_iter().map(stand_in).collect()
    }

    fn add_all(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        // An `$expression` of another macro is one operand, whatever is in it.
                        Delimiter::None if group.stream().into_iter().nth(1).is_some() => {
                            ("(", ")")
                        }
                        Delimiter::None => ("", ""),
                    };
                    self.add(open, group.span_open());
                    self.add_all(group.stream());
                    self.add(close, group.span_close());
                }
                TokenTree::Punct(punct) => {
                    self.add(&punct.to_string(), punct.span());
                    self.is_joined_to_next = punct.spacing() == Spacing::Joint;
                }
                word => self.add(&word.to_string(), word.span()),
            }
        }
    }

    fn add(&mut self, token: &str, span: Span) {
        if token.is_empty() {
            return;
        }
        if !std::mem::take(&mut self.is_joined_to_next) {
            self.move_to(span);
        }
        self.tokens.push((self.text.len()..self.text.len() + token.len(), span));
        self.push(token);
    }

    /// A token that another macro has put in may lie anywhere, and then just follows a space.
    fn move_to(&mut self, span: Span) {
        let (line, column) = (span.unwrap().line(), span.unwrap().column());
        if (line, column) < (self.line, self.column) {
            return self.push(" ");
        }
        self.push(&"\n".repeat(line - self.line));
        self.push(&" ".repeat(column - self.column));
    }

    fn push(&mut self, text: &str) {
        for character in text.chars() {
            (self.line, self.column) = match character {
                '\n' => (self.line + 1, 1),
                _ => (self.line, self.column + 1),
            };
        }
        self.text.push_str(text);
    }
}
