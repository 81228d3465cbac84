//! A slice of the host's is a list to the script. It is copied into one, unless the script only
//! reads it through local variables and parameters: then those are slices too.

use std::collections::BTreeSet;

use super::{Parameter, Passing};
use crate::ir::{Expr, ExprKind, Form, ListId, Ownership, Program, Role, Routine, Type};

const SLICE: &str = "embed::Slice";

/// A longer function may yet be cut into parts, whose parameters its variables become.
const MAX_SIZE_TO_ASSIGN: usize = 120;

/// The routines of a list that a slice has too.
const READERS: [(&str, &str); 2] = [("item", "embed::slice_item"), ("count", "embed::slice_count")];

/// The types of the items and of the slice, if the script's numbers are the same as the host's.
pub(super) fn lent_as(parameter: &Parameter) -> Option<(Type, Type)> {
    let target = parameter.target.as_str();
    let in_slice = || target.strip_prefix('[')?.strip_suffix(']');
    let item = match in_slice().or_else(|| target.strip_prefix("Vec<")?.strip_suffix('>'))? {
        _ if parameter.passing != Passing::Shared => return None,
        "f64" => Type::Float,
        "i64" => Type::Int,
        "bool" => Type::Bool,
        _ => return None,
    };
    Some((item.clone(), Type::native(SLICE, vec![item], Ownership::Copy)))
}

pub(crate) fn item_of_slice(ty: &Type) -> Option<&Type> {
    match ty {
        Type::Native(native) if native.path == SLICE => native.arguments.first(),
        _ => None,
    }
}

/// The slice, if `expr` copies one into a list.
fn copied_slice(expr: &Expr) -> Option<&Expr> {
    let ExprKind::Invoke { operands, .. } = &expr.kind else { return None };
    operands
        .first()
        .filter(|it| item_of_slice(&it.ty).is_some() && matches!(expr.ty, Type::List(_)))
}

fn reader(routine: &Routine) -> Option<&'static str> {
    READERS.iter().find(|(method, _)| routine.form == Form::Method(method)).map(|(_, path)| *path)
}

/// For a typed program whose owners are yet to be assigned.
pub(crate) fn borrow_slices(program: &mut Program) {
    let mut copies = Vec::new();
    for export in program.functions.iter().filter(|function| function.role == Role::Export) {
        export.body.for_each(&mut |expr| {
            copies.extend(expr.ty.collection().zip(copied_slice(expr).map(|it| it.ty.clone())));
        });
    }
    for (kind, slice) in copies {
        if program.lists[kind].as_ref() == item_of_slice(&slice) && is_only_read(program, kind) {
            replace(program, &Type::List(kind), &slice);
        }
    }
}

/// Whether Rust could elide each lifetime: nothing holds or returns such a list, and no parameter
/// is given another.
fn is_only_read(program: &Program, kind: ListId) -> bool {
    let list = Type::List(kind);
    let holds = |ty: &Type| {
        let (mut pending, mut seen) = (program.parts_of(ty), Vec::new());
        while let Some(part) = pending.pop() {
            if !seen.contains(&part) {
                seen.push(part);
                pending.extend(program.parts_of(part));
            }
        }
        seen.contains(&&list)
    };
    let variables = || program.variables.iter();
    if variables().any(|it| it.ty.as_ref() == Some(&list) && (it.by_reference || it.is_checked))
        || variables().filter_map(|it| it.ty.as_ref()).any(holds)
    {
        return false;
    }
    program.functions.iter().all(|function| {
        let parameters = BTreeSet::from_iter(&function.parameters);
        let is_long = function.body.size() > MAX_SIZE_TO_ASSIGN;
        let is_misused = |expr: &Expr| {
            let mut takes_list = false;
            expr.for_each_part(|part| takes_list |= part.ty == list);
            match &expr.kind {
                _ if holds(&expr.ty) => true,
                ExprKind::Variable(_) | ExprKind::Block { .. } | ExprKind::If { .. } => false,
                ExprKind::Assign { place, .. } if takes_list => {
                    is_long || place.as_variable().is_none_or(|it| parameters.contains(&it))
                }
                ExprKind::Invoke { routine, .. } if takes_list => reader(routine).is_none(),
                _ if expr.as_call().is_some_and(|call| call.function().is_some()) => false,
                _ => takes_list || expr.ty == list && copied_slice(expr).is_none(),
            }
        };
        !function.result_types().contains(&list) && !function.body.any(&mut |it| is_misused(it))
    })
}

fn replace(program: &mut Program, list: &Type, slice: &Type) {
    for variable in program.variables.iter_mut().filter(|it| it.ty.as_ref() == Some(list)) {
        variable.ty = Some(slice.clone());
    }
    for function in &mut program.functions {
        function.body.for_each_mut(&mut |expr| {
            if expr.ty == *list {
                *expr = copied_slice(expr).cloned().unwrap_or_else(|| expr.take());
                expr.ty = slice.clone();
            }
        });
        function.body.for_each_mut(&mut |expr| {
            if let ExprKind::Invoke { routine, operands, .. } = &mut expr.kind
                && operands.first().is_some_and(|first| first.ty == *slice)
                && let Some(path) = reader(routine)
            {
                let types = operands.iter().map(|operand| operand.ty.clone());
                let read = Routine::function(path, types, expr.ty.clone()).pure();
                *routine = Routine { is_fallible: routine.is_fallible, ..read }.into();
            }
        });
    }
}
