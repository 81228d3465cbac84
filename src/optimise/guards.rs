//! Drops a [guard](crate::ir::Routine::guard) that a variable has already passed.
//!
//! rustc cannot: for all it knows, each store to a field changes what the guard looks at.

use crate::ir::{Effects, Expr, ExprKind, Program, VariableId};

/// Bounds the work, and one function seldom uses more objects between two calls.
const MAX_REMEMBERED: usize = 16;

pub(crate) fn drop_repeated_guards(program: &mut Program) {
    program.rewrite_bodies(|program, _, body| Walk { program, passed: Vec::new() }.expr(body));
}

struct Walk<'a> {
    program: &'a Program,
    /// The guards, by name, that variables have passed on every path to here.
    passed: Vec<(&'static str, VariableId)>,
}

impl Walk<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        if let Some(guard) = as_guard(expr) {
            if self.passed.contains(&guard) {
                *expr = Expr::none();
            } else if self.passed.len() < MAX_REMEMBERED {
                self.passed.push(guard);
            }
            return;
        }
        let mut parts_that_always_run = match expr.kind {
            ExprKind::If { .. }
            | ExprKind::Switch { .. }
            | ExprKind::Dispatch { .. }
            | ExprKind::IfSet { .. } => 1,
            ExprKind::Loop { .. } | ExprKind::Labelled { .. } | ExprKind::Try { .. } => 0,
            _ => usize::MAX,
        };
        // Such code can be left or entered again midway, when any of its changes may have run.
        if parts_that_always_run == 0 && !self.passed.is_empty() {
            expr.for_each(&mut |part| self.forget_what_changes(part));
        }
        expr.for_each_part_mut(|part| match parts_that_always_run.checked_sub(1) {
            Some(rest) => {
                parts_that_always_run = rest;
                self.expr(part);
            }
            None => self.branch(part),
        });
        self.forget_what_changes(expr);
    }

    fn branch(&mut self, branch: &mut Expr) {
        let before = self.passed.clone();
        self.expr(branch);
        self.passed.retain(|guard| before.contains(guard));
    }

    fn forget_what_changes(&mut self, node: &Expr) {
        if node.own_effects().contains(Effects::CALLS) {
            self.passed.clear();
        }
        let forget = |written| self.passed.retain(|&(_, variable)| variable != written);
        self.program.for_written_variables(node, forget);
    }
}

fn as_guard(expr: &Expr) -> Option<(&'static str, VariableId)> {
    let ExprKind::Invoke { routine, operands, .. } = &expr.kind else { return None };
    let variable = operands.first().filter(|_| routine.is_guard)?.unwrapped().as_variable()?;
    Some((routine.form.name(), variable))
}
