//! Turns an object that is only [scaffolding](Note::Scaffolding) into a variable for each field.

use std::collections::HashMap;

use super::Tidier;
use crate::ir::{Expr, ExprKind, Note, VariableId};

impl Tidier<'_> {
    /// Tells whether there was any.
    pub(super) fn take_scaffolding_apart(&mut self) -> bool {
        let mut field_uses: HashMap<VariableId, usize> = HashMap::new();
        self.body.for_each(&mut |expr| {
            if let Some((variable, value)) = expr.as_definition()
                && let (ExprKind::NewInstance { fields, .. }, Note::Scaffolding) =
                    (&value.kind, value.note)
                && fields.len() == self.program.fields_of(&value.ty).len()
            {
                field_uses.insert(variable, 0);
            } else if let Some(uses) = field_of(expr).and_then(|(it, _)| field_uses.get_mut(&it)) {
                *uses += 1;
            }
        });
        if field_uses.is_empty() {
            return false;
        }
        let (census, program) = (self.census(), &mut *self.program);
        let mut parts: HashMap<VariableId, Vec<Expr>> = HashMap::new();
        self.body.for_each_mut(&mut |expr| {
            if let Some((object, index)) = field_of(expr)
                && let Some(parts) = parts.get(&object)
            {
                *expr = parts[index].clone();
            } else if let ExprKind::Assign { value, place } = &mut expr.kind
                && let Some(object) = place.as_variable()
                && census[object].is_fixed()
                && field_uses.get(&object) == Some(&census[object].reads)
                && let ExprKind::NewInstance { fields, .. } = &mut value.kind
            {
                let definitions = program.fields_of(&place.ty).to_vec();
                let variables = Vec::from_iter(definitions.into_iter().map(|field| {
                    let variable = program.add_temporary(self.function, &field.name, field.ty);
                    program.read(variable)
                }));
                let stores =
                    fields.drain(..).map(|(at, it)| Expr::store(variables[at].clone(), it));
                *expr = Expr { note: expr.note, ..Expr::block(stores.collect()) };
                parts.insert(object, variables);
            }
        });
        self.simplify_blocks();
        true
    }
}

fn field_of(expr: &Expr) -> Option<(VariableId, usize)> {
    match &expr.kind {
        ExprKind::Field { object, index } | ExprKind::Member { record: object, index } => {
            Some((object.as_variable()?, *index))
        }
        _ => None,
    }
}
