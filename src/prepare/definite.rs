//! Definite assignment: removes each `IfSet` whose answer is known.
//!
//! This comes before closure conversion, because a variable that only a dead fallback names is
//! not shared with any function.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignments;
use crate::flow::{Graph, Reaching, Set, Step};
use crate::ir::{Expr, ExprKind, FunctionId, NodeId, Program, VariableId};

pub(crate) fn settle_unset_tests(program: &mut Program) {
    let is_test = &mut |expr: &Expr| matches!(expr.kind, ExprKind::IfSet { .. });
    if !program.functions.iter().any(|function| function.body.any(is_test)) {
        return;
    }
    let knowledge = Knowledge::of(program);
    let mut answers = FxHashMap::default();
    for (id, function) in program.functions.iter_enumerated() {
        function.body.for_each(&mut |expr| {
            if let ExprKind::IfSet { slot, .. } = &expr.kind {
                answers.extend(knowledge.is_set(program, id, slot).map(|it| (slot.id(), it)));
            }
        });
    }
    program.rewrite_bodies(|_, _, body| {
        body.for_each_mut(&mut |expr| {
            if let ExprKind::IfSet { slot, otherwise } = &mut expr.kind
                && let Some(&is_set) = answers.get(&slot.id())
            {
                let known = if is_set { slot.take() } else { otherwise.take() };
                expr.replace_with(known);
            }
        });
    });
}

struct Knowledge {
    functions: IndexVec<FunctionId, Flow>,
    assigned_by_other_functions: FxHashSet<VariableId>,
}

struct Flow {
    assignments: Reaching<VariableId>,
    /// For each read that can be reached: whether its variable may be unset, and may be set.
    reads: FxHashMap<NodeId, [bool; 2]>,
    /// For each closure that is made, the assignments by the time that it can first be called.
    closures: FxHashMap<FunctionId, Set>,
}

impl Knowledge {
    fn of(program: &Program) -> Self {
        let mut assigned_by_other_functions = FxHashSet::default();
        let mut functions = IndexVec::new();
        for (id, function) in program.functions.iter_enumerated() {
            let graph = Graph::of(program, &function.body);
            for step in &graph.steps {
                if let Step::Define(variable, _) = *step
                    && program.variables[variable].owner != id
                {
                    assigned_by_other_functions.insert(variable);
                }
            }
            functions.push(Flow::of(&graph));
        }
        Self { functions, assigned_by_other_functions }
    }

    fn is_set(&self, program: &Program, function: FunctionId, slot: &Expr) -> Option<bool> {
        let variable = slot.as_variable()?;
        let owner = program.variables[variable].owner;
        let flow = &self.functions[owner];
        let is_parameter = program.functions[owner].parameters.contains(&variable);
        if owner != function {
            let mut chain =
                std::iter::successors(Some(function), |&id| program.functions[id].parent);
            let closure = chain.find(|&id| program.functions[id].parent == Some(owner))?;
            let seen = flow.closures.get(&closure)?;
            return (is_parameter || !flow.assignments.may_be_undefined(&variable, seen))
                .then_some(true);
        }
        match flow.reads.get(&slot.id()) {
            // In dead code either answer will do, and this one drops the fallback.
            None | Some([false, _]) => Some(true),
            _ if is_parameter => Some(true),
            Some([_, false]) if !self.assigned_by_other_functions.contains(&variable) => {
                Some(false)
            }
            Some(_) => None,
        }
    }
}

impl Flow {
    fn of(graph: &Graph) -> Self {
        let assignments = assignments(graph);
        let (mut reads, mut closures) = (FxHashMap::default(), FxHashMap::<_, Set>::default());
        // Those made in this stretch of straight code, during which nothing can call them.
        let mut fresh = Vec::new();
        graph.analyse(&assignments, |_, step, facts| match step {
            Step::Use(read, _) if let Some(variable) = read.as_variable() => {
                let mut seen = assignments.of(&variable, facts);
                let may_be_set = seen.any(|definition| assignments.step(definition).is_some());
                let may_be_unset = assignments.may_be_undefined(&variable, facts);
                reads.insert(read.id(), [may_be_unset, may_be_set]);
            }
            Step::Act(Expr { kind: ExprKind::Closure(function), .. }) => fresh.push(*function),
            Step::Act(node) if !may_call(node) => {}
            Step::Act(_) | Step::End => {
                fresh.drain(..).for_each(|it| _ = closures.entry(it).or_default().add_all(facts));
            }
            _ => {}
        });
        Self { assignments, reads, closures }
    }
}

fn may_call(node: &Expr) -> bool {
    node.as_call().is_some() || node.runs_unknown_code()
}
