//! Loops. A counter that starts whole and takes whole steps is a machine integer.

use ferrify_runtime::neon::{Number, number};

use super::expressions::{arithmetic, constant_number};
use super::functions::Binding;
use super::{Lowerer, as_number, function, infix, layout, method};
use crate::ir::{self, Form};
use crate::lang::neon::ast::Arithmetic;
use crate::lang::neon::tree::{Constant, Expr, ExprKind, Iteration, LoopId, VariableId};
use crate::lang::neon::types::Type;
use crate::source::Span;

// Within these, a counter would need centuries to overflow.
const MAX_START: u64 = 1 << 32;
const MAX_STEP: u64 = 1 << 10;

/// What a loop does besides its body.
#[derive(Default)]
struct Control {
    start: Vec<ir::Expr>,
    /// Before each round, once the condition holds.
    enter: Vec<ir::Expr>,
    advance: Option<ir::Expr>,
}

impl Lowerer<'_> {
    pub(super) fn loop_statement(
        &mut self,
        id: LoopId,
        iteration: &Iteration,
        body: &Expr,
        span: Span,
    ) -> ir::Expr {
        let mut control = Control::default();
        let condition = match iteration {
            Iteration::While(condition) => self.expr(condition),
            Iteration::Count { counter, first, last, step } => {
                self.counting(*counter, [first, last], *step, span, &mut control)
            }
            Iteration::Each { item, index, sequence } => {
                self.each(*item, *index, sequence, &mut control)
            }
        };
        let label = self.ir.add_label();
        let has_next = || body.any(|part| matches!(part.kind, ExprKind::Next(it) if it == id));
        let round = (control.advance.is_some() && has_next()).then(|| self.ir.add_label());
        let next = round.map_or(ir::ExprKind::Continue(label), ir::ExprKind::Break);
        self.loops.insert(id, [ir::ExprKind::Break(label), next]);
        let body = self.expr(body);
        let Control { mut start, mut enter, advance } = control;
        enter.extend(self.poll());
        enter.push(match round {
            Some(round) => ir::Expr::labelled(round, body),
            None => body,
        });
        enter.extend(advance);
        start.push(ir::Expr::repeat_while(label, condition, ir::Expr::block(enter)));
        ir::Expr::block(start)
    }

    /// Gives the condition.
    fn counting(
        &mut self,
        counter: VariableId,
        [first, last]: [&Expr; 2],
        step: Number,
        span: Span,
        control: &mut Control,
    ) -> ir::Expr {
        let (within, rounding) =
            if step < number(0) { (">=", "lower_bound") } else { ("<=", "upper_bound") };
        let declared = &self.tree.variables[counter];
        let whole_step =
            step.as_integer().filter(|it| it.unsigned_abs() <= MAX_STEP && !declared.is_changed);
        if let Some(step) = whole_step
            && let Some(first) = self.as_count(first)
        {
            let stored = self.temporary(&declared.name.text, ir::Type::Int);
            control.start.push(ir::Expr::assign(stored, first));
            let last = self.as_count(last).unwrap_or_else(|| {
                method(rounding, [layout::number()], ir::Type::Int).apply([self.expr(last)], None)
            });
            let last = self.hold(last, ir::Type::Int, &mut control.start);
            self.bind(counter, Binding::Counter(stored));
            control.advance = Some(advance(stored, step));
            return infix(ir::Expr::variable(stored), within, last, ir::Type::Int);
        }
        let counter = self.variable(counter);
        control.start.push(ir::Expr::store(counter.clone(), self.expr(first)));
        let last = self.settled(last, &mut control.start);
        let next = arithmetic(Arithmetic::Add)
            .apply([counter.clone(), constant_number(step)], self.at(span));
        control.advance = Some(ir::Expr::store(counter.clone(), next));
        infix(counter, within, last, layout::number())
    }

    /// Gives the condition.
    fn each(
        &mut self,
        item: VariableId,
        index: VariableId,
        sequence: &Expr,
        control: &mut Control,
    ) -> ir::Expr {
        let items = self.settled(sequence, &mut control.start);
        let declared = &self.tree.variables[index];
        let position = self.temporary(&declared.name.text, ir::Type::Int);
        control.start.push(ir::Expr::assign(position, ir::Expr::int(0)));
        let at = as_number(ir::Expr::variable(position));
        if declared.is_changed {
            control.enter.push(ir::Expr::store(self.variable(index), at.clone()));
        } else {
            self.bind(index, Binding::Counter(position));
        }
        let read = match &sequence.ty {
            Type::Array(element) => {
                method("item", [self.ty(&sequence.ty), layout::number()], self.ty(element))
                    .projecting(Form::Method("item_mut"))
            }
            _ => function("neon::text::item", [ir::Type::Str, layout::number()], ir::Type::Str),
        };
        let element = read.fallible().apply([items.clone(), at], None).noted(ir::Note::NextItem);
        control.enter.push(ir::Expr::store(self.variable(item), element));
        control.advance = Some(advance(position, 1));
        let count = self.count(items, &sequence.ty, sequence.span);
        let count = self.hold(count, ir::Type::Int, &mut control.start);
        infix(ir::Expr::variable(position), "<", count, ir::Type::Int)
    }

    /// The number as an `Int`, if it is known to be whole and far from overflowing.
    pub(super) fn as_count(&mut self, expr: &Expr) -> Option<ir::Expr> {
        let small = |expr: &Expr| match expr.as_constant()? {
            Constant::Number(value) => {
                value.as_integer().filter(|it| it.unsigned_abs() <= MAX_START)
            }
            _ => None,
        };
        match &expr.kind {
            ExprKind::Constant(_) => {
                Some(self.named_constant(ir::Expr::int(small(expr)?), expr.span))
            }
            ExprKind::Last => self.last_index.clone(),
            ExprKind::Variable(variable) => match self.binding(*variable) {
                Binding::Counter(counter) => Some(ir::Expr::variable(counter)),
                _ => None,
            },
            ExprKind::Size(collection) => {
                let value = self.expr(collection);
                Some(self.count(value, &collection.ty, expr.span))
            }
            ExprKind::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract), operands)
                if !matches!(operands[0].kind, ExprKind::Arithmetic(..)) =>
            {
                let sign = if *operator == Arithmetic::Add { "+" } else { "-" };
                let offset = ir::Expr::int(small(&operands[1])?);
                Some(infix(self.as_count(&operands[0])?, sign, offset, ir::Type::Int))
            }
            _ => None,
        }
    }
}

pub(super) fn advance(counter: ir::VariableId, step: i64) -> ir::Expr {
    ir::Expr::assign(
        counter,
        infix(ir::Expr::variable(counter), "+", ir::Expr::int(step), ir::Type::Int),
    )
}
