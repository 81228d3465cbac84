//! Turns `s = join(s, t)` into `append(&mut s, t)`, so that a loop of them is not quadratic.

use crate::ir::{Effects, Expr, ExprKind, FunctionId, Program, Type};

pub(crate) fn update_in_place(program: &mut Program) {
    program.rewrite_bodies(|program, function, body| {
        body.for_each_mut(&mut |expr| {
            if let Some(update) = as_update(program, function, expr) {
                *expr = update;
            }
        });
    });
}

fn as_update(program: &mut Program, function: FunctionId, assignment: &mut Expr) -> Option<Expr> {
    let ExprKind::Assign { value, place } = &mut assignment.kind else { return None };
    let (earlier, value) = match &mut value.kind {
        ExprKind::Block { statements, value: Some(last) } => (Some(statements), &mut last.kind),
        value => (None, value),
    };
    let ExprKind::Invoke { routine, operands, span } = value else { return None };
    let routine = routine.in_place.clone()?;
    if !is_same_place(place, operands.first()?) {
        return None;
    }
    let mut statements = earlier.map(std::mem::take).unwrap_or_default();
    let (mut operands, span) = (std::mem::take(operands), *span);
    let update = |operands| Expr::typed(ExprKind::Invoke { routine, operands, span }, Type::None);

    let others = operands[1..].iter().fold(Effects::empty(), |all, other| all | other.effects);
    if !others.intersects(place.effect_of_writing()) && place.whole().is_none() {
        statements.push(update(operands));
    } else {
        // The other operands may change the place. Its old value is taken first, as the script
        // says, and the place lets go of it before it is updated, which leaves it unshared.
        for operand in &mut operands {
            *operand = program.hold_typed(function, operand.take(), &mut statements);
        }
        let held = operands[0].clone();
        let empty = Expr::typed(ExprKind::Default(held.ty.clone()), held.ty.clone());
        statements.push(Expr::store((**place).clone(), empty));
        statements.push(update(operands));
        statements.push(Expr::store(place.take(), held));
    }
    Some(Expr::block(statements))
}

/// Only for places that can be evaluated again at no cost and to no effect.
fn is_same_place(left: &Expr, right: &Expr) -> bool {
    use ExprKind::{Constant, Field, Global, Invoke, Member, Present, Variable};
    match (&left.kind, &right.kind) {
        (Constant(left), Constant(right)) => left == right,
        (Variable(left), Variable(right)) | (Global(left), Global(right)) => left == right,
        (Present(left), Present(right)) => is_same_place(left, right),
        (Field { object: left, index: at }, Field { object: right, index })
        | (Member { record: left, index: at }, Member { record: right, index }) => {
            at == index && is_same_place(left, right)
        }
        (
            Invoke { routine: first, operands: left, .. },
            Invoke { routine, operands: right, .. },
        ) => {
            first.mutable_form.is_some()
                && first.form == routine.form
                && left.iter().zip(right).all(|(left, right)| is_same_place(left, right))
        }
        _ => false,
    }
}
