//! The steps on which the host's limits are checked: one for each loop turn and each recursive call.

use crate::ir::{Expr, ExprKind, Needs, Note, Operand, Program, Routine, Type};
use crate::source::Span;

/// For a typed program whose recursive functions are marked.
pub(crate) fn take_steps(program: &mut Program, start: Span) {
    let step = |span: Option<Span>| {
        let routine = Routine::function("embed::take_step", Operand::NONE, Type::None).fallible();
        let routine = routine.needing(Needs::Runtime).into();
        Expr::typed(ExprKind::Invoke { routine, operands: Vec::new(), span }, Type::None)
    };
    for function in &mut program.functions {
        // A loop of the library is reported where that is called.
        let fallback = function.span.or((!function.is_native).then_some(start));
        function.body.for_each_mut(&mut |expr| {
            let written = if let Note::Statement(span) = expr.note { Some(span) } else { None };
            if let ExprKind::Loop { body, .. } = &mut expr.kind {
                prepend(step(first_span(body).or(written).or(fallback)), body);
            }
        });
        if function.is_recursive {
            prepend(step(None), &mut function.body);
        }
    }
}

fn prepend(statement: Expr, block: &mut Expr) {
    let mut statements = vec![statement];
    block.take().discard_into(&mut statements);
    *block = Expr::block(statements);
}

fn first_span(body: &Expr) -> Option<Span> {
    let mut first = None;
    body.for_each(&mut |expr| match &expr.kind {
        ExprKind::Invoke { span, .. } => first = first.or(*span),
        _ => first = first.or(expr.as_call().and_then(|call| call.span)),
    });
    first
}
