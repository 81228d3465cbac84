//! Raising and trapping exceptions, and the statements that test a script: `ASSERT`, `TESTCASE`
//! and `DEBUG`.

use std::collections::HashSet;
use std::rc::Rc;

use super::Checker;
use super::scope::{Exception, Symbol};
use crate::lang::neon::ast::{self, Expectation, Handler, Name};
use crate::lang::neon::reach::{Reach, Use};
use crate::lang::neon::tree::{Catch, Expr, ExprKind, Native, Origin, Trap};
use crate::lang::neon::types::Type;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn exception(&mut self, path: &[Name]) -> Option<Rc<Exception>> {
        let (symbol, name, children) = self.resolve_path(path, "exception");
        let Symbol::Exception(exception) = symbol else {
            self.wrong_kind(name, &symbol, "an exception");
            return None;
        };
        children.iter().try_fold(exception, |parent, name| {
            let children = parent.children.borrow();
            children.get(&name.text).cloned().or_else(|| {
                let full_name = format!("{}.{}", parent.name, name.text);
                let error =
                    Diagnostic::error(format!("unknown exception `{full_name}`"), name.span)
                        .help(format!("declare it with `EXCEPTION {full_name}`"))
                        .suggest(&name.text, children.keys().map(|name| &**name));
                self.report(error);
                None
            })
        })
    }

    pub(super) fn exception_name(&mut self, path: &[Name]) -> Rc<str> {
        self.exception(path).map(|exception| exception.name.clone()).unwrap_or_default()
    }

    pub(super) fn raise(&mut self, path: &[Name], info: Option<&ast::Expr>, span: Span) -> Expr {
        let name = self.exception_name(path);
        let info = match info {
            Some(info) => self.overlooked(|checker| {
                checker.expect(info, &Type::Object, "an exception's information")
            }),
            None => Expr::string("", span).converted(Type::Object),
        };
        self.frame.flow.has_left = true;
        self.raising(&name, info, span)
    }

    pub(super) fn raising(&self, name: &str, info: Expr, span: Span) -> Expr {
        let line = Expr::code(self.session.sources.position(span).0 as i64, Type::Count, span);
        Native::function("neon::raise").apply(
            [Expr::string(name, span), info, line],
            Type::Never,
            span,
        )
    }

    pub(super) fn try_statement(
        &mut self,
        body: &[ast::Statement],
        traps: &[ast::Trap],
        span: Span,
    ) -> Expr {
        let had_left = self.frame.flow.has_left;
        let body = self.block(body, span);
        let traps = self.traps(traps, had_left, &Type::Nothing, span);
        let never_ends =
            body.ty == Type::Never && traps.iter().all(|it| it.handler.ty == Type::Never);
        let ty = if never_ends { Type::Never } else { Type::Nothing };
        Expr::new(ExprKind::Try(Box::new(body), traps), ty, span)
    }

    pub(super) fn try_expression(
        &mut self,
        body: &ast::Expr,
        syntax: &[ast::Trap],
        span: Span,
    ) -> Expr {
        let body = self.expression(body);
        let traps = self.traps(syntax, self.frame.flow.has_left, &body.ty, span);
        for (trap, syntax) in traps.iter().zip(syntax) {
            if let Handler::Do(block) = &syntax.handler {
                self.must_leave(&trap.handler, block, "a `DO` in a `TRY` expression", span);
            }
        }
        let ty = body.ty.clone();
        Expr::new(ExprKind::Try(Box::new(body), traps), ty, span)
    }

    /// As in Neon's own compiler, what the body assigns counts as assigned, whatever is trapped.
    fn traps(&mut self, traps: &[ast::Trap], had_left: bool, ty: &Type, span: Span) -> Vec<Trap> {
        let mut after = self.frame.flow.clone();
        let traps = traps.iter().map(|trap| {
            self.frame.flow = super::Flow { has_left: had_left, ..after.clone() };
            let trap =
                self.overlooked(|it| it.scoped(span, |checker| checker.trap(trap, ty, span)));
            after.has_left &= self.frame.flow.has_left;
            trap
        });
        let traps = traps.collect();
        self.frame.flow = after;
        traps
    }

    fn trap(&mut self, trap: &ast::Trap, ty: &Type, span: Span) -> Trap {
        let catches = Catch::Exception(self.exception_name(&trap.exception));
        let variable = trap.name.as_ref().map(|name| {
            let record = match &self.modules.global["ExceptionType"].symbol {
                Symbol::Type(record) => record.clone(),
                _ => Type::Error,
            };
            self.introduce(name, record, "copy the exception to a `VAR` to change it")
        });
        let handler = match &trap.handler {
            Handler::Do(block) => self.statements(block, span),
            Handler::Gives(value) if *ty == Type::Nothing => {
                Expr::block(vec![self.expression(value)], span)
            }
            Handler::Gives(value) => self.expect(value, ty, "`GIVES`, like the value after `TRY`,"),
        };
        Trap { catches, variable, handler }
    }

    pub(super) fn assert(&mut self, parts: &[ast::Expr], span: Span) -> Expr {
        let condition = self.boolean(&parts[0]);
        self.must_be_pure.push((condition.clone(), "ASSERT"));
        let mut shown = Vec::new();
        shown_parts(&condition, &mut shown);
        shown.extend(parts[1..].iter().map(|part| self.value(part)));
        let (mut lines, mut seen) = (vec![Expr::string("", span)], HashSet::new());
        for value in shown {
            let source = self.excerpt(value.span);
            if seen.insert(source.clone()) && self.has_text(&value.ty) {
                lines.extend([Expr::string(&format!("; `{source}` is "), span), self.text(value)]);
            }
        }
        let source =
            Expr::string(self.session.sources.text(span).lines().next().unwrap_or(""), span);
        let values = Expr::new(ExprKind::Concatenate(lines), Type::String, span);
        let failure =
            Native::function("neon::failed_assertion").apply([source, values], Type::Never, span);
        Expr::if_else(condition, Expr::nothing(span), failure, span)
    }

    /// Checked, and then dropped: there is no switch that turns its output on.
    pub(super) fn debug(&mut self, values: &[ast::Expr], span: Span) -> Expr {
        for value in values {
            let value = self.expression(value);
            self.must_be_pure.push((value.clone(), "DEBUG"));
            if value.ty != Type::Nothing {
                self.text(value);
            }
        }
        Expr::nothing(span)
    }

    pub(super) fn check_purity(&mut self, reach: &Reach) {
        for (expr, keyword) in std::mem::take(&mut self.must_be_pure) {
            let has_effects = expr.any(|part| match Use::of(part) {
                Some(Use::Function(callee)) => {
                    let origin = &self.program.functions[callee].origin;
                    let is_known = !matches!(origin, Origin::Dispatcher | Origin::Extension);
                    is_known && reach.has(callee, Use::Outside)
                }
                used => used == Some(Use::Outside),
            });
            if has_effects {
                let message =
                    format!("`{keyword}` cannot do input or output, as it may be turned off");
                self.error(
                    message,
                    expr.span,
                    "make the call first, and keep its result with `LET`",
                );
            }
        }
    }

    pub(super) fn test_case(
        &mut self,
        subject: &ast::Expr,
        expects: Option<&Expectation>,
        span: Span,
    ) -> Expr {
        let failure = |why: &str| {
            Native::function("neon::failed_test").apply(
                [Expr::string(why, span)],
                Type::Never,
                span,
            )
        };
        let (catches, why) = match expects {
            None => {
                let condition = self.boolean(subject);
                return Expr::if_else(condition, Expr::nothing(span), failure("it is FALSE"), span);
            }
            Some(Expectation::Panic(text)) => (Catch::Panic(text.clone()), "it did not panic"),
            Some(Expectation::Exception(path)) => {
                (Catch::Exception(self.exception_name(path)), "it raised no exception")
            }
        };
        let body = Expr::block(vec![self.expression(subject), failure(why)], span);
        let trap = Trap { catches, variable: None, handler: Expr::nothing(span) };
        Expr::statement(ExprKind::Try(Box::new(body), vec![trap]), span)
    }
}

/// The operands that a condition has certainly evaluated, and that can be evaluated once more.
fn shown_parts(condition: &Expr, shown: &mut Vec<Expr>) {
    let acts = |part: &Expr| match &part.kind {
        ExprKind::Native(_, operands) => operands.iter().any(|(mode, _)| *mode != ast::Mode::In),
        kind => matches!(kind, ExprKind::Call(..) | ExprKind::Try(..)),
    };
    let operands = match &condition.kind {
        ExprKind::Compare(first, rest) => vec![&**first, &rest[0].1],
        ExprKind::In(operands) => operands.iter().collect(),
        ExprKind::If(parts) => return shown_parts(&parts[0], shown),
        _ => Vec::new(),
    };
    let is_telling = |operand: &&Expr| operand.as_constant().is_none() && !operand.any(acts);
    shown.extend(operands.into_iter().filter(is_telling).cloned());
}
