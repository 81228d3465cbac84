//! The part of the walk that applies [laws](Law) to routines.

use std::sync::Arc;

use super::Walk;
use super::known::Known;
use super::laws::Outcome;
use super::range::Range;
use super::slots::Slot;
use super::versions::compared;
use crate::ir::{Accepts, Expr, ExprKind, Form, Gives, Law, Operand, Program, Routine, Type};

impl Walk<'_> {
    pub(super) fn routine(&mut self, program: &Program, expr: &mut Expr) -> Known {
        let (test, sides) = (expr.id(), compared(program, self.numbers, expr));
        let ExprKind::Invoke { routine, operands, .. } = &mut expr.kind else {
            return Known::Anything;
        };
        let (routine, law) = (routine.clone(), self.numbers.law(&routine.form));
        match (&law, &mut operands[..]) {
            (Some(Law::Floor), [ratio]) if self.is_ratio(ratio) => {
                let operands = self.parts(program, ratio);
                let (known, integer) = self.by_law(&Law::Floor, ratio, &operands);
                integer.into_iter().for_each(|it| *expr = self.numbers.number(it, &expr.ty));
                return known;
            }
            (Some(Law::Increment), [_, _]) => return self.increment(program, expr),
            _ => {}
        }
        self.keep_items_that_are_named(&routine, operands, &expr.ty);
        let is_conversion = self.numbers.converted(expr).is_some();
        let mut known = self.parts(program, expr);
        if is_conversion || routine.form == Form::Function(Routine::SOME) {
            return known[0];
        }
        let passed = known.clone();
        let (result, integer) = match law.map(|law| settle_none(law, expr, &mut known)) {
            Some(Law::Size(form)) => (Known::of(Some(Range::SIZE)), self.size(form, expr)),
            Some(law) => {
                for (holds, operator) in
                    [false, true].into_iter().zip(law.as_comparison().into_iter().flatten())
                {
                    let comparisons = [(operator, 0, 1), (swapped(operator), 1, 0)];
                    for (operator, side, other) in comparisons {
                        let Some(variable) = sides[side] else { continue };
                        let left = known[side].given(operator, known[other]);
                        self.store(Slot::Tested(test, holds, variable), left);
                    }
                }
                self.by_law(&law, expr, &known)
            }
            None => (Known::Anything, None),
        };
        match (integer, &mut expr.kind) {
            (Some(integer), _) => *expr = self.numbers.number(integer, &expr.ty),
            (None, ExprKind::Invoke { operands, .. }) if self.is_rewriting => {
                self.pass_integers(&routine, operands, &passed);
            }
            _ => {}
        }
        result
    }

    fn is_ratio(&self, expr: &Expr) -> bool {
        matches!(expr.as_operation(), Some(([it], _)) if matches!(self.numbers.law(&it.form), Some(Law::Ratio)))
    }

    /// A routine that is written for collections of one type has its own say in their items.
    fn keep_items_that_are_named(&mut self, routine: &Routine, operands: &[Expr], result: &Type) {
        let is_named =
            |at| routine.operand(at).is_some_and(|it| matches!(it.accepts, Accepts::Type(_)));
        let named = operands.iter().enumerate().filter(|(at, _)| is_named(*at));
        let is_made = matches!(routine.gives, Gives::Type(_))
            && routine.form != Form::Function(Routine::SOME);
        for ty in named.map(|(_, operand)| &operand.ty).chain(is_made.then_some(result)) {
            Slot::item_of(ty.present()).into_iter().for_each(|it| self.store(it, Known::Anything));
        }
    }

    fn increment(&mut self, program: &Program, expr: &mut Expr) -> Known {
        let ExprKind::Invoke { routine, operands, .. } = &mut expr.kind else {
            return Known::Anything;
        };
        let slot = self.place(program, &mut operands[0]);
        let by = self.expr(program, &mut operands[1]);
        let Some(slot) = slot else { return Known::Anything };
        let old = self.slots.load(slot.clone(), self.function);
        self.store(slot, self.result(&Law::Operator("+"), &[old, by]).0);
        if operands[0].ty == Type::Int {
            operands[1] = self.numbers.integer(operands[1].take());
            let taken = [Operand::from(Type::Int).mutated(), Type::Int.into()];
            *routine = Arc::new(Routine::function("int::increase", taken, Type::None).pure());
        }
        Known::Anything
    }

    /// What a law gives and, if integers can work that out, the range of the first operand.
    fn result(&self, law: &Law, operands: &[Known]) -> (Known, Option<Range>) {
        let Some(ranges) = operands.iter().map(|it| it.range()).collect::<Option<Vec<_>>>() else {
            let may_be = !operands.contains(&Known::Anything);
            return (if may_be { Known::Nothing } else { Known::Anything }, None);
        };
        let Some(outcome) = self.numbers.outcome(law, &ranges) else {
            return (Known::Anything, None);
        };
        let known = match (outcome, law) {
            (Outcome::Test, _) => Known::Anything,
            (_, Law::Same) => operands[0],
            (Outcome::Whole(range), _) => Known::Whole(range, as_step(law, &ranges)),
        };
        (known, law.suits_integers(&ranges, outcome).then(|| ranges[0]))
    }

    /// What a routine gives and, once we are rewriting, what takes its place. That has its operands.
    fn by_law(&self, law: &Law, expr: &mut Expr, operands: &[Known]) -> (Known, Option<Expr>) {
        let (known, first) = self.result(law, operands);
        let integer = first.filter(|_| self.is_rewriting).map(|first| {
            let mut integers = Vec::new();
            expr.for_each_part_mut(|it| integers.push(self.numbers.integer_or_zero(it.take())));
            law.on_integers(integers, first)
        });
        (known, integer)
    }

    fn size(&self, form: Form, expr: &mut Expr) -> Option<Expr> {
        let ExprKind::Invoke { routine, operands, .. } = &mut expr.kind else { return None };
        (self.is_rewriting && expr.ty != Type::Int).then(|| {
            let counting = Routine { form, gives: Type::Int.into(), ..Routine::clone(routine) };
            counting.invoke(std::mem::take(operands), Type::Int)
        })
    }

    /// Gives a generic routine integers for those of its operands that are small.
    fn pass_integers(&self, routine: &Routine, operands: &mut [Expr], known: &[Known]) {
        // The core's own routines give what they are given.
        let is_own =
            matches!(routine.form, Form::Function(Routine::BOX) | Form::Method(Routine::SNAPSHOT));
        let takes_any = |at| routine.operand(at).is_some_and(|it| it.accepts == Accepts::Any);
        for (position, operand) in operands.iter_mut().enumerate() {
            if self.numbers.mixes_integers
                && !is_own
                && takes_any(position)
                && known[position].is_small()
            {
                *operand = self.numbers.integer(operand.take());
            }
        }
    }
}

/// Corrects what is `known` of the operands that may be none, and gives the law that is left.
fn settle_none(law: Law, routine: &Expr, known: &mut [Known]) -> Law {
    let mut known = known.iter_mut();
    routine.for_each_part(|operand| match (known.next(), &operand.ty, &law) {
        (Some(known), Type::None, Law::NoneAsZero(_)) => *known = Known::zero(),
        (_, _, Law::NoneAsZero(_)) => {}
        (Some(known), Type::Optional(_), _) => *known = Known::Anything,
        _ => {}
    });
    if let Law::NoneAsZero(inner) = law { inner.clone() } else { law }
}

/// A sum or a difference, seen as a step from the operand that is the larger.
fn as_step(law: &Law, operands: &[Range]) -> Option<Range> {
    match (law, operands) {
        (Law::Operator("+"), &[left, right]) => {
            let steps = [left.stepped(right), right.stepped(left)].into_iter().flatten();
            steps.min_by(|one, other| one.drift().total_cmp(&other.drift()))
        }
        (Law::Operator("-"), &[left, right]) => left.stepped(right.mirrored()),
        _ => None,
    }
}

/// The comparison that says the same of its operands in the other order.
fn swapped(comparison: &str) -> &str {
    match comparison {
        "<" => ">",
        "<=" => ">=",
        ">" => "<",
        ">=" => "<=",
        _ => comparison,
    }
}
