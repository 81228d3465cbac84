//! Finds the fields that keep the value which their object is made with.
//!
//! Such a field needs no cell, and is borrowed from its object where another would be cloned.

use std::collections::HashSet;

use crate::ir::{ClassId, Expr, ExprKind, Program, Type};

pub(crate) fn fix_unchanged_fields(program: &mut Program) {
    let changed = changed_fields(program);
    for (id, class) in program.classes.iter_mut_enumerated() {
        for (index, field) in class.fields.iter_mut().enumerate() {
            field.is_fixed = !field.is_checked && !changed.contains(&(id, index));
        }
    }
    program.rewrite_bodies(|program, _, body| {
        body.for_each_mut(&mut |expr| {
            if let ExprKind::Field { object, index } = &mut expr.kind
                && program.fields_of(&object.ty)[*index].is_fixed
            {
                expr.kind = ExprKind::Member { record: Box::new(object.take()), index: *index };
                expr.update_effects();
            }
        });
    });
}

/// Those that are assigned or updated anywhere, or that a new instance may lack.
fn changed_fields(program: &Program) -> HashSet<(ClassId, usize)> {
    let mut changed = HashSet::new();
    for function in &program.functions {
        function.body.for_each(&mut |expr| {
            program.for_written_places(expr, |place| changed.extend(as_field(place.root())));
            if let ExprKind::NewInstance { class, fields } = &expr.kind {
                let all = 0..program.classes[*class].fields.len();
                let left_out = all.filter(|&index| fields.iter().all(|(given, _)| *given != index));
                changed.extend(left_out.map(|index| (*class, index)));
            }
        });
    }
    changed
}

fn as_field(place: &Expr) -> Option<(ClassId, usize)> {
    let ExprKind::Field { object, index } = &place.kind else { return None };
    let Type::Instance(class) = object.ty else { return None };
    Some((class, *index))
}
