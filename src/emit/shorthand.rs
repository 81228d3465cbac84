//! The runtime's macros that make one call of a row of strings or of dynamic values.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::code::Code;
use super::function::FunctionEmitter;
use crate::ir::{Constant, Expr, ExprKind, Form, Routine, Type};

impl FunctionEmitter<'_, '_> {
    /// A call of the routine, without its `?`, if there is a shorter way to write that.
    pub(super) fn shorthand(&mut self, routine: &Routine, operands: &[Expr]) -> Option<Code> {
        if !self.emitter.is_readable {
            return None;
        }
        Some(Code::tight(match (routine.form.name(), operands) {
            (Routine::BOX, [operand]) => {
                let text = literal(operand)?;
                quote!(value!(#text))
            }
            ("join" | "Str::join", [first, second]) if joins_strings(routine, operands) => {
                let (mut first, mut rest) = (first, vec![second]);
                while let Some([earlier, part]) = as_join(first) {
                    rest.push(part);
                    first = earlier;
                }
                let first = self.owned_part(first);
                let rest = rest.into_iter().rev().map(|it| {
                    literal(it).unwrap_or_else(|| self.borrow(it).reference().into_token_stream())
                });
                quote!(join!(#first, #(#rest),*))
            }
            ("join_all" | "Str::join_all", _) if joins_strings(routine, operands) => {
                let parts = operands.iter().map(|part| self.owned_part(part));
                quote!(join_all!(#(#parts),*))
            }
            _ => return None,
        }))
    }

    fn owned_part(&mut self, part: &Expr) -> TokenStream {
        literal(part).unwrap_or_else(|| self.value(part).into_token_stream())
    }

    /// The operands that a routine or a dynamic call takes as one slice. A single one need not be
    /// cloned, unless the callee `takes_state`, from which it may be borrowed.
    pub(super) fn slice(&mut self, items: &[Expr], takes_state: bool) -> Code {
        if let [only] = items
            && let ExprKind::Clone(place) = &only.kind
        {
            if !takes_state && place.as_path().is_some_and(|it| self.locals.census[it].is_fixed()) {
                let only = self.borrow(place).reference();
                return Code::tight(quote!(std::slice::from_ref(#only)));
            }
            self.lints.insert("clippy::cloned_ref_to_slice_refs");
        }
        if !(self.emitter.is_readable && items.iter().any(|item| unboxed(item).is_some())) {
            let items = items.iter().map(|item| self.value(item));
            return Code::prefix(quote!(&), Code::tight(quote!([#(#items),*])));
        }
        let items = items.iter().map(|item| match unboxed(item) {
            Some(part) if let Some(text) = literal(part) => text,
            Some(part) => {
                // To the macro every literal is a string.
                let part = self.value(part).into_token_stream();
                if is_literal(&part) { quote!(Value::from(#part)) } else { part }
            }
            None => self.owned_part(item),
        });
        Code::prefix(quote!(&), Code::tight(quote!(values![#(#items),*])))
    }
}

fn literal(expr: &Expr) -> Option<TokenStream> {
    let Constant::Str(text) = expr.as_constant()? else { return None };
    Some(text.to_token_stream())
}

fn unboxed(expr: &Expr) -> Option<&Expr> {
    let ([routine], [operand]) = expr.as_operation()? else { return None };
    (routine.form == Form::Function(Routine::BOX)).then_some(operand)
}

fn joins_strings(routine: &Routine, operands: &[Expr]) -> bool {
    routine.is_append && operands.iter().all(|operand| operand.ty == Type::Str)
}

fn as_join(expr: &Expr) -> Option<&[Expr; 2]> {
    let ([routine], operands) = expr.as_operation()? else { return None };
    let is_join = matches!(routine.form.name(), "join" | "Str::join");
    operands.as_array().filter(|_| is_join && joins_strings(routine, operands))
}

fn is_literal(code: &TokenStream) -> bool {
    code.clone().into_iter().all(|token| match token {
        TokenTree::Ident(name) => name == "true" || name == "false",
        TokenTree::Punct(mark) => mark.as_char() == '-',
        token => matches!(token, TokenTree::Literal(_)),
    })
}
