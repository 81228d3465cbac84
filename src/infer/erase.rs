//! Writes the last round's facts into the program, and replaces the types that only inference
//! knows by what they are at run time.

use super::facts::{Facts, Slot};
use crate::ir::{Class, ExprKind, Field, Program, Type};

pub(super) fn erase(typed: &mut Program, source: &Program, facts: &Facts) {
    let eraser = Eraser { source, facts };
    for (list, item) in typed.lists.iter_mut_enumerated() {
        *item = Some(eraser.stored(&facts.item(list)));
    }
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
            if let ExprKind::Default(ty) = &mut expr.kind {
                *ty = expr.ty.clone();
            }
        });
    }
}

struct Eraser<'a> {
    source: &'a Program,
    facts: &'a Facts,
}

impl Eraser<'_> {
    fn erased(&self, ty: &Type) -> Type {
        match self.facts.current(ty) {
            // Not `or_none`: an optional function without an environment is an `Option<()>`.
            Type::Optional(inner) => Type::Optional(self.erased(&inner).into()),
            Type::Record(class) => Type::Instance(class),
            Type::Builtin(_) => Type::None,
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
