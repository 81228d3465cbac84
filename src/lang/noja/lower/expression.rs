//! Literals, operators and indexing.

use super::Lowerer;
use crate::ir::{Expr, ExprKind, Subject};
use crate::lang::noja::ast::{self, ExprKind as Syntax, Index, Infix, Prefix};
use crate::lang::noja::library::Entry;
use crate::lang::noja::operations::{
    ADD, AT_LEAST, AT_MOST, DIVIDE, EITHER, EQUAL, GET, GREATER, IS_NONE, KEY, LESS, MULTIPLY,
    NEGATE, NOT, NULLABLE, REMAINDER, SUBTRACT,
};
use crate::source::Span;

/// A shorter literal is the start of a list that grows, and a longer one is a table.
const TUPLE_LENGTHS: std::ops::RangeInclusive<usize> = 2..=8;

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            Syntax::None => Expr::none(),
            Syntax::Bool(truth) => Expr::bool(*truth),
            Syntax::Int(number) => Expr::int(*number),
            Syntax::Float(number) => Expr::float(*number),
            Syntax::Str(text) => Expr::str(text),
            Syntax::Name(name) => self.read(name),
            Syntax::List(items) if TUPLE_LENGTHS.contains(&items.len()) => {
                ExprKind::NewTuple(self.expressions(items)).into()
            }
            Syntax::List(items) => {
                let list = self.whole.program.add_list();
                ExprKind::NewList { list, items: self.expressions(items) }.into()
            }
            Syntax::Map(entries) => {
                let entries = entries.iter().map(|(key, it)| (self.key(key), self.expression(it)));
                ExprKind::NewMap(entries.collect()).into()
            }
            Syntax::Function(function) => self.closure(function),
            Syntax::Unary(operator, operand) => self.unary(*operator, operand, expr.span),
            Syntax::Binary { operator, at, left, right } => {
                self.binary(*operator, *at, left, right)
            }
            Syntax::Index(index) => self.index(index, expr.span),
            Syntax::Call(call) => self.first_result(call),
            Syntax::Assign { target, value } => self.assignment_with_value(target, value),
            Syntax::Unpack { targets, call } => {
                let (statements, first) = self.unpack(targets, call);
                first.after(statements)
            }
        }
    }

    pub(super) fn expressions(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    /// An expression whose value is dropped.
    pub(super) fn effect(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            Syntax::Assign { target, value } => self.assignment(target, value),
            Syntax::Unpack { targets, call } => Expr::block(self.unpack(targets, call).0),
            _ => self.expression(expr),
        }
    }

    /// Always a `Bool`.
    pub(super) fn condition(&mut self, expr: &ast::Expr) -> Expr {
        use Infix::*;
        let value = self.expression(expr);
        match &expr.kind {
            Syntax::Bool(_)
            | Syntax::Unary(Prefix::Not, _)
            | Syntax::Binary {
                operator: Equal | Unequal | Less | AtMost | Greater | AtLeast | And | Or,
                ..
            } => value,
            _ => self.truth(value, expr.span),
        }
    }

    fn key(&mut self, key: &ast::Expr) -> Expr {
        let mut value = self.expression(key);
        self.watch_key((&mut value, key.span));
        if value.as_constant().is_some() { value } else { KEY.apply([value], key.span) }
    }

    fn unary(&mut self, operator: Prefix, operand: &ast::Expr, span: Span) -> Expr {
        match (operator, &operand.kind) {
            (Prefix::Plus, _) => self.expression(operand),
            (Prefix::Minus, Syntax::Int(number)) => Expr::int(-number),
            (Prefix::Minus, Syntax::Float(number)) => Expr::float(-number),
            (Prefix::Minus, _) => self.operator(&NEGATE, None, [operand], span),
            (Prefix::Not, _) => NOT.apply([self.condition(operand)], span),
            (Prefix::Nullable, _) => NULLABLE.apply([self.expression(operand)], span),
        }
    }

    fn binary(&mut self, operator: Infix, at: Span, left: &ast::Expr, right: &ast::Expr) -> Expr {
        let operation = match operator {
            Infix::And => return self.condition(left).and(self.unless_skipped(left, false, right)),
            Infix::Or => return self.condition(left).or(self.unless_skipped(left, true, right)),
            Infix::Equal => return self.equality(at, left, right),
            Infix::Unequal => return NOT.apply([self.equality(at, left, right)], at),
            Infix::Add => &ADD,
            Infix::Subtract => &SUBTRACT,
            Infix::Multiply => &MULTIPLY,
            Infix::Divide => &DIVIDE,
            Infix::Remainder => &REMAINDER,
            Infix::Less => &LESS,
            Infix::AtMost => &AT_MOST,
            Infix::Greater => &GREATER,
            Infix::AtLeast => &AT_LEAST,
            Infix::Either => &EITHER,
        };
        self.operator(operation, Some(operator), [left, right], at)
    }

    /// The right side of `and` or `or`. Nothing is said of it if the left is the literal that `decides`.
    fn unless_skipped(&mut self, left: &ast::Expr, decides: bool, right: &ast::Expr) -> Expr {
        let is_skipped = matches!(left.kind, Syntax::Bool(truth) if truth == decides);
        let was_skipped = self.is_skipped;
        self.is_skipped |= is_skipped;
        let condition = self.condition(right);
        self.is_skipped = was_skipped;
        condition
    }

    fn equality(&mut self, at: Span, left: &ast::Expr, right: &ast::Expr) -> Expr {
        match (&left.kind, &right.kind) {
            (_, Syntax::None) => IS_NONE.apply([self.expression(left)], at),
            (Syntax::None, _) => IS_NONE.apply([self.expression(right)], at),
            _ => self.type_comparison(left, right).unwrap_or_else(|| {
                EQUAL.apply([self.expression(left), self.expression(right)], at)
            }),
        }
    }

    fn index(&mut self, index @ Index { collection, key, at }: &Index, whole: Span) -> Expr {
        if let Some(function) = self.host_member(index) {
            return function;
        }
        if let Some(module) = collection.as_name().filter(|it| !self.is_shadowed(&it.text))
            && let Some(Entry::Module { members, .. }) = self.link(&module.text)
            && let Some(name) = key.as_str()
        {
            let mut value = members.get(&**name).map_or_else(Expr::none, |member| member.expr());
            self.watch_library_member(&mut value, module, key);
            return value;
        }
        let [mut subject, mut index] = [collection, key].map(|it| self.expression(it));
        let probe = self.watch_index((&mut subject, collection.span), (&mut index, key.span), *at);
        let (mut value, name) =
            (GET.apply([subject, index], *at), key.as_str().map(|it| (&**it, key.span)));
        self.watch_member((&mut value, whole), Subject::Inferred(probe), name);
        value
    }
}
