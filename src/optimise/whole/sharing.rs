//! Finds the slots that must have one type, because a value passes between them with no chance of a
//! conversion: in a container, by reference, or as one of several results.

use super::known::Known;
use super::slots::{Slot, Slots};
use crate::ir::{Call, Expr, ExprKind, Form, FunctionId, Law, Numbers, Program, Routine};

pub(super) fn join_slots(program: &Program, numbers: &Numbers, slots: &mut Slots) {
    for (function, definition) in program.functions.iter_enumerated() {
        let mut joiner = Joiner { program, numbers, slots, function };
        definition.body.for_each(&mut |expr| joiner.node(expr));
    }
}

struct Joiner<'a> {
    program: &'a Program,
    numbers: &'a Numbers,
    slots: &'a mut Slots,
    function: FunctionId,
}

impl Joiner<'_> {
    fn node(&mut self, expr: &Expr) {
        if self.numbers.are_in(&expr.ty) {
            // A container may be filled up with defaults.
            self.slots.store(Slot::Inside(expr.id()), Known::zero());
        }
        match &expr.kind {
            ExprKind::Default(_) => {}
            ExprKind::Assign { value, place } => self.join(value, Slot::Inside(place.id())),
            ExprKind::Return(values) => {
                for (position, value) in values.iter().enumerate() {
                    self.join(value, Slot::Result(self.function, position));
                }
            }
            ExprKind::NewInstance { fields, .. } | ExprKind::NewStruct { fields, .. } => {
                for (index, value) in fields {
                    self.join(value, Slot::Field(expr.ty.clone(), *index));
                }
            }
            ExprKind::Block { value, .. } => {
                value.iter().for_each(|value| self.join(value, Slot::Inside(expr.id())));
            }
            _ if let Some(call) = expr.as_call()
                && let Some(callee) = call.function() =>
            {
                self.call(expr, call, callee);
            }
            ExprKind::Variable(_)
            | ExprKind::Global(_)
            | ExprKind::Field { .. }
            | ExprKind::Member { .. } => {
                Slot::read_by(self.numbers, expr).into_iter().for_each(|it| self.join(expr, it));
            }
            ExprKind::If { .. }
            | ExprKind::Switch { .. }
            | ExprKind::Dispatch { .. }
            | ExprKind::IfSet { .. } => self.join_all(expr),
            ExprKind::Invoke { routine, .. } if self.takes_any_items(routine) => {
                self.join_all(expr);
            }
            _ => {
                self.keep_as_it_is(expr);
                expr.for_each_part(|part| self.keep_as_it_is(part));
            }
        }
    }

    fn call(&mut self, expr: &Expr, call: &Call, callee: FunctionId) {
        self.join(expr, Slot::Result(callee, 0));
        let parameters = &self.program.functions[callee].parameters;
        for (argument, &parameter) in call.arguments.iter().zip(parameters) {
            self.join(argument, Slot::Variable(parameter));
            if self.program.variables[parameter].by_reference && self.numbers.include(&argument.ty)
            {
                match Slot::read_by(self.numbers, argument) {
                    Some(place) => self.slots.join(place, Slot::Variable(parameter)),
                    None => self.slots.store(Slot::Variable(parameter), Known::Anything),
                }
            }
        }
        if let ExprKind::Unpack { targets, .. } = &expr.kind {
            for (position, &target) in targets.iter().enumerate() {
                self.slots.join(Slot::Variable(target), Slot::Result(callee, position));
            }
        }
    }

    fn takes_any_items(&self, routine: &Routine) -> bool {
        matches!(routine.form, Form::Infix(_))
            || matches!(
                self.numbers.law(&routine.form),
                Some(Law::Size(_) | Law::Item | Law::Stores(_) | Law::Arranges)
            )
    }

    fn join(&mut self, container: &Expr, slot: Slot) {
        if self.numbers.are_in(&container.ty) {
            self.slots.join(Slot::Inside(container.id()), slot);
        }
    }

    /// The containers among a node and its parts.
    fn join_all(&mut self, expr: &Expr) {
        expr.for_each_part(|part| self.join(part, Slot::Inside(expr.id())));
    }

    fn keep_as_it_is(&mut self, container: &Expr) {
        if self.numbers.are_in(&container.ty) {
            self.slots.store(Slot::Inside(container.id()), Known::Anything);
        }
    }
}
