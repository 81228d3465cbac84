//! The members of each object and, for an editor, the definitions and uses of all other names.

use ferrify_runtime::surge::library::{self, APPLICATION, Builtin, Gives, Member};

use super::ast::{Expr, ExprKind, Function, Name, Object, setter};
use crate::ir::Kinds;
use crate::source::Span;
use crate::symbols::{Definition, Kind, Owner, Scope, Symbols};

/// No script may define it.
const EVERY_OBJECT: &str = "Object";

/// `imports` has the last name of each `using`, with all of its file.
pub(super) fn record(symbols: &mut Symbols, objects: &[Object], imports: &[(Name, Span)]) {
    define_library(symbols);
    objects.iter().for_each(|object| define_object(symbols, object));
    if symbols.are_wanted {
        for (name, file) in imports {
            let import = Definition::new(&name.text, Kind::Module, name.span, Scope::Within(*file));
            symbols.define(import.members(Owner::named(&name.text)));
        }
        bring_into_scope(symbols, &Owner::named(EVERY_OBJECT), &Scope::Everywhere);
        objects.iter().for_each(|object| record_variables(symbols, object));
    }
}

fn define_library(symbols: &mut Symbols) {
    define_members(symbols, &Owner::named(EVERY_OBJECT), library::OF_EVERY_OBJECT, 0);
    define_members(symbols, &Owner::named(APPLICATION), library::OF_APPLICATION, 0);
    for &builtin in Builtin::ALL {
        let (name, members) = (builtin.name(), library::members(builtin));
        define_members(symbols, &Owner::named(name), members, 0);
        symbols.bases.insert(Owner::named(name), Owner::named(EVERY_OBJECT));
        symbols.define(Definition::new(name, Kind::Type, None, Scope::Member(Owner::Program)));
        if Builtin::SINGLETONS.contains(&builtin) && !name.starts_with('_') {
            symbols.define(
                Definition::new(name, Kind::Module, None, Scope::Everywhere)
                    .members(Owner::named(name)),
            );
        }
        let (values, is_primitive) = match builtin {
            Builtin::String => (Kinds::STR, true),
            Builtin::Number => (Kinds::FLOAT, true),
            Builtin::Boolean => (Kinds::BOOL, true),
            Builtin::Array => (Kinds::LIST, false),
            Builtin::Dictionary => (Kinds::MAP, false),
            _ => continue,
        };
        for members in [members, library::OF_EVERY_OBJECT] {
            define_members(symbols, &Owner::Values(values), members, is_primitive.into());
        }
    }
    let application = Definition::new(APPLICATION, Kind::Module, None, Scope::Everywhere);
    symbols.define(application.members(Owner::named(APPLICATION)));
}

/// A primitive is the `implicit` first argument of its wrapper's functions.
fn define_members(symbols: &mut Symbols, owner: &Owner, members: &[Member], implicit: usize) {
    for member in members {
        let Some(arity) = member.arity.checked_sub(implicit) else { continue };
        let result = match member.gives() {
            Gives::Null => "null",
            Gives::Boolean => "boolean",
            Gives::Number => "number",
            Gives::String => "string",
            Gives::Anything => "any",
        };
        let (function, property) = accessors(member.name, None, arity, owner, |setter| {
            members.iter().any(|it| it.name == setter)
        });
        let parameters = ["a", "b", "c", "d"].get(..arity).unwrap_or_default().join(", ");
        symbols.define(function.detail(format!("fun {}({parameters}): {result}", member.name)));
        property.into_iter().for_each(|it| symbols.define(it.detail(result)));
    }
}

/// A function, and the property that it makes if it is a getter.
fn accessors(
    name: &str,
    span: Option<Span>,
    arity: usize,
    owner: &Owner,
    has_function: impl Fn(&str) -> bool,
) -> (Definition, Option<Definition>) {
    let member = |name, kind| Definition::new(name, kind, span, Scope::Member(owner.clone()));
    let property = name.strip_prefix("get_").filter(|_| arity == 0).map(|name| {
        member(
            name,
            if has_function(&setter(name)) { Kind::Property } else { Kind::ReadOnlyProperty },
        )
    });
    let is_accessor = property.is_some() || name.starts_with("set_") && arity == 1;
    (member(name, if is_accessor { Kind::Accessor } else { Kind::Function }).arity(arity), property)
}

fn define_object(symbols: &mut Symbols, object: &Object) {
    let (Name { text, span }, owner) = (&object.name, Owner::named(&object.name.text));
    let member = |name: &Name, kind| {
        Definition::new(&name.text, kind, name.span, Scope::Member(owner.clone()))
    };
    let class = Definition::new(text, Kind::Type, *span, Scope::Member(Owner::Program));
    symbols.define(class.detail(format!("object \"{text}\"")).members(owner.clone()));
    symbols.extents.insert(*span, object.extent);
    symbols.bases.insert(owner.clone(), Owner::named(EVERY_OBJECT));
    for Function { name, parameters, .. } in &object.functions {
        let has_function = |name: &str| object.function(name).is_some();
        let (function, property) =
            accessors(&name.text, Some(name.span), parameters.len(), &owner, has_function);
        property.into_iter().chain([function]).for_each(|it| symbols.define(it));
    }
    for Function { name, .. } in &object.states {
        symbols.define(member(name, Kind::State).detail(format!("state \"{}\"", name.text)));
    }
    // They are members only so that a use from outside can be told why it fails.
    fields(object).iter().for_each(|field| symbols.define(member(field, Kind::Variable)));
}

/// Each with the span of its first declaration.
fn fields(object: &Object) -> Vec<Name> {
    let mut fields = Vec::new();
    for target in object.declarations.iter().map(|it| &it.target) {
        if target.as_field() == Some(fields.len()) {
            fields.push(Name { text: object.fields[fields.len()].clone(), span: target.span });
        }
    }
    fields
}

/// An object's code names its functions, and the library's properties, without `this.`.
fn bring_into_scope(symbols: &mut Symbols, owner: &Owner, scope: &Scope) {
    let is_own = |it: &&Definition| matches!(&it.scope, Scope::Member(of) if of == owner);
    let is_bare = |it: &&Definition| {
        it.kind == Kind::Function || it.span.is_none() && it.kind != Kind::Accessor
    };
    let bare =
        Vec::from_iter(symbols.members_of(owner).take_while(is_own).filter(is_bare).cloned());
    bare.into_iter().for_each(|it| symbols.define(Definition { scope: scope.clone(), ..it }));
}

fn record_variables(symbols: &mut Symbols, object: &Object) {
    let (inside, owner) = (Scope::Within(object.extent), Owner::named(&object.name.text));
    let fields = fields(object);
    bring_into_scope(symbols, &owner, &inside);
    symbols.define(
        Definition::new("this", Kind::Constant, None, inside.clone())
            .detail(format!("object \"{}\"", object.name.text))
            .members(owner),
    );
    for Name { text, span } in &fields {
        symbols.define(Definition::new(text, Kind::Variable, *span, inside.clone()));
    }
    let refer_to_field = |symbols: &mut Symbols, expr: &Expr| {
        if let Some(field) = expr.as_field().and_then(|position| fields.get(position)) {
            symbols.refer(expr.name_span(&field.text), field.span);
        }
    };
    object
        .declarations
        .iter()
        .for_each(|it| it.value.for_each(&mut |expr| refer_to_field(symbols, expr)));
    // The accessors that `public` stands for have no text of their own.
    for function in object
        .states
        .iter()
        .chain(&object.functions)
        .filter(|it| it.extent != it.name.span || it.extent.range().is_empty())
    {
        let whole =
            if function.extent.range().is_empty() { object.extent } else { function.extent };
        symbols.extents.insert(function.name.span, whole);
        let mut variables = Vec::from_iter(function.parameters.iter().map(|it| Some(it.span)));
        for Name { text, span } in &function.parameters {
            symbols.define(Definition::new(text, Kind::Parameter, *span, Scope::Within(whole)));
        }
        variables.resize(variables.len() + function.locals.len(), None);
        let mut mention = |expr: &Expr| {
            refer_to_field(symbols, expr);
            let ExprKind::Local(position) = expr.kind else { return };
            let name = function.variable_name(position);
            let span = expr.name_span(name);
            match *variables[position].get_or_insert(span) {
                first if first != span => symbols.refer(span, first),
                _ => symbols.define(Definition::new(
                    name,
                    Kind::Variable,
                    span,
                    Scope::Within(span.to(whole)),
                )),
            }
        };
        function.body.iter().for_each(|statement| statement.for_each(&mut mention));
    }
}
