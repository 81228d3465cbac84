//! The limit that stops an endless script: each loop turn and each recursive call takes one step.

use crate::ir::{Expr, ExprKind, Needs, Program, Role, Routine, Type};
use crate::source::Span;

/// For a typed program whose recursive functions are marked.
pub(crate) fn limit_steps(program: &mut Program, limit: u64) {
    let limit = Expr::int(limit.try_into().unwrap_or(i64::MAX));
    let step = |span: Option<Span>| {
        let routine = Routine::function("take_step", [Type::Int], Type::None).fallible();
        let (routine, operands) = (routine.needing(Needs::Runtime).into(), vec![limit.clone()]);
        Expr::typed(ExprKind::Invoke { routine, operands, span }, Type::None)
    };
    for function in &mut program.functions {
        function.body.for_each_mut(&mut |expr| {
            if let ExprKind::Loop { body, .. } = &mut expr.kind {
                let span = first_span(body);
                prepend(step(span), body);
            }
        });
        if function.is_recursive {
            prepend(step(None), &mut function.body);
        }
        if function.role == Role::Export {
            let reset = Routine::function("reset_steps", [] as [Type; 0], Type::None);
            prepend(reset.needing(Needs::Runtime).invoke([], Type::None), &mut function.body);
        }
    }
}

fn prepend(statement: Expr, block: &mut Expr) {
    let mut statements = vec![statement];
    block.take().discard_into(&mut statements);
    *block = Expr::block(statements);
}

/// A loop has no place of its own, so it is reported at the first thing in it that has one.
fn first_span(body: &Expr) -> Option<Span> {
    let mut first = None;
    body.for_each(&mut |expr| match &expr.kind {
        ExprKind::Invoke { span, .. } => first = first.or(*span),
        _ => first = first.or(expr.as_call().and_then(|call| call.span)),
    });
    first
}
