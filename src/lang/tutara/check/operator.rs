//! The types that operators take and give.

use super::expression::join;
use super::{Checker, mismatch};
use crate::lang::tutara::ast::{Expr, Infix, Prefix};
use crate::lang::tutara::typed::{Kind, Node, Type};
use crate::source::{Diagnostic, Span};

/// A checked operand and where it stands.
type Operand = (Node, Span);

impl Checker<'_> {
    pub(super) fn prefix(&mut self, operator: Prefix, written: &Expr, span: Span) -> Node {
        let wanted = if operator == Prefix::Not { Type::Boolean } else { Type::Number };
        let operand = self.value(written);
        if !operand.ty.fits(&wanted) {
            let subject = format!("the operand of `{}`", &self.source(span)[..1]);
            let mut error = mismatch(&subject, &wanted, &operand.ty, written.span);
            if operand.ty == Type::Boolean {
                error = error.help("the opposite of a boolean is written with `!`");
            }
            return self.invalid(error);
        }
        if operator == Prefix::Plus {
            self.note_unary_plus(span);
        }
        match (operator, &operand.kind) {
            (Prefix::Plus, _) => operand.kind,
            (Prefix::Minus, Kind::Number(number)) => Kind::Number(-number),
            (Prefix::Minus, _) => Kind::Negate(operand.into()),
            (Prefix::Not, _) => Kind::Not(operand.into()),
        }
        .of(wanted)
    }

    pub(super) fn infix(
        &mut self,
        left: Operand,
        operator: Infix,
        operator_span: Span,
        written: &Expr,
    ) -> Node {
        self.note_infix(operator, operator_span, written);
        let may_skip_right = matches!(operator, Infix::And | Infix::Or);
        let skipping = may_skip_right.then(|| self.frame.flow.clone());
        let right = (self.value(written), written.span);
        if let Some(skipping) = skipping {
            self.frame.flow.join(skipping);
        }

        let (operands, result) = signature(operator, left.0.ty.or(&right.0.ty));
        let is_list = matches!(operands, Type::List(_));
        if is_list || !left.0.ty.fits(&operands) || !right.0.ty.fits(&operands) {
            return self.invalid(self.wrong_operands(&left, operator, operator_span, &right));
        }
        let span = operator_span.to(written.span);
        if result == Type::String {
            return join([left.0, right.0], span);
        }
        Kind::Infix { left: left.0.into(), operator, right: right.0.into(), span }.of(result)
    }

    fn wrong_operands(
        &self,
        (left, left_span): &Operand,
        operator: Infix,
        span: Span,
        (right, right_span): &Operand,
    ) -> Diagnostic {
        let symbol = self.source(span);
        if span == *right_span {
            return mismatch(
                &format!("the variable of `{symbol}`"),
                &right.ty,
                &left.ty,
                *left_span,
            );
        }
        let has = |ty: Type| left.ty == ty || right.ty == ty;
        let help = match operator {
            Infix::Add if has(Type::String) && left.ty.depth() + right.ty.depth() == 0 => {
                "`+` joins only strings; insert another value in one, as in 'total: ${sum}'"
            }
            Infix::Add => "it takes two numbers or two strings",
            Infix::Equal | Infix::NotEqual => "it compares two numbers, booleans or strings",
            Infix::And | Infix::Or => "it takes two booleans",
            _ if matches!(left.kind, Kind::Infix { .. }) && left.ty == Type::Boolean => {
                "comparisons group from the left; join two of them with `&&`"
            }
            _ => "it takes two numbers",
        };
        Diagnostic::error(format!("`{symbol}` cannot take {} and {}", left.ty, right.ty), span)
            .related(*left_span, left.ty.to_string())
            .related(*right_span, right.ty.to_string())
            .help(help)
    }
}

/// The type of both operands and that of the result, given what is known of the operands.
fn signature(operator: Infix, found: Type) -> (Type, Type) {
    match operator {
        Infix::Add if matches!(found, Type::String | Type::Unknown) => (found.clone(), found),
        Infix::Add
        | Infix::Subtract
        | Infix::Multiply
        | Infix::Divide
        | Infix::Remainder
        | Infix::Power => (Type::Number, Type::Number),
        Infix::Less | Infix::LessOrEqual | Infix::Greater | Infix::GreaterOrEqual => {
            (Type::Number, Type::Boolean)
        }
        Infix::Equal | Infix::NotEqual => (found, Type::Boolean),
        Infix::And | Infix::Or => (Type::Boolean, Type::Boolean),
    }
}
