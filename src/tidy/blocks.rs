//! Puts statements in rows: out of nested blocks and first operands, and without values that nothing takes.

use super::Tidier;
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
        && let Some((left, right)) = left.as_int().zip(right.as_int())
        && let Some(sum) =
            if operator == "+" { left.checked_add(right) } else { left.checked_sub(right) }
    {
        *expr = Expr::int(sum);
    }
    match &mut expr.kind {
        ExprKind::IfSet { slot, .. }
            if let ExprKind::Variable(it) | ExprKind::Global(it) = slot.kind
                && !program.variables[it].is_checked
                && (slot.as_variable().is_some() || slot.ty.has_default()) =>
        {
            *expr = slot.take();
        }
        ExprKind::If { condition, then, otherwise } if let Some(holds) = condition.as_bool() => {
            let taken = if holds { then } else { otherwise };
            if (taken.ty == Type::Never) == (expr.ty == Type::Never) {
                *expr = taken.take();
            }
        }
        // What can only leave becomes a guard before the value.
        ExprKind::Assign { value, .. } => {
            if let ExprKind::If { then, otherwise, .. } = &mut value.kind
                && then.ty == Type::Never
                && otherwise.ty != Type::Never
            {
                let rest = otherwise.take();
                let guard = Expr::typed(value.take().kind, Type::None);
                **value = rest.after(vec![guard]);
            }
        }
        _ => {}
    }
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
