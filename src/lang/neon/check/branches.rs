//! Conditions, `IF` and `CHECK`.

use super::Checker;
use super::flow::Access;
use super::scope::Symbol;
use crate::lang::neon::ast::{self, Comparison, Condition, Name};
use crate::lang::neon::tree::{Constant, Expr, ExprKind};
use crate::lang::neon::types::Type;
use crate::source::Span;

const TESTED: &str = "`VALID` makes a pointer read-only; test it as `VALID p AS q`, and change `p`";

impl Checker<'_> {
    pub(super) fn boolean(&mut self, condition: &ast::Expr) -> Expr {
        self.expect(condition, &Type::Boolean, "a condition")
    }

    /// The names that `VALID` gives go into the current scope.
    pub(super) fn condition(&mut self, condition: &Condition, span: Span) -> Expr {
        match condition {
            Condition::Boolean(condition) => self.boolean(condition),
            Condition::Imported(name) => match self.resolve(name, "module") {
                Symbol::Module(import) => Expr::boolean(!import.is_absent(), name.span),
                other => self.wrong_kind(name, &other, "a module"),
            },
            Condition::Valid(tests) => {
                let tests =
                    tests.iter().map(|(pointer, name)| self.pointer_test(pointer.as_ref(), name));
                let both = |rest, test| Expr::if_else(test, rest, Expr::boolean(false, span), span);
                Vec::from_iter(tests).into_iter().rev().reduce(both).unwrap_or(Expr::error(span))
            }
        }
    }

    fn pointer_test(&mut self, syntax: Option<&ast::Expr>, name: &Name) -> Expr {
        let itself = ast::Expr { kind: ast::ExprKind::Name(name.clone()), span: name.span };
        let mut pointer = self.value(syntax.unwrap_or(&itself));
        let span = pointer.span;
        if !matches!(pointer.ty, Type::Pointer { .. } | Type::Error) {
            let message = format!("`VALID` tests a pointer, not {}", self.quoted(&pointer.ty));
            pointer = self.error(message, span, "only a `POINTER TO` something can be NIL");
        }
        let ty = pointer.ty.with_validity(true);
        let variable = if syntax.is_some() {
            self.introduce(name, ty.clone(), TESTED)
        } else {
            let variable = self.add_variable(name, ty.clone(), Access::ReadOnly(TESTED));
            self.bind(name, Symbol::Variable(variable));
            variable
        };
        let (variable, nil) =
            (self.variable(variable, span), Expr::new(ExprKind::Default, ty, span));
        let is_valid =
            ExprKind::Compare(Box::new(variable.clone()), vec![(Comparison::NotEqual, nil)]);
        let steps = vec![Expr::assign(variable, pointer), Expr::new(is_valid, Type::Boolean, span)];
        Expr::new(ExprKind::Block(steps), Type::Boolean, span)
    }

    pub(super) fn if_statement(
        &mut self,
        branches: &[(Condition, ast::Block)],
        otherwise: &[ast::Statement],
        span: Span,
    ) -> Expr {
        let start = self.frame.flow.clone();
        let (mut checked, mut ends) = (Vec::new(), Vec::new());
        for (syntax, block) in branches {
            self.scoped(span, |checker| {
                let condition = checker.condition(syntax, span);
                let untaken = checker.frame.flow.clone();
                checker.assume(&condition, true);
                let body = match syntax {
                    Condition::Imported(module) => checker.if_imported(module, block, span),
                    _ => checker.block(block, span),
                };
                ends.push(std::mem::replace(&mut checker.frame.flow, untaken));
                checker.assume(&condition, false);
                checked.push((condition, body));
            });
        }
        let otherwise = self.block(otherwise, span);
        ends.push(std::mem::take(&mut self.frame.flow));
        self.frame.flow = start.after(ends);
        chain(checked, otherwise, span)
    }

    /// If the module is absent, the block only counts for the variables that it uses.
    fn if_imported(&mut self, module: &Name, block: &[ast::Statement], span: Span) -> Expr {
        let Some(Symbol::Module(import)) = self.find(&module.text).map(|it| it.symbol.clone())
        else {
            return self.block(block, span);
        };
        let (needed_test, said) = (import.needs_test.replace(false), self.found.len());
        let body = self.block(block, span);
        import.needs_test.set(needed_test);
        if !import.is_absent() {
            return body;
        }
        self.found.truncate(said);
        Expr { ty: body.ty, ..Expr::nothing(span) }
    }

    pub(super) fn check_statement(
        &mut self,
        syntax: &Condition,
        otherwise: &[ast::Statement],
        span: Span,
    ) -> Expr {
        // The names that `VALID` gives hold after the statement, and not in it.
        self.unit.scopes.push(Default::default());
        let condition = self.condition(syntax, span);
        let valid = self.unit.scopes.pop().unwrap_or_default();
        let passed = self.frame.flow.clone();
        self.assume(&condition, false);
        let body = self.block(otherwise, span);
        self.frame.flow = passed;
        self.assume(&condition, true);
        self.unit.scopes.last_mut().into_iter().for_each(|scope| scope.extend(valid.clone()));
        self.must_leave(&body, otherwise, "the `ELSE` of a `CHECK`", span);
        Expr::if_else(condition, Expr::nothing(span), body, span)
    }

    pub(super) fn must_leave(
        &mut self,
        body: &Expr,
        block: &[ast::Statement],
        what: &str,
        span: Span,
    ) {
        if body.ty != Type::Never {
            let (problem, span) = block
                .last()
                .map_or(("cannot be empty", span), |last| ("must not carry on", last.span));
            let help = "end it with `RETURN`, `EXIT`, `NEXT`, `RAISE` or `PANIC`";
            self.error(format!("{what} {problem}"), span, help);
        }
    }
}

/// The first body whose condition holds, or else `otherwise`.
pub(super) fn chain(branches: Vec<(Expr, Expr)>, otherwise: Expr, span: Span) -> Expr {
    let link = |rest, (condition, body)| Expr::if_else(condition, body, rest, span);
    branches.into_iter().rev().fold(otherwise, link)
}

pub(super) fn is_true(condition: &Expr) -> bool {
    condition.as_constant() == Some(&Constant::Boolean(true))
}
