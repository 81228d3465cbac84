//! Assignments, switches and traps.

use super::interruptions::catches_interruption;
use super::layout::{self, Layout, OPTION};
use super::places::{Input, Prelude, has_lively_inputs};
use super::references::reraise;
use super::{Lowerer, acts, as_number, function, member};
use crate::ir::{self, Operand, Routine};
use crate::lang::neon::ast::{Arithmetic, Category};
use crate::lang::neon::tree::{Catch, Expr, ExprKind, Trap, VariableId};
use crate::lang::neon::types::{Type, TypeId};

impl Lowerer<'_> {
    /// The value is evaluated before the target's subscripts.
    pub(super) fn assignment(&mut self, target: &Expr, value: &Expr) -> ir::Expr {
        if let ExprKind::Concatenate(parts) = &value.kind
            && let Some(append) = self.append(target, parts, value)
        {
            return append;
        }
        let mut prelude = Prelude::new(has_lively_inputs(target));
        let is_alias = matches!(target.kind, ExprKind::Variable(it) if self.is_alias(it));
        if std::ptr::eq(target, target.root()) && !is_alias && !prelude.holds_inputs {
            let place = self.place(target, &mut prelude).into_expr();
            return ir::Expr::store(place, self.expr(value)).after(prelude.statements);
        }
        // Held, so that no copy made for it is alive when the target is changed.
        let value = self.settled(value, &mut prelude.statements);
        self.store(target, prelude, |_| value)
    }

    /// `x := x & ...`, in the form that the core turns into an append: one place on both sides.
    fn append(&mut self, target: &Expr, parts: &[Expr], value: &Expr) -> Option<ir::Expr> {
        let parts = Vec::from_iter(parts.iter().filter(|part| !part.is_empty_string()));
        let (first, rest) = parts.split_first()?;
        let rest_acts = rest.iter().any(|part| acts(part));
        if target.is_computed_part()
            || !is_same(target, first)
            || rest_acts && self.can_move(target)
        {
            return None;
        }
        let mut prelude = Prelude::new(true);
        let mut place = self.place(target, &mut prelude).fixed();
        for Input { value, ty, .. } in &mut place.inputs {
            if value.as_variable().is_none() {
                *value = self.hold(value.take(), ty.clone(), &mut prelude.statements);
            }
        }
        let values = [place.expr()].into_iter().chain(rest.iter().map(|part| self.expr(part)));
        let values = values.collect();
        Some(
            ir::Expr::store(place.into_expr(), self.concatenation(values, value))
                .after(prelude.statements),
        )
    }

    /// Whether a call could make the target stand for another place.
    fn can_move(&self, target: &Expr) -> bool {
        match &target.kind {
            ExprKind::Member(base, _) if std::ptr::eq(target, target.root()) => {
                !self.is_steady(base)
            }
            ExprKind::Member(base, _) => self.can_move(base),
            ExprKind::Index(base, bounds) => !self.is_steady(&bounds[0]) || self.can_move(base),
            _ => false,
        }
    }

    pub(super) fn increment(&mut self, target: &Expr, by: i64) -> ir::Expr {
        let (span, by) = (self.at(target.span), as_number(ir::Expr::int(by)));
        let add =
            |old| super::expressions::arithmetic(Arithmetic::Add).apply([old, by.clone()], span);
        let mut prelude = Prelude::new(true);
        if target.is_computed_part() {
            return self.store(target, prelude, add);
        }
        let place = self.place(target, &mut prelude);
        let change = if place.can_grow() {
            let operands = [Operand::from(layout::number()).mutated(), layout::number().into()];
            let routine = Routine::function("neon::increment", operands, ir::Type::None);
            routine.pure().fallible().apply([place.into_expr(), by], span)
        } else {
            ir::Expr::store(place.expr(), add(place.into_expr()))
        };
        change.after(prelude.statements)
    }

    /// Which option a choice is. Any other value is already a code.
    pub(super) fn code(&mut self, subject: &Expr) -> ir::Expr {
        let value = self.expr(subject);
        if subject.ty.defined(Category::Choice).is_some() { member(value, OPTION) } else { value }
    }

    pub(super) fn switch(
        &mut self,
        subject: &Expr,
        cases: &[(Vec<i64>, Expr)],
        otherwise: &Expr,
    ) -> ir::Expr {
        let code = self.code(subject);
        let subject = Box::new(self.named(code, &subject.ty));
        let cases = cases.iter().map(|(codes, body)| (codes.clone(), self.expr(body))).collect();
        ir::ExprKind::Switch { subject, cases, otherwise: Box::new(self.expr(otherwise)) }.into()
    }

    pub(super) fn dispatch(
        &mut self,
        subject: &Expr,
        arms: &[(TypeId, VariableId, Expr)],
    ) -> ir::Expr {
        let subject = Box::new(self.expr(subject));
        let arms = arms.iter().filter_map(|(class, variable, body)| {
            let Layout::Class(class) = self.layout(*class) else { return None };
            let binding = self.temporary("instance", ir::Type::Instance(class));
            let bind = ir::Expr::store(self.variable(*variable), ir::Expr::variable(binding));
            Some(ir::Arm { class, binding, body: ir::Expr::block(vec![bind, self.expr(body)]) })
        });
        let arms = arms.collect();
        let otherwise =
            Box::new(function("neon::nil_pointer", [], ir::Type::Never).apply([], None));
        ir::ExprKind::Dispatch { subject, arms, otherwise }.into()
    }

    pub(super) fn try_expression(&mut self, body: &Expr, traps: &[Trap], ty: &Type) -> ir::Expr {
        let result = (!matches!(ty, Type::Nothing | Type::Never)).then(|| {
            let ty = self.ty(ty);
            self.temporary("tried", ty)
        });
        let keep = |value| match result {
            Some(result) => ir::Expr::assign(result, value),
            None => ir::Expr::block(vec![value]),
        };
        let poll = self.poll().filter(|_| body.ty != Type::Never && catches_interruption(traps));
        let body = keep(self.expr(body));
        let body = Box::new(match poll {
            Some(poll) => ir::Expr::block(vec![body, poll]),
            None => body,
        });
        let error = self.temporary("error", ir::Type::error());
        let handler = traps.iter().rev().fold(reraise(error), |others, trap| {
            let (test, text) = match &trap.catches {
                Catch::Exception(name) => ("neon::is_exception", name),
                Catch::Panic(text) => ("neon::is_panic", text),
            };
            let test = function(test, [ir::Type::error(), ir::Type::Str], ir::Type::Bool);
            let is_caught = test.apply([ir::Expr::variable(error), ir::Expr::str(text)], None);
            let bind = Vec::from_iter(trap.variable.and_then(|it| self.describe(error, it)));
            ir::Expr::if_else(is_caught, keep(self.expr(&trap.handler)).after(bind), others)
        });
        let attempt = ir::ExprKind::Try { body, error, handler: Box::new(handler) }.into();
        result.map_or(ir::Expr::none(), ir::Expr::variable).after(vec![attempt])
    }

    /// Gives `variable` the `ExceptionType` record of `error`.
    fn describe(&mut self, error: ir::VariableId, variable: VariableId) -> Option<ir::Expr> {
        let record = self.tree.variables[variable].ty.defined(Category::Record)?;
        let fields = [
            ("neon::exception_name", ir::Type::Str),
            ("neon::exception_info", layout::object()),
            ("neon::exception_line", layout::number()),
        ];
        let read = |(path, ty)| {
            function(path, [ir::Type::error()], ty).apply([ir::Expr::variable(error)], None)
        };
        let value = self.construct(record, fields.map(read).into_iter().enumerate().collect());
        Some(ir::Expr::store(self.variable(variable), value))
    }
}

/// Whether both are written alike, and so have one value as long as nothing is changed.
fn is_same(left: &Expr, right: &Expr) -> bool {
    use ExprKind::{Arithmetic, Constant, Index, Last, Member, Size, Variable};
    let are_same = |left: &[Expr], right: &[Expr]| {
        left.len() == right.len()
            && left.iter().zip(right).all(|(left, right)| is_same(left, right))
    };
    match (&left.kind, &right.kind) {
        (Last, Last) => true,
        (Constant(left), Constant(right)) => left == right,
        (Variable(left), Variable(right)) => left == right,
        (Size(left), Size(right)) => is_same(left, right),
        (Member(left, one), Member(right, other)) => one == other && is_same(left, right),
        (Index(left, one), Index(right, other)) => are_same(one, other) && is_same(left, right),
        (Arithmetic(one, left), Arithmetic(other, right)) => {
            one == other && are_same(&**left, &**right)
        }
        _ => false,
    }
}
