//! Variables and fields that can hold one of a few functions.
//!
//! A call of such a value switches to a direct call of each. Its arguments and results stay typed,
//! where a dynamic call would box them, and with them every list and map that they lead to.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::body::{Body, following};
use crate::ir::{Accepts, Expr, ExprKind, Form, FunctionId, Operand, Routine, Type};

/// Each call has a copy for each function, so a value that can be more than these is dynamic.
const MAX_FUNCTIONS: usize = 12;

/// The functions that a value of type `ty` can be.
pub(super) fn functions_of(ty: &Type) -> &[FunctionId] {
    match ty {
        Type::Function(function) => std::slice::from_ref(function),
        Type::OneOf(functions) => functions,
        _ => &[],
    }
}

/// The join of two different types that are both of functions.
pub(super) fn either(left: &Type, right: &Type) -> Type {
    let all = BTreeSet::from_iter([left, right].into_iter().flat_map(functions_of).copied());
    if all.len() > MAX_FUNCTIONS { Type::Dynamic } else { Type::OneOf(Arc::from_iter(all)) }
}

impl Body<'_, '_> {
    pub(super) fn widen_to_one_of(&self, value: Expr, ty: Type) -> Expr {
        let Type::Function(function) = value.ty else { return Expr { ty, ..value } };
        let number = Expr::int(function.raw().into());
        if !self.has_environment(function) {
            let routine = Routine::function("OneOf::function", [Type::Int], ty.clone());
            return following([value], routine.pure().invoke([number], ty));
        }
        let operands = [Type::Int.into(), Operand::from(Accepts::Any).owned()];
        Routine::function("OneOf::closure", operands, ty.clone()).pure().invoke([number, value], ty)
    }

    /// Switches to what `case` makes of each function that `held`, a variable, can be.
    pub(super) fn for_each_function(
        &mut self,
        held: &Expr,
        mut case: impl FnMut(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let mut cases = Vec::new();
        for &function in functions_of(&held.ty) {
            let value = self.narrow_to(function, held);
            cases.push((vec![function.raw().into()], self.maybe(|this| case(this, value))));
        }
        let ty = self.unify(cases.iter_mut().map(|(_, body)| body));
        let otherwise = Box::new(cases.pop().map_or_else(Expr::unreachable, |(_, last)| last));
        let number = Routine::method("number", [Accepts::Any], Type::Int).pure();
        let subject = Box::new(number.invoke([held.clone()], Type::Int));
        Expr::typed(ExprKind::Switch { subject, cases, otherwise }, ty)
    }

    fn narrow_to(&self, function: FunctionId, held: &Expr) -> Expr {
        let ty = Type::Function(function);
        if !self.has_environment(function) {
            return Expr { ty, ..Expr::none() };
        }
        let routine = Routine::new(Form::Associated("environment_of"), [Accepts::Any], ty.clone());
        routine.pure().fallible().invoke([held.clone()], ty)
    }

    pub(super) fn has_environment(&self, function: FunctionId) -> bool {
        self.round.source.functions[function].environment.is_some()
    }
}
