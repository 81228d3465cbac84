//! Assignments, switches and traps.

use super::layout::{self, Layout, OPTION};
use super::places::{Prelude, has_lively_inputs};
use super::references::reraise;
use super::{Lowerer, as_number, function, member};
use crate::ir::{self, Operand, Routine};
use crate::lang::neon::ast::{Arithmetic, Category};
use crate::lang::neon::tree::{Catch, Expr, ExprKind, Trap, VariableId};
use crate::lang::neon::types::{Type, TypeId};

impl Lowerer<'_> {
    /// The value is evaluated before the target's subscripts.
    pub(super) fn assignment(&mut self, target: &Expr, value: &Expr) -> ir::Expr {
        let mut prelude = Prelude::new(has_lively_inputs(target));
        let is_whole = std::ptr::eq(target, target.root());
        // The core turns this into an append in place, if it finds the target on both sides.
        let may_append = matches!(value.kind, ExprKind::Concatenate(_)) && !prelude.holds_inputs;
        let is_alias = matches!(target.kind, ExprKind::Variable(it) if self.is_alias(it));
        if is_whole && !is_alias && !prelude.holds_inputs
            || may_append && !target.is_computed_part()
        {
            let place = self.place(target, &mut prelude).into_expr();
            return ir::Expr::store(place, self.expr(value)).after(prelude.statements);
        }
        // Held, so that no copy made for it is alive when the target is changed.
        let value = self.settled(value, &mut prelude.statements);
        self.store(target, prelude, |_| value)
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
        let subject = Box::new(self.code(subject));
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
        let body = Box::new(keep(self.expr(body)));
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
