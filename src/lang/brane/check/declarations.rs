//! Functions and classes.

use std::collections::HashMap;

use super::Checker;
use super::returns::{Code, Loops, always_returns, may_give_nothing};
use super::scopes::Signature;
use crate::lang::brane::ast::{self, Name};
use crate::lang::brane::tree::{Callee, Class, Export, Function, FunctionId, Role, Uses};
use crate::lang::brane::types::Type;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn add_function(&mut self, name: &str, role: Role) -> FunctionId {
        self.script.functions.push(Function {
            name: name.to_owned(),
            span: None,
            role,
            parent: (role != Role::TopLevel).then_some(self.function),
            parameters: Vec::new(),
            body: Vec::new(),
            may_give_nothing: true,
            uses: Uses::default(),
        })
    }

    pub(super) fn in_function<T>(
        &mut self,
        id: FunctionId,
        span: Span,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.function, id);
        let checked = self.in_scope(span, check);
        self.function = outer;
        checked
    }

    pub(super) fn function(&mut self, function: &ast::Function) {
        if let Some(first) = function.parameters.first().filter(|first| first.text == "self") {
            let error = Diagnostic::error("only a method can have `self` first", first.span);
            self.report(error.help("move the function into a class, or rename the parameter"));
        }
        let id = self.add_function(function.name.text, Role::Function);
        let callee = Callee::Function(id);
        let parameters = vec![Type::Unknown; function.parameters.len()];
        self.declare_function(
            function.name,
            Signature { callee, parameters, result: Type::Unknown },
        );

        let result = self.body(id, function, Type::Unknown);
        let parameters = self.script.functions[id].parameters.iter();
        let parameters = parameters.map(|&id| self.script.variables[id].ty.clone()).collect();
        if self.scopes.len() == 1 {
            self.script.exports.push(Export {
                function: id,
                result: result.clone(),
                span: function.name.span,
            });
        }
        self.complete_function(function.name, Signature { callee, parameters, result });
    }

    /// Gives the type of the result.
    fn body(&mut self, id: FunctionId, function: &ast::Function, first_parameter: Type) -> Type {
        self.script.functions[id].span = Some(function.name.span);
        self.session
            .symbols
            .extents
            .insert(function.name.span, function.name.span.to(function.body.span));
        self.refuse_repeats("parameter", function.parameters.iter().copied());
        let Code { statements: mut body, returns } =
            self.in_function(id, function.body.span, |checker| {
                let mut ty = first_parameter;
                for &name in &function.parameters {
                    let parameter =
                        checker.declare_variable(name, std::mem::replace(&mut ty, Type::Unknown));
                    checker.script.functions[id].parameters.push(parameter);
                }
                checker.block(&function.body)
            });
        if let Some(returned) = &returns
            && !matches!(returned.ty, Type::Unknown | Type::Nothing)
            && !always_returns(&body, Loops::AreEntered)
        {
            let (name, ty) = (function.name.text, self.script.describe(&returned.ty));
            let brace = Span { start: function.body.span.end - 1, ..function.body.span };
            let error =
                Diagnostic::error(format!("`{name}` can end without returning a value"), brace)
                    .label("it can get here")
                    .related(returned.span, format!("this makes it a function that gives {ty}"))
                    .help("add a `return` at the end");
            self.report(error);
        }
        self.script.functions[id].may_give_nothing = may_give_nothing(&mut body);
        self.script.functions[id].body = body;
        returns.map_or(Type::Nothing, |returned| returned.ty)
    }

    pub(super) fn class(&mut self, class: &ast::Class) {
        let properties = class.properties.iter().map(|&(name, _)| name);
        let mut members =
            Vec::from_iter(properties.chain(class.methods.iter().map(|method| method.name)));
        members.sort_by_key(|member| member.span);
        self.refuse_repeats("property or method", members);

        let properties = class.properties.iter();
        let properties = properties
            .map(|&(name, ty)| (name.text.to_owned(), self.property_type(class.name, ty)))
            .collect();
        let name = class.name.text.to_owned();
        let names = [class.name].into_iter().chain(class.properties.iter().map(|it| it.0));
        let spans = names.map(|name| name.span).collect();
        let id = self.script.classes.push(Class { name, spans, properties, methods: Vec::new() });
        self.session.symbols.extents.insert(class.name.span, class.span);
        self.declare_class(class.name, Type::Class(id));

        for method in &class.methods {
            if method.parameters.first().is_none_or(|first| first.text != "self") {
                let error = Diagnostic::error(
                    "a method's first parameter must be `self`",
                    method.name.span,
                );
                self.report(error.help(format!("write `func {}(self, ..)`", method.name.text)));
            }
            let name = format!("{}.{}", class.name.text, method.name.text);
            let function = self.add_function(&name, Role::Method);
            self.script.classes[id].methods.push((method.name.text.to_owned(), function));
            self.body(function, method, Type::Class(id));
        }
    }

    fn property_type(&mut self, class: Name, name: Name) -> Type {
        let found = Type::scalar_named(name.text).map_or_else(|| self.find_class(name), Ok);
        found.unwrap_or_else(|unknown_class| {
            let error = if name.text == class.text {
                Diagnostic::error("a class cannot contain itself", name.span)
                    .help("nest arrays to build a tree")
            } else {
                Diagnostic {
                    message: format!("there is no type `{}` here", name.text),
                    ..*unknown_class
                }
                .suggest(
                    name.text,
                    ["integer", "int", "real", "float", "boolean", "bool", "string"],
                )
            };
            self.report(error);
            Type::Unknown
        })
    }

    pub(super) fn refuse_repeats<'a>(
        &mut self,
        kind: &str,
        names: impl IntoIterator<Item = Name<'a>>,
    ) {
        let mut seen = HashMap::new();
        for name in names {
            if let Some(earlier) = seen.insert(name.text, name.span) {
                let message = format!("the {kind} `{}` is given twice", name.text);
                self.report(Diagnostic::error(message, name.span).related(earlier, "first here"));
            }
        }
    }
}
