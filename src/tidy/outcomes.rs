//! Joins an `if` whose branches set variables with what then becomes of those.
//!
//! ```text
//! if more { item = Some(next) } else { item = None }        if more { item = next; body } else { break }
//! if item.is_some() { body } else { break }
//!
//! if low { sign = "-" } else { sign = "" }                  sign = if low { "-" } else { "" }
//! ```

use std::collections::HashMap;

use super::Tidier;
use super::aliases::in_some;
use crate::ir::{Census, Expr, ExprKind, Type, VariableId};

impl Tidier<'_> {
    /// Tells whether anything has changed.
    pub(super) fn follow_outcomes(&mut self) -> bool {
        let (census, mut has_changed) = (self.census(), false);
        self.body.for_each_mut(&mut |block| {
            let ExprKind::Block { statements, .. } = &mut block.kind else { return };
            statements.dedup_by(|test, choice| {
                let is_joined = join(&census, choice, test);
                has_changed |= is_joined;
                is_joined
            });
            for statement in statements {
                let variable = assigned_by_all(statement);
                if let Some((variable, _)) = variable.filter(|(it, count)| {
                    census[*it].writes.len() == *count
                        && census[*it].first > 0
                        && self.program.variables[*it].can_move()
                }) {
                    let (place, note) = (self.program.read(variable), statement.note);
                    let value = assigned_value(statement.take());
                    *statement = Expr { note, ..Expr::store(place, value) };
                    has_changed = true;
                }
            }
        });
        if has_changed {
            self.simplify_blocks();
            self.unwrap_certain_values();
        }
        has_changed
    }

    /// Gives a variable that is only ever `Some(value)`, and is only looked into, the value itself.
    fn unwrap_certain_values(&mut self) {
        let (census, mut looks) = (self.census(), HashMap::new());
        self.body.for_each_mut(&mut |expr| {
            if let ExprKind::Assign { value, place } = &mut expr.kind {
                looks.extend(in_some(value).and(place.as_variable()).map(|it| (it, 0)));
            } else if let Some(count) = looked_into(expr).and_then(|it| looks.get_mut(&it)) {
                *count += 1;
            }
        });
        looks.retain(|it, count| census[*it].is_fixed() && census[*it].reads == *count);
        let program = &mut *self.program;
        for &variable in looks.keys() {
            program.variables[variable].ty = Some(program.type_of(variable).present().clone());
        }
        self.body.for_each_mut(&mut |expr| {
            if let Some(variable) = looked_into(expr).filter(|it| looks.contains_key(it)) {
                *expr = if expr.is_wrapper() { program.read(variable) } else { Expr::bool(false) };
            } else if let ExprKind::Assign { value, place } = &mut expr.kind
                && let Some(variable) = place.as_variable().filter(|it| looks.contains_key(it))
                && let Some(inner) = in_some(value).map(Expr::take)
            {
                (**value, **place) = (inner, program.read(variable));
            }
        });
        self.simplify_blocks();
    }
}

fn looked_into(expr: &Expr) -> Option<VariableId> {
    match &expr.kind {
        ExprKind::Present(optional) => optional.as_variable(),
        _ if expr.negated().is_some() => None,
        _ => expr.as_presence_test()?.0.as_variable(),
    }
}

/// Moves the branches of `test` into those of `choice`, if that decides it.
fn join(census: &Census, choice: &mut Expr, test: &mut Expr) -> bool {
    let (
        ExprKind::If { then: found, otherwise: missed, .. },
        ExprKind::If { condition, then, otherwise },
    ) = (&mut choice.kind, &mut test.kind)
    else {
        return false;
    };
    let Some((optional, holds)) = condition.as_presence_test() else { return false };
    let (present, absent) = if holds { (then, otherwise) } else { (otherwise, then) };
    let (Some(tested), ExprKind::Block { statements: sets, value: None }) =
        (optional.as_variable(), &mut found.kind)
    else {
        return false;
    };
    let sets_some = sets.iter_mut().any(|statement| match &mut statement.kind {
        ExprKind::Assign { value, place } => {
            place.as_variable() == Some(tested) && in_some(value).is_some()
        }
        _ => false,
    });
    // So nothing reads what the other branch has emptied, and its stores can go.
    let is_only_for_present = |statement: &Expr| {
        statement.as_definition().is_some_and(|(variable, value)| {
            let life = &census[variable];
            matches!(value.kind, ExprKind::Default(_))
                && life.writes.len() == 2
                && !life.is_pinned
                && life.reads == present.count_of(variable) + usize::from(variable == tested)
                && sets.iter().any(|it| it.as_definition().is_some_and(|(it, _)| it == variable))
        })
    };
    if !(sets_some
        && missed.statements().iter().all(is_only_for_present)
        && missed.mentions(tested))
    {
        return false;
    }
    **found = Expr::block(vec![found.take(), present.take()]);
    **missed = absent.take();
    choice.ty = test.ty.clone();
    choice.update_effects();
    true
}

/// The variable that each branch of an `if` ends by assigning, unless it leaves, and how many do.
fn assigned_by_all(choice: &Expr) -> Option<(VariableId, usize)> {
    fn count(branch: &Expr, wanted: &mut Option<VariableId>) -> Option<usize> {
        let last = branch.statements().last()?;
        match &last.kind {
            _ if last.ty == Type::Never => Some(0),
            ExprKind::If { then, otherwise, .. } => {
                Some(count(then, wanted)? + count(otherwise, wanted)?)
            }
            _ => last.as_definition().filter(|(it, _)| it == wanted.get_or_insert(*it)).map(|_| 1),
        }
    }
    let mut variable = None;
    let count =
        count(choice, &mut variable).filter(|_| matches!(choice.kind, ExprKind::If { .. }))?;
    Some((variable?, count))
}

/// Makes the value that a branch ends by assigning its own value.
fn assigned_value(branch: Expr) -> Expr {
    match branch.kind {
        _ if branch.ty == Type::Never => branch,
        ExprKind::Assign { mut value, .. } => {
            value.inherit(branch.note);
            *value
        }
        ExprKind::If { condition, then, otherwise } => {
            Expr::if_else(*condition, assigned_value(*then), assigned_value(*otherwise))
        }
        ExprKind::Block { mut statements, .. } => {
            assigned_value(statements.pop().unwrap_or_else(Expr::none)).after(statements)
        }
        _ => branch,
    }
}
