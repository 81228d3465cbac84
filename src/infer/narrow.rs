//! Knows where an optional local variable cannot be none, as after `if x == none: return`. It is
//! read as its plain type there, so that what is worked out from it is not optional too.

use std::collections::HashSet;

use crate::ir::{Constant, Effects, Expr, ExprKind, Form, Routine, VariableId};

/// How far into a condition the search for tests goes.
const MAX_DEPTH: usize = 12;

/// Variables of the typed program.
#[derive(Clone, Default)]
pub(super) struct KnownPresent(HashSet<VariableId>);

impl KnownPresent {
    pub fn contains(&self, variable: VariableId) -> bool {
        self.0.contains(&variable)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn set(&mut self, variable: VariableId, is_present: bool) {
        if is_present {
            self.0.insert(variable);
        } else {
            self.0.remove(&variable);
        }
    }

    /// For where two paths meet.
    pub fn keep_common(&mut self, other: &Self) {
        self.0.retain(|variable| other.0.contains(variable));
    }

    /// What is known once the typed `condition` has come out as `outcome`.
    pub fn given(&self, condition: &Expr, outcome: bool) -> Self {
        Self(self.0.iter().copied().chain(proved_by(condition, outcome, MAX_DEPTH)).collect())
    }
}

fn proved_by(condition: &Expr, outcome: bool, depth: usize) -> Vec<VariableId> {
    let Some(depth) = depth.checked_sub(1) else { return Vec::new() };
    match &condition.kind {
        ExprKind::Block { value: Some(value), .. } => proved_by(value, outcome, depth),
        ExprKind::Invoke { routine, operands, .. } => match routine.form {
            Form::Prefix("!") => proved_by(&operands[0], !outcome, depth),
            Form::Method(Routine::IS_NONE) if !outcome => Vec::from_iter(operands[0].as_variable()),
            _ => Vec::new(),
        },
        ExprKind::If { condition: first, then, otherwise } => {
            let is_ruled_out =
                |branch: &Expr| branch.as_constant() == Some(&Constant::Bool(!outcome));
            let (held, taken) = match (is_ruled_out(then), is_ruled_out(otherwise)) {
                (false, true) => (true, then),
                (true, false) => (false, otherwise),
                _ => return Vec::new(),
            };
            let mut proved = proved_by(first, held, depth);
            if taken.effects.contains(Effects::WRITES_LOCAL) {
                taken.for_each_assigned(&mut |assigned| proved.retain(|&it| it != assigned));
            }
            proved.extend(proved_by(taken, outcome, depth));
            proved
        }
        _ => Vec::new(),
    }
}
