//! Takes out what the whole program has no use for: checks that inference has emptied, parameters,
//! stores to globals, and the environments of functions that use none.

use std::collections::HashSet;

use index_vec::{IndexVec, index_vec};

use super::blocks::discarded;
use super::{Tidier, parameters};
use crate::ir::{Call, Callee, Effects, Expr, ExprKind, Function, FunctionId, Program, Role, Type};

pub(super) fn drop_unused(program: &mut Program) {
    drop_idle_calls(program);
    if parameters::drop_unused_parameters(program) {
        program.rewrite_bodies(|program, function, body| {
            Tidier { program, function, body }.drop_dead_stores();
        });
    }
    drop_unread_stores(program);
}

fn drop_idle_calls(program: &mut Program) {
    let is_idle = |function: &Function| {
        function.span.is_none()
            && matches!(&function.body.only_statement().kind, ExprKind::Return(values)
                if matches!(&values[..], [only] if only.is_nothing()))
    };
    for id in crate::flow::callees_first(program) {
        let (mut body, mut has_dropped) = (program.functions[id].body.take(), false);
        body.for_each_mut(&mut |expr| {
            if let ExprKind::Call(Call { callee: Callee::Function(callee), arguments, .. }) =
                &mut expr.kind
                && *callee != Program::ENTRY
                && is_idle(&program.functions[*callee])
            {
                *expr = discarded(Expr::block(std::mem::take(arguments)));
                has_dropped = true;
            }
        });
        if has_dropped {
            Tidier { program, function: id, body: &mut body }.simplify_blocks();
        }
        program.functions[id].body = body;
    }
}

/// A field that is emptied keeps its place, as a none, which the emitter leaves out.
fn drop_unread_stores(program: &mut Program) {
    // A global may be what keeps a value alive, unless the library does.
    let is_librarys = |ty: &Type| {
        ty.is_copy() || matches!(ty.present(), Type::Instance(it) if program.bases.contains_key(it))
    };
    let (mut globals, mut fields) = (HashSet::new(), HashSet::new());
    for function in &program.functions {
        let mut stored = HashSet::new();
        function.body.for_each(&mut |expr| match &expr.kind {
            ExprKind::Assign { value, place }
                if !value.effects.is_observable()
                    && (!value.effects.contains(Effects::READS_LOCAL)
                        || is_librarys(&value.ty)) =>
            {
                stored.insert(place.id());
            }
            ExprKind::Global(global) if !stored.contains(&expr.id()) => _ = globals.insert(*global),
            ExprKind::Field { object, index } | ExprKind::Member { record: object, index } => {
                fields.insert((object.ty.clone(), *index));
            }
            ExprKind::NewInstance { fields: values, .. } => {
                let acting = values.iter().filter(|(_, value)| value.effects.is_observable());
                fields.extend(acting.map(|(index, _)| (expr.ty.clone(), *index)));
            }
            _ => {}
        });
    }
    let usage = program.usage();
    let mut emptied = HashSet::new();
    for &class in usage.classes.iter().filter(|class| !program.reflected.contains(class)) {
        let ty = Type::Instance(class);
        let is_seen = usage.snapshotted.contains(&ty) || usage.compared.contains(&ty);
        for (index, field) in program.classes[class].fields.iter().enumerate() {
            let is_empty = matches!(field.type_of(), Type::Instance(it)
                if program.classes[*it].fields.is_empty() && program.classes[*it].span.is_none());
            if is_empty && field.is_fixed && !is_seen && !fields.contains(&(ty.clone(), index)) {
                emptied.insert((class, index));
            }
        }
    }
    emptied
        .iter()
        .for_each(|&(class, index)| program.classes[class].fields[index].ty = Some(Type::None));
    program.rewrite_bodies(|_, _, body| {
        body.for_each_mut(&mut |expr| match &mut expr.kind {
            ExprKind::Assign { place, .. } if matches!(place.kind, ExprKind::Global(it) if !globals.contains(&it)) => {
                *expr = Expr::none();
            }
            ExprKind::NewInstance { class, fields } => {
                let unread = fields.iter_mut().filter(|(index, _)| emptied.contains(&(*class, *index)));
                unread.for_each(|(_, value)| *value = Expr::none());
            }
            _ => {}
        });
    });
    program.rewrite_bodies(|program, function, body| {
        Tidier { program, function, body }.simplify_blocks()
    });
}

pub(super) fn drop_unreached_functions(program: &mut Program) {
    let mut is_reached = index_vec![false; program.functions.len()];
    let is_root =
        |&id: &FunctionId| id == Program::ENTRY || program.functions[id].role == Role::Export;
    let mut pending = Vec::from_iter(program.functions.indices().filter(is_root));
    pending.extend(program.exports.iter().map(|export| export.function));
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_reached[id], true) {
            program.functions[id]
                .body
                .for_each_mut(&mut |expr| pending.extend(named_function(expr).copied()));
        }
    }
    if !is_reached.contains(&false) {
        return;
    }
    let mut new_ids: IndexVec<FunctionId, FunctionId> = IndexVec::new();
    for (function, is_reached) in std::mem::take(&mut program.functions).into_iter().zip(is_reached)
    {
        new_ids.push(if is_reached { program.functions.push(function) } else { Program::ENTRY });
    }
    program.variables.iter_mut().for_each(|variable| variable.owner = new_ids[variable.owner]);
    program.exports.iter_mut().for_each(|export| export.function = new_ids[export.function]);
    for function in &mut program.functions {
        function.body.for_each_mut(&mut |expr| {
            named_function(expr).into_iter().for_each(|it| *it = new_ids[*it])
        });
    }
}

fn named_function(expr: &mut Expr) -> Option<&mut FunctionId> {
    match &mut expr.kind {
        ExprKind::Bind { function, .. }
        | ExprKind::Call(Call { callee: Callee::Function(function), .. })
        | ExprKind::Unpack { call: Call { callee: Callee::Function(function), .. }, .. } => {
            Some(function)
        }
        _ => None,
    }
}
