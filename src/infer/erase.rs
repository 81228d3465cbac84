//! Writes the last round's facts into the program, and replaces the types that only inference
//! knows by what they are at run time.

use std::collections::HashMap;

use super::facts::{Facts, Slot};
use crate::ir::{Class, ClassId, ExprKind, Field, Ownership, Program, Type};

pub(super) fn erase(typed: &mut Program, source: &Program, facts: &Facts) {
    let mut eraser = Eraser { source, facts, twins: HashMap::new() };
    eraser.find_twins();
    typed.snapshots = typed.snapshots.iter().map(|&record| eraser.class_of(record)).collect();
    typed.lists = facts.lists.all().map(|list| Some(eraser.stored(&facts.item(list)))).collect();
    for (id, class) in typed.classes.iter_mut_enumerated() {
        for (index, field) in class.fields.iter_mut().enumerate() {
            let ty = field.ty.take().unwrap_or_else(|| facts.get(Slot::Field(id, index)));
            field.ty = Some(eraser.stored(&ty));
        }
    }
    for record in facts.records.all() {
        let fields = facts.records.layout(record).fields.iter();
        let fields =
            Vec::from_iter(fields.map(|(key, ty)| Field::new(&**key, Some(eraser.stored(ty)))));
        let keys = Vec::from_iter(fields.iter().take(2).map(|field| field.name.as_str()));
        typed.classes.push(Class { name: format!("{} map", keys.join(" ")), fields });
    }
    for variable in &mut typed.variables {
        variable.ty = variable.ty.as_ref().map(|ty| eraser.stored(ty));
    }
    for function in &mut typed.functions {
        function.results.iter_mut().flatten().for_each(|ty| *ty = eraser.stored(ty));
        function.body.for_each_mut(&mut |expr| {
            expr.ty = eraser.erased(&expr.ty);
            match &mut expr.kind {
                ExprKind::Default(ty) => *ty = expr.ty.clone(),
                ExprKind::NewInstance { class, .. } => *class = eraser.class_of(*class),
                _ => {}
            }
        });
    }
}

struct Eraser<'a> {
    source: &'a Program,
    facts: &'a Facts,
    /// For a kind of record that has come to the same layout as an earlier one, that one.
    twins: HashMap<ClassId, ClassId>,
}

impl Eraser<'_> {
    /// Each struct costs rustc time, and a script may spell out one shape of map many times.
    fn find_twins(&mut self) {
        let mut by_layout = HashMap::new();
        for record in self.facts.records.all() {
            if self.facts.current_record(record) == Type::Record(record) {
                let fields = self.facts.records.layout(record).fields.iter();
                let layout = Vec::from_iter(fields.map(|(key, ty)| (key.clone(), self.stored(ty))));
                self.twins.insert(record, *by_layout.entry(layout).or_insert(record));
            }
        }
    }

    fn class_of(&self, class: ClassId) -> ClassId {
        self.twins.get(&class).copied().unwrap_or(class)
    }

    fn erased(&self, ty: &Type) -> Type {
        match self.facts.current(ty) {
            // Not `or_none`: an optional function without an environment is an `Option<()>`.
            Type::Optional(inner) => Type::Optional(self.erased(&inner).into()),
            Type::Record(record) => Type::Instance(self.class_of(record)),
            Type::Builtin(_) => Type::None,
            Type::OneOf(_) => Type::native("OneOf", Vec::new(), Ownership::Clone),
            Type::Function(function) => match self.source.functions[function].environment {
                Some(environment) => self.source.type_of(environment).clone(),
                None => Type::None,
            },
            other => other,
        }
    }

    /// A place in which nothing is ever stored still needs a Rust type.
    fn stored(&self, ty: &Type) -> Type {
        if *ty == Type::Never { Type::None } else { self.erased(ty) }
    }
}
