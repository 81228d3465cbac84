//! Replaces each variable that only ever holds one function by that function. Otherwise a nested
//! function that calls itself would be stored in its own frame, which is a cycle.

use rustc_hash::FxHashMap;

use crate::ir::{Expr, ExprKind, FunctionId, Program, VariableId};

pub(crate) fn name_functions_directly(program: &mut Program) {
    // What each variable holds, or `None` if it is ruled out.
    let mut holds: FxHashMap<VariableId, Option<FunctionId>> = FxHashMap::default();
    for (id, function) in program.functions.iter_enumerated() {
        holds.extend(function.parameters.iter().map(|&parameter| (parameter, None)));
        function.body.for_each(&mut |expr| match &expr.kind {
            ExprKind::Variable(_) => {}
            ExprKind::Assign { place, value } if let Some(variable) = place.as_variable() => {
                let held = match value.kind {
                    ExprKind::Closure(closure) => Some(closure),
                    _ => None,
                };
                let is_fixed = |&closure: &FunctionId| {
                    let closure = &program.functions[closure];
                    let is_own =
                        closure.parent == Some(id) && program.variables[variable].owner == id;
                    is_own && !closure.has_fresh_identity
                };
                holds.entry(variable).and_modify(|it| *it = None).or_insert(held.filter(is_fixed));
            }
            ExprKind::IfSet { slot, .. } => slot.for_own_variables(|it| _ = holds.insert(it, None)),
            _ => expr.for_own_variables(|variable| _ = holds.insert(variable, None)),
        });
    }
    let held = |expr: &Expr| *holds.get(&expr.as_variable()?)?;
    fn replace(expr: &mut Expr, held: &impl Fn(&Expr) -> Option<FunctionId>) {
        match &expr.kind {
            ExprKind::Assign { place, .. } if held(place).is_some() => *expr = Expr::none(),
            _ if let Some(function) = held(expr) => {
                expr.replace_with(ExprKind::Closure(function).into())
            }
            _ => expr.for_each_part_mut(|part| replace(part, held)),
        }
    }
    program.rewrite_bodies(|_, _, body| replace(body, &held));
}
