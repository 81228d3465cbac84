//! Code that stands inside a Rust expression.

use super::{Host, Parameter, Passing};
use crate::ir::{Expr, ExprKind, Form, Needs, Program, Role, Type};

/// Makes the entry give, after its own results, the last value of each `&mut` input.
pub(super) fn give_back(program: &mut Program, inputs: &[Parameter]) {
    let variable_of = |input: &Parameter| {
        program.variables.position(|it| it.owner == Program::ENTRY && it.name == input.name)
    };
    let changed = inputs.iter().filter(|input| input.passing == Passing::Mutable);
    let outputs = Vec::from_iter(changed.filter_map(variable_of));
    if outputs.is_empty() {
        return;
    }
    let types = Vec::from_iter(outputs.iter().map(|&it| program.variables[it].ty.clone()));
    let entry = &mut program.functions[Program::ENTRY];
    if entry.results.as_ref().is_none_or(|results| results[..] == [Type::None]) {
        entry.body = Expr::block(vec![entry.body.take(), ExprKind::Return(Vec::new()).into()]);
    }
    let mut count = 1;
    entry.body.for_each(&mut |expr| {
        if let ExprKind::Return(values) = &expr.kind {
            count = count.max(values.len());
        }
    });
    entry.body.for_each_mut(&mut |expr| {
        if let ExprKind::Return(values) = &mut expr.kind {
            values.resize_with(count, Expr::none);
            values.extend(outputs.iter().copied().map(Expr::variable));
        }
    });
    let declared = entry.results.take().map(|results| results.into_iter().map(Some).chain(types));
    entry.results = declared.and_then(Iterator::collect);
}

/// Whether a typed program leaves nothing in its runtime, which then need not be set up or dropped.
pub(crate) fn is_bare(program: &Program, host: &Host) -> bool {
    let is_plain = |ty: &Type| {
        ty.is_copy() || *ty.present() == Type::Str || *ty == Type::data() || *ty == Type::error()
    };
    let uses_runtime = |expr: &Expr| match &expr.kind {
        ExprKind::Invoke { routine, .. } => match routine.form {
            Form::Host(index) => host.functions[index].signature.state.is_some(),
            Form::Associated("from_data") | Form::Method("to_data") => false,
            _ => routine.needs != Needs::Nothing,
        },
        _ => false,
    };
    program.functions.iter().all(|function| {
        function.role != Role::Dynamic
            && !function.body.any(&mut |expr| !is_plain(&expr.ty) || uses_runtime(expr))
    })
}
