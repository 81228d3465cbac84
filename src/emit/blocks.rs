//! Rows of statements, with their comments.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::branches::is_logic;
use super::code::Code;
use super::format::line;
use super::function::FunctionEmitter;
use crate::ir::{Constant, Expr, ExprKind, Form, Passing, Routine, Type, VariableId};

/// What the place of an expression asks of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Want {
    /// A value whose type Rust can tell by itself.
    Value,
    /// A value whose type the place fixes.
    Typed,
    /// What the function gives: nothing comes after it.
    Result,
}

/// The text of a block so far.
#[derive(Default)]
pub(super) struct Row {
    pub code: TokenStream,
    /// The comments that are to follow the current statement of the script.
    pending: TokenStream,
}

impl FunctionEmitter<'_, '_> {
    /// What goes between the braces of a block whose value is that of `expr`.
    pub(super) fn contents(&mut self, expr: &Expr, want: Want) -> TokenStream {
        self.contents_after(0, expr, want)
    }

    /// Without the first statements, which have become a pattern.
    pub(super) fn contents_after(
        &mut self,
        skipped: usize,
        expr: &Expr,
        want: Want,
    ) -> TokenStream {
        let (statements, value) = match &expr.kind {
            ExprKind::Block { statements, value } => (&statements[skipped..], value.as_deref()),
            _ if matches!(expr.ty, Type::None | Type::Never) => (std::slice::from_ref(expr), None),
            _ => (&[][..], Some(expr)),
        };
        let mut row = Row::default();
        self.add_ending(&mut row, statements, value, want);
        row.finish()
    }

    fn add_ending<'e>(
        &mut self,
        row: &mut Row,
        mut statements: &'e [Expr],
        mut last: Option<&'e Expr>,
        want: Want,
    ) {
        if let (None, Want::Result, [others @ .., call, end]) = (last, want, statements)
            && is_refusal(call, end)
        {
            self.add_statements(row, others);
            self.add_comments(row, call);
            let error = self.refusal(call);
            return row.code.extend(quote!(Err(#error)));
        } else if let (None, Want::Result, [others @ .., end]) = (last, want, statements) {
            (statements, last) = (others, Some(end));
        }
        let Some(mut last) = last else { return self.add_statements(row, statements) };
        let written = last;
        if let (ExprKind::Return(values), Want::Result) = (&last.kind, want)
            && let [single] = &values[..]
        {
            last = single;
        }
        // A variable that is only there to be given back says nothing more.
        let is_bare = want != Want::Result || !self.signature().can_fail;
        if let [others @ .., declaration] = statements
            && let Some(value) = self.only_named_for(declaration, last).filter(|_| is_bare)
        {
            self.add_statements(row, others);
            self.add_comments(row, declaration);
            last = value;
        } else {
            self.add_statements(row, statements);
        }
        self.add_comments(row, written);
        row.code.extend(std::mem::take(&mut row.pending));
        match &last.kind {
            ExprKind::Block { statements, value } if last.ty != Type::None => {
                self.add_ending(row, statements, value.as_deref(), want)
            }
            _ if want == Want::Result => {
                let result = self.result(last);
                row.code.extend(result);
            }
            _ if matches!(last.ty, Type::None | Type::Never) => {
                self.add_statements(row, std::slice::from_ref(last))
            }
            _ => self.wanted(last, want).to_tokens(&mut row.code),
        }
    }

    /// The value of a `Let` whose variable `last` then only gives.
    fn only_named_for<'e>(&self, declaration: &'e Expr, last: &Expr) -> Option<&'e Expr> {
        let ExprKind::Let { variable, value } = &declaration.kind else { return None };
        let is_given = last.taken().as_variable() == Some(*variable);
        value.as_deref().filter(|_| is_given && !self.program.variables[*variable].is_borrowed)
    }

    /// `last` is the function's result, or else does not come to its end.
    fn result(&mut self, last: &Expr) -> TokenStream {
        match &last.kind {
            ExprKind::Return(values) => self.results(values).into_token_stream(),
            ExprKind::Invoke { routine, operands, span } if last.ty == Type::Never => {
                let error = self.unchecked_call(routine, operands, &last.ty);
                let error = self.located(error, *span);
                quote!(Err(#error))
            }
            ExprKind::If { .. }
            | ExprKind::Switch { .. }
            | ExprKind::Dispatch { .. }
            | ExprKind::Try { .. }
                if last.ty == Type::Never
                    || last.ty != Type::None
                        && !is_logic(last)
                        && !is_membership(last)
                        && !self.program.functions[self.id].gives_cold()
                        && !matches!(last.kind, ExprKind::Try { .. }) =>
            {
                self.wanted(last, Want::Result).into_token_stream()
            }
            _ if last.ty == Type::Never => self.statement(last),
            _ if last.ty == Type::None && !last.is_nothing() => {
                let (statement, results) = (self.statement(last), self.results(&[Expr::none()]));
                quote!(#statement #results)
            }
            _ => self.results(std::slice::from_ref(last)).into_token_stream(),
        }
    }

    pub(super) fn add_statements(&mut self, row: &mut Row, mut statements: &[Expr]) {
        while let [first, ..] = statements {
            self.add_comments(row, first);
            let (count, code) = match self.counted_loop(row, statements) {
                Some(found) => found,
                None if statements.get(1).is_some_and(|next| is_refusal(first, next)) => {
                    let error = self.refusal(first);
                    let leave = self.leave_with(error);
                    (2, quote!(#leave;))
                }
                None => self
                    .destructuring(row, statements)
                    .unwrap_or_else(|| (1, self.statement(first))),
            };
            row.code.extend(code);
            statements = &statements[count..];
        }
    }

    pub(super) fn add_comments(&mut self, row: &mut Row, statement: &Expr) {
        let Some(owner) = self.emitter.comments.of_statement(statement.origin()) else { return };
        if self.commented.insert(owner.key) {
            row.code.extend(std::mem::replace(&mut row.pending, owner.after()));
            row.code.extend((owner.starts_paragraph && !row.code.is_empty()).then(|| line("")));
            row.code.extend(owner.before());
        }
    }

    pub(super) fn statement(&mut self, statement: &Expr) -> TokenStream {
        match &statement.kind {
            _ if statement.is_nothing() => quote!(),
            ExprKind::Let { variable, value } => self.let_statement(*variable, value.as_deref()),
            ExprKind::Assign { value, place } => self.assignment(place, value),
            ExprKind::Unpack { call, targets } => self.unpack(call, targets),
            ExprKind::Call(call) => {
                let call = self.call(call, quote!(call));
                quote!(#call;)
            }
            ExprKind::Invoke { routine, operands, .. }
                if routine.form == Form::Function(Routine::DROP) =>
            {
                let reason =
                    self.reason("// For speed: what it is a copy of can then change in place.");
                let reason = reason.filter(|_| !operands[0].ty.is_kept_for_loop());
                let code = self.value(statement);
                quote!(#reason #code;)
            }
            _ => {
                let code = if statement.is_stored() {
                    self.borrow(statement).receiver()
                } else {
                    self.value(statement)
                };
                match (code.is_block(), matches!(statement.ty, Type::None | Type::Never)) {
                    (true, true) => quote!(#code),
                    _ if code.is_action()
                        && !matches!(
                            statement.kind,
                            ExprKind::Member { .. } | ExprKind::Clone(_)
                        ) =>
                    {
                        quote!(#code;)
                    }
                    _ => quote!(_ = #code;),
                }
            }
        }
    }

    /// The error of a routine that [can only fail](is_refusal).
    fn refusal(&mut self, call: &Expr) -> Code {
        let ExprKind::Invoke { routine, operands, span } = &call.kind else {
            return self.value(call);
        };
        let result = self.unchecked_call(routine, operands, &call.ty);
        self.located(result, *span).dot(quote!(into_error()))
    }

    /// Why there is a shape that is only for speed.
    pub(super) fn reason(&self, comment: &str) -> Option<TokenStream> {
        self.emitter.is_readable.then(|| line(comment))
    }

    fn let_statement(&mut self, id: VariableId, value: Option<&Expr>) -> TokenStream {
        let (pattern, variable) = (self.pattern(id), &self.program.variables[id]);
        match value {
            Some(value) if variable.is_borrowed => {
                let value = self.borrow(value).reference();
                quote!(let #pattern = #value;)
            }
            Some(value) if !is_open(value) => {
                let reason = self
                    .reason("// For speed: the loop borrows these items, and cannot change them.");
                let reason = reason.filter(|_| value.ty.is_kept_for_loop());
                let value = self.wanted(value, Want::Typed);
                quote!(#reason let #pattern = #value;)
            }
            Some(value) => {
                let is_cell = value.ty.is_kept_for_loop();
                let reason =
                    self.reason("// For speed: the loop reads this only once.").filter(|_| is_cell);
                let (declaration, value) = (self.declaration(id), self.typed_value(value));
                quote!(#reason let #declaration = #value;)
            }
            None => {
                let (declaration, value) =
                    (self.declaration(id), variable.is_checked.then(|| quote!(= None)));
                self.lints.extend(
                    (!self.locals.mutable.contains(&id)).then_some("clippy::needless_late_init"),
                );
                quote!(let #declaration #value;)
            }
        }
    }

    pub(super) fn block(&mut self, block: &Expr, want: Want) -> Code {
        if let ExprKind::Block { statements, value: Some(value) } = &block.kind {
            match Vec::from_iter(statements.iter().filter(|it| !it.is_nothing()))[..] {
                [] => return self.wanted(value, want),
                [only] if let Some(first) = self.only_named_for(only, value) => {
                    return self.wanted(first, want);
                }
                _ => {}
            }
        }
        let contents = self.contents(block, want);
        Code::block(quote!({ #contents }))
    }
}

impl Row {
    pub fn finish(mut self) -> TokenStream {
        self.code.extend(self.pending);
        self.code
    }
}

/// Whether its Rust, as a [typed](Want::Typed) value, may leave its type open.
pub(super) fn is_open(value: &Expr) -> bool {
    match &value.kind {
        _ if value.ty == Type::Never => false,
        ExprKind::Constant(Constant::Int(_)) => value.numbering().is_none(),
        ExprKind::Constant(constant) => matches!(constant, Constant::Float(_)),
        ExprKind::Default(ty) => !matches!(ty, Type::Str | Type::Dynamic | Type::Struct(_)),
        ExprKind::NewList { items, .. } => items.first().is_none_or(is_open),
        ExprKind::NewMap(entries) => entries.first().is_none_or(|(_, value)| is_open(value)),
        ExprKind::Invoke { routine, operands, .. } => {
            routine.form == Form::Function(Routine::SOME) && operands.iter().any(is_open)
        }
        ExprKind::Block { value: Some(value), .. } => is_open(value),
        ExprKind::If { then, otherwise, .. } => is_open(then) || is_open(otherwise),
        ExprKind::Switch { cases, otherwise, .. } => {
            is_open(otherwise) || cases.iter().any(|(_, it)| is_open(it))
        }
        ExprKind::Dispatch { arms, otherwise, .. } => {
            is_open(otherwise) || arms.iter().any(|it| is_open(&it.body))
        }
        _ => false,
    }
}

/// Whether inference has found that `call` fails for its operands' types, so that `next` is not reached.
fn is_refusal(call: &Expr, next: &Expr) -> bool {
    let is_unreachable =
        next.as_operation().is_some_and(|(it, _)| it[0].form.name() == "Error::unreachable");
    is_unreachable
        && call.ty != Type::Never
        && call.whole().is_none()
        && call.as_operation().is_some_and(|(it, _)| {
            it[0].is_fallible
                && it[0].operands.iter().all(|operand| operand.passing != Passing::Mutate)
        })
}

/// Whether it comes out as a `matches!`.
fn is_membership(choice: &Expr) -> bool {
    matches!(&choice.kind, ExprKind::Switch { cases, otherwise, .. } if matches!(&cases[..], [(_, it)] if it.as_bool().is_some()) && otherwise.as_bool().is_some())
}
