//! Makes deep trees shallow, for the reader and for rustc's stack.
//!
//! Statements move out of the operand that is evaluated first, a long chain of operators is cut
//! into statements, and a long chain of `else if` becomes a row of `if`s that each leave a block.
//! A branch that only leaves becomes a statement before the other, whose value can then be borrowed.

use crate::ir::{Expr, ExprKind, FunctionId, Program, Type, Use};

const MAX_OPERATOR_CHAIN: usize = 24;
const MAX_ELSE_IF_CHAIN: usize = 32;

pub(crate) fn flatten(program: &mut Program) {
    program.rewrite_bodies(|program, function, body| {
        Flattener { program, function }.flatten(body);
    });
}

struct Flattener<'a> {
    program: &'a mut Program,
    function: FunctionId,
}

impl Flattener<'_> {
    /// Gives the length of the chain of first operands that `expr` then ends in.
    fn flatten(&mut self, expr: &mut Expr) -> usize {
        if std::iter::successors(Some(&*expr), |it| next_if(it)).nth(MAX_ELSE_IF_CHAIN).is_some() {
            *expr = self.row_of_ifs(expr.take());
        }
        if let ExprKind::If { condition, then, otherwise } = &mut expr.kind
            && then.ty == Type::Never
            && !matches!(otherwise.ty, Type::None | Type::Never)
        {
            *expr = otherwise.take().after(vec![Expr::when(condition.take(), then.take())]);
        }
        let (mut first_chain, mut last_chain) = (None, 0);
        expr.for_each_part_mut(|part| {
            last_chain = self.flatten(part);
            first_chain.get_or_insert(last_chain);
        });
        if let ExprKind::Block { value, .. } = &expr.kind {
            let chain = if value.is_some() { last_chain } else { 0 };
            tidy_block(expr);
            return chain;
        }
        let Some(mut chain) = first_chain.filter(|_| self.starts_with_operand(expr)) else {
            return 0;
        };
        let mut statements = Vec::new();
        let mut is_first = true;
        expr.for_each_part_mut(|part| {
            if !std::mem::take(&mut is_first) {
                return;
            }
            if !is_test_with_count(part)
                && let ExprKind::Block { statements: inner, value: Some(value) } = &mut part.kind
            {
                statements = std::mem::take(inner);
                *part = value.take();
            }
            if chain >= MAX_OPERATOR_CHAIN {
                *part = self.program.hold_typed(self.function, part.take(), &mut statements);
                chain = 0;
            }
        });
        *expr = expr.take().after(statements);
        tidy_block(expr);
        chain + 1
    }

    /// Whether the first part of `expr` is a value that is always evaluated, once, before the rest.
    fn starts_with_operand(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Invoke { .. } | ExprKind::Call(_) | ExprKind::Unpack { .. } => {
                expr.whole().is_none() && self.program.uses(expr).first() != Some(&Use::Change)
            }
            ExprKind::Assign { .. }
            | ExprKind::If { .. }
            | ExprKind::Switch { .. }
            | ExprKind::Dispatch { .. }
            | ExprKind::Return(_)
            | ExprKind::NewList { .. }
            | ExprKind::NewVariant { .. }
            | ExprKind::NewInstance { .. } => true,
            _ => false,
        }
    }

    fn row_of_ifs(&mut self, mut chain: Expr) -> Expr {
        let ty = chain.ty.clone();
        let label = self.program.add_label();
        let result = (!matches!(ty, Type::None | Type::Never))
            .then(|| self.program.add_temporary(self.function, "chosen", Some(ty.clone())))
            .map(|variable| self.program.read(variable));
        let finish = |branch: Expr| match &result {
            Some(result) if branch.ty != Type::Never => Expr::store(result.clone(), branch),
            _ => branch,
        };
        let mut row = Vec::new();
        loop {
            match chain.kind {
                ExprKind::If { condition, then, otherwise } => {
                    let leave = (then.ty != Type::Never).then(|| ExprKind::Break(label).into());
                    let body = [finish(*then)].into_iter().chain(leave).collect();
                    row.push(Expr::when(*condition, Expr::block(body)));
                    chain = *otherwise;
                }
                ExprKind::Block { mut statements, value }
                    if !statements.is_empty() || value.is_some() =>
                {
                    chain =
                        value.map(|it| *it).or_else(|| statements.pop()).unwrap_or_else(Expr::none);
                    row.extend(statements);
                }
                _ => break,
            }
        }
        row.push(finish(chain));
        if ty == Type::Never {
            return Expr::block(row);
        }
        let row = Expr { ty: Type::None, ..Expr::labelled(label, Expr::block(row)) };
        result.unwrap_or_else(Expr::none).after(vec![row])
    }
}

/// Whether this is a test that holds a counted copy of a field. In a block of its own, the copy is
/// dropped before anything is stored, and so rustc can leave the counting out.
fn is_test_with_count(expr: &Expr) -> bool {
    let is_counted = |statement: &Expr| {
        matches!(&statement.kind, ExprKind::Assign { value, .. }
            if matches!(value.kind, ExprKind::Field { .. }) && !value.ty.is_copy())
    };
    expr.ty == Type::Bool
        && matches!(&expr.kind, ExprKind::Block { statements, .. } if statements.iter().any(is_counted))
}

/// The `If` that the `else` branch of `expr` ends in.
fn next_if(expr: &Expr) -> Option<&Expr> {
    let ExprKind::If { otherwise, .. } = &expr.kind else { return None };
    let mut last = &**otherwise;
    while let ExprKind::Block { statements, value } = &last.kind {
        last = value.as_deref().or(statements.last())?;
    }
    matches!(last.kind, ExprKind::If { .. }).then_some(last)
}

/// Merges the blocks that are directly inside a block into it.
pub(super) fn tidy_block(block: &mut Expr) {
    let ExprKind::Block { statements, value } = &mut block.kind else { return };
    let is_block = |expr: &Expr| matches!(expr.kind, ExprKind::Block { .. });
    if statements.iter().any(is_block) {
        std::mem::take(statements).into_iter().for_each(|it| it.discard_into(statements));
    }
    if let Some(last) = value.take_if(|last| matches!(last.ty, Type::None | Type::Never)) {
        last.discard_into(statements);
    } else if let Some(ExprKind::Block { statements: inner, value: last }) =
        value.as_mut().map(|last| &mut last.kind)
    {
        statements.append(inner);
        *value = last.take();
    }
}
