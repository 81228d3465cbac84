//! Which globals and types a typed program really uses.

use std::collections::BTreeSet;

use super::{ClassId, ExprKind, Field, Program, StructId, Type, VariableId};

#[derive(Default)]
pub(crate) struct Usage {
    pub globals: BTreeSet<VariableId>,
    pub classes: BTreeSet<ClassId>,
    pub structs: BTreeSet<StructId>,
}

impl Program {
    pub fn usage(&self) -> Usage {
        let mut usage = Usage::default();
        let mut pending: Vec<&Type> = Vec::new();
        for function in &self.functions {
            pending.extend(function.parameters.iter().map(|&parameter| self.type_of(parameter)));
            pending.extend(function.result_types());
            function.body.for_each(&mut |expr| {
                if let ExprKind::Global(global) = expr.kind {
                    usage.globals.insert(global);
                }
                expr.for_own_variables(|variable| pending.push(self.type_of(variable)));
                pending.push(&expr.ty);
            });
        }
        while let Some(ty) = pending.pop() {
            let is_new = match ty {
                Type::Instance(class) => usage.classes.insert(*class),
                Type::Struct(id) => usage.structs.insert(*id),
                _ => true,
            };
            if is_new {
                pending.extend(self.parts_of(ty));
            }
        }
        usage
    }

    /// The fields of an instance or a struct. Other types have none.
    pub fn fields_of(&self, ty: &Type) -> &[Field] {
        match ty {
            Type::Instance(class) => &self.classes[*class].fields,
            Type::Struct(id) => &self.structs[*id].fields,
            _ => &[],
        }
    }

    /// The types that a value of type `ty` holds directly.
    pub fn parts_of<'a>(&'a self, ty: &'a Type) -> Vec<&'a Type> {
        match ty {
            Type::Optional(inner) => vec![inner],
            Type::List(list) | Type::Map(list) => self.lists[*list].iter().collect(),
            Type::Native(native) => native.arguments.iter().collect(),
            _ => self.fields_of(ty).iter().map(Field::type_of).collect(),
        }
    }
}
