//! Finds the expressions that are always zero.

use std::collections::{HashMap, HashSet};

use crate::ir::{Constant, Expr, ExprKind, ProbeId, Program, VariableId};

/// The probes on the constant zero, and on variables that are never given anything else.
pub(super) fn probes_on_zero(program: &Program) -> HashSet<ProbeId> {
    let is_zero =
        |expr: &Expr| matches!(expr.as_constant(), Some(Constant::Int(0) | Constant::Float(0.0)));
    let (mut always_zero, mut watched) = (HashMap::<VariableId, bool>::new(), Vec::new());
    for function in &program.functions {
        always_zero.extend(function.parameters.iter().map(|&parameter| (parameter, false)));
        function.body.for_each(&mut |expr| {
            match &expr.kind {
                ExprKind::Assign { place, value } if let Some(variable) = named(place) => {
                    *always_zero.entry(variable).or_insert(true) &= is_zero(value);
                }
                ExprKind::Variable(_) => {}
                _ => expr.for_own_variables(|bound| _ = always_zero.insert(bound, false)),
            }
            watched.extend(expr.probe.map(|probe| (probe, expr)));
        });
    }
    let holds_zero = |expr| named(expr).is_some_and(|it| always_zero.get(&it) == Some(&true));
    watched.into_iter().filter(|&(_, it)| is_zero(it) || holds_zero(it)).map(|it| it.0).collect()
}

fn named(expr: &Expr) -> Option<VariableId> {
    match expr.kind {
        ExprKind::Variable(variable) | ExprKind::Global(variable) => Some(variable),
        _ => None,
    }
}
