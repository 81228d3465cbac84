//! A Rust expression that knows how tightly it binds, so that it gets parentheses only if needed.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    /// Jumps, struct literals and all that ends in a block. Also casts, since `a as T < b` would
    /// start generic arguments.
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
    Prefix,
    Postfix,
}

#[derive(Clone)]
pub(super) struct Code {
    tokens: TokenStream,
    binding: Binding,
}

impl Code {
    /// A name, a literal, a call or anything else that a `.` can follow.
    pub fn tight(tokens: TokenStream) -> Self {
        Self { tokens, binding: Binding::Postfix }
    }

    pub fn loose(tokens: TokenStream) -> Self {
        Self { tokens, binding: Binding::Loosest }
    }

    pub fn prefix(operator: TokenStream, operand: Self) -> Self {
        let operand = operand.at_least(Binding::Prefix);
        Self { tokens: quote!(#operator #operand), binding: Binding::Prefix }
    }

    pub fn infix(left: Self, operator: &str, right: Self) -> Self {
        let (binding, tighter) = match operator {
            "||" => (Binding::Or, Binding::And),
            "&&" => (Binding::And, Binding::Comparison),
            "|" => (Binding::BitOr, Binding::BitXor),
            "^" => (Binding::BitXor, Binding::BitAnd),
            "&" => (Binding::BitAnd, Binding::Shift),
            "<<" | ">>" => (Binding::Shift, Binding::Sum),
            "+" | "-" => (Binding::Sum, Binding::Product),
            "*" | "/" | "%" => (Binding::Product, Binding::Prefix),
            _ => (Binding::Comparison, Binding::BitOr),
        };
        let left = left.at_least(if binding == Binding::Comparison { tighter } else { binding });
        let (operator, right) = (tokens(operator), right.at_least(tighter));
        Self { tokens: quote!(#left #operator #right), binding }
    }

    /// This followed by `.` and `suffix`.
    pub fn dot(self, suffix: TokenStream) -> Self {
        let receiver = self.at_least(Binding::Postfix);
        Self::tight(quote!(#receiver.#suffix))
    }

    /// This followed by `?`.
    pub fn tried(self) -> Self {
        let result = self.at_least(Binding::Postfix);
        Self::tight(quote!(#result?))
    }

    pub fn at_least(self, binding: Binding) -> TokenStream {
        let tokens = self.tokens;
        if self.binding >= binding { tokens } else { quote!((#tokens)) }
    }

    /// With `is_typed`, what is around the number already fixes its type.
    pub fn int(value: i64, is_typed: bool) -> Self {
        let size = value.unsigned_abs();
        let literal = match i64::try_from(size) {
            Err(_) => return Self::tight(quote!(i64::MIN)),
            // Generic Rust would take a bare number for an `i32`, which does no harm if it fits.
            Ok(size) if is_typed && size <= i32::MAX.into() => Literal::i64_unsuffixed(size),
            Ok(size) => Literal::i64_suffixed(size),
        };
        Self::signed(literal.into_token_stream(), value < 0)
    }

    pub fn float(value: f64, is_typed: bool) -> Self {
        let size = match value.abs() {
            size if size.is_nan() => quote!(f64::NAN),
            size if size.is_infinite() => quote!(f64::INFINITY),
            size => tokens(&format!("{size:?}{}", if is_typed { "" } else { "f64" })),
        };
        Self::signed(size, value.is_sign_negative())
    }

    fn signed(size: TokenStream, is_negative: bool) -> Self {
        if is_negative { Self::prefix(quote!(-), Self::tight(size)) } else { Self::tight(size) }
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
