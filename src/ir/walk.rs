//! Visits the parts of an expression, in the order in which they are evaluated.

use super::{Callee, Expr, ExprKind, Order};

/// One body for the shared and the mutable walk, so that they cannot disagree.
macro_rules! visit_parts {
    ($kind:expr, $visit:ident, $iter:ident $(, $mutable:tt)?) => {
        match $kind {
            ExprKind::Constant(_)
            | ExprKind::Default(_)
            | ExprKind::Variable(_)
            | ExprKind::Global(_)
            | ExprKind::Break(_)
            | ExprKind::Continue(_)
            | ExprKind::Closure(_)
            | ExprKind::Builtin(_) => {}
            ExprKind::Loop { body: part, .. }
            | ExprKind::Labelled { body: part, .. }
            | ExprKind::Field { object: part, .. }
            | ExprKind::Member { record: part, .. } => $visit(part),
            ExprKind::IfSet { slot: first, otherwise: second }
            | ExprKind::Assign { value: first, place: second }
            | ExprKind::Try { body: first, handler: second, .. } => {
                $visit(first);
                $visit(second);
            }
            ExprKind::Block { statements, value } => {
                statements.$iter().for_each(&mut $visit);
                value.$iter().for_each(|value| $visit(value));
            }
            ExprKind::If { condition, then, otherwise } => {
                $visit(condition);
                $visit(then);
                $visit(otherwise);
            }
            ExprKind::Switch { subject, cases, otherwise } => {
                $visit(subject);
                cases.$iter().for_each(|(_, body)| $visit(body));
                $visit(otherwise);
            }
            ExprKind::Dispatch { subject, arms, otherwise } => {
                $visit(subject);
                arms.$iter().for_each(|arm| $visit(&$($mutable)? arm.body));
                $visit(otherwise);
            }
            ExprKind::Apply { operands, order: Order::Backward, .. } => {
                operands.$iter().rev().for_each($visit);
            }
            ExprKind::Return(parts)
            | ExprKind::Apply { operands: parts, .. }
            | ExprKind::Invoke { operands: parts, .. }
            | ExprKind::NewList { items: parts, .. } => parts.$iter().for_each($visit),
            ExprKind::Call(call) | ExprKind::Unpack { call, .. } => {
                match call.order {
                    Order::Forward => call.arguments.$iter().for_each(&mut $visit),
                    Order::Backward => call.arguments.$iter().rev().for_each(&mut $visit),
                }
                if let Callee::Value { value, .. } = &$($mutable)? call.callee {
                    $visit(value);
                }
            }
            ExprKind::Bind { environment, .. } => environment.$iter().for_each(|part| $visit(part)),
            ExprKind::NewMap(entries) => entries.$iter().for_each(|(key, value)| {
                $visit(key);
                $visit(value);
            }),
            ExprKind::NewInstance { fields, .. } | ExprKind::NewStruct { fields, .. } => {
                fields.$iter().for_each(|(_, value)| $visit(value));
            }
        }
    };
}

impl Expr {
    pub fn for_each_part<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        visit_parts!(&self.kind, visit, iter);
    }

    /// Keeps the expression's effects up to date.
    pub fn for_each_part_mut(&mut self, mut visit: impl FnMut(&mut Self)) {
        visit_parts!(&mut self.kind, visit, iter_mut, mut);
        self.update_effects();
    }

    /// Visits this expression and all below it, each before its parts.
    pub fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.for_each_part(|part| part.for_each(visit));
    }

    /// Visits this expression and all below it, each after its parts.
    pub fn for_each_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        self.for_each_part_mut(|part| part.for_each_mut(visit));
        visit(self);
    }

    /// The expression that this one is a part of in place, if it is a `Member` or a projection.
    pub fn whole(&self) -> Option<&Self> {
        match &self.kind {
            ExprKind::Member { record, .. } => Some(record),
            ExprKind::Invoke { routine, operands, .. } if routine.mutable_form.is_some() => {
                operands.first()
            }
            _ => None,
        }
    }

    /// For a place, the variable or field that it lies in.
    pub fn root(&self) -> &Self {
        self.whole().map_or(self, Self::root)
    }
}
