//! Puts statements in rows: out of nested blocks and first operands, and without values that nothing takes.

use super::Tidier;
use crate::flow::Place;
use crate::ir::{Expr, ExprKind, Note, Program, Type, Use};

impl Tidier<'_> {
    pub(super) fn simplify_blocks(&mut self) {
        let program = &*self.program;
        self.body.for_each_mut(&mut |expr| {
            fold(program, expr);
            lift_statements(program, expr);
            merge(expr);
        });
    }
}

fn fold(program: &Program, expr: &mut Expr) {
    if let Some((left, operator @ ("+" | "-"), right)) = expr.as_infix()
        && let Some((left, right)) = left.as_literal().zip(right.as_literal())
        && let Some(sum) =
            if operator == "+" { left.checked_add(right) } else { left.checked_sub(right) }
    {
        *expr = Expr::int(sum);
    }
    if let Some(holds) = expr.negated().and_then(Expr::as_bool) {
        *expr = Expr::bool(!holds);
    }
    match &mut expr.kind {
        ExprKind::Assign { value, place }
            if matches!(
                value.kind,
                ExprKind::Variable(_) | ExprKind::Global(_) | ExprKind::Member { .. }
            ) && !(value.effects | place.effects).is_observable()
                && Place::of(place).is_some_and(|place| Place::of(value) == Some(place)) =>
        {
            *expr = Expr::none();
        }
        ExprKind::IfSet { slot, .. }
            if let ExprKind::Variable(it) | ExprKind::Global(it) = slot.kind
                && !program.variables[it].is_checked
                && (slot.as_variable().is_some() || slot.ty.has_default()) =>
        {
            *expr = slot.take();
        }
        ExprKind::If { condition, then, otherwise } => {
            match (then.as_bool(), otherwise.as_bool()) {
                _ if let Some(holds) = condition.as_bool() => {
                    let (taken, other) = if holds { (then, otherwise) } else { (otherwise, then) };
                    // The types of what is around it must stay true.
                    if (taken.ty == Type::Never) == (expr.ty == Type::Never)
                        && !other.any(&mut |it| matches!(it.kind, ExprKind::Break(_)))
                    {
                        *expr = taken.take();
                    }
                }
                (Some(true), Some(false)) => *expr = condition.take(),
                (Some(ours), Some(theirs)) if ours == theirs => {
                    *expr = Expr::bool(ours).after(vec![condition.take()])
                }
                // What can only leave becomes a guard before the value.
                _ if then.ty == Type::Never
                    && expr.ty != Type::Never
                    && (expr.ty != Type::None
                        || is_check(program, condition) && !otherwise.is_nothing()) =>
                {
                    let guard = Expr::when(condition.take(), then.take());
                    *expr = Expr { note: expr.note, ..otherwise.take().after(vec![guard]) };
                }
                _ => {}
            }
        }
        ExprKind::Switch { subject, cases, otherwise }
            if matches!(subject.ty, Type::Enum { .. }) =>
        {
            // The one variant that is left gets a case of its own, in which it can be named.
            let is_left = |number: &i64| !cases.iter().any(|(numbers, _)| numbers.contains(number));
            let left =
                Vec::from_iter((0..program.fields_of(&subject.ty).len() as i64).filter(is_left));
            if left.len() == 1
                && otherwise.any(&mut |it| matches!(it.kind, ExprKind::Variant { .. }))
            {
                cases.push((left, std::mem::replace(&mut **otherwise, Expr::unreachable())));
                cases.sort_by_key(|(numbers, _)| numbers.first().copied());
            }
        }
        _ => {}
    }
}

/// Whether it is a test for none that the script did not write.
fn is_check(program: &Program, condition: &Expr) -> bool {
    let tested = condition.as_presence_test().and_then(|(optional, _)| optional.as_variable());
    tested.is_some_and(|it| program.variables[it].is_temporary)
}

/// Moves the statements of the operand that is evaluated first in front of the node.
fn lift_statements(program: &Program, expr: &mut Expr) {
    let chooses = matches!(expr.kind, ExprKind::If { .. } | ExprKind::Switch { .. });
    let (mut has_statements, mut is_first) = (false, true);
    expr.for_each_part(|part| {
        // A counted copy that a test makes is best dropped with the test.
        has_statements |= std::mem::take(&mut is_first)
            && matches!(&part.kind, ExprKind::Block { statements, value: Some(_) }
                if part.ty != Type::Bool || !statements.iter().any(copies_field));
    });
    if !has_statements
        || !(chooses || expr.is_strict() && expr.whole().is_none())
        || matches!(expr.kind, ExprKind::Field { .. })
        || program.uses(expr).first() == Some(&Use::Change)
    {
        return;
    }
    let mut lifted = None;
    expr.for_each_part_mut(|part| {
        if let (None, ExprKind::Block { statements, value: Some(value) }) =
            (&lifted, &mut part.kind)
        {
            lifted = Some(std::mem::take(statements));
            *part = unwrapped(value.take(), part.note);
        }
    });
    *expr = expr.take().after(lifted.unwrap_or_default());
}

fn copies_field(statement: &Expr) -> bool {
    statement.as_definition().is_some_and(|(_, value)| {
        matches!(value.kind, ExprKind::Field { .. }) && !value.ty.is_copy()
    })
}

/// The value of a block with this note, in the block's place.
fn unwrapped(mut value: Expr, note: Note) -> Expr {
    if value.note == Note::None {
        value.note = note;
    }
    value
}

fn merge(block: &mut Expr) {
    let ExprKind::Block { statements, value } = &mut block.kind else { return };
    std::mem::take(statements).into_iter().for_each(|it| discard(it, statements));
    if let Some(last) = value.take_if(|last| matches!(last.ty, Type::None | Type::Never)) {
        discard(*last, statements);
    } else if let Some(outer) = value
        && let ExprKind::Block { statements: inner, value: Some(last) } = &mut outer.kind
    {
        inner.iter_mut().for_each(|it| it.inherit(outer.note));
        statements.append(inner);
        **outer = unwrapped(last.take(), outer.note);
    }
    if let Some(only) = value.take_if(|_| statements.is_empty()) {
        *block = unwrapped(*only, block.note);
    }
    block.update_effects();
}

/// Appends to `statements` what `expr` does, without the work that only gives its value.
pub(super) fn discard(mut expr: Expr, statements: &mut Vec<Expr>) {
    let (first, note) = (statements.len(), expr.note);
    let only_gives = expr.is_strict() && !expr.own_effects().is_observable();
    let has_value = !matches!(expr.ty, Type::None | Type::Never);
    match &mut expr.kind {
        _ if !expr.effects.is_observable() => {}
        ExprKind::Block { .. } => expr.for_each_part_mut(|part| discard(part.take(), statements)),
        ExprKind::If { condition, then, otherwise }
            if !(then.effects | otherwise.effects).is_observable() =>
        {
            discard(condition.take(), statements);
        }
        ExprKind::If { .. } | ExprKind::Switch { .. } | ExprKind::Dispatch { .. } if has_value => {
            let mut is_branch = false;
            expr.for_each_part_mut(|part| {
                if std::mem::replace(&mut is_branch, true) {
                    *part = discarded(part.take());
                }
            });
            statements.push(Expr { ty: Type::None, ..expr });
        }
        _ if only_gives => {
            expr.for_each_part_mut(|part| discard(part.take(), statements));
        }
        _ => statements.push(expr),
    }
    statements[first..].iter_mut().for_each(|it| it.inherit(note));
}

/// A block that does what `expr` does.
pub(super) fn discarded(expr: Expr) -> Expr {
    let mut statements = Vec::new();
    discard(expr, &mut statements);
    Expr::block(statements)
}
