//! Expressions whose value is known before the script runs. They are computed by the runtime's own
//! functions, so the two cannot disagree.
//!
//! A fractional power needs a library of C that the compiler does without. A constant that has one is
//! *late*: it stays an expression, and is computed wherever it is used.

use ferrify_runtime::neon::library::{math, string};
use ferrify_runtime::{Result, neon};

use super::Checker;
use crate::ir::Form;
use crate::lang::neon::ast::Arithmetic;
use crate::lang::neon::tree::{Constant, Expr, ExprKind};
use crate::lang::neon::types::Type;

/// Longer strings are joined at run time, so that constants cannot double without end.
const MAX_FOLDED_LENGTH: usize = 1 << 16;

/// In nodes. Late constants that are made of each other could otherwise double without end.
const MAX_LATE_SIZE: usize = 2000;

impl Checker<'_> {
    /// As [`Self::constant`], for one whose value the compiler itself needs.
    pub(super) fn known_constant(&mut self, expr: Expr, what: &str) -> Expr {
        if is_late(&expr) {
            let message = format!("a fractional power is not supported in {what}");
            return self.error(message, expr.span, "write out its value");
        }
        self.constant(expr, what)
    }

    /// Reports an expression that is not constant. `what` names the thing that must be.
    pub(super) fn constant(&mut self, expr: Expr, what: &str) -> Expr {
        let mut size = 0;
        expr.for_each(&mut |_| size += 1);
        if size > MAX_LATE_SIZE && is_late(&expr) {
            let message = "this constant is made of too many fractional powers";
            return self.error(message, expr.span, "declare it with `LET`");
        }
        if is_constant(&expr) || expr.any(|part| part.ty.is_error()) {
            return expr;
        }
        let mut failure = None;
        expr.for_each(&mut |part| {
            if let Some(Err(error)) = evaluate(part) {
                failure = Some((error, part.span));
            }
        });
        match failure {
            Some((error, span)) => {
                let message = format!("this constant cannot be computed: {}", error.message());
                self.error(message, span, "it would fail each time; change its operands")
            }
            None => {
                let help = "build it from literals and from names declared with `CONSTANT`";
                self.error(format!("{what} must be known before the script runs"), expr.span, help)
            }
        }
    }
}

fn is_constant(expr: &Expr) -> bool {
    use ExprKind::*;
    !expr.any(|part| match part.kind {
        Construct(_) => matches!(part.ty, Type::Pointer { .. }),
        Constant(_) | Default | Option(_) | Array(_) | Dictionary(_) | Convert(_) => false,
        Arithmetic(..) | Concatenate(_) | Compare(..) | If(_) => !has_fractional_power(part),
        Native(ref native, _) => native.has_effects || !has_fractional_power(part),
        _ => true,
    })
}

/// Whether it is one value, which would be known but for a fractional power.
pub(super) fn is_late(expr: &Expr) -> bool {
    matches!(expr.ty, Type::Number | Type::String | Type::Boolean)
        && has_fractional_power(expr)
        && is_constant(expr)
}

fn has_fractional_power(expr: &Expr) -> bool {
    expr.any(|part| matches!(&part.kind, ExprKind::Arithmetic(operator, operands) if operator.needs_library(&operands[1])))
}

/// The value in place of an operation on constants. One that fails is left to fail at run time.
pub(super) fn folded(expr: Expr) -> Expr {
    match evaluate(&expr) {
        Some(Ok(constant)) => Expr { kind: ExprKind::Constant(constant), ..expr },
        _ => expr,
    }
}

fn evaluate(expr: &Expr) -> Option<Result<Constant>> {
    use Constant::{Boolean, Number, String};
    Some(match &expr.kind {
        ExprKind::Arithmetic(operator, operands) if !operator.needs_library(&operands[1]) => {
            let (&Number(left), &Number(right)) =
                (operands[0].as_constant()?, operands[1].as_constant()?)
            else {
                return None;
            };
            let function = match operator {
                Arithmetic::Add => neon::add,
                Arithmetic::Subtract => neon::sub,
                Arithmetic::Multiply => neon::mul,
                Arithmetic::Divide => neon::div,
                Arithmetic::IntegerDivide => neon::intdiv,
                Arithmetic::Modulo => neon::modulo,
                Arithmetic::Power => neon::pow,
            };
            function(left, right).map(Number)
        }
        ExprKind::Concatenate(parts) if expr.ty == Type::String => {
            let text = parts.iter().map(|part| match part.as_constant()? {
                String(text) => Some(&**text),
                _ => None,
            });
            let text = text.collect::<Option<Vec<_>>>()?;
            let length: usize = text.iter().map(|part| part.len()).sum();
            (length <= MAX_FOLDED_LENGTH).then(|| Ok(String(text.concat().into())))?
        }
        ExprKind::Compare(first, rest) => {
            let (mut left, mut holds) = (first.as_constant()?, true);
            for (how, right) in rest {
                let right = right.as_constant()?;
                holds &= how.holds(std::mem::replace(&mut left, right).cmp(right));
            }
            Ok(Boolean(holds))
        }
        ExprKind::If(parts) => {
            let is_true = *parts[0].as_constant()? == Boolean(true);
            Ok(parts[if is_true { 1 } else { 2 }].as_constant()?.clone())
        }
        ExprKind::Native(native, operands) => {
            let operands = operands.iter().map(|(_, operand)| operand.as_constant());
            return call(&native.form, &operands.collect::<Option<Vec<_>>>()?);
        }
        _ => return None,
    })
}

/// The operators and the library functions that a constant may use.
fn call(form: &Form, operands: &[&Constant]) -> Option<Result<Constant>> {
    use Constant::{Boolean, Number, String};
    let text = |text: ferrify_runtime::Str| String(text.as_str().into());
    let name = form.name().trim_start_matches("neon::library::");
    Some(match (name, operands) {
        ("identity", &[operand]) => Ok(operand.clone()),
        ("!", [Boolean(value)]) => Ok(Boolean(!value)),
        ("-", [Number(x)]) => Ok(Number(-*x)),
        ("global::str" | "text", [Number(x)]) => Ok(text(x.text())),
        ("math::trunc", [Number(x)]) => math::trunc(*x).map(Number),
        ("math::odd", [Number(x)]) => math::odd(*x).map(Boolean),
        ("math::max", [Number(x), Number(y)]) => math::max(*x, *y).map(Number),
        ("math::min", [Number(x), Number(y)]) => math::min(*x, *y).map(Number),
        ("math::round", [Number(x), Number(y)]) => math::round(*x, *y).map(Number),
        ("string::from_code_point", [Number(x)]) => string::from_code_point(*x).map(text),
        ("string::to_code_point", [String(s)]) => string::to_code_point(&(**s).into()).map(Number),
        _ => return None,
    })
}
