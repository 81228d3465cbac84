//! What the checked tree shows about an expression's sign and its effects.

use std::collections::HashSet;

use crate::lang::brane::ast::Operator;
use crate::lang::brane::tree::{self, Callee, ExprKind, Script, Statement, VariableId};

/// The variables that may hold a negative number.
pub(super) struct Signs(HashSet<VariableId>);

impl Signs {
    pub fn of(script: &Script) -> Self {
        let mut signs =
            Self(script.functions.iter().flat_map(|it| it.parameters.iter().copied()).collect());
        let mut stores = Vec::new();
        script.functions.iter().for_each(|function| add_stores(&function.body, &mut stores));
        loop {
            let before = signs.0.len();
            for &(variable, value) in &stores {
                if !signs.is_never_negative(value) {
                    signs.0.insert(variable);
                }
            }
            if signs.0.len() == before {
                return signs;
            }
        }
    }

    pub fn is_never_negative(&self, expr: &tree::Expr) -> bool {
        match &expr.kind {
            ExprKind::Integer(value) => *value >= 0,
            ExprKind::Variable(variable) => !self.0.contains(variable),
            ExprKind::Call { callee: Callee::Len, .. } => true,
            ExprKind::Binary { operator, left, right, .. } => {
                *operator != Operator::Subtract
                    && self.is_never_negative(left)
                    && self.is_never_negative(right)
            }
            _ => false,
        }
    }
}

fn add_stores<'a>(statements: &'a [Statement], stores: &mut Vec<(VariableId, &'a tree::Expr)>) {
    for statement in statements {
        match statement {
            Statement::Store(variable, value) => stores.push((*variable, value)),
            Statement::Block(body) | Statement::While { body, .. } => add_stores(body, stores),
            Statement::If { then, otherwise, .. } => {
                [then, otherwise].into_iter().for_each(|it| add_stores(it, stores))
            }
            _ => {}
        }
    }
}

pub(super) fn has_effects(expr: &tree::Expr) -> bool {
    any_part(expr, &|part| match &part.kind {
        ExprKind::Call { callee, .. } => *callee != Callee::Len,
        ExprKind::Member(member) => member.arguments.is_some(),
        _ => false,
    })
}

fn any_part(expr: &tree::Expr, test: &impl Fn(&tree::Expr) -> bool) -> bool {
    let any = |part: &tree::Expr| any_part(part, test);
    test(expr)
        || match &expr.kind {
            ExprKind::Convert(part) | ExprKind::Negate(part) | ExprKind::Not(part) => any(part),
            ExprKind::Array(parts) | ExprKind::Call { arguments: parts, .. } => {
                parts.iter().any(any)
            }
            ExprKind::New { values, .. } => values.iter().any(|(_, value)| any(value)),
            ExprKind::Binary { left, right, .. }
            | ExprKind::Index { array: left, index: right } => any(left) || any(right),
            ExprKind::Member(member) => {
                any(&member.object) || member.arguments.iter().flatten().any(any)
            }
            _ => false,
        }
}

pub(super) fn any_expr(statements: &[Statement], test: &impl Fn(&tree::Expr) -> bool) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::Block(body) => any_expr(body, test),
        Statement::Store(_, value)
        | Statement::Evaluate(value)
        | Statement::Result(value)
        | Statement::Return(Some(value)) => any_part(value, test),
        Statement::If { condition, then, otherwise } => {
            any_part(condition, test) || any_expr(then, test) || any_expr(otherwise, test)
        }
        Statement::While { condition, body } => any_part(condition, test) || any_expr(body, test),
        Statement::Unset(_) | Statement::Return(None) => false,
    })
}
