//! Tells apart the values that a local variable has at different places, so that a test bounds the
//! reads that it guards: after `if child < size`, a `child` is as small as a `size`.
//!
//! A comparison defines the variables that it compares, as an assignment does.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::slots::Slot;
use crate::flow::{Effect, Graph, Reaching, Step};
use crate::ir::{Expr, ExprKind, NodeId, Numbers, Program, Type, VariableId};

/// A read that more definitions reach may see any value of its variable.
const MAX_SOURCES: usize = 16;
/// Of one variable. The work for each grows with their number.
const MAX_DEFINITIONS: usize = 512;

#[derive(Default)]
pub(super) struct Versions {
    /// For a read, its position in `sources`.
    reads: HashMap<NodeId, usize>,
    sources: IndexSet<Vec<Slot>>,
    tested: HashSet<VariableId>,
}

impl Versions {
    pub fn of(program: &Program, numbers: &Numbers) -> Self {
        let mut versions = Self::default();
        for function in &program.functions {
            if function.body.any(&mut |expr| compared(program, numbers, expr) != [None; 2]) {
                versions.add(program, numbers, &Graph::with_tests(program, &function.body));
            }
        }
        versions
    }

    fn add(&mut self, program: &Program, numbers: &Numbers, graph: &Graph) {
        let tested_by = |step: &Step| match step {
            Step::Assume(test, _) => compared(program, numbers, test),
            _ => [None; 2],
        };
        self.tested.extend(graph.steps.iter().flat_map(tested_by).flatten());
        let mut effects = Vec::new();
        for (id, step) in graph.steps.iter_enumerated() {
            let mut add = |variable, effect| {
                effects.extend(self.tested.contains(&variable).then_some((id, variable, effect)));
            };
            match *step {
                Step::Define(variable, Expr { kind: ExprKind::Assign { .. }, .. }) => {
                    add(variable, Effect::Defines);
                }
                Step::Define(variable, _) => add(variable, Effect::Forgets),
                Step::Act(node) => {
                    program.for_written_variables(node, |it| add(it, Effect::Forgets));
                }
                _ => tested_by(step).into_iter().flatten().for_each(|it| add(it, Effect::Defines)),
            }
        }
        let mut counts: HashMap<VariableId, usize> = HashMap::new();
        effects.iter().for_each(|(_, variable, _)| *counts.entry(*variable).or_default() += 1);
        for (variable, _) in counts.iter().filter(|(_, count)| **count > MAX_DEFINITIONS) {
            self.tested.remove(variable);
        }
        effects.retain(|(_, variable, _)| self.tested.contains(variable));
        let reaching = Reaching::new(effects);
        graph.analyse(&reaching, |_, step, facts| {
            let Step::Use(read, _) = step else { return };
            let Some(variable) = read.as_variable().filter(|it| self.tested.contains(it)) else {
                return;
            };
            let source = |definition| match graph.steps[reaching.step(definition)?] {
                Step::Define(_, assignment) => Some(Slot::Assigned(assignment.id())),
                Step::Assume(test, holds) => Some(Slot::Tested(test.id(), holds, variable)),
                _ => None,
            };
            let sources = reaching.of(&variable, facts).take(MAX_SOURCES + 1).map(source);
            if let Some(sources) = sources.collect::<Option<Vec<_>>>()
                && sources.len() <= MAX_SOURCES
            {
                self.reads.insert(read.id(), self.sources.insert_full(sources).0);
            }
        });
    }

    pub fn are_kept_of(&self, variable: VariableId) -> bool {
        self.tested.contains(&variable)
    }

    /// The slots whose values a read may see, and one in which they can meet.
    pub fn seen_by(&self, read: NodeId) -> Option<(&[Slot], Slot)> {
        self.reads.get(&read).map(|&at| (&self.sources[at][..], Slot::Merged(at)))
    }
}

/// For a comparison of numbers, the local variable that each side still is once it is decided.
pub(super) fn compared(
    program: &Program,
    numbers: &Numbers,
    test: &Expr,
) -> [Option<VariableId>; 2] {
    let Some(([routine], [left, right])) = test.as_operation() else { return [None; 2] };
    let is_number = |it: &Expr| numbers.include(&it.ty) && !matches!(it.ty, Type::Optional(_));
    let compares = || numbers.law(&routine.form).is_some_and(|law| law.as_comparison().is_some());
    if test.ty != Type::Bool || !is_number(left) || !is_number(right) || !compares() {
        return [None; 2];
    }
    let [first, second] = [left.last(), right.last()].map(|side| {
        let variable = numbers.converted(side).unwrap_or(side).unwrapped().as_variable()?;
        (!program.variables[variable].is_checked).then_some(variable)
    });
    let mut is_changed = false;
    right.for_each(&mut |node| {
        program.for_written_variables(node, |written| is_changed |= Some(written) == first);
    });
    [first.filter(|_| !is_changed), second]
}
