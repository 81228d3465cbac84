//! Reads only once what a loop reads on every turn and never changes: a row of a table, the list in a
//! field, a length, a value that has been tested for none.
//!
//! rustc cannot, since for all it knows any store changes them. What cannot fail is read before the
//! loop. Anything else is read where it stands, the first time that the loop gets there, so that an
//! error comes when it would have.
//!
//! A list that the loop does not change is *lent* for as long, so that its items can be borrowed.

use std::collections::HashMap;
use std::sync::Arc;

use super::flatten::tidy_block;
use crate::flow::{Location, Locations, Summaries};
use crate::ir::{
    Accepts, Effects, Expr, ExprKind, Form, FunctionId, Gives, Ownership, Program, Routine, Type,
    Use, VariableId,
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
            if let Some((list @ Some(Invariant { is_pure: true, .. }), _)) = parts.first_mut() {
                list.take_if(|list| self.lend(expr, *list));
            }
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
                let is_found = routine.gives == Gives::Item
                    || expr.whole().is_some()
                    || expr.ty.is_kept_for_loop();
                if !is_found && !expr.ty.is_copy() && *expr.ty.present() != Type::Str {
                    return None;
                }
                is_costly = operands.iter().any(|it| !it.ty.is_copy() && !it.ty.is_kept_for_loop())
                    && !routine.is_test_for_none()
                    && routine.form != Form::Function(Routine::SOME);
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
        let is_kept = matches!(expr.kind, ExprKind::Once { .. });
        Some(Invariant {
            number: self.number(work, &expr.ty, &parts),
            is_pure: parts.iter().all(|part| part.is_pure),
            is_safe: is_safe && parts.iter().all(|part| part.is_safe),
            is_costly: !is_kept && (is_costly || parts.iter().any(|part| part.is_costly)),
        })
    }

    /// Has `read` borrow its item from a loan of `list`, its first operand. Tells whether it could.
    fn lend(&mut self, read: &mut Expr, list: Invariant) -> bool {
        let ExprKind::Invoke { routine, operands, .. } = &mut read.kind else { return false };
        let Some(form) = routine.lent_form.clone().filter(|_| !read.ty.is_copy()) else {
            return false;
        };
        let items = Location::inside(self.function.program, &operands[0].ty);
        let ty = Type::lent(read.ty.clone());
        let number = self.number("lend".to_owned(), &ty, &[list]);
        if !matches!(items, Some(items @ Location::Items(_)) if !self.writes.contains(items))
            || !self.has_room(number)
        {
            return false;
        }
        let lend = Routine::method("lend", [Accepts::List], ty.clone()).pure();
        operands[0] = lend.invoke([operands[0].take()], ty);
        self.keep(&mut operands[0], number, list.is_safe);
        let lent = Routine { form: form.clone(), lent_form: None, ..Routine::clone(routine) };
        *routine = Arc::new(lent.projecting(form));
        true
    }

    fn number(&mut self, work: String, ty: &Type, parts: &[Invariant]) -> usize {
        let next = self.numbers.len() + 1;
        let key = (work, ty.clone(), parts.iter().map(|part| part.number).collect());
        *self.numbers.entry(key).or_insert(next)
    }

    fn has_room(&self, number: usize) -> bool {
        self.kept.len() < MAX_KEPT_PER_LOOP || self.kept.contains_key(&number)
    }

    fn hoist(&mut self, expr: &mut Expr, invariant: Invariant) {
        let Invariant { number, is_pure, is_safe, is_costly } = invariant;
        if is_pure && is_costly && self.has_room(number) && expr.ty.ownership() != Ownership::Move {
            self.keep(expr, number, is_safe && expr.ty.is_copy());
        }
    }

    fn keep(&mut self, expr: &mut Expr, number: usize, is_early: bool) {
        let Function { program, id, .. } = self.function;
        let ty = expr.ty.clone();
        let variable = *self.kept.entry(number).or_insert_with(|| {
            let empty_cell = || Expr::default_of(&Type::once_cell(ty.clone()));
            let first = if is_early { expr.clone() } else { empty_cell() };
            let variable = program.add_temporary(*id, "invariant", Some(first.ty.clone()));
            // A loan must end, and a copy would make the next change copy the whole value.
            let emptied = || Expr::store(program.read(variable), Expr::default_of(&first.ty));
            self.after.extend((!ty.is_copy()).then(emptied));
            self.before.push(Expr::store(program.read(variable), first));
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
