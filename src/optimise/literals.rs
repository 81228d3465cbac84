//! Builds long list and map literals a piece at a time, so that they can be split like any other
//! long code. A list of constants is left whole: it is emitted as data.

use crate::ir::{Accepts, Expr, ExprKind, FunctionId, Needs, Operand, Program, Routine, Type};

const MAX_ITEMS_AT_ONCE: usize = 32;

pub(crate) fn build_long_literals_in_pieces(program: &mut Program) {
    program.rewrite_bodies(|program, function, body| {
        body.for_each_mut(&mut |expr| build_in_pieces(program, function, expr));
    });
}

fn build_in_pieces(program: &mut Program, function: FunctionId, literal: &mut Expr) {
    let (extend, pieces) = match &mut literal.kind {
        ExprKind::NewList { list, items } if !items.iter().all(|it| it.as_datum().is_some()) => {
            let piece = |items| ExprKind::NewList { list: *list, items };
            ("List::extend", later_pieces(items, piece))
        }
        ExprKind::NewMap(entries) => ("Map::extend", later_pieces(entries, ExprKind::NewMap)),
        _ => return,
    };
    if pieces.is_empty() {
        return;
    }
    literal.update_effects();
    let mut statements = Vec::new();
    let whole = program.hold_typed(function, literal.take(), &mut statements);
    let operands = [Accepts::Any, Accepts::Any].map(Operand::from);
    let extend = Routine::function(extend, operands, Type::None).needing(Needs::Runtime).fallible();
    for piece in pieces {
        let piece = Expr::typed(piece, whole.ty.clone());
        statements.push(extend.clone().invoke([whole.clone(), piece], Type::None));
    }
    *literal = whole.after(statements);
}

/// Leaves the first piece in `items`.
fn later_pieces<T>(items: &mut Vec<T>, piece: impl Fn(Vec<T>) -> ExprKind) -> Vec<ExprKind> {
    let mut rest = items.drain(MAX_ITEMS_AT_ONCE.min(items.len())..).peekable();
    std::iter::from_fn(|| {
        rest.peek()?;
        Some(piece(rest.by_ref().take(MAX_ITEMS_AT_ONCE).collect()))
    })
    .collect()
}
