//! What each routine gives for whole operands, and how to work that out with integers.

use super::range::Range;
use crate::ir::{Expr, Form, Law, Numbers, Routine, Type};

impl Numbers {
    pub(super) fn law(&self, form: &Form) -> Option<Law> {
        match form {
            Form::Infix("/") => Some(Law::Ratio),
            Form::Infix(operator) => Some(Law::Operator(operator)),
            Form::Prefix("-") => Some(Law::Negation),
            _ => {
                self.laws.iter().find(|(name, _)| *name == form.name()).map(|(_, law)| law.clone())
            }
        }
    }

    /// Absent if the result may not be whole. A float's negative zero counts as not whole.
    pub(super) fn outcome(&self, law: &Law, operands: &[Range]) -> Option<Outcome> {
        let is_positive = |range: &Range| range.is_at_least(1);
        let are_natural = operands.iter().all(|range| range.is_at_least(0));
        let range = match (law, operands) {
            (_, [_, _]) if law.as_comparison().is_some() => return Some(Outcome::Test),
            (Law::RemainderTest(_), [dividend, divisor, _]) => {
                return (dividend.is_at_least(0) && is_positive(divisor)).then_some(Outcome::Test);
            }
            (Law::Operator("+"), [left, right]) => left.sum(*right)?,
            (Law::Operator("-"), [left, right]) => left.sum(right.mirrored())?,
            (Law::Operator("*"), [left, right])
                if self.are_ordinary || are_natural || operands.iter().any(is_positive) =>
            {
                left.product(*right)?
            }
            (Law::Operator("%"), [_, divisor]) if are_natural && is_positive(divisor) => {
                divisor.remainders()
            }
            (Law::Modulo, [_, divisor]) if divisor.is_at_least(0) => divisor.remainders(),
            (Law::Quotient, [dividend, divisor]) if divisor.is_at_least(0) => {
                dividend.quotient(*divisor)
            }
            (Law::Floor, [dividend, divisor]) if is_positive(divisor) => {
                dividend.quotient(*divisor)
            }
            (Law::Negation, [number])
                if self.are_ordinary || is_positive(number) || number.is_at_most(-1) =>
            {
                number.mirrored()
            }
            (Law::Floor | Law::Same, [number]) => *number,
            (Law::Absolute, [number]) => number.absolute(),
            (Law::Least, &[left, right]) => left.or(right).given("<=", left).given("<=", right),
            (Law::Greatest, &[left, right]) => left.or(right).given(">=", left).given(">=", right),
            _ => return None,
        };
        Some(Outcome::Whole(range))
    }
}

/// What a law gives for some ranges of operands.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Whole(Range),
    /// A `Bool`, which the integers decide as well.
    Test,
}

impl Law {
    /// The operator that holds between the operands if the result is false, and if it is true.
    pub(super) fn as_comparison(&self) -> Option<[&'static str; 2]> {
        let Self::Operator(operator) = *self else { return None };
        let opposites = [["!=", "=="], [">=", "<"], ["<=", ">"]];
        let mut pairs = opposites.into_iter().flat_map(|[one, other]| [[one, other], [other, one]]);
        pairs.find(|[_, holds]| *holds == operator)
    }

    /// Whether `Int`s can do the work, which they must do without an error.
    pub(super) fn suits_integers(&self, operands: &[Range], outcome: Outcome) -> bool {
        let may_divide_by_zero =
            matches!(self, Self::Modulo | Self::Quotient) && !operands[1].is_at_least(1);
        let is_large = matches!(outcome, Outcome::Whole(range) if !range.is_small());
        operands.iter().all(|range| range.is_small()) && !is_large && !may_divide_by_zero
    }

    /// For a law that [suits](Self::suits_integers) them. `first` is the range of the first.
    pub(super) fn on_integers(&self, mut operands: Vec<Expr>, first: Range) -> Expr {
        match self {
            Self::Operator(operator) if self.as_comparison().is_some() => {
                infix(operator, operands, Type::Bool)
            }
            Self::Operator(operator) => infix(operator, operands, Type::Int),
            Self::RemainderTest(operator) => {
                let wanted = operands.split_off(2).remove(0);
                infix(operator, vec![infix("%", operands, Type::Int), wanted], Type::Bool)
            }
            Self::Modulo if first.is_at_least(0) => infix("%", operands, Type::Int),
            Self::Modulo => function("i64::rem_euclid", operands),
            Self::Floor if operands.len() == 1 => operands.remove(0),
            Self::Floor if !first.is_at_least(0) => function("i64::div_euclid", operands),
            Self::Floor | Self::Quotient => infix("/", operands, Type::Int),
            Self::Negation => Routine::prefix("-", Type::Int).invoke(operands, Type::Int),
            Self::Absolute => function("i64::abs", operands),
            Self::Least => function("i64::min", operands),
            Self::Greatest => function("i64::max", operands),
            _ => operands.remove(0),
        }
    }
}

fn infix(operator: &'static str, operands: Vec<Expr>, ty: Type) -> Expr {
    Routine::infix(operator, [Type::Int, Type::Int], ty.clone()).invoke(operands, ty)
}

fn function(path: &'static str, operands: Vec<Expr>) -> Expr {
    Routine::function(path, vec![Type::Int; operands.len()], Type::Int)
        .pure()
        .invoke(operands, Type::Int)
}
