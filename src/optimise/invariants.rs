//! Reads only once what a loop reads on every turn and never changes: a row of a table, the list in a
//! field, a length, a value that has been tested for none.
//!
//! rustc cannot, since for all it knows any store changes them. What cannot fail is read before the
//! loop. Anything else is read where it stands, the first time that the loop gets there, so that an
//! error comes when it would have.

use std::collections::HashMap;

use super::flatten::tidy_block;
use crate::flow::{Locations, Summaries};
use crate::ir::{
    Effects, Expr, ExprKind, FunctionId, Gives, Ownership, Program, Type, Use, VariableId,
};

/// Beyond what fits in registers and a few lines of the stack, little is gained.
const MAX_KEPT_PER_LOOP: usize = 16;

pub(crate) fn hoist_invariants(program: &mut Program) {
    let summaries = Summaries::of(program);
    program.rewrite_bodies(|program, function, body| {
        let mut assignments = HashMap::new();
        body.for_each(&mut |expr| {
            program.for_written_variables(expr, |it| *assignments.entry(it).or_default() += 1);
        });
        for &parameter in &program.functions[function].parameters {
            *assignments.entry(parameter).or_default() += 1;
        }
        Function { program, summaries: &summaries, id: function, assignments }
            .hoist_from_loops(body);
    });
}

struct Function<'a> {
    program: &'a mut Program,
    summaries: &'a Summaries,
    id: FunctionId,
    assignments: HashMap<VariableId, usize>,
}

impl Function<'_> {
    /// Outer loops first, so that each value leaves all that it can.
    fn hoist_from_loops(&mut self, expr: &mut Expr) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        if let ExprKind::Loop { body, .. } = &mut expr.kind {
            let mut hoister = Hoister {
                writes: self.summaries.of_all(self.program, body).writes,
                function: self,
                numbers: HashMap::new(),
                aliases: HashMap::new(),
                kept: HashMap::new(),
                before: &mut before,
                after: &mut after,
            };
            hoister.expr(body);
        }
        expr.for_each_part_mut(|part| self.hoist_from_loops(part));
        if !before.is_empty() {
            let goes_on = expr.ty != Type::Never;
            before.push(expr.take());
            before.extend(after.into_iter().filter(|_| goes_on));
            *expr = Expr::block(before);
        } else {
            tidy_block(expr);
        }
    }
}

/// An expression that gives the same on every turn.
#[derive(Clone, Copy)]
struct Invariant {
    /// Equal for those that give the same.
    number: usize,
    /// Whether it does nothing but give that, or fail.
    is_pure: bool,
    /// Whether it can be evaluated before the loop, even if the loop would never get to it.
    is_safe: bool,
    /// Whether it reads from the heap, through a routine or by counting a reference.
    is_costly: bool,
}

struct Hoister<'a, 'b> {
    function: &'a mut Function<'b>,
    writes: Locations,
    /// By what a node does, and the numbers of its parts.
    numbers: HashMap<(String, Type, Vec<usize>), usize>,
    /// The variables whose only assignment is in the loop, and is of an invariant.
    aliases: HashMap<VariableId, usize>,
    kept: HashMap<usize, VariableId>,
    before: &'a mut Vec<Expr>,
    after: &'a mut Vec<Expr>,
}

impl Hoister<'_, '_> {
    /// Hoists the largest invariants in `expr`, unless it is one itself.
    fn expr(&mut self, expr: &mut Expr) -> Option<Invariant> {
        let is_slot = |at: usize| {
            at == 0 && matches!(expr.kind, ExprKind::IfSet { .. } | ExprKind::Once { .. })
        };
        let uses = self.function.program.uses(expr).into_iter().enumerate();
        let mut stays =
            Vec::from_iter(uses.map(|(at, how)| (how == Use::Change, is_slot(at)))).into_iter();
        let mut parts = Vec::new();
        expr.for_each_part_mut(|part| {
            let (is_changed, is_slot) = stays.next().unwrap_or_default();
            let found = match &part.kind {
                _ if is_changed => None,
                _ if can_only_fail(part) => {
                    Some(Invariant { number: 0, is_pure: true, is_safe: false, is_costly: false })
                }
                _ => self.expr(part),
            };
            parts.push((found, is_slot));
        });
        let found = self.invariant(expr, &Vec::from_iter(parts.iter().map(|(found, _)| *found)));
        if !found.is_some_and(|it| it.is_pure) {
            let mut parts = parts.into_iter();
            expr.for_each_part_mut(|part| {
                if let Some((Some(invariant), false)) = parts.next() {
                    self.hoist(part, invariant);
                }
            });
        }
        found
    }

    fn invariant(&mut self, expr: &Expr, parts: &[Option<Invariant>]) -> Option<Invariant> {
        let Function { program, summaries, assignments, .. } = &*self.function;
        let (mut is_safe, mut is_costly) = (!expr.own_effects().contains(Effects::FAILS), false);
        let work = match &expr.kind {
            ExprKind::Variable(variable) if let Some(&number) = self.aliases.get(variable) => {
                return Some(Invariant { number, is_pure: true, is_safe: false, is_costly: false });
            }
            ExprKind::Assign { place, .. } => {
                let variable = place.as_variable().filter(|it| assignments[it] == 1)?;
                let is_plain = program.variables[variable].can_move();
                self.aliases.extend(parts[0].filter(|_| is_plain).map(|it| (variable, it.number)));
                return None;
            }
            ExprKind::Block { value: Some(_), .. } => {
                return Some(Invariant { is_pure: false, ..(*parts.last()?)? });
            }
            ExprKind::Constant(constant) => constant.to_string(),
            ExprKind::Variable(variable) | ExprKind::Global(variable) => {
                let is_local = expr.as_variable().is_some();
                is_safe =
                    !program.variables[*variable].is_checked && (is_local || expr.ty.has_default());
                variable.index().to_string()
            }
            ExprKind::Member { index, .. } => format!(".{index}"),
            ExprKind::Field { object, index } => {
                is_costly = !expr.ty.is_copy();
                is_safe = !is_costly
                    && expr.ty.has_default()
                    && !program.fields_of(&object.ty)[*index].is_checked;
                format!(".{index}")
            }
            ExprKind::Present(_)
            | ExprKind::Variant { .. }
            | ExprKind::IfSet { .. }
            | ExprKind::Once { .. }
            | ExprKind::If { .. } => {
                is_safe = false;
                is_costly = matches!(expr.kind, ExprKind::IfSet { .. }) && !expr.ty.is_copy();
                format!("{:?}", std::mem::discriminant(&expr.kind))
            }
            ExprKind::Invoke { routine, operands, .. } if routine.changes_nothing() => {
                // Anything else may be new, and a script can tell one new list from another.
                let is_found = routine.gives == Gives::Item || expr.whole().is_some();
                if !is_found && !expr.ty.is_copy() && *expr.ty.present() != Type::Str {
                    return None;
                }
                is_costly = operands.iter().any(|operand| !operand.ty.is_copy())
                    && !routine.is_test_for_none();
                format!("{:?}", routine.form)
            }
            _ => return None,
        };
        let parts: Vec<Invariant> = parts.iter().copied().collect::<Option<_>>()?;
        if summaries.of_node(program, expr).reads.meet(&self.writes)
            || matches!(expr.ty, Type::None | Type::Never) && !parts.is_empty()
        {
            return None;
        }
        let next = self.numbers.len() + 1;
        let key = (work, expr.ty.clone(), parts.iter().map(|part| part.number).collect());
        let is_kept = matches!(expr.kind, ExprKind::Once { .. });
        Some(Invariant {
            number: *self.numbers.entry(key).or_insert(next),
            is_pure: parts.iter().all(|part| part.is_pure),
            is_safe: is_safe && parts.iter().all(|part| part.is_safe),
            is_costly: !is_kept && (is_costly || parts.iter().any(|part| part.is_costly)),
        })
    }

    fn hoist(
        &mut self,
        expr: &mut Expr,
        Invariant { number, is_pure, is_safe, is_costly }: Invariant,
    ) {
        let has_room = self.kept.len() < MAX_KEPT_PER_LOOP || self.kept.contains_key(&number);
        if !(is_pure && is_costly && has_room) || expr.ty.ownership() == Ownership::Move {
            return;
        }
        let Function { program, id, .. } = self.function;
        let (ty, is_early) = (expr.ty.clone(), is_safe && expr.ty.is_copy());
        let variable = *self.kept.entry(number).or_insert_with(|| {
            let cell = Type::native(Type::ONCE_CELL, vec![ty.clone()], Ownership::Clone);
            let first = if is_early { expr.clone() } else { Expr::default_of(&cell) };
            let variable = program.add_temporary(*id, "invariant", Some(first.ty.clone()));
            self.before.push(Expr::store(program.read(variable), first));
            // A copy that stayed behind would make the next change copy the whole value.
            let emptied = Expr::store(program.read(variable), Expr::default_of(&cell));
            self.after.extend((!ty.is_copy()).then_some(emptied));
            variable
        });
        let kept = program.read(variable);
        *expr = if kept.ty == ty {
            kept
        } else {
            Expr::typed(ExprKind::Once { cell: Box::new(kept), value: Box::new(expr.take()) }, ty)
        };
    }
}

fn can_only_fail(expr: &Expr) -> bool {
    expr.ty == Type::Never
        && !expr.effects.intersects(Effects::JUMPS | Effects::WRITES_LOCAL | Effects::CALLS)
}
