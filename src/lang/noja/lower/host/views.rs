//! Lets indexing, counting and iterating take a view of the host's data as it is.

use std::sync::Arc;

use crate::host::{Accessor, Host, Views};
use crate::ir::Accepts::Snapshot;
use crate::ir::{Constant, ExprKind, Form, Operation, Program, Routine, Type};
use crate::lang::noja::operations::{COUNT, GET, ITEM_AT, KEY_AT, LENGTH, checked, takes};

/// Puts the routines for views before the others, in each operation that can have any.
pub(super) fn admit(host: &Host, program: &mut Program) {
    if host.views.types.is_empty() {
        return;
    }
    for function in &mut program.functions {
        function.body.for_each_mut(&mut |expr| match &mut expr.kind {
            ExprKind::Apply { operation, operands, .. } => {
                extend(operation, operands.get(1).and_then(|key| key.as_constant()), host);
            }
            ExprKind::Builtin(builtin) => extend(&mut builtin.shortcuts, None, host),
            _ => {}
        });
    }
}

fn extend(operation: &mut Operation, key: Option<&Constant>, host: &Host) {
    let accessors = || (host.functions.len()..).zip(&host.views.accessors);
    let vectors = || accessors().filter(|(_, accessor)| accessor.field.is_none());
    let view = |accessor: &Accessor| Views::view(accessor.whole);
    let item = |(number, it): (usize, &Accessor)| {
        Routine::new(Form::Host(number), [view(it), Type::Int], it.gives.clone()).fallible()
    };
    let own = match operation.name {
        name if name == GET.name => {
            let is_named = |(_, it): &(usize, &Accessor)| matches!(key, Some(Constant::Str(key)) if it.keys.iter().any(|own| **own == **key));
            let field = |(number, it): (usize, &Accessor)| {
                let operands = takes![view(it), crate::ir::Accepts::Ignored];
                Routine::new(Form::Host(number), operands, it.gives.clone()).fallible()
            };
            let boxing = (0..host.views.types.len()).map(|at| {
                checked("noja::get_lent", takes![Views::view(at), Snapshot], Type::Dynamic)
            });
            let fields = accessors().filter(is_named).map(field);
            fields.chain(vectors().map(item)).chain(boxing).collect()
        }
        name if name == ITEM_AT.name => vectors().map(item).collect(),
        name if name == KEY_AT.name => {
            let key_at =
                |(_, it)| Routine::method("key_at", [view(it), Type::Int], Type::Int).pure();
            vectors().map(key_at).collect()
        }
        name if name == COUNT.name || name == LENGTH.name => {
            let count = |(_, it)| Routine::method("count", [view(it)], Type::Int).pure().fallible();
            vectors().map(count).collect()
        }
        _ => Vec::new(),
    };
    if !own.is_empty() {
        let others = operation.routines.iter().cloned();
        operation.routines = own.into_iter().map(Arc::new).chain(others).collect();
    }
}
