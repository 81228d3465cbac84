//! Assignment. The value is worked out first, then the collection, then the key.

use super::Lowerer;
use crate::ir::{Expr, ExprKind, Order, Subject};
use crate::lang::noja::ast::{self, Node, Target};
use crate::lang::noja::operations::SET;

impl Lowerer<'_, '_> {
    pub(super) fn assignment(&mut self, target: &Target, value: &ast::Expr) -> Expr {
        let value = match (target, value.as_new_iterator()) {
            (Target::Name(name), Some((call, collection))) if self.usage.is_cursor(&name.text) => {
                self.cursor(call, collection)
            }
            _ => self.expression(value),
        };
        self.store(target, value)
    }

    pub(super) fn assignment_with_value(&mut self, target: &Target, value: &ast::Expr) -> Expr {
        let value = self.expression(value);
        if let (Target::Name(name), None) = (target, self.scope.table) {
            return Expr::variable(self.declare(name)).after(vec![self.write(name, value)]);
        }
        let mut statements = Vec::new();
        let value = self.hold(value, &mut statements);
        statements.push(self.store(target, value.clone()));
        value.after(statements)
    }

    /// The statements of `a, b = f()`, and what reads its value after them.
    pub(super) fn unpack(&mut self, targets: &[Target], call: &ast::Call) -> (Vec<Expr>, Expr) {
        let mut result_for = |target: &Target| {
            let name = match target {
                Target::Name(name) => &*name.text,
                Target::Index(_) => "result",
            };
            self.whole.program.add_temporary(self.scope.function, name, None)
        };
        let results: Vec<_> = targets.iter().map(&mut result_for).collect();
        let mut statements = vec![match self.advanced(call) {
            Some(name) => self.advance(name, call, &results),
            None => {
                self.watched_call(call, |call| ExprKind::Unpack { call, targets: results.clone() })
            }
        }];
        for (target, &result) in targets.iter().zip(&results).rev() {
            statements.push(self.store(target, Expr::variable(result)));
        }
        (statements, Expr::variable(results[0]))
    }

    fn store(&mut self, target: &Target, value: Expr) -> Expr {
        let index = match target {
            Target::Name(name) => return self.write(name, value),
            Target::Index(index) => index,
        };
        let [mut collection, mut key] =
            [&index.collection, &index.key].map(|it| self.expression(it));
        let written = (&mut collection, index.collection.span);
        let subject =
            Subject::Inferred(self.watch_store(written, (&mut key, index.key.span), index.at));
        let mut stored = self.store_item(target, index, [collection, key, value]);
        let name = index.key.as_str().map(|name| (&**name, index.key.span));
        self.watch_member((&mut stored, index.collection.span.to(index.at)), subject, name);
        stored
    }

    fn store_item(
        &mut self,
        target: &Target,
        index: &ast::Index,
        [collection, key, value]: [Expr; 3],
    ) -> Expr {
        // Backwards gives the value its turn, and then the order of the other two seldom matters.
        if key.as_constant().is_some() || !Node::Target(target).any(has_side_effect) {
            let (operation, operands) = (SET.clone(), vec![collection, key, value]);
            let (order, span) = (Order::Backward, Some(index.at));
            return ExprKind::Apply { operation, operands, order, span }.into();
        }
        let mut statements = Vec::new();
        let value = self.hold(value, &mut statements);
        SET.apply([collection, key, value], index.at).after(statements)
    }
}

fn has_side_effect(node: Node) -> bool {
    match node {
        Node::Call(_) => true,
        Node::Expr(expr) => matches!(expr.kind, ast::ExprKind::Assign { .. }),
        _ => false,
    }
}
