//! The lints that a script's own choices set off. Each is allowed only on the item that needs it.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::tokens;
use super::function::FunctionEmitter;
use crate::ir::{Constant, Expr, ExprKind, Note, Type, VariableId};

/// The most that clippy likes.
const MAX_PARAMETERS: usize = 7;

/// For code that becomes part of another's crate, whose lints cannot be known.
pub(super) fn shield() -> TokenStream {
    quote!(
        unused,
        unused_comparisons,
        invalid_nan_comparisons,
        arithmetic_overflow,
        unconditional_panic,
        clippy::all
    )
}

pub(super) fn allow(lints: impl IntoIterator<Item = &'static str>) -> Option<TokenStream> {
    let lints = Vec::from_iter(lints.into_iter().map(tokens));
    (!lints.is_empty()).then(|| quote!(#[allow(#(#lints),*)]))
}

impl FunctionEmitter<'_, '_> {
    /// For once the body is written.
    pub(super) fn allowed_lints(&mut self, parameters: usize) -> Option<TokenStream> {
        // Flat Rust allows them all.
        if !self.emitter.is_readable {
            return None;
        }
        let mut sizes = HashMap::new();
        let body = &self.program.functions[self.id].body;
        body.for_each(&mut |expr| self.lints.extend(of_rustc(expr, &mut sizes)));
        if self.locals.has_dead_store {
            self.lints.extend(["unused_assignments", "unused_variables"]);
        }
        body.for_each(&mut |expr| self.lints.extend(of_clippy(expr)));
        self.lints.extend((parameters > MAX_PARAMETERS).then_some("clippy::too_many_arguments"));
        let is_placeholder = |name: &Ident| ["foo", "baz", "quux"].iter().any(|it| name == it);
        self.lints.extend(
            self.locals.names.values().any(is_placeholder).then_some("clippy::disallowed_names"),
        );
        if self.emitter.homes.methods.contains(&self.id) {
            let name = self.emitter.names.functions[self.id].to_string();
            let is_conventional =
                ["as_", "from_", "into_", "is_", "to_"].iter().any(|it| name.starts_with(it));
            let receiver = &self.program.variables[self.program.functions[self.id].parameters[0]];
            let is_fitting =
                receiver.is_borrowed && !name.starts_with("from_") && !name.starts_with("into_");
            self.lints.extend(
                (is_conventional && !is_fitting || name == "new")
                    .then_some("clippy::wrong_self_convention"),
            );
        }
        allow(self.lints.iter().copied())
    }
}

impl Emitter<'_> {
    pub(super) fn allowed_in_enum(&self, name: &Ident, variants: &[Ident]) -> Option<TokenStream> {
        let words = |name: &Ident| {
            Vec::from_iter(
                heck::AsSnakeCase(name.to_string()).to_string().split('_').map(String::from),
            )
        };
        let (name, variants) = (
            name.to_string(),
            Vec::from_iter(variants.iter().map(|it| (it.to_string(), words(it)))),
        );
        let share = |end: fn(&[String]) -> Option<&String>| {
            variants.windows(2).all(|it| end(&it[0].1) == end(&it[1].1))
        };
        let repeats_name =
            variants.iter().any(|(it, _)| it.starts_with(&name) || it.ends_with(&name));
        let is_repetitive =
            variants.len() > 2 && (repeats_name || share(<[_]>::first) || share(<[_]>::last));
        allow((self.is_readable && is_repetitive).then_some("clippy::enum_variant_names"))
    }
}

/// rustc works out constants, also on paths that are never taken. `sizes` has the largest that it
/// may know each variable to be.
fn of_rustc(expr: &Expr, sizes: &mut HashMap<VariableId, f64>) -> Option<&'static str> {
    if let Some((variable, value)) = expr.as_definition()
        && let Some(size) = known_size(value, sizes, 0)
    {
        let largest = sizes.entry(variable).or_default();
        *largest = largest.max(size);
    }
    let is_extreme = |it: &Expr| it.as_int().is_some_and(|it| it == i64::MAX || it == i64::MIN);
    let is_nan = |it: &Expr| matches!(it.as_constant(), Some(Constant::Float(it)) if it.is_nan());
    match expr.as_infix()? {
        (left, _, right) if expr.ty == Type::Bool && (is_nan(left) || is_nan(right)) => {
            Some("invalid_nan_comparisons")
        }
        (left, _, right) if expr.ty == Type::Bool && (is_extreme(left) || is_extreme(right)) => {
            Some("unused_comparisons")
        }
        _ if expr.ty != Type::Int => None,
        (_, "/" | "%", divisor) => {
            let may_be_zero = divisor
                .as_int()
                .map_or(known_size(divisor, sizes, 0).is_some(), |it| it == 0 || it == -1);
            may_be_zero.then_some("unconditional_panic")
        }
        (_, "<<" | ">>", by) => known_size(by, sizes, 0)
            .filter(|it| *it > 63.0 || by.as_int().is_none_or(|it| it < 0))
            .map(|_| "arithmetic_overflow"),
        _ => known_size(expr, sizes, 0)
            .filter(|size| *size >= 2f64.powi(62))
            .map(|_| "arithmetic_overflow"),
    }
}

fn known_size(expr: &Expr, sizes: &HashMap<VariableId, f64>, depth: usize) -> Option<f64> {
    /// No chain of operators is longer.
    const MAX_DEPTH: usize = 32;
    let inner = |part| known_size(part, sizes, depth + 1).filter(|_| depth < MAX_DEPTH);
    match (&expr.kind, expr.as_infix()) {
        _ if expr.ty != Type::Int => None,
        (ExprKind::Variable(variable), _) => sizes.get(variable).copied(),
        (_, Some((left, "*", right))) => Some(inner(left)? * inner(right)?),
        (_, Some((left, _, right))) => Some(inner(left)? + inner(right)?),
        (ExprKind::Invoke { routine, operands, .. }, _) if routine.form.name() == "-" => {
            inner(operands.first()?)
        }
        _ => expr.as_int().map(|it| it.unsigned_abs() as f64),
    }
}

pub(super) fn of_clippy(expr: &Expr) -> Option<&'static str> {
    let is_literal =
        |it: &Expr| matches!(it.as_constant(), Some(Constant::Int(_) | Constant::Float(_)));
    match &expr.kind {
        ExprKind::Constant(Constant::Float(number)) => {
            is_nearly_famous(number.abs()).then_some("clippy::approx_constant")
        }
        ExprKind::If { condition, then, otherwise }
            if then.as_bool().or(otherwise.as_bool()).is_some() =>
        {
            let bound = |test: &'_ Expr| {
                let mut found = false;
                let mut look = |it: &Expr| {
                    found |= it.as_infix().is_some_and(|(left, operator, right)| {
                        operator.starts_with(['<', '>']) && (is_literal(left) || is_literal(right))
                    })
                };
                look(test);
                test.for_each_part(look);
                found
            };
            (bound(condition) && (bound(then) || bound(otherwise)))
                .then_some("clippy::manual_range_contains")
        }
        ExprKind::Loop { label, body } => {
            let turn = body.as_turn_of(*label).map_or(&**body, |(_, turn)| turn);
            let continues = turn.ty != Type::Never
                || turn.any(&mut |it| matches!(it.kind, ExprKind::Continue(_)));
            (!continues).then_some("clippy::never_loop")
        }
        _ => match expr.as_infix()? {
            (left, operator, right)
                if operator != "*"
                    && operator != "+"
                    && (left.is_same_path(right)
                        || is_literal(left) && left.as_constant() == right.as_constant()) =>
            {
                Some("clippy::eq_op")
            }
            (left, "*", right) if [left, right].iter().any(|it| it.as_int() == Some(0)) => {
                Some("clippy::erasing_op")
            }
            (left, "*", right) if [left, right].iter().any(|it| it.as_int() == Some(1)) => {
                Some("clippy::identity_op")
            }
            (left, "+" | "-", right) if [left, right].iter().any(|it| it.as_int() == Some(0)) => {
                Some("clippy::identity_op")
            }
            (left, "*", right)
                if [left, right].iter().any(|it| {
                    it.as_int() == Some(-1) || it.as_constant() == Some(&Constant::Float(-1.0))
                }) =>
            {
                Some("clippy::neg_multiply")
            }
            (left, "<=" | ">=", right)
                if left.ty == Type::Int
                    && [left, right].iter().any(|it| {
                        it.as_infix()
                            .is_some_and(|(_, _, it)| it.as_int().is_some_and(|it| it.abs() == 1))
                    }) =>
            {
                Some("clippy::int_plus_one")
            }
            _ => None,
        },
    }
}

/// Whether it is like a constant of mathematics to three digits. Two of those are printed by name.
fn is_nearly_famous(number: f64) -> bool {
    use std::f64::consts::*;
    let famous = [
        E,
        FRAC_1_PI,
        FRAC_1_SQRT_2,
        FRAC_2_PI,
        FRAC_2_SQRT_PI,
        FRAC_PI_2,
        FRAC_PI_3,
        FRAC_PI_4,
        FRAC_PI_6,
        FRAC_PI_8,
        LN_2,
        LN_10,
        LOG2_10,
        LOG2_E,
        LOG10_2,
        LOG10_E,
        PI,
        SQRT_2,
        TAU,
        GOLDEN_RATIO,
        EULER_GAMMA,
    ];
    number != PI
        && number != E
        && famous.iter().any(|it| (number - it).abs() < 0.004)
        && number.to_string().len() > 3
}

/// Whether the first two branches of an `If` may come out the same. Those with sites never do.
pub(super) fn are_alike(choice: &Expr) -> bool {
    fn same(ours: &Expr, theirs: &Expr) -> bool {
        let (mut our_parts, mut their_parts) = (Vec::new(), Vec::new());
        ours.for_each_part(|part| our_parts.push(part));
        theirs.for_each_part(|part| their_parts.push(part));
        let callee = |it: &Expr| it.as_call().map(|call| (call.function(), call.span));
        let form = |it: &'_ Expr| {
            it.as_operation().map(|(routines, _)| {
                (
                    routines[0].form.clone(),
                    it.origin().filter(|_| routines[0].is_fallible && it.note == Note::None),
                )
            })
        };
        let index = |it: &Expr| match it.kind {
            ExprKind::Field { index, .. }
            | ExprKind::Member { index, .. }
            | ExprKind::NewVariant { index, .. } => Some(index),
            ExprKind::Variable(it) | ExprKind::Global(it) => Some(it.index()),
            _ => None,
        };
        std::mem::discriminant(&ours.kind) == std::mem::discriminant(&theirs.kind)
            && (ours.as_constant(), index(ours), callee(ours), form(ours))
                == (theirs.as_constant(), index(theirs), callee(theirs), form(theirs))
            && our_parts.len() == their_parts.len()
            && our_parts.into_iter().zip(their_parts).all(|(ours, theirs)| same(ours, theirs))
    }
    let ExprKind::If { then, otherwise, .. } = &choice.kind else { return false };
    same(then, otherwise)
        || matches!(&otherwise.only_statement().kind, ExprKind::If { then: next, .. } if same(then, next))
}
