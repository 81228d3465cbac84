//! Loops, and the jumps out of them.

use ferrify_runtime::neon::{Number, number};

use super::Checker;
use super::branches::is_true;
use super::scope::Symbol;
use crate::lang::neon::ast::{self, LoopKind, Name};
use crate::lang::neon::tree::{Constant, Expr, ExprKind, Iteration, LoopId};
use crate::lang::neon::types::Type;
use crate::source::Span;

const SET_BY_LOOP: &str = "the loop sets this variable; copy it to a `VAR` to change it";

pub(super) struct OpenLoop {
    id: LoopId,
    keyword: &'static str,
    label: Option<Name>,
    has_exit: bool,
}

impl Checker<'_> {
    pub(super) fn loop_statement(
        &mut self,
        kind: &LoopKind,
        label: Option<&Name>,
        block: &[ast::Statement],
        span: Span,
    ) -> Expr {
        self.scoped(span, |checker| {
            let iteration = checker.iteration(kind, span);
            let before = checker.frame.flow.clone();
            if let Iteration::While(condition) = &iteration {
                checker.assume(condition, true);
            }
            let id = LoopId::new(checker.loops);
            checker.loops += 1;
            label.inspect(|label| checker.declare(label, Symbol::Label));
            let (keyword, label) = (kind.keyword(), label.cloned());
            checker.frame.loops.push(OpenLoop { id, keyword, label, has_exit: false });
            let mut body = checker.statements(block, span);
            let mut has_exit = checker.frame.loops.pop().is_some_and(|open| open.has_exit);
            if let LoopKind::Repeat { until } = kind {
                let until = checker.boolean(until);
                has_exit |= until.as_constant() != Some(&Constant::Boolean(false));
                let exit = Expr::new(ExprKind::Exit(id), Type::Never, span);
                body = Expr::block(
                    vec![body, Expr::if_else(until, exit, Expr::nothing(span), span)],
                    span,
                );
            }
            let is_entered =
                matches!(&iteration, Iteration::While(condition) if is_true(condition));
            let flow = &mut checker.frame.flow;
            flow.has_left = before.has_left || is_entered && !has_exit;
            if !is_entered {
                flow.unassigned = before.unassigned;
            }
            if matches!(kind, LoopKind::While(_)) {
                flow.options = before.options;
            }
            let ty = if is_entered && !has_exit { Type::Never } else { Type::Nothing };
            Expr::new(ExprKind::Loop(id, Box::new(iteration), Box::new(body)), ty, span)
        })
    }

    fn iteration(&mut self, kind: &LoopKind, span: Span) -> Iteration {
        match kind {
            LoopKind::Endless | LoopKind::Repeat { .. } => {
                Iteration::While(Expr::boolean(true, span))
            }
            LoopKind::While(condition) => Iteration::While(self.condition(condition, span)),
            LoopKind::For { counter, first, last, step } => Iteration::Count {
                first: self.expect(first, &Type::Number, "the start of a `FOR`"),
                last: self.expect(last, &Type::Number, "the end of a `FOR`"),
                counter: self.introduce(counter, Type::Number, SET_BY_LOOP),
                step: step.as_ref().and_then(|step| self.step(step)).unwrap_or(number(1)),
            },
            LoopKind::Foreach { item, index, sequence } => {
                let sequence = self.value(sequence);
                let ty = match &sequence.ty {
                    Type::Array(element) => Type::clone(element),
                    ty @ (Type::String | Type::Error) => ty.clone(),
                    other => {
                        let found = self.quoted(other);
                        let message = format!("`FOREACH` needs an array or a string, not {found}");
                        let help = match other {
                            Type::Dictionary(_) => "go through its `.keys()`",
                            Type::Bytes => "go through its `.toArray()`",
                            Type::Object => "assign it to an `Array<Object>` first",
                            _ => "to count, write `FOR i := 1 TO n DO`",
                        };
                        self.error(message, sequence.span, help).ty
                    }
                };
                let item = self.introduce(item, ty, SET_BY_LOOP);
                let index = match index {
                    Some(index) => self.introduce(index, Type::Number, SET_BY_LOOP),
                    None => self.temporary("index", Type::Number, span),
                };
                Iteration::Each { item, index, sequence }
            }
        }
    }

    fn step(&mut self, step: &ast::Expr) -> Option<Number> {
        let step = self.expect(step, &Type::Number, "a `STEP`");
        let step = self.known_constant(step, "the `STEP` of a `FOR`");
        let Constant::Number(size) = *step.as_constant()? else { return None };
        if size == number(0) {
            self.error(
                "a `STEP` cannot be zero",
                step.span,
                "for a loop without an end, use `LOOP`",
            );
        }
        Some(size)
    }

    /// `EXIT` or `NEXT`. A keyword names a loop with a label only if none without fits.
    pub(super) fn jump(&mut self, name: &Name, is_exit: bool, span: Span) -> Expr {
        let called =
            |open: &OpenLoop| open.label.as_ref().map_or(open.keyword.into(), |it| it.text.clone());
        let loops = &mut self.frame.loops;
        let found = (loops.iter().rposition(|open| called(open) == name.text))
            .or_else(|| loops.iter().rposition(|open| open.keyword == &*name.text));
        let kind = match found.map(|position| &mut loops[position]) {
            Some(open) if is_exit => {
                open.has_exit = true;
                ExprKind::Exit(open.id)
            }
            Some(open) => ExprKind::Next(open.id),
            None => {
                let verb = if is_exit { "EXIT" } else { "NEXT" };
                let help = loops.last().map_or(format!("`{verb}` belongs inside a loop"), |open| {
                    format!("for the innermost loop, write `{verb} {}`", called(open))
                });
                self.error(format!("there is no `{}` loop around this", name.text), span, help).kind
            }
        };
        Expr::new(kind, Type::Never, span)
    }
}
