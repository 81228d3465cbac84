//! Ownership lets go of a dead copy by emptying its variable, which Rust allows whatever that holds.
//! Where it is known what it holds, this says `drop`, or nothing.

use std::collections::{HashMap, HashSet};

use crate::flow::{Analysis, Direction, Graph, Liveness, Set, Step, StepId};
use crate::ir::{Accepts, Expr, ExprKind, NodeId, Operand, Program, Routine, Type};

/// For a program whose ownership is decided.
pub(crate) fn drop_released_copies(program: &mut Program) {
    program.rewrite_bodies(|program, function, body| {
        let is_emptying = |expr: &Expr| match &expr.kind {
            ExprKind::Assign { value, place } => {
                matches!(value.kind, ExprKind::Default(_))
                    && !value.ty.is_copy()
                    && place.as_variable().is_some_and(|it| program.variables[it].can_move())
            }
            _ => false,
        };
        if !body.any(&mut |expr| is_emptying(expr)) {
            return;
        }
        let (graph, mut releases) = (Graph::of(program, body), HashSet::new());
        graph.analyse(&Liveness, |_, step, live| {
            if let Step::Define(variable, by) = step
                && is_emptying(by)
                && !live.contains(variable.index())
            {
                releases.insert(by.id());
            }
        });
        let parameters = program.functions[function].parameters.iter();
        let passed = parameters.map(|it| 2 * it.index() + 1).collect();
        let (holding, mut is_full) = (Holding { releases, passed }, HashMap::new());
        graph.analyse(&holding, |_, step, facts| {
            if let Step::Define(variable, by) = step
                && holding.releases.contains(&by.id())
                && let [may_be_empty, may_be_full] =
                    [0, 1].map(|it| facts.contains(2 * variable.index() + it))
                && !(may_be_empty && may_be_full)
            {
                is_full.insert(by.id(), !may_be_empty);
            }
        });
        body.for_each_mut(&mut |expr| {
            let Some(&is_full) = is_full.get(&expr.id()) else { return };
            let ExprKind::Assign { place, .. } = &mut expr.kind else { return };
            let drop =
                Routine::function(Routine::DROP, [Operand::from(Accepts::Any).owned()], Type::None);
            let is_full = is_full && has_counts(program, &place.ty);
            let moved = place.take().wrapped(ExprKind::Move);
            *expr = if is_full { drop.invoke([moved], Type::None) } else { Expr::none() };
        });
    });
}

/// The facts are twice the index of a variable that may be empty, and one more if it may be full.
struct Holding {
    releases: HashSet<NodeId>,
    passed: Set,
}

impl Analysis for Holding {
    const DIRECTION: Direction = Direction::Forward;

    fn on_entry(&self) -> Set {
        self.passed.clone()
    }

    fn transfer(&self, _: StepId, step: Step, facts: &mut Set) {
        let (variable, is_full) = match step {
            Step::Define(variable, by) => (variable, !self.releases.contains(&by.id())),
            Step::Act(Expr { kind: ExprKind::Let { variable, .. }, .. }) => (*variable, false),
            Step::Act(Expr { kind: ExprKind::Move(place), .. })
                if let Some(variable) = place.as_path() =>
            {
                (variable, false)
            }
            _ => return,
        };
        facts.remove(2 * variable.index() + usize::from(!is_full));
        facts.insert(2 * variable.index() + usize::from(is_full));
    }
}

/// Whether dropping a value does anything.
fn has_counts(program: &Program, ty: &Type) -> bool {
    match ty {
        Type::Instance(class) if !program.classes[*class].is_inline => true,
        Type::Instance(_) | Type::Struct(_) | Type::Enum { .. } | Type::Optional(_) => {
            program.parts_of(ty).into_iter().any(|part| has_counts(program, part))
        }
        Type::Native(native)
            if *ty == Type::once_cell(native.arguments.first().cloned().unwrap_or(Type::None)) =>
        {
            has_counts(program, &native.arguments[0])
        }
        _ => !ty.is_copy(),
    }
}
