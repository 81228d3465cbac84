//! Calls, and matching their arguments to parameters.

use super::Checker;
use super::access::Base;
use super::scope::Symbol;
use crate::lang::neon::ast::{self, Argument, Category, ExprKind as Syntax, Mode};
use crate::lang::neon::tree::{Expr, ExprKind, FunctionId, Origin};
use crate::lang::neon::types::{Parameter, Signature, Type};
use crate::source::{Diagnostic, Span};

/// All of a call but what it calls.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub arguments: &'a [Argument],
    pub closing: Span,
    pub span: Span,
}

impl Checker<'_> {
    pub(super) fn call(&mut self, callee: &ast::Expr, site: Site) -> Expr {
        let pointer = match (self.named(callee, "function"), &callee.kind) {
            (Some((Symbol::Function(function), _)), _) => {
                self.warn_if_hiding_host(callee, function);
                return self.call_function(function, None, site);
            }
            (Some((Symbol::Type(ty), _)), _) => return self.construct(ty, site),
            (Some((symbol, name)), _) => self.symbol_value(symbol, name, callee.span),
            (None, Syntax::Arrow(base, name)) => return self.call_through(base, name, site),
            (None, Syntax::Member(base, name)) => match self.base(base) {
                Base::Type(Category::Choice, id) => return self.option_with_data(id, name, site),
                Base::Type(category, id) => self.type_member(category, id, name, callee.span),
                Base::Value(base) if self.has_member(&base.ty, name) => {
                    self.value_member(base, name, callee.span)
                }
                Base::Value(base) => return self.call_method(base, name, site),
            },
            (None, _) => self.value(callee),
        };
        self.call_value(pointer, site)
    }

    /// Whether `value.name(...)` calls what is in a field, for want of a method of that name.
    fn has_member(&self, ty: &Type, name: &ast::Name) -> bool {
        let Type::Defined(Category::Record | Category::Choice, id) = *ty else { return false };
        self.program.types[id].position(&name.text).is_some() && !self.has_method(ty, &name.text)
    }

    pub(super) fn call_value(&mut self, pointer: Expr, site: Site) -> Expr {
        match pointer.ty.clone() {
            Type::Function(signature) => {
                let Some(mut arguments) = self.arguments(&signature, None, site) else {
                    return Expr::error(site.span);
                };
                arguments.push(pointer);
                let dispatcher = self.pointer_dispatcher(&signature, site.span);
                return self.invoke(dispatcher, arguments, site.span);
            }
            Type::Error => {}
            Type::Nowhere => {
                drop(self.error(
                    "`NOWHERE` cannot be called",
                    pointer.span,
                    "it stands for no function",
                ));
            }
            other => {
                let message = format!("{} cannot be called", self.quoted(&other));
                self.error(message, pointer.span, "only a function can; an index goes in `[ ]`");
            }
        }
        self.skip_arguments(site)
    }

    /// Checks the arguments of a call that is already known to be wrong.
    pub(super) fn skip_arguments(&mut self, site: Site) -> Expr {
        site.arguments.iter().for_each(|argument| self.skip_argument(argument));
        Expr::error(site.span)
    }

    pub(super) fn skip_argument(&mut self, Argument { mode, value, .. }: &Argument) {
        match value.kind {
            Syntax::Blank => {}
            _ if *mode == Some(Mode::Out) => {
                let place = self.target(value, false);
                self.note_change(&place);
            }
            _ => drop(self.expect(value, &Type::Error, "")),
        }
    }

    pub(super) fn call_function(
        &mut self,
        function: FunctionId,
        receiver: Option<Expr>,
        site: Site,
    ) -> Expr {
        let signature = self.program.functions[function].signature.clone();
        match self.arguments(&signature, receiver, site) {
            Some(arguments) => self.invoke(function, arguments, site.span),
            None => Expr::error(site.span),
        }
    }

    /// A call with an argument for each parameter.
    pub(super) fn invoke(&mut self, id: FunctionId, arguments: Vec<Expr>, span: Span) -> Expr {
        if let Some(answer) = self.intrinsic(id, &arguments, span) {
            return answer;
        }
        let function = &self.program.functions[id];
        let result = function.signature.result.clone();
        match &function.origin {
            Origin::Native(native) => {
                let operands = function.signature.parameters.iter().zip(arguments);
                let operands =
                    operands.map(|(it, value)| (it.mode, value.converted(as_native(&it.ty))));
                let call = ExprKind::Native(native.clone(), operands.collect());
                Expr::new(call, as_native(&result), span).converted(result)
            }
            Origin::Missing => {
                let message =
                    format!("`{}` is native, which ferrify does not support", function.name);
                self.error(message, span, "write it in Neon instead")
            }
            origin => {
                if *origin == Origin::Extension {
                    self.extensions.used.entry(id).or_insert(span);
                }
                Expr::new(ExprKind::Call(id, arguments), result, span)
            }
        }
    }

    /// An argument for each parameter, in their order. A method's `receiver` is the first.
    pub(super) fn arguments(
        &mut self,
        signature: &Signature,
        receiver: Option<Expr>,
        site: Site,
    ) -> Option<Vec<Expr>> {
        let parameters = &signature.parameters;
        let mut given: Vec<Option<Expr>> = vec![None; parameters.len()];
        let mut next = Some(usize::from(receiver.is_some()));
        if let Some(receiver) = receiver {
            given[0] = Some(self.receiver(receiver, &parameters[0]));
        }
        let (mut gathered, mut is_sound) = (Vec::new(), true);
        for argument in site.arguments {
            let position = match self.position(argument, signature, &given, &mut next) {
                Ok(position) => position,
                Err(error) => {
                    if std::mem::replace(&mut is_sound, false) {
                        self.report(*error);
                    }
                    self.skip_argument(argument);
                    continue;
                }
            };
            let parameter = &parameters[position];
            let gathers = signature.is_variadic && position + 1 == parameters.len();
            match parameter.ty.element().filter(|_| gathers && argument.name.is_none()) {
                Some(element) if !argument.is_spread => {
                    next = Some(position);
                    gathered.push(self.argument(
                        argument,
                        &Parameter { ty: element.clone(), ..parameter.clone() },
                    ));
                }
                _ if gathers && !gathered.is_empty() || argument.is_spread && !gathers => {
                    let message = "an array with `...` must be all that a `...` parameter gets";
                    self.error(
                        message,
                        argument.value.span,
                        "join the values first, as in `[x] & a...`",
                    );
                    self.skip_argument(argument);
                    is_sound = false;
                }
                _ => given[position] = Some(self.argument(argument, parameter)),
            }
        }
        if let (true, Some(rest @ None), Some(last)) =
            (signature.is_variadic, given.last_mut(), parameters.last())
        {
            *rest = Some(Expr::new(ExprKind::Array(gathered), last.ty.clone(), site.span));
        }
        let complete = given.into_iter().zip(parameters).map(|(argument, parameter)| {
            let argument = argument.or_else(|| parameter.default.clone())?;
            if parameter.mode != Mode::In {
                self.note_change(&argument);
            }
            Some(argument)
        });
        let complete = Vec::from_iter(complete);
        if let Some(missing) = complete.iter().position(Option::is_none).filter(|_| is_sound) {
            let Parameter { name, ty, .. } = &parameters[missing];
            let error = Diagnostic::error(
                format!("the argument for `{}` is missing", name.text),
                site.closing,
            )
            .help(format!("pass a value of the type {}", self.quoted(ty)));
            self.report(self.declared_at(error, name.span, "this is the parameter"));
        }
        complete.into_iter().collect()
    }

    /// The parameter that an argument is for. `next` is that of the next one without a name.
    fn position(
        &self,
        argument: &Argument,
        signature: &Signature,
        given: &[Option<Expr>],
        next: &mut Option<usize>,
    ) -> Result<usize, Box<Diagnostic>> {
        let names = || signature.parameters.iter().map(|parameter| &*parameter.name.text);
        let known = || match Vec::from_iter(names()).join("`, `") {
            none if none.is_empty() => "the function has no parameters".to_owned(),
            some => format!("the parameters are `{some}`"),
        };
        let error =
            |message: &str, span, help: &str| Box::new(Diagnostic::error(message, span).help(help));
        let Some(name) = &argument.name else {
            let span = argument.value.span;
            let position = next.ok_or_else(|| {
                error(
                    "this argument needs a name, as one before it has",
                    span,
                    "write `name WITH value`",
                )
            })?;
            *next = Some(position + 1);
            let is_wanted = position < given.len();
            return is_wanted
                .then_some(position)
                .ok_or_else(|| error("there are too many arguments", span, &known()));
        };
        *next = None;
        match names().position(|other| other == &*name.text) {
            Some(position) if given[position].is_none() => Ok(position),
            Some(_) => Err(error(
                &format!("`{}` is given twice", name.text),
                name.span,
                "remove one of them",
            )),
            None => {
                let error =
                    error(&format!("there is no parameter `{}`", name.text), name.span, &known());
                Err(Box::new(error.suggest(&name.text, names())))
            }
        }
    }

    fn argument(
        &mut self,
        argument: &Argument,
        Parameter { name, mode, ty, .. }: &Parameter,
    ) -> Expr {
        let (value, span) = (&argument.value, argument.value.span);
        let what = format!("the argument for `{}`", name.text);
        if argument.mode.unwrap_or(Mode::In) != *mode {
            let (keyword, source) = (mode.keyword(), self.excerpt(span));
            let help = match mode {
                Mode::In => format!("write just `{source}`"),
                _ => format!("the call changes it; write `{keyword}` before it"),
            };
            let error =
                Diagnostic::error(format!("`{}` is an {keyword} parameter", name.text), span);
            self.report(self.declared_at(error.help(help), name.span, "declared here"));
        }
        if *mode == Mode::In {
            return self.expect(value, ty, &what);
        } else if *mode == Mode::Out && matches!(value.kind, Syntax::Blank) {
            return Expr::new(ExprKind::Default, ty.clone(), span);
        }
        let place = match value.kind {
            _ if *mode == Mode::InOut => self.target(value, true),
            Syntax::Name(_) => self.target(value, false),
            _ => self.overlooked(|checker| checker.target(value, false)),
        };
        if place.ty.with_validity(false) != ty.with_validity(false)
            && !place.ty.is_error()
            && !ty.is_error()
        {
            let message =
                format!("{what} must be {}, not {}", self.quoted(ty), self.quoted(&place.ty));
            return self.error(message, span, "what a call changes must have exactly that type");
        }
        if *mode == Mode::InOut { self.referable(place) } else { place }
    }

    pub(super) fn receiver(&mut self, receiver: Expr, parameter: &Parameter) -> Expr {
        if parameter.mode == Mode::In {
            return receiver;
        } else if let Some(error) = self.why_not_stored(&receiver) {
            return self
                .report(error.help("this method changes its value; keep that in a `VAR` first"));
        } else if let Some(error) = self.why_read_only(&receiver) {
            self.report_or_warn(true, error.label("this method changes it all the same"));
        }
        self.referable(receiver)
    }
}

/// The type in which a value goes to a native function, or comes from one.
fn as_native(ty: &Type) -> Type {
    if matches!(ty.innermost(), Type::Defined(..)) { Type::Object } else { ty.clone() }
}
