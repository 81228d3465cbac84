//! Calls of methods, and the methods that Neon's own types have.

use super::Checker;
use super::calls::Site;
use crate::ir::Form;
use crate::lang::neon::ast::{self, Arithmetic, Category, Mode, Name};
use crate::lang::neon::tree::{Expr, ExprKind, FunctionId, Native, Origin};
use crate::lang::neon::types::{Parameter, Signature, Type, TypeId};
use crate::source::{Diagnostic, Span};

/// Those that some type has, to suggest in place of one that it has not.
const BUILT_IN: [&str; 16] = [
    "append",
    "decodeUTF8",
    "encodeUTF8",
    "extend",
    "find",
    "keys",
    "length",
    "name",
    "remove",
    "resize",
    "reversed",
    "size",
    "toArray",
    "toBytes",
    "toString",
    "value",
];

/// A method of one of Neon's own types that takes at most one argument.
struct BuiltIn {
    native: Native,
    receiver: Mode,
    parameter: Option<(&'static str, Type)>,
    result: Type,
}

pub(super) fn object_call() -> Native {
    Native::new(Form::Method("call")).fallible()
}

fn built_in(ty: &Type, name: &str) -> Option<BuiltIn> {
    let method = |name| Native { keeps_operands: true, ..Native::new(Form::Method(name)) };
    let function = Native::function;
    let gives = |native, result| BuiltIn { native, receiver: Mode::In, parameter: None, result };
    let changes = |native, name, ty: &Type| BuiltIn {
        native,
        receiver: Mode::InOut,
        parameter: Some((name, ty.clone())),
        result: Type::Nothing,
    };
    Some(match (ty, name) {
        (Type::Array(element), "append") => {
            changes(method("append").fallible(), "element", element)
        }
        (Type::Array(_), "extend") => changes(method("extend").fallible(), "elements", ty),
        (Type::Array(_), "remove") => changes(method("remove").fallible(), "index", &Type::Number),
        (Type::Array(_), "resize") => {
            changes(method("resize").fallible(), "new_size", &Type::Number)
        }
        (Type::Array(_), "reversed") => gives(method("reversed"), ty.clone()),
        (Type::Array(element), "find") => BuiltIn {
            parameter: Some(("element", Type::clone(element))),
            ..gives(method("find").fallible(), Type::Number)
        },
        (Type::Array(element), "toBytes") if **element == Type::Number => {
            gives(function("neon::Bytes::from_numbers").fallible(), Type::Bytes)
        }
        (Type::Dictionary(_), "keys") => gives(method("keys"), Type::array(Type::String)),
        (Type::Dictionary(_), "remove") => changes(method("remove"), "key", &Type::String),
        (Type::String, "append") => {
            changes(Native::new(Form::Method("append")).fallible(), "t", ty)
        }
        (Type::String, "encodeUTF8") => gives(function("neon::Bytes::encode"), Type::Bytes),
        (Type::Bytes, "append") => changes(method("extend").fallible(), "t", ty),
        (Type::Bytes, "toArray") => gives(method("to_numbers"), Type::array(Type::Number)),
        _ => return None,
    })
}

/// The methods that take no argument, and are not one routine of the runtime.
#[derive(Clone, Copy)]
enum Property {
    Size,
    Text,
    Value,
}

impl Checker<'_> {
    /// The current file's method of that name, or else another's.
    pub(super) fn declared_method(&self, ty: &Type, name: &str) -> Option<FunctionId> {
        let declared = self.methods.get(&(ty.clone(), name.into()))?;
        declared.iter().find(|(file, _)| *file == self.unit.file).or(declared.last()).map(|it| it.1)
    }

    fn property(&self, ty: &Type, name: &str) -> Option<Property> {
        match (ty, name) {
            (Type::Array(_) | Type::Dictionary(_) | Type::Bytes, "size") => Some(Property::Size),
            (Type::String, "length") => Some(Property::Size),
            (Type::Defined(Category::Enum, _), "name") => Some(Property::Text),
            (Type::Defined(Category::Enum, _), "value") => Some(Property::Value),
            (_, "toString") if self.has_text(ty) => Some(Property::Text),
            _ => None,
        }
    }

    pub(super) fn has_method(&self, ty: &Type, name: &str) -> bool {
        self.declared_method(ty, name).is_some()
            || self.property(ty, name).is_some()
            || built_in(ty, name).is_some()
    }

    /// Those that Neon gives a type, each with its parameters and its result as a script writes them.
    pub(super) fn built_in_methods(&self, ty: &Type) -> Vec<(&'static str, String)> {
        let types = &self.program.types;
        let signature = |name| match (self.property(ty, name), built_in(ty, name)) {
            (Some(Property::Text), _) => Some("(): String".to_owned()),
            (Some(_), _) => Some("(): Number".to_owned()),
            (None, method) => method.map(|BuiltIn { parameter, result, .. }| {
                let parameter = parameter.map(|(name, ty)| format!("{name}: {}", types.name(&ty)));
                let result =
                    (result != Type::Nothing).then(|| format!(": {}", types.name(&result)));
                format!("({}){}", parameter.unwrap_or_default(), result.unwrap_or_default())
            }),
        };
        BUILT_IN.into_iter().filter_map(|name| Some((name, signature(name)?))).collect()
    }

    pub(super) fn call_method(&mut self, receiver: Expr, name: &Name, site: Site) -> Expr {
        let (ty, span) = (receiver.ty.clone(), site.span);
        let parameter = |text: &str, mode, ty| {
            let name = Name { text: text.into(), span: self.modules.global["Number"].declared };
            Parameter { name, mode, ty, default: None }
        };
        if let Some(method) = self.declared_method(&ty, &name.text) {
            self.session.symbols.refer(name.span, self.program.functions[method].span);
            self.call_function(method, Some(receiver), site)
        } else if let Some(property) = self.property(&ty, &name.text) {
            self.arguments(&Signature::new(Vec::new(), Type::Nothing), None, site);
            Expr { span, ..self.read_property(property, receiver) }
        } else if let Some(BuiltIn { native, receiver: mode, parameter: other, result }) =
            built_in(&ty, &name.text)
        {
            let other = other.map(|(name, ty)| parameter(name, Mode::In, ty));
            let parameters = [parameter("self", mode, ty)].into_iter().chain(other).collect();
            let operands =
                self.arguments(&Signature::new(parameters, Type::Nothing), Some(receiver), site);
            let operands = [mode, Mode::In].into_iter().zip(operands.unwrap_or_default());
            Expr::new(ExprKind::Native(native, operands.collect()), result, span)
        } else if ty == Type::Object {
            let parameters = vec![parameter("params", Mode::In, Type::array(Type::Object))];
            let signature = Signature { parameters, is_variadic: true, result: Type::Object };
            let arguments = self.arguments(&signature, None, site).unwrap_or_default();
            let operands = [receiver, Expr::string(&name.text, span)].into_iter().chain(arguments);
            object_call().apply(operands, Type::Object, span)
        } else {
            self.no_method(&ty, name, site)
        }
    }

    fn read_property(&mut self, property: Property, receiver: Expr) -> Expr {
        match (property, receiver.ty.clone()) {
            (Property::Size, _) => receiver.wrapped(Type::Number, ExprKind::Size),
            (Property::Value, Type::Defined(_, id)) => {
                let first = self.program.types[id].members.first().map_or(0, |first| first.value);
                let span = receiver.span;
                let code = Native::function("neon::number").apply([receiver], Type::Number, span);
                let sum = ExprKind::Arithmetic(
                    Arithmetic::Add,
                    Box::new([code, Expr::number(first, span)]),
                );
                Expr::new(sum, Type::Number, span)
            }
            _ => self.built_in_text(receiver),
        }
    }

    fn no_method(&mut self, ty: &Type, name: &Name, site: Site) -> Expr {
        if !ty.is_error() {
            let declared =
                self.methods.keys().filter(|(owner, _)| owner == ty).map(|(_, name)| &**name);
            let built_in = BUILT_IN.into_iter().filter(|name| self.has_method(ty, name));
            let known = std::collections::BTreeSet::from_iter(declared.chain(built_in));
            let help = match Vec::from_iter(known.iter().copied()).join("`, `") {
                _ if matches!(ty, Type::Pointer { .. }) => {
                    format!("go through a pointer with `->{}`", name.text)
                }
                none if none.is_empty() => {
                    format!(
                        "declare it with `FUNCTION {}.{}`",
                        self.program.types.name(ty),
                        name.text
                    )
                }
                some => format!("it has `{some}`"),
            };
            let message = format!("{} has no method `{}`", self.quoted(ty), name.text);
            self.report(
                Diagnostic::error(message, name.span).help(help).suggest(&name.text, known),
            );
        }
        self.skip_arguments(site)
    }

    /// `pointer->name(...)`.
    pub(super) fn call_through(&mut self, base: &ast::Expr, name: &Name, site: Site) -> Expr {
        let Some((pointer, category, id)) = self.pointer(base) else {
            return self.skip_arguments(site);
        };
        let target = Type::Defined(category, id);
        let method = match self.declared_method(&target, &name.text) {
            _ if category == Category::Interface => self.interface_dispatcher(id, name),
            Some(method) => {
                self.session.symbols.refer(name.span, self.program.functions[method].span);
                Some(method)
            }
            None if self.program.types[id].position(&name.text).is_none() => {
                return self.no_method(&target, name, site);
            }
            None => {
                let function = self.field(pointer, id, name, base.span.to(name.span));
                return self.call_value(function, site);
            }
        };
        match method {
            Some(method) => self.call_function(method, Some(pointer), site),
            None => self.skip_arguments(site),
        }
    }

    pub(super) fn has_text(&self, ty: &Type) -> bool {
        self.declared_method(ty, "toString").is_some()
            || match ty {
                Type::Array(element) | Type::Dictionary(element) => {
                    matches!(**element, Type::Number | Type::String | Type::Object)
                }
                Type::Defined(Category::Record, _) | Type::Nothing | Type::Never => false,
                _ => !ty.is_vague(),
            }
    }

    /// What `value.toString()` gives.
    pub(super) fn text(&mut self, value: Expr) -> Expr {
        let span = value.span;
        if let Some(method) = self.declared_method(&value.ty, "toString") {
            let first = self.program.functions[method].signature.parameters[0].clone();
            let receiver = self.receiver(value, &first);
            if first.mode != Mode::In {
                self.note_change(&receiver);
            }
            return self.invoke(method, vec![receiver], span);
        } else if self.has_text(&value.ty) || value.ty.is_error() {
            return self.built_in_text(value);
        }
        let name = self.program.types.name(&value.ty);
        let help = match value.ty {
            Type::Defined(..) => {
                format!("declare `FUNCTION {name}.toString(self: {name}): String`")
            }
            _ => "assign it to an `Object` first, or show its elements one by one".to_owned(),
        };
        self.error(format!("`{name}` has no `toString` to turn it into text"), span, help)
    }

    fn built_in_text(&mut self, value: Expr) -> Expr {
        let span = value.span;
        let native = match value.ty {
            Type::String => return value,
            Type::Error => return Expr::error(span),
            Type::Defined(Category::Choice, id) => {
                let function = self.choice_text(id, span);
                return self.invoke(function, vec![value], span);
            }
            Type::Defined(..) | Type::Pointer { .. } | Type::Function(_) => {
                return value.wrapped(Type::String, ExprKind::Text);
            }
            Type::Boolean => Native::function("neon::text::of_boolean"),
            Type::Number | Type::Object => Native::new(Form::Method("text")),
            _ => return self.built_in_text(value.converted(Type::Object)),
        };
        super::constants::folded(native.apply([value], Type::String, span))
    }

    /// The function that gives `<option>` or `<option:data>`.
    fn choice_text(&mut self, id: TypeId, span: Span) -> FunctionId {
        let ty = Type::Defined(Category::Choice, id);
        let name = Name { text: "self".into(), span };
        let parameter = Parameter { name, mode: Mode::In, ty: ty.clone(), default: None };
        let title = format!("{}.toString", self.program.types[id].name.text);
        let signature = Signature::new(vec![parameter], Type::String);
        let function = self.add_function(&title, signature, Origin::Library, span);
        self.methods.insert((ty, "toString".into()), vec![(self.unit.file, function)]);
        self.generate(function, |checker, mut parameters| {
            let subject = parameters.remove(0);
            let options = checker.program.types[id].members.clone().into_iter().enumerate();
            let cases = options.map(|(position, option)| {
                let data = Expr::new(
                    ExprKind::Member(Box::new(subject.clone()), position),
                    option.ty,
                    span,
                );
                let mut parts = vec![Expr::string(&format!("<{}", option.name.text), span)];
                if checker.has_text(&data.ty) {
                    parts.extend([Expr::string(":", span), checker.text(data)]);
                } else if data.ty != Type::Nothing {
                    parts.push(Expr::string(":?", span));
                }
                parts.push(Expr::string(">", span));
                let text = super::constants::folded(Expr::new(
                    ExprKind::Concatenate(parts),
                    Type::String,
                    span,
                ));
                (vec![position as i64], returning(text))
            });
            let (cases, unknown) = (cases.collect(), Box::new(returning(Expr::string("<>", span))));
            subject.wrapped(Type::Never, |subject| ExprKind::Switch(subject, cases, unknown))
        });
        function
    }
}

pub(super) fn returning(value: Expr) -> Expr {
    value.wrapped(Type::Never, |value| ExprKind::Return(Some(value)))
}
