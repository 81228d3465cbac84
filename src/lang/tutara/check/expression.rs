//! Checks expressions other than operators, choices and calls, which have modules of their own.

use super::{Checker, Usage, mismatch};
use crate::lang::tutara::ast::{Expr, ExprKind, Piece};
use crate::lang::tutara::typed::{Kind, Node, Type};
use crate::source::{Diagnostic, Span};

/// rustc gives up on a type that is nested much more deeply.
const MAX_LIST_DEPTH: usize = 12;

impl Checker<'_> {
    /// The node has a value if that is `Needed`. Otherwise it may have none.
    pub(super) fn expression(&mut self, expr: &Expr, usage: Usage) -> Node {
        match &expr.kind {
            ExprKind::Number(number) => Kind::Number(*number).of(Type::Number),
            ExprKind::Boolean(boolean) => Kind::Boolean(*boolean).of(Type::Boolean),
            ExprKind::String(pieces) => self.string(pieces, expr.span),
            ExprKind::List(items) => self.list(items, expr.span),
            ExprKind::Name(name) => self.read(name),
            ExprKind::Group(inner) => self.expression(inner, usage),
            ExprKind::Call { function, arguments } => {
                self.call(function, arguments, usage, expr.span)
            }
            ExprKind::Prefix { operator, operand } => self.prefix(*operator, operand, expr.span),
            ExprKind::Infix { left, operator, operator_span, right } => {
                let left = (self.value(left), left.span);
                self.infix(left, *operator, *operator_span, right)
            }
            ExprKind::Assignment(assignment) => match (self.assignment(assignment), usage) {
                ((store, _), Usage::Dropped | Usage::Optional) => store,
                ((store, stored), Usage::Needed | Usage::Shown) => stored.after(vec![store]),
            },
            ExprKind::Choice(choice) => self.choice(choice, usage, expr.span),
            ExprKind::Invalid => Node::invalid(),
        }
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Node {
        self.expression(expr, Usage::Needed)
    }

    /// `subject` is what an error calls the expression.
    pub(super) fn value_of_type(&mut self, expr: &Expr, wanted: &Type, subject: &str) -> Node {
        let node = self.value(expr);
        if node.ty.fits(wanted) {
            return node;
        }
        let mut error = mismatch(subject, wanted, &node.ty, expr.span);
        if *wanted == Type::Boolean && matches!(expr.kind, ExprKind::Assignment(_)) {
            error = error.help("to compare two values, write `==`");
        }
        self.invalid(error)
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Node {
        self.value_of_type(expr, &Type::Boolean, "a condition")
    }

    /// Reports `value` if it is a list. `action` completes "a list cannot be".
    pub(super) fn refuse_list(&mut self, value: Node, action: &str, span: Span) -> Node {
        if !matches!(value.ty, Type::List(_)) {
            return value;
        }
        self.invalid(
            Diagnostic::error(format!("a list cannot be {action}"), span)
                .label(format!("this is {}", value.ty))
                .help("a list can be stored in a variable, and looped over with `for`"),
        )
    }

    pub(super) fn print(&mut self, value: Node, value_span: Span, span: Span) -> Node {
        let value = self.refuse_list(value, "printed", value_span).into();
        Kind::Print { value, span }.statement()
    }

    fn string(&mut self, pieces: &[Piece], span: Span) -> Node {
        let parts = pieces.iter().map(|piece| match piece {
            Piece::Text(text) => Kind::Text(text.clone()).of(Type::String),
            Piece::Inserted(expr) => {
                let value = self.value(expr);
                self.refuse_list(value, "inserted in a string", expr.span)
            }
        });
        join(parts, span)
    }

    fn list(&mut self, written: &[Expr], span: Span) -> Node {
        if written.is_empty() {
            let error = Diagnostic::error("a list cannot be empty", span);
            return self.invalid(error.help("its type is that of its items, and it cannot grow"));
        }
        let mut item_type = Type::Unknown;
        let mut items = Vec::new();
        for item in written {
            let item = self.value_of_type(item, &item_type, "each item of this list");
            item_type = item_type.or(&item.ty);
            items.push(item);
        }
        if item_type.depth() == MAX_LIST_DEPTH {
            let error = Diagnostic::error("these lists lie too deeply in each other", span);
            return self.invalid(error.help(format!("the limit is {MAX_LIST_DEPTH} levels")));
        }
        Kind::List(items).of(Type::List(item_type.into()))
    }
}

/// One flat join, so that the string is built in one step.
pub(super) fn join(parts: impl IntoIterator<Item = Node>, span: Span) -> Node {
    let mut flat = Vec::new();
    for part in parts {
        match part.kind {
            Kind::Join(inner, _) if flat.is_empty() => flat = inner,
            Kind::Join(inner, _) => flat.extend(inner),
            _ => flat.push(part),
        }
    }
    match flat.as_slice() {
        [Node { ty: Type::String, .. }] => flat.remove(0),
        _ => Kind::Join(flat, span).of(Type::String),
    }
}
