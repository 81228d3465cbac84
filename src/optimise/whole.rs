//! Makes an `i64` of each float or decimal that is provably a small whole number: a counter, an index,
//! a length, a remainder.
//!
//! Each [`Slot`] has one [`Range`] for all that is ever stored in it. One walk finds those, by being
//! repeated until they stop growing. The same walk then rewrites the program, so the rules exist once.

mod convert;
mod known;
mod laws;
mod range;
mod routines;
mod sharing;
mod slots;
mod versions;

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::ir::{
    Accepts, Call, Constant, Expr, ExprKind, FunctionId, Law, Numbers, Program, Type, Use,
};
use convert::with_integers;
use known::Known;
use range::Range;
use slots::{Slot, Slots};
use versions::Versions;

/// A program that has not settled after so many rounds is left as it is.
const MAX_ROUNDS: usize = 150;

pub(crate) fn use_integers(program: &mut Program) {
    let Some(numbers) = &program.numbers.clone() else { return };
    let mut slots = Slots::of(program, numbers.mixes_integers);
    sharing::join_slots(program, numbers, &mut slots);
    let versions = &Versions::of(program, numbers);
    let mut walk = Walk { numbers, versions, slots, is_rewriting: false, function: Program::ENTRY };
    let mut outdated = BTreeSet::from_iter(program.functions.indices());
    for _ in 0..MAX_ROUNDS {
        outdated.into_iter().for_each(|function| walk.function(program, function));
        outdated = walk.slots.next_round();
        if outdated.is_empty() {
            walk.is_rewriting = true;
            program.functions.indices().for_each(|function| walk.function(program, function));
            return walk.retype(program);
        }
    }
}

struct Walk<'a> {
    numbers: &'a Numbers,
    versions: &'a Versions,
    slots: Slots,
    is_rewriting: bool,
    function: FunctionId,
}

impl Walk<'_> {
    fn function(&mut self, program: &mut Program, function: FunctionId) {
        let mut body = program.functions[function].body.take();
        self.function = function;
        self.expr(program, &mut body);
        program.functions[function].body = body;
    }

    fn retype(&self, program: &mut Program) {
        let holds_numbers = |ty: &&mut Type| self.numbers.include(ty) || self.numbers.are_in(ty);
        for slot in self.slots.small() {
            slot.type_in(program)
                .filter(holds_numbers)
                .into_iter()
                .for_each(|ty| *ty = with_integers(ty));
        }
    }

    fn is_rewritten(&self, slot: &Slot) -> bool {
        self.is_rewriting && self.slots.is_small(slot)
    }

    fn store(&mut self, slot: Slot, known: Known) {
        if !self.is_rewriting {
            self.slots.store(slot, known);
        }
    }

    /// `value` goes into `slot`.
    fn put(&mut self, program: &Program, slot: Option<Slot>, value: &mut Expr) -> Known {
        let known = self.expr(program, value);
        if let Some(slot) = slot.filter(|_| self.numbers.include(&value.ty)) {
            if self.is_rewritten(&slot) {
                *value = self.numbers.integer(value.take());
            }
            self.store(slot, known);
        }
        known
    }

    fn expr(&mut self, program: &Program, expr: &mut Expr) -> Known {
        let known = self.node(program, expr);
        if self.is_rewriting {
            self.retype_container(expr);
            expr.update_effects();
        }
        match expr.ty {
            Type::Never => Known::Nothing,
            _ if self.numbers.include(&expr.ty) => known,
            _ => Known::Anything,
        }
    }

    fn retype_container(&self, expr: &mut Expr) {
        if self.numbers.are_in(&expr.ty) && self.is_rewritten(&Slot::Inside(expr.id())) {
            expr.ty = with_integers(&expr.ty);
            if let ExprKind::Default(ty) = &mut expr.kind {
                *ty = expr.ty.clone();
            }
        }
    }

    fn node(&mut self, program: &Program, expr: &mut Expr) -> Known {
        let (id, ty) = (expr.id(), expr.ty.clone());
        match &mut expr.kind {
            ExprKind::Constant(Constant::Int(number)) => return Known::of(Range::only(*number)),
            ExprKind::Constant(Constant::Float(number)) => {
                let is_whole = (*number as i64 as f64).to_bits() == number.to_bits();
                return Known::of(Range::only(*number as i64).filter(|_| is_whole));
            }
            ExprKind::Default(_) => return Known::zero(),
            ExprKind::Present(optional) => {
                let known = self.expr(program, optional);
                if self.is_rewriting && self.numbers.converted(optional).is_some() {
                    **optional = self.numbers.integer(optional.take());
                    self.read_as_integer(expr);
                }
                return known;
            }
            ExprKind::Block { statements, value } => {
                statements.iter_mut().for_each(|statement| _ = self.expr(program, statement));
                return value.as_mut().map_or(Known::Anything, |value| self.expr(program, value));
            }
            ExprKind::If { condition, then, otherwise } => {
                self.expr(program, condition);
                return self.expr(program, then).or(self.expr(program, otherwise));
            }
            ExprKind::Assign { value, place } => {
                let slot = self.place(program, place);
                let known = self.put(program, slot, value);
                if place.as_variable().is_some_and(|it| self.versions.are_kept_of(it)) {
                    self.store(Slot::Assigned(id), known);
                }
            }
            ExprKind::Return(values) => {
                for (position, value) in values.iter_mut().enumerate() {
                    self.put(program, Some(Slot::Result(self.function, position)), value);
                }
            }
            ExprKind::NewInstance { fields, .. } | ExprKind::NewStruct { fields, .. } => {
                for (index, value) in fields {
                    self.put(program, Some(Slot::Field(ty.clone(), *index)), value);
                }
            }
            ExprKind::NewList { items, .. } => {
                items.iter_mut().for_each(|item| _ = self.put(program, Slot::item_of(&ty), item));
            }
            ExprKind::NewMap(entries) => {
                for (key, value) in entries {
                    self.expr(program, key);
                    self.put(program, Slot::item_of(&ty), value);
                }
            }
            ExprKind::Invoke { .. } => {
                let is_read = Slot::read_by(self.numbers, expr).is_some();
                let known = self.routine(program, expr);
                if !is_read {
                    return known;
                }
            }
            _ => {
                self.parts(program, expr);
                if expr.as_variable().is_none() && expr.as_call().and_then(Call::function).is_none()
                {
                    expr.for_own_variables(|it| self.store(Slot::Variable(it), Known::Anything));
                }
            }
        }
        if self.numbers.include(&ty) { self.read(expr) } else { Known::Anything }
    }

    fn read(&mut self, read: &mut Expr) -> Known {
        let Some(slot) = Slot::read_by(self.numbers, read) else { return Known::Anything };
        if self.is_rewritten(&slot) {
            self.read_as_integer(read);
        }
        let any = self.slots.load(slot, self.function);
        match self.versions.seen_by(read.id()).filter(|_| read.ty != Type::Never) {
            None => any,
            Some(([source], _)) => self.version(any, source.clone()),
            Some((sources, merged)) => {
                for source in sources {
                    let known = self.slots.load(source.clone(), self.function);
                    self.store(merged.clone(), known);
                }
                self.version(any, merged)
            }
        }
    }

    /// `any` is what is known of all versions. Converting a variable that keeps its type gains little.
    fn version(&mut self, any: Known, version: Slot) -> Known {
        if any == Known::Anything { any } else { self.slots.load(version, self.function) }
    }

    fn read_as_integer(&self, read: &mut Expr) {
        let ty = read.ty.clone();
        *read = self.numbers.number(Expr::typed(read.take().kind, with_integers(&ty)), &ty);
    }

    /// Walks what is evaluated to find a place. Gives its slot if it holds a number.
    fn place(&mut self, program: &Program, place: &mut Expr) -> Option<Slot> {
        self.parts(program, place);
        self.retype_container(place);
        let slot =
            Slot::read_by(self.numbers, place).filter(|_| self.numbers.include(&place.ty))?;
        if self.is_rewritten(&slot) {
            place.ty = with_integers(&place.ty);
        }
        Some(slot)
    }

    fn parts(&mut self, program: &Program, expr: &mut Expr) -> Vec<Known> {
        let mut destinations = self.destinations(program, expr).into_iter();
        let mut is_tested = matches!(expr.kind, ExprKind::IfSet { .. });
        let mut known = Vec::new();
        program.for_each_use_mut(expr, |part, how| {
            let destination = destinations.next().flatten();
            known.push(if how == Use::Change || std::mem::take(&mut is_tested) {
                // A parameter by reference is one slot with its arguments.
                let changed = self.place(program, part).filter(|_| destination.is_none());
                changed.into_iter().for_each(|it| self.store(it, Known::Anything));
                Known::Anything
            } else if destination.is_some() {
                self.put(program, destination, part);
                Known::Anything
            } else {
                self.expr(program, part)
            });
        });
        if self.is_rewriting {
            fit_signature(expr);
        }
        known
    }

    /// For each part of a call or a routine, the slot that it goes into.
    fn destinations(&self, program: &Program, expr: &Expr) -> Vec<Option<Slot>> {
        let ExprKind::Invoke { routine, operands, .. } = &expr.kind else {
            let callee = expr.as_call().and_then(Call::function);
            let parameters = callee.iter().flat_map(|&it| &program.functions[it].parameters);
            return parameters.map(|&it| Some(Slot::Variable(it))).collect();
        };
        let container = [expr].into_iter().chain(operands).find(|it| self.numbers.are_in(&it.ty));
        let destination = |at| match container {
            Some(container) if let Some(Law::Stores(first)) = self.numbers.law(&routine.form) => {
                (at >= first).then(|| Slot::Inside(container.id()))
            }
            _ => Slot::item_of(&operands[0].ty).filter(|_| routine.stores_item(at)),
        };
        (0..operands.len()).map(destination).collect()
    }
}

/// Has a routine for any container take the operands whose types have been changed.
fn fit_signature(expr: &mut Expr) {
    let ExprKind::Invoke { routine, operands, .. } = &mut expr.kind else { return };
    for (position, operand) in operands.iter().enumerate().take(routine.operands.len()) {
        if let Accepts::Type(ty @ Type::Native(_)) = &routine.operands[position].accepts
            && operand.ty != *ty
            && operand.ty == with_integers(ty)
        {
            Arc::make_mut(routine).operands[position].accepts = Accepts::Type(operand.ty.clone());
        }
    }
}
