//! Keeps instances off the heap where nothing could tell: an [inline](crate::ir::Class::is_inline) one
//! lies in whatever holds it.
//!
//! That is so for a small one that never changes, whose copies are as good as itself. And it is so
//! for any that only ever has one owner, a variable, as most iterators and frames of closures do.

use std::collections::{HashMap, HashSet};

use crate::ir::{ClassId, Expr, ExprKind, Field, Form, Gives, Program, Routine, StandsFor, Type};

/// Copying more than this costs more than counting a reference.
const MAX_COPY_COST: usize = 8;
const COST_OF_COUNTING: usize = 3;

/// For a program whose ownership is decided.
pub(crate) fn inline_instances(program: &mut Program) {
    let usage = program.usage();
    let mut survey = Survey::default();
    for function in &program.functions {
        function.body.for_each(&mut |expr| survey.node(program, expr));
    }
    let Survey { pinned, mut pinned_with_parts, mut copied } = survey;
    let is_wrapper = |ty: &Type| matches!(ty, Type::Optional(_) | Type::Enum { .. });
    let mut pinned = program.with_parts(pinned, is_wrapper);
    // These are compared as a whole, and so the instances in them by their addresses.
    let declared = program.structs.iter().flat_map(|it| &it.fields);
    pinned_with_parts.extend(declared.map(Field::type_of));
    pinned.extend(program.with_parts(pinned_with_parts, |_| true));
    // A snapshot shares an instance of one of the script's classes.
    let is_itself = |ty: &&Type| matches!(ty, Type::Instance(it) if program.classes[*it].stands_for == StandsFor::Itself);
    pinned.extend(usage.snapshotted.iter().filter(is_itself).cloned());
    pinned.extend(program.bases.keys().chain(&program.reflected).map(|&it| Type::Instance(it)));

    let fields = usage.classes.iter().flat_map(|&class| &program.classes[class].fields);
    let variants = program.enums.iter().flat_map(|it| &it.variants);
    copied.extend(fields.chain(variants).map(Field::type_of).chain(program.lists.iter().flatten()));
    copied.extend(usage.globals.iter().map(|&global| program.type_of(global)));
    copied.extend(&usage.snapshotted);
    let shared = program.with_parts(copied, |_| true);

    let mut costs = Costs { program, pinned: &pinned, of_classes: HashMap::new() };
    let inline = Vec::from_iter(usage.classes.iter().copied().filter(|&class| {
        let ty = Type::Instance(class);
        costs.of_class(class).is_some() || !pinned.contains(&ty) && !shared.contains(&ty)
    }));
    inline.into_iter().for_each(|class| program.classes[class].is_inline = true);
}

#[derive(Default)]
struct Survey<'a> {
    /// The types that the runtime needs behind a pointer.
    pinned: Vec<&'a Type>,
    pinned_with_parts: Vec<&'a Type>,
    /// Those whose values get a second owner.
    copied: Vec<&'a Type>,
}

impl<'a> Survey<'a> {
    fn node(&mut self, program: &'a Program, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Clone(_) | ExprKind::IfSet { .. } | ExprKind::Once { .. } => {
                self.copied.push(&expr.ty)
            }
            ExprKind::Bind { environment: Some(environment), .. } => {
                self.pinned.push(&environment.ty)
            }
            ExprKind::Dispatch { .. } => {
                expr.for_own_variables(|it| self.pinned.push(program.type_of(it)))
            }
            ExprKind::Invoke { routine, operands, .. } => self.routine(routine, operands, &expr.ty),
            _ => {}
        }
        if matches!(expr.ty, Type::Native(_)) && !expr.ty.is_kept_for_loop() {
            self.pinned_with_parts.push(&expr.ty);
        }
    }

    fn routine(&mut self, routine: &Routine, operands: &'a [Expr], result: &'a Type) {
        if matches!(routine.form, Form::Function(Routine::SOME) | Form::Method(Routine::SNAPSHOT))
            || routine.is_test_for_none()
        {
            return;
        }
        let pinned =
            if routine.inspects_items { &mut self.pinned_with_parts } else { &mut self.pinned };
        for (position, operand) in operands.iter().enumerate() {
            pinned.extend((!routine.stores_item(position)).then_some(&operand.ty));
        }
        pinned.extend((routine.gives != Gives::Item).then_some(result));
    }
}

struct Costs<'a> {
    program: &'a Program,
    pinned: &'a HashSet<Type>,
    of_classes: HashMap<ClassId, Option<usize>>,
}

impl Costs<'_> {
    /// That of a copy, if the class is small and never changes.
    fn of_class(&mut self, class: ClassId) -> Option<usize> {
        if let Some(&cost) = self.of_classes.get(&class) {
            return cost;
        }
        let (ty, fields) = (Type::Instance(class), &self.program.classes[class].fields);
        let is_direct = |ty: &Type| !matches!(ty, Type::List(_) | Type::Map(_));
        let parts = || self.program.with_parts(self.program.parts_of(&ty), is_direct);
        let can_be = fields.iter().all(|field| field.is_fixed)
            && !self.pinned.contains(&ty)
            && !parts().contains(&ty);
        let cost = can_be.then(|| fields.iter().map(|field| self.of(field.type_of())).sum());
        *self.of_classes.entry(class).or_insert(cost.filter(|&cost| cost <= MAX_COPY_COST))
    }

    fn of(&mut self, ty: &Type) -> usize {
        match ty {
            Type::None => 0,
            Type::Instance(class) => self.of_class(*class).unwrap_or(COST_OF_COUNTING),
            Type::Optional(_) | Type::Enum { .. } => {
                1 + self.program.parts_of(ty).into_iter().map(|it| self.of(it)).max().unwrap_or(0)
            }
            Type::Struct(_) => MAX_COPY_COST + 1,
            _ if ty.is_copy() => 1,
            _ => COST_OF_COUNTING,
        }
    }
}
