//! Names each temporary for what it holds.

use std::collections::HashMap;

use heck::ToSnakeCase;

use super::type_names::singular;
use crate::ir::{Call, Callee, Expr, ExprKind, Form, Program, Routine, Type, VariableId};

/// Whether a temporary's name says only why there is one.
pub(super) fn is_vague(name: &str) -> bool {
    matches!(name, "held" | "invariant" | "instance" | "object" | "result" | "value" | "bound")
}

pub(crate) fn name_temporaries(program: &mut Program) {
    program.rewrite_bodies(|program, _, body| {
        let mut contents = HashMap::new();
        body.for_each(&mut |expr| {
            if let ExprKind::Once { cell, value } = &expr.kind {
                contents.extend(cell.as_variable().map(|cell| (cell, &**value)));
            }
        });
        body.for_each(&mut |expr| {
            let mut position = 0;
            let defined = expr.as_definition();
            let mut name = |variable: VariableId| {
                position += 1;
                if !is_vague(&program.variables[variable].name) {
                    return;
                }
                let is_temporary = program.variables[variable].is_temporary;
                let name = match (&expr.kind, defined) {
                    _ if let Some(value) = contents.get(&variable) => describe(program, value),
                    (_, Some((_, value))) if is_temporary || value.taken().is_wrapper() => {
                        describe(program, value)
                    }
                    _ if !is_temporary => return,
                    (ExprKind::Unpack { .. }, _) => {
                        ["first", "second", "third"].get(position - 1).map(|&it| it.into())
                    }
                    _ => None,
                };
                let name = name.filter(|name| !is_vague(name));
                program.variables[variable].name =
                    name.unwrap_or_else(|| kind_of(program, program.type_of(variable)));
            };
            match (&expr.kind, defined) {
                (_, Some((variable, _))) => name(variable),
                (ExprKind::Variable(_) | ExprKind::Let { .. }, _) => {}
                _ => expr.for_own_variables(name),
            }
        });
    });
}

fn describe(program: &Program, value: &Expr) -> Option<String> {
    let inner = |expr: &Expr| describe(program, expr);
    let name = match &value.kind {
        ExprKind::Variable(variable) | ExprKind::Global(variable) => {
            let variable = &program.variables[*variable];
            return (!variable.is_receiver()).then(|| variable.name.clone());
        }
        ExprKind::Field { object, index } | ExprKind::Member { record: object, index } => {
            program.fields_of(&object.ty)[*index].name.clone()
        }
        ExprKind::Present(part)
        | ExprKind::Variant { whole: part, .. }
        | ExprKind::NewVariant { value: part, .. }
        | ExprKind::Move(part)
        | ExprKind::Clone(part)
        | ExprKind::IfSet { slot: part, .. }
        | ExprKind::Once { value: part, .. }
        | ExprKind::Block { value: Some(part), .. } => return inner(part),
        ExprKind::If { then, otherwise, .. } => {
            return [otherwise, then]
                .into_iter()
                .filter(|it| it.ty != Type::Never)
                .find_map(|it| inner(it));
        }
        ExprKind::Call(Call { callee: Callee::Function(callee), arguments, .. }) => {
            if matches!(value.ty.present(), Type::Instance(_) | Type::Struct(_)) {
                return None;
            }
            let title = &program.functions[*callee].name;
            let action = title.rsplit(['.', ':']).next()?.trim_start_matches("get_");
            match arguments
                .first()
                .and_then(inner)
                .filter(|it| !title.contains(['.', ':']) && !it.contains("_of_"))
            {
                Some(subject) => format!("{action}_of_{subject}"),
                None => action.to_owned(),
            }
        }
        ExprKind::Invoke { routine, operands, .. } => {
            return of_routine(program, routine, operands, value);
        }
        _ => return None,
    };
    name.starts_with(char::is_alphabetic).then_some(name)
}

fn of_routine(
    program: &Program,
    routine: &Routine,
    operands: &[Expr],
    value: &Expr,
) -> Option<String> {
    let subject = || describe(program, operands.first()?);
    let key = operands.get(1).and_then(Expr::as_datum).map(ToString::to_string);
    let key = key.filter(|it| it.starts_with('"') && it.len() < 24).map(|it| it.to_snake_case());
    let action = routine.form.name().rsplit(':').next()?;
    Some(match (&routine.form, action) {
        _ if let Some(name) = operands.last().and_then(|it| program.name_of_number(it)) => {
            name.to_snake_case().trim_start_matches("get_").into()
        }
        _ if routine.is_append => return value.ty.eq(&Type::Str).then(|| "text".into()),
        (_, "get" | "look_up" | "item")
            if let Some(key) = key.clone().filter(|it| it.starts_with(char::is_alphabetic)) =>
        {
            key
        }
        (
            _,
            "get" | "get_at" | "get_lent" | "look_up" | "item" | "element" | "reach" | "reach_lent",
        ) => subject().as_deref().and_then(singular).unwrap_or_else(|| "item".into()),
        (_, "count" | "count_characters") => {
            subject().map_or("count".into(), |it| format!("{}_count", singular(&it).unwrap_or(it)))
        }
        (_, "-")
            if operands
                .first()?
                .as_operation()
                .is_some_and(|(it, _)| it[0].form.name().ends_with("count")) =>
        {
            "last".into()
        }
        (_, "+" | "add") => "sum".into(),
        (_, "-" | "sub") => "difference".into(),
        (_, "*" | "mul") => "product".into(),
        (_, "/" | "div" | "intdiv") => "quotient".into(),
        (_, "%" | "rem" | "modulo") => "remainder".into(),
        // These give their operand in another form.
        (Form::Cast, _)
        | (
            _,
            "from" | "lend" | "Some" | "number" | "present" | "snapshot" | "text" | "plain_text",
        ) => {
            return subject();
        }
        (Form::Function(_) | Form::Method(_), _)
            if !matches!(action, "of" | "new" | "send0" | "send1" | "send2") =>
        {
            action.into()
        }
        _ => return None,
    })
}

fn kind_of(program: &Program, ty: &Type) -> String {
    match ty.present() {
        Type::Bool => "holds".into(),
        Type::Int | Type::Float => "number".into(),
        Type::Str => "text".into(),
        Type::List(_) => "items".into(),
        Type::Map(_) => "entries".into(),
        Type::Instance(class) => program.classes[*class].name.clone(),
        Type::Struct(id) => program.structs[*id].name.clone(),
        _ if ty.is_kept_for_loop() => "kept".into(),
        Type::Native(native) => native
            .path
            .rsplit(':')
            .next()
            .unwrap_or_default()
            .replace("Array", "items")
            .replace("Object", "boxed"),
        _ => "operand".into(),
    }
}
