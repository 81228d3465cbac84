//! Definite assignment: removes each `IfSet` whose answer is known.
//!
//! This comes before closure conversion, because a variable that only a dead fallback names is
//! not shared with any function.

use std::collections::HashSet;

use index_vec::IndexVec;

use super::reaching::{Definition, DefinitionId, Reaching};
use crate::ir::{Expr, ExprKind, FunctionId, Program, VariableId};

pub(crate) fn settle_unset_tests(program: &mut Program) {
    let knowledge = Knowledge::of(program);
    program.rewrite_bodies(|program, function, body| {
        let mut occurrences = knowledge.functions[function].reaching.occurrences.iter().copied();
        knowledge.settle(program, function, body, &mut occurrences);
    });
}

struct Knowledge {
    functions: IndexVec<FunctionId, Flow>,
    assigned_by_other_functions: HashSet<VariableId>,
}

struct Flow {
    reaching: Reaching,
    may_be_unset: IndexVec<DefinitionId, bool>,
    may_be_set: IndexVec<DefinitionId, bool>,
}

impl Knowledge {
    fn of(program: &Program) -> Self {
        let mut assigned_by_other_functions = HashSet::new();
        let mut functions = IndexVec::new();
        for (id, function) in program.functions.iter_enumerated() {
            function.body.for_each(&mut |expr| {
                if let ExprKind::Assign { place, .. } = &expr.kind {
                    let variable = place.as_variable();
                    let outer =
                        variable.filter(|&variable| program.variables[variable].owner != id);
                    assigned_by_other_functions.extend(outer);
                }
            });
            let reaching = Reaching::of(program, id, &function.body);
            functions.push(Flow {
                may_be_unset: reaching.may_be(|it| matches!(it, Definition::Unset)),
                may_be_set: reaching.may_be(|it| matches!(it, Definition::Assignment)),
                reaching,
            });
        }
        Self { functions, assigned_by_other_functions }
    }

    fn settle(
        &self,
        program: &Program,
        function: FunctionId,
        expr: &mut Expr,
        occurrences: &mut impl Iterator<Item = Option<DefinitionId>>,
    ) {
        match &mut expr.kind {
            ExprKind::Variable(_) => _ = occurrences.next(),
            ExprKind::IfSet { slot, otherwise } if let Some(variable) = slot.as_variable() => {
                let seen = occurrences.next().flatten();
                self.settle(program, function, otherwise, occurrences);
                match self.is_set(program, function, variable, seen) {
                    Some(true) => *expr = slot.take(),
                    Some(false) => *expr = otherwise.take(),
                    None => {}
                }
            }
            _ => expr.for_each_part_mut(|part| self.settle(program, function, part, occurrences)),
        }
    }

    fn is_set(
        &self,
        program: &Program,
        function: FunctionId,
        variable: VariableId,
        seen: Option<DefinitionId>,
    ) -> Option<bool> {
        let owner = program.variables[variable].owner;
        let flow = &self.functions[owner];
        if owner != function {
            let mut chain =
                std::iter::successors(Some(function), |&id| program.functions[id].parent);
            let closure = chain.find(|&id| program.functions[id].parent == Some(owner))?;
            let seen = flow.reaching.seen_by(closure, variable);
            let is_set = !seen.is_empty() && seen.iter().all(|&seen| !flow.may_be_unset[seen]);
            return is_set.then_some(true);
        }
        // In dead code either answer will do, and this one drops the fallback.
        let Some(seen) = seen else { return Some(true) };
        if !flow.may_be_unset[seen] {
            return Some(true);
        }
        let may_be_set =
            flow.may_be_set[seen] || self.assigned_by_other_functions.contains(&variable);
        (!may_be_set).then_some(false)
    }
}
