//! A Rust expression that knows how tightly it binds, so that it gets parentheses only if needed.

use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    /// Jumps.
    Loosest,
    Or,
    And,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Cast,
    Prefix,
    Postfix,
}

/// What an expression ends in, where that bears on what can follow it.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Plain,
    /// It could end a statement.
    Block,
    /// A `<` would start generic arguments.
    Type,
    QuestionMark,
}

#[derive(Clone)]
pub(super) struct Code {
    tokens: TokenStream,
    binding: Binding,
    end: End,
    /// Whether it has a struct literal outside all brackets, which a condition cannot.
    has_struct: bool,
}

impl Code {
    /// A name, a literal, a call or anything else that a `.` can follow.
    pub fn tight(tokens: TokenStream) -> Self {
        Self { tokens, binding: Binding::Postfix, end: End::Plain, has_struct: false }
    }

    pub fn loose(tokens: TokenStream) -> Self {
        Self { binding: Binding::Loosest, ..Self::tight(tokens) }
    }

    /// A block, an `if`, a `match` or a loop.
    pub fn block(tokens: TokenStream) -> Self {
        Self { binding: Binding::Prefix, end: End::Block, ..Self::tight(tokens) }
    }

    /// A struct literal, or a call that stands for one.
    pub fn struct_literal(tokens: TokenStream) -> Self {
        let is_brace =
            |it| matches!(it, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
        Self { has_struct: tokens.clone().into_iter().any(is_brace), ..Self::tight(tokens) }
    }

    pub fn prefix(operator: TokenStream, operand: Self) -> Self {
        let operand = operand.at_least(Binding::Prefix);
        Self { tokens: quote!(#operator #operand), binding: Binding::Prefix, ..operand }.untried()
    }

    pub fn infix(left: Self, operator: &str, right: Self) -> Self {
        let (binding, tighter) = match operator {
            "||" => (Binding::Or, Binding::And),
            "&&" => (Binding::And, Binding::Comparison),
            "|" => (Binding::BitOr, Binding::Prefix),
            "^" => (Binding::BitXor, Binding::Prefix),
            "&" => (Binding::BitAnd, Binding::Prefix),
            "<<" | ">>" => (Binding::Shift, Binding::Prefix),
            "+" | "-" => (Binding::Sum, Binding::Product),
            "*" | "/" | "%" => (Binding::Product, Binding::Cast),
            _ => (Binding::Comparison, Binding::BitOr),
        };
        let left = match left.end {
            End::Block => left.enclosed(),
            End::Type if operator.starts_with('<') => left.enclosed(),
            // These do not chain, or few readers know how they do.
            _ if (Binding::Comparison..=Binding::Shift).contains(&binding) => {
                left.at_least(tighter)
            }
            _ => left.at_least(binding),
        };
        // `a || (b || c)` is the same without its parentheses.
        let right = right.at_least(if binding <= Binding::And { binding } else { tighter });
        let (operator, has_struct) = (tokens(operator), left.has_struct || right.has_struct);
        Self { tokens: quote!(#left #operator #right), binding, has_struct, ..right }.untried()
    }

    pub fn cast(self, ty: TokenStream) -> Self {
        let operand =
            if self.end == End::Block { self.enclosed() } else { self.at_least(Binding::Cast) };
        Self { tokens: quote!(#operand as #ty), binding: Binding::Cast, end: End::Type, ..operand }
    }

    /// This followed by `.` and `suffix`.
    pub fn dot(self, suffix: TokenStream) -> Self {
        let receiver = self.at_least(Binding::Postfix);
        Self { tokens: quote!(#receiver.#suffix), end: End::Plain, ..receiver }
    }

    /// This followed by `?`.
    pub fn tried(self) -> Self {
        let result = self.at_least(Binding::Postfix);
        Self { tokens: quote!(#result?), end: End::QuestionMark, ..result }
    }

    /// For a larger expression, whose last `?` is only that of an operand.
    fn untried(self) -> Self {
        if self.end == End::QuestionMark { Self { end: End::Plain, ..self } } else { self }
    }

    /// A `Result` with this as its value.
    pub fn into_result(self) -> Self {
        if self.end != End::QuestionMark {
            return Self::tight(quote!(Ok(#self)));
        }
        let mut tokens = Vec::from_iter(self.tokens);
        tokens.pop();
        Self { tokens: tokens.into_iter().collect(), end: End::Plain, ..self }
    }

    pub fn is_block(&self) -> bool {
        self.end == End::Block && self.binding == Binding::Prefix
    }

    /// Whether it is a block and no more.
    pub fn is_braced(&self) -> bool {
        self.is_block() && self.tokens.clone().into_iter().nth(1).is_none()
    }

    /// Whether Rust takes it for a statement that is there for its effects.
    pub fn is_action(&self) -> bool {
        matches!(self.binding, Binding::Postfix | Binding::Loosest) && !self.has_struct
    }

    pub fn at_least(self, binding: Binding) -> Self {
        if self.binding >= binding { self } else { self.enclosed() }
    }

    /// For between a keyword and its `{`.
    pub fn before_brace(self) -> Self {
        if self.has_struct { self.enclosed() } else { self.at_least(Binding::Or) }
    }

    fn enclosed(self) -> Self {
        Self::tight(quote!((#self)))
    }

    /// With `is_typed`, what is around the number already fixes its type.
    pub fn int(value: i64, is_typed: bool) -> Self {
        let size = match i64::try_from(value.unsigned_abs()) {
            Err(_) => return Self::tight(quote!(i64::MIN)),
            // Generic Rust would take a bare number for an `i32`, which does no harm if it fits.
            Ok(size) if is_typed && size <= i32::MAX.into() => size.to_string(),
            Ok(size) => format!("{size}_i64"),
        };
        Self::signed(tokens(&size), value < 0)
    }

    pub fn float(value: f64, is_typed: bool) -> Self {
        use std::f64::consts::{E, PI};
        let size = match value.abs() {
            size if size.is_nan() => quote!(f64::NAN),
            size if size.is_infinite() => quote!(f64::INFINITY),
            PI => quote!(std::f64::consts::PI),
            E => quote!(std::f64::consts::E),
            size => tokens(&format!("{size:?}{}", if is_typed { "" } else { "_f64" })),
        };
        Self::signed(size, value.is_sign_negative())
    }

    fn signed(size: TokenStream, is_negative: bool) -> Self {
        if is_negative { Self::tight(size).negative() } else { Self::tight(size) }
    }

    pub fn negative(self) -> Self {
        // Two signs in a row look like a step.
        let is_signed = self.binding == Binding::Prefix
            && self.end != End::Block
            && self.tokens.to_string().starts_with('-');
        Self::prefix(quote!(-), if is_signed { self.enclosed() } else { self })
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// For a path or an operator of the compiler's own, never for text of the script.
pub(super) fn tokens(rust: &str) -> TokenStream {
    rust.parse().unwrap_or_else(|_| quote!(compile_error!(#rust)))
}

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
