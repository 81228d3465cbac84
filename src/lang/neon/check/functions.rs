//! Signatures and bodies of functions and methods.

use std::rc::Rc;

use super::flow::Access;
use super::scope::Symbol;
use super::{Checker, Frame};
use crate::lang::neon::ast::{self, Category, FunctionBody, Mode};
use crate::lang::neon::tree::{Expr, ExprKind, Function, FunctionId, Native, Origin, TOP};
use crate::lang::neon::types::{Parameter, Signature, Type};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// Adds a function, in the current one, whose parameters and body are yet to be filled in.
    pub(super) fn add_function(
        &mut self,
        name: &str,
        signature: Rc<Signature>,
        origin: Origin,
        span: Span,
    ) -> FunctionId {
        let (name, parent, body) = (name.to_owned(), self.frame.function, Expr::nothing(span));
        let parameters = Vec::new();
        self.program.functions.push(Function {
            name,
            span,
            parent,
            signature,
            parameters,
            body,
            origin,
        })
    }

    pub(super) fn signature(&mut self, syntax: &ast::Signature) -> Rc<Signature> {
        let mut parameters: Vec<Parameter> = Vec::new();
        let mut is_variadic = false;
        for group in &syntax.groups {
            let first = &group.names[0];
            let extra = if is_variadic { Some(first) } else { group.names.get(1) };
            is_variadic |= group.is_variadic;
            if let Some(extra) = extra.filter(|_| is_variadic) {
                let help = "make the parameter with `...` the last, with a type of its own";
                self.error("only the last parameter can take `...`", extra.span, help);
            }
            let ty = self.value_type(&group.ty);
            let ty = if group.is_variadic { Type::array(ty) } else { ty };
            let default = group.default.as_ref().map(|value| self.default(value, group.mode, &ty));
            if default.is_none() && parameters.last().is_some_and(|last| last.default.is_some()) {
                let message =
                    format!("`{}` needs a `DEFAULT`, as the one before it has", first.text);
                self.error(message, first.span, "give it one, or move it to the front");
            }
            parameters.extend(group.names.iter().cloned().map(|name| Parameter {
                name,
                mode: group.mode,
                ty: ty.clone(),
                default: default.clone(),
            }));
        }
        let result = syntax.result.as_ref().map_or(Type::Nothing, |ty| self.value_type(ty));
        Rc::new(Signature { parameters, is_variadic, result })
    }

    fn default(&mut self, value: &ast::Expr, mode: Mode, ty: &Type) -> Expr {
        if matches!(value.kind, ast::ExprKind::Blank) {
            return Expr::new(ExprKind::Default, ty.clone(), value.span);
        } else if mode != Mode::In {
            let message = format!("an {} parameter cannot have a default value", mode.keyword());
            return self.error(
                message,
                value.span,
                "write `DEFAULT _` to let callers leave it out",
            );
        }
        let value = self.expect(value, ty, "the default");
        self.constant(value, "a `DEFAULT`")
    }

    /// Where the function or the value that `DECLARE` names comes from.
    pub(super) fn external(&self, full_name: &str, is_extension: bool) -> Origin {
        if is_extension {
            return Origin::Extension;
        }
        self.unit.library.map_or(Origin::Missing, |module| {
            let has_effects = module.has_effects(full_name);
            Origin::Native(Native {
                has_effects,
                ..Native::function(module.path(full_name)).fallible()
            })
        })
    }

    pub(super) fn declare_function(&mut self, function: &ast::Function) -> FunctionId {
        let ast::Function { owner, name, signature: syntax, body } = function;
        let signature = self.signature(syntax);
        let full_name = match owner {
            Some(owner) => format!("{}.{}", owner.text, name.text),
            None => name.text.to_string(),
        };
        let origin = match body {
            FunctionBody::External { is_extension } => self.external(&full_name, *is_extension),
            _ if self.unit.library.is_some() => Origin::Library,
            _ => Origin::Script,
        };
        self.frame.has_nested_functions = self.frame.function != TOP;
        let id = self.add_function(&full_name, signature, origin, name.span);
        match owner.as_ref().map(|owner| (self.find(&owner.text).cloned(), owner)) {
            None => self.declare(name, Symbol::Function(id)),
            Some((None, owner)) => drop(self.report(self.unknown(owner, "type"))),
            Some((Some(entry), owner)) => match entry.symbol {
                Symbol::Type(ty) => self.declare_method(ty, function, id),
                other => drop(self.wrong_kind(owner, &other, "a type")),
            },
        }
        id
    }

    fn declare_method(&mut self, owner: Type, function: &ast::Function, id: FunctionId) {
        let ast::Function { name, signature: syntax, .. } = function;
        let signature = self.program.functions[id].signature.clone();
        let receiver = match owner {
            Type::Defined(to @ Category::Class, id) => Type::Pointer { to, id, is_valid: true },
            _ => owner.clone(),
        };
        let help = format!("start with `self: {}`", self.program.types.name(&receiver));
        let problem = match signature.parameters.first() {
            _ if owner.is_error() => return,
            None => Some(("a method needs a first parameter for its value", syntax.closing)),
            Some(first) if first.ty != receiver && !first.ty.is_error() => Some((
                "the first parameter of a method has the wrong type",
                syntax.groups[0].ty.span,
            )),
            Some(first) if first.mode == Mode::Out => {
                Some(("the first parameter of a method cannot be OUT", first.name.span))
            }
            Some(_) => None,
        };
        if let Some((message, span)) = problem {
            self.error(message, span, help);
            return;
        }
        let is_text = signature.parameters.len() == 1 && signature.result == Type::String;
        if &*name.text == "toString" && !is_text {
            let message = "`toString` must take nothing but `self`, and give a `String`";
            self.error(message, name.span, "change its signature, or call it something else");
            return;
        }
        self.record_method(&owner, name, id);
        let declared = self.methods.entry((owner, name.text.clone())).or_default();
        if declared.iter().any(|&(file, _)| file == self.unit.file) {
            let message =
                format!("the method `{}` is declared twice", self.program.functions[id].name);
            self.error(message, name.span, "remove or rename one of them");
        } else {
            declared.push((self.unit.file, id));
        }
    }

    pub(super) fn function_body(&mut self, function: &ast::Function, id: FunctionId) {
        let FunctionBody::Statements { block, end } = &function.body else { return };
        let signature = self.program.functions[id].signature.clone();
        let mut frame = Frame::new(id);
        frame.flow.options = self.frame.flow.options.clone();
        frame.owner =
            function.owner.as_ref().and_then(|name| match &self.find(&name.text)?.symbol {
                Symbol::Type(ty) => Some(ty.clone()),
                _ => None,
            });
        let outer = std::mem::replace(&mut self.frame, frame);
        self.program.functions[id].body = self.scoped(function.name.span.to(*end), |checker| {
            signature.parameters.iter().for_each(|parameter| checker.parameter(parameter));
            let body = checker.statements(block, *end);
            if body.ty != Type::Never {
                checker.reach_end(&signature.result, *end);
            }
            body
        });
        self.frame = outer;
    }

    fn parameter(&mut self, Parameter { name, mode, ty, .. }: &Parameter) {
        let access = match mode {
            Mode::In => Access::ReadOnly("copy the parameter to a `VAR`, or declare it `INOUT`"),
            Mode::InOut | Mode::Out => Access::Writable,
        };
        self.session.symbols.annotated.insert(name.span);
        let variable = self.add_variable(name, ty.clone(), access);
        self.declare(name, Symbol::Variable(variable));
        self.program.functions[self.frame.function].parameters.push(variable);
        if *mode == Mode::Out {
            self.frame.flow.unassigned.insert(variable.index());
        }
    }

    fn reach_end(&mut self, result: &Type, end: Span) {
        if *result == Type::Nothing {
            return self.leave_function(end);
        }
        let name = &self.program.functions[self.frame.function].name;
        let error = Diagnostic::error(format!("`{name}` can end without a `RETURN`"), end)
            .label(format!("it must give {}", self.quoted(result)))
            .help("end every way through it with `RETURN`, `RAISE` or `PANIC`");
        self.report(error);
    }

    /// `RETURN value`, or `EXIT FUNCTION`.
    pub(super) fn return_statement(&mut self, value: Option<&ast::Expr>, span: Span) -> Expr {
        if let Some(value) = value.filter(|_| self.is_inline()) {
            let value = self.value(value);
            return self.give_to_host(value);
        }
        let result = self.program.functions[self.frame.function].signature.result.clone();
        let problem = match (value, &result) {
            _ if self.frame.function == TOP => Some((
                "there is no function here to leave",
                "to end the script, write `EXIT PROCESS SUCCESS`",
            )),
            (Some(_), Type::Nothing) => Some((
                "this function does not give a value",
                "write `EXIT FUNCTION`, or declare a type after its parameters",
            )),
            (None, ty) if *ty != Type::Nothing => {
                Some(("this function must give a value", "write `RETURN` and the value"))
            }
            _ => None,
        };
        let result = problem.map_or(result, |(message, help)| self.error(message, span, help).ty);
        let value = value.map(|value| Box::new(self.expect(value, &result, "the result")));
        self.leave_function(span);
        Expr::new(ExprKind::Return(value), Type::Never, span)
    }
}
