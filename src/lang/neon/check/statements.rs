//! Blocks and simple statements.

use super::Checker;
use super::scope::Symbol;
use crate::lang::neon::ast::{self, Comparison, StatementKind as Kind};
use crate::lang::neon::tree::{Expr, ExprKind, Native, TOP};
use crate::lang::neon::types::Type;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn block(&mut self, block: &[ast::Statement], span: Span) -> Expr {
        self.scoped(span, |checker| checker.statements(block, span))
    }

    /// Code from the command line prints the value of its last expression; inline code gives it.
    pub(super) fn snippet(&mut self, block: &[ast::Statement], span: Span) -> Expr {
        self.declare_inputs(span);
        let (block, last) = match block {
            [before @ .., ast::Statement { kind: Kind::Expression(last), .. }] => {
                (before, Some(last))
            }
            _ => (block, None),
        };
        let before = self.statements(block, span);
        let last = match last.map_or(Expr::nothing(span), |last| self.expression(last)) {
            last if last.ty == Type::Nothing => last,
            last if self.is_inline() => self.give_to_host(last),
            last => self.print(last),
        };
        let gives_value = self.program.functions[TOP].signature.result != Type::Nothing;
        if gives_value && before.ty != Type::Never && last.ty != Type::Never {
            let span = block.last().map_or(span, |statement| statement.span);
            self.error("this code can end without a value", span, "end it with an expression");
        }
        Expr::block(vec![before, last], span)
    }

    pub(super) fn print(&mut self, value: Expr) -> Expr {
        let Symbol::Function(print) = self.modules.global["print"].symbol else { return value };
        let is_object = self.program.types.converts(&value.ty, &Type::Object);
        let (span, value) = (value.span, if is_object { value } else { self.text(value) });
        self.invoke(print, vec![value.converted(Type::Object)], span)
    }

    /// Statements in the current scope.
    pub(super) fn statements(&mut self, block: &[ast::Statement], span: Span) -> Expr {
        let functions = self.hoist(block);
        let mut checked = Vec::new();
        let mut jump: Option<Span> = None;
        for (position, statement) in block.iter().enumerate() {
            if is_jump(&statement.kind) {
                jump = Some(statement.span);
            } else if let Some(jump) = jump.take() {
                let error = Diagnostic::error("this statement can never run", statement.span)
                    .related(jump, "nothing comes after this")
                    .help("remove it, or move it above that line");
                self.report(error);
            }
            self.record_extent(statement);
            if let Kind::Exported(_) | Kind::Export(_) = statement.kind {
                self.export(statement.declaration());
            }
            match statement.declaration() {
                Kind::Function(function) => self.function_body(function, functions[&position]),
                kind => checked.push(self.statement(kind, statement.span)),
            }
        }
        let never_ends = checked.iter().any(|statement| statement.ty == Type::Never);
        Expr::new(
            ExprKind::Block(checked),
            if never_ends { Type::Never } else { Type::Nothing },
            span,
        )
    }

    fn statement(&mut self, kind: &Kind, span: Span) -> Expr {
        match kind {
            Kind::Variables(variables) => self.variables(variables, span),
            Kind::Assign { target, value } => self.assignment(target, value),
            Kind::Discard(value) => Expr::block(vec![self.value(value)], span),
            Kind::Expression(expr) => self.expression_statement(expr),
            Kind::Increment { target, by } => self.increment(target, *by),
            Kind::If { branches, otherwise } => self.if_statement(branches, otherwise, span),
            Kind::Case { subject, clauses, others } => {
                self.case(subject, clauses, others.as_deref())
            }
            Kind::Check { condition, otherwise } => {
                self.check_statement(condition, otherwise, span)
            }
            Kind::Loop { kind, label, body } => {
                self.loop_statement(kind, label.as_ref(), body, span)
            }
            Kind::Exit(name) => self.jump(name, true, span),
            Kind::Next(name) => self.jump(name, false, span),
            Kind::Return(value) => self.return_statement(value.as_ref(), span),
            Kind::ExitProcess { is_failure } => {
                let status = Expr::code(i64::from(*is_failure), Type::Count, span);
                self.fail(Native::function("neon::exit"), vec![status], span)
            }
            Kind::Try { body, traps } => self.try_statement(body, traps, span),
            Kind::Raise { exception, info } => self.raise(exception, info.as_ref(), span),
            Kind::Panic(text) => {
                let text = self.expect(text, &Type::String, "the text of a `PANIC`");
                self.fail(Native::function("neon::panic"), vec![text], span)
            }
            Kind::Assert(parts) => self.assert(parts, span),
            Kind::Debug(values) => self.debug(values, span),
            Kind::TestCase { subject, expects } => self.test_case(subject, expects.as_ref(), span),
            Kind::Unused(names) => {
                names.iter().for_each(|name| self.declare_unused(name));
                Expr::nothing(span)
            }
            Kind::Sql(statement) => self.sql(statement, span),
            Kind::Import(_)
            | Kind::Export(_)
            | Kind::Exported(_)
            | Kind::Function(_)
            | Kind::ExternalValue { .. }
            | Kind::Type { .. }
            | Kind::Exception(_)
            | Kind::Interface { .. } => Expr::nothing(span),
        }
    }

    /// Raises the error that `native` makes.
    pub(super) fn fail(&mut self, native: Native, operands: Vec<Expr>, span: Span) -> Expr {
        self.frame.flow.has_left = true;
        native.apply(operands, Type::Never, span)
    }

    fn assignment(&mut self, target: &ast::Expr, value: &ast::Expr) -> Expr {
        let place = self.target(target, false);
        let value = self.expect(value, &place.ty, &format!("`{}`", self.excerpt(target.span)));
        self.note_change(&place);
        Expr::assign(place, value)
    }

    fn increment(&mut self, target: &ast::Expr, by: i64) -> Expr {
        let place = self.value(target);
        if place.ty != Type::Number && !place.ty.is_error() {
            let message =
                format!("`INC` and `DEC` need a `Number`, not {}", self.quoted(&place.ty));
            return self.error(message, place.span, "use `:=` to change anything else");
        }
        let place = self.writable(place);
        self.note_change(&place);
        place.wrapped(Type::Nothing, |place| ExprKind::Increment(place, by))
    }

    fn expression_statement(&mut self, syntax: &ast::Expr) -> Expr {
        if let ast::ExprKind::Name(name) = &syntax.kind
            && self.find(&name.text).is_none()
        {
            let message = format!("`{}` is not a statement", name.text);
            return self.report(Diagnostic { message, ..self.unknown(name, "statement") });
        }
        let expr = self.expression(syntax);
        let is_object_call =
            matches!(&expr.kind, ExprKind::Native(it, _) if *it == super::methods::object_call());
        let (message, help) = match &syntax.kind {
            _ if expr.ty == Type::Nothing || expr.any(|part| part.ty.is_error()) => return expr,
            _ if is_object_call => return Expr::block(vec![expr], syntax.span),
            ast::ExprKind::Call { .. } => (
                "the result of this call is not used",
                "to ignore it, write `_ := ` before the call",
            ),
            ast::ExprKind::Compare { rest, .. } if rest[0].0 == Comparison::Equal => {
                ("this compares, and does nothing with the answer", "to assign, write `:=`")
            }
            _ if matches!(expr.ty, Type::Function(_)) => {
                ("this function is not called", "put its arguments in parentheses after it")
            }
            _ => ("this value is not a statement", "assign it, pass it to `print`, or remove it"),
        };
        self.error(message, syntax.span, help)
    }
}

fn is_jump(kind: &Kind) -> bool {
    use Kind::*;
    matches!(kind, Exit(_) | Next(_) | ExitProcess { .. } | Return(_) | Raise { .. } | Panic(_))
}
