//! Which globals and types a typed program really uses.

use std::collections::{BTreeSet, HashSet};

use super::{
    ClassId, EnumId, ExprKind, Field, Form, Program, Routine, StandsFor, StructId, Type, VariableId,
};

#[derive(Default)]
pub(crate) struct Usage {
    pub globals: BTreeSet<VariableId>,
    /// Those that are not only assigned.
    pub read_globals: HashSet<VariableId>,
    /// The classes and structs that have a literal.
    pub made: HashSet<Type>,
    pub classes: BTreeSet<ClassId>,
    pub structs: BTreeSet<StructId>,
    pub enums: BTreeSet<EnumId>,
    /// The types whose values are turned into dynamic ones.
    pub boxed: HashSet<Type>,
    /// Those that are copied into dynamic ones, by themselves or as parts.
    pub snapshotted: HashSet<Type>,
    /// Those that are compared by their contents, by themselves or as parts.
    pub compared: HashSet<Type>,
}

impl Program {
    pub fn usage(&self) -> Usage {
        let mut usage = Usage::default();
        let (mut named, mut snapshotted, mut compared) = (Vec::new(), Vec::new(), Vec::new());
        let mut assigned = Vec::new();
        for function in &self.functions {
            named.extend(function.parameters.iter().map(|&parameter| self.type_of(parameter)));
            named.extend(function.result_types());
            function.body.for_each(&mut |expr| {
                match &expr.kind {
                    ExprKind::Assign { place, .. } if matches!(place.kind, ExprKind::Global(_)) => {
                        assigned.push(place.id())
                    }
                    ExprKind::Global(global) => {
                        usage.globals.insert(*global);
                        usage.read_globals.extend(
                            assigned.pop_if(|it| *it == expr.id()).is_none().then_some(global),
                        );
                    }
                    ExprKind::NewInstance { .. } | ExprKind::NewStruct { .. } => {
                        _ = usage.made.insert(expr.ty.clone())
                    }
                    ExprKind::Invoke { routine, operands, .. } => {
                        let types = operands.iter().map(|operand| operand.ty.present());
                        match routine.form {
                            Form::Function(Routine::BOX) => usage.boxed.extend(types.cloned()),
                            Form::Method(Routine::SNAPSHOT) => snapshotted.extend(types),
                            Form::Function(Routine::EQUAL_CONTENTS) => compared.extend(types),
                            _ => {}
                        }
                    }
                    _ => {}
                }
                expr.for_own_variables(|variable| named.push(self.type_of(variable)));
                named.push(&expr.ty);
            });
        }
        // A host can pass an instance of any of these.
        let reflected = self.reflected.iter().filter(|_| !self.exports.is_empty());
        let reflected = Vec::from_iter(reflected.map(|&class| Type::Instance(class)));
        named.extend(&reflected);
        for ty in self.with_parts(named, |_| true) {
            match ty {
                Type::Instance(class) => usage.classes.insert(class),
                Type::Struct(id) => usage.structs.insert(id),
                Type::Enum { id, .. } => usage.enums.insert(id),
                _ => false,
            };
        }
        let is_data = |ty: &Type| !matches!(ty, Type::Instance(it) if self.classes[*it].stands_for == StandsFor::Itself);
        usage.snapshotted = self.with_parts(snapshotted, is_data);
        usage.compared = self.with_parts(compared, is_data);
        usage
    }

    /// These types, and all that they hold by way of those that are `open`.
    pub fn with_parts<'a>(
        &'a self,
        mut pending: Vec<&'a Type>,
        open: impl Fn(&Type) -> bool,
    ) -> HashSet<Type> {
        let mut found = HashSet::new();
        while let Some(ty) = pending.pop() {
            if !found.contains(ty) {
                found.insert(ty.clone());
                pending.extend(self.parts_of(ty).into_iter().filter(|_| open(ty)));
            }
        }
        found
    }

    pub fn enum_type(&self, id: EnumId) -> Type {
        Type::Enum { id, is_copy: self.enums[id].variants.iter().all(|it| it.type_of().is_copy()) }
    }

    /// The fields of an instance or a struct, or the variants of an enum. Other types have none.
    pub fn fields_of(&self, ty: &Type) -> &[Field] {
        match ty {
            Type::Instance(class) => &self.classes[*class].fields,
            Type::Struct(id) => &self.structs[*id].fields,
            Type::Enum { id, .. } => &self.enums[*id].variants,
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
