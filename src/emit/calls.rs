//! Calls of routines and of the script's functions.

use std::borrow::Cow;

use proc_macro2::TokenStream;
use quote::quote;

use super::access::Access;
use super::blocks::is_open;
use super::code::{Code, tokens};
use super::embedded::host_function_name;
use super::function::FunctionEmitter;
use super::shared::{static_text, takes_site};
use crate::ir::{
    Accepts, Call, Callee, Constant, Expr, ExprKind, Form, FunctionId, Needs, Note, Passing,
    Routine, Type, VariableId,
};
use crate::source::Span;

impl FunctionEmitter<'_, '_> {
    pub(super) fn invoke(
        &mut self,
        routine: &Routine,
        operands: &[Expr],
        span: Option<Span>,
        ty: &Type,
    ) -> Code {
        let code = self.unchecked_call(routine, operands, ty);
        let code = match ty {
            Type::Never => return self.fail(code, span),
            _ if routine.is_fallible => self.or_fail(code, span),
            _ => code,
        };
        let mut mutated = (routine.operands.iter().zip(operands))
            .filter(|(taken, _)| taken.passing == Passing::Mutate)
            .map(|(_, operand)| operand);
        let Some(field) = mutated.find(|it| matches!(it.root().kind, ExprKind::Field { .. }))
        else {
            return code;
        };
        // A field is out of its object until the end of the statement that edits it.
        match (self.watch(field), ty) {
            (watch, Type::None) => Code::block(quote!({ #code; #watch })),
            (watch, _) => {
                self.lints.extend(watch.is_none().then_some("clippy::let_and_return"));
                Code::block(quote!({ let outcome_ = #code; #watch outcome_ }))
            }
        }
    }

    /// Without what becomes of its error.
    pub(super) fn unchecked_call(
        &mut self,
        routine: &Routine,
        operands: &[Expr],
        ty: &Type,
    ) -> Code {
        let short = self.shorthand(routine, operands);
        short.unwrap_or_else(|| self.routine(routine, &routine.form, operands, ty, false))
    }

    /// The reference that a projecting routine gives.
    pub(super) fn projection(&mut self, place: &Expr, is_mutable: bool) -> Code {
        let ExprKind::Invoke { routine, operands, span } = &place.kind else {
            unreachable!("only a routine projects");
        };
        let form = routine.mutable_form.as_ref().filter(|_| is_mutable).unwrap_or(&routine.form);
        let code = self.routine(routine, form, operands, &place.ty, is_mutable);
        if routine.is_fallible { self.or_fail(code, *span) } else { code }
    }

    fn routine(
        &mut self,
        routine: &Routine,
        form: &Form,
        operands: &[Expr],
        ty: &Type,
        mutates_first: bool,
    ) -> Code {
        let path = match form {
            Form::Host(index) => {
                self.emitter.runtime_path(&format!("super::{}", host_function_name(*index)))
            }
            Form::Function(path) | Form::Static(path) | Form::Item(path) => {
                self.emitter.runtime_path(path.trim_start_matches('&'))
            }
            _ => tokens(form.name()),
        };
        match (form, operands) {
            (Form::Infix(operator), [left, right]) => self.infix(left, operator, right),
            (Form::Prefix("!"), [operand]) if operand.ty == Type::Bool => self.negation(operand),
            (Form::Prefix("-"), [operand]) => self.value(operand).negative(),
            (Form::Prefix(_), [operand]) => Code::prefix(path, self.value(operand)),
            (Form::Cast, [operand])
                if let (Some(number), Type::Float) = (operand.as_literal(), ty) =>
            {
                Code::float(number as f64, false)
            }
            (Form::Cast, [operand]) => self.value(operand).cast(self.emitter.rust_type(ty)),
            (Form::Item(item), _) if item.starts_with('&') => {
                Code::prefix(quote!(&), Code::tight(path))
            }
            (Form::Item(_), _) => Code::tight(path),
            (Form::Static(_), _) => Code::tight(quote!(Value::from(&#path))),
            (Form::Method(_), _) => {
                let arguments = self.arguments(routine, operands, true, mutates_first);
                let (receiver, rest) = (arguments[0].clone(), &arguments[1..]);
                receiver.dot(quote!(#path(#(#rest),*)))
            }
            _ => {
                let arguments = self.arguments(routine, operands, false, mutates_first);
                let ty = matches!(form, Form::Associated(_)).then(|| self.emitter.type_path(ty));
                let owner = ty.map(|ty| quote!(#ty::));
                Code::tight(quote!(#owner #path(#(#arguments),*)))
            }
        }
    }

    pub(super) fn infix(&mut self, left: &Expr, operator: &str, right: &Expr) -> Code {
        if let ("==" | "!=", ExprKind::Default(Type::Optional(_))) = (operator, &right.kind) {
            let test = if operator == "==" { quote!(is_none()) } else { quote!(is_some()) };
            return self.borrow(left).receiver().dot(test);
        } else if !left.ty.is_copy() {
            return match (self.borrow(left), self.borrow(right)) {
                (Access::Reference(left), Access::Reference(right))
                    if matches!(operator, "==" | "!=") =>
                {
                    Code::infix(left, operator, right)
                }
                (left, right) => Code::infix(left.place(), operator, right.place()),
            };
        }
        if let "==" | "!=" = operator {
            if let Some(holds) = right.as_bool() {
                return if holds == (operator == "==") {
                    self.value(left)
                } else {
                    self.negation(left)
                };
            } else if let Some(id) = self.program.numbering_of_field(left)
                && right.as_int().is_some()
                && let Some(member) = self.as_member_of(id, right)
            {
                return Code::infix(self.borrow(left).place(), operator, member);
            }
        }
        let (operator, right) = without_sign(operator, right);
        // One side with a known type is enough.
        let left = if is_open(&right) { self.value(left) } else { self.operand(left) };
        Code::infix(left, operator, self.operand(&right))
    }

    fn arguments(
        &mut self,
        routine: &Routine,
        operands: &[Expr],
        is_method: bool,
        mutates_first: bool,
    ) -> Vec<Code> {
        let fixed = routine.fixed_operands();
        let mut arguments = Vec::new();
        for (position, (taken, operand)) in fixed.iter().zip(operands).enumerate() {
            let is_receiver = is_method && position == 0;
            let passing =
                if mutates_first && position == 0 { Passing::Mutate } else { taken.passing };
            let is_boxed = routine.form == Form::Function(Routine::BOX);
            let is_generic = is_receiver || taken.accepts == Accepts::Any && !is_boxed;
            arguments.push(match passing {
                _ if !taken.accepts.is_passed() => continue,
                Passing::Mutate if is_receiver => self.mutable(operand).receiver(),
                Passing::Mutate => self.mutable(operand).mutable_reference(),
                Passing::Borrow if !operand.ty.is_copy() => {
                    let form = if is_receiver { Access::receiver } else { Access::reference };
                    let access = self.borrow(operand);
                    self.emitter.lends_to_generic_code |=
                        is_generic && !is_receiver && matches!(access, Access::Temporary(_));
                    form(access)
                }
                _ if is_generic => self.value(operand),
                _ if taken.accepts == Accepts::Item => self.typed_value(operand),
                _ => self.operand(operand),
            });
        }
        if routine.is_variadic {
            arguments.push(self.slice(&operands[fixed.len()..], routine.needs == Needs::Context));
        }
        arguments.extend(match routine.needs {
            Needs::Nothing => None,
            Needs::Runtime => Some(Code::loose(quote!(&mut cx.rt))),
            Needs::Context => Some(Code::tight(quote!(cx))),
        });
        arguments
    }

    /// For a position that fixes the type of a number, and perhaps no other.
    fn operand(&mut self, operand: &Expr) -> Code {
        if matches!(operand.ty, Type::Int | Type::Float) {
            self.typed_value(operand)
        } else {
            self.value(operand)
        }
    }

    pub(super) fn first_result(&mut self, call: &Call) -> Code {
        let results = self.call(call, quote!(call));
        match call.callee {
            Callee::Function(callee) if self.program.functions[callee].result_types().len() > 1 => {
                results.dot(quote!(0))
            }
            Callee::Function(callee) if self.program.functions[callee].gives_cold() => {
                results.dot(quote!(into_inner()))
            }
            _ => results,
        }
    }

    pub(super) fn unpack(&mut self, call: &Call, targets: &[VariableId]) -> TokenStream {
        let results = self.call(call, quote!(call_for));
        let names = targets.iter().map(|&target| self.pattern(target));
        match call.callee {
            Callee::Function(_) => quote!(let (#(#names),*) = #results;),
            Callee::Value { .. } => quote!(let [#(#names),*] = #results;),
        }
    }

    /// `dynamic` is the runtime's function for the call, should the callee be a value.
    pub(super) fn call(&mut self, call: &Call, dynamic: TokenStream) -> Code {
        match &call.callee {
            Callee::Function(callee) => self.direct_call(*callee, call),
            Callee::Value { value, as_function } => {
                let (arguments, as_function) =
                    (self.slice(&call.arguments, true), tokens(as_function));
                let callee = self.borrow(value).reference();
                let code = quote!(#dynamic(#arguments, #callee, #as_function, cx));
                self.or_fail(Code::tight(code), call.span)
            }
        }
    }

    fn direct_call(&mut self, callee: FunctionId, call: &Call) -> Code {
        let function = &self.program.functions[callee];
        let passed = function.parameters.iter().zip(&call.arguments);
        let is_method = self.emitter.homes.methods.contains(&callee);
        let mut arguments = Vec::from_iter(passed.map(|(&parameter, argument)| {
            let variable = &self.program.variables[parameter];
            if is_method && parameter == function.parameters[0] {
                match (variable.by_reference, variable.is_borrowed) {
                    (true, _) => self.mutable(argument).receiver(),
                    (_, true) => self.borrow(argument).receiver(),
                    _ => self.value(argument),
                }
            } else if variable.by_reference && variable.is_checked {
                self.slot(argument).0.mutable_reference()
            } else if variable.by_reference {
                self.mutable(argument).mutable_reference()
            } else if let Some(text) = static_text(function, argument) {
                Code::tight(quote!(text!(&#text)))
            } else if variable.is_borrowed && is_open(argument) {
                Code::prefix(quote!(&), self.typed_value(argument))
            } else if variable.is_borrowed {
                self.borrow(argument).reference()
            } else {
                self.typed_value(argument)
            }
        }));
        let (mut span, signature) = (call.span, self.emitter.signatures[callee]);
        let site = self.site(span.take_if(|_| takes_site(function)));
        arguments.extend(site.map(|site| Code::tight(quote!(#site))));
        arguments.extend(signature.takes_state.then(|| Code::tight(quote!(cx))));
        let code = match &arguments[..] {
            [receiver, rest @ ..] if is_method => {
                let name = &self.emitter.names.functions[callee];
                receiver.clone().dot(quote!(#name(#(#rest),*)))
            }
            _ => {
                let path = self.emitter.function_path(callee);
                Code::tight(quote!(#path(#(#arguments),*)))
            }
        };
        if signature.can_fail { self.or_fail(code, span) } else { code }
    }
}

/// `- 1` for `+ -1`.
pub(super) fn without_sign<'a>(operator: &'a str, right: &'a Expr) -> (&'a str, Cow<'a, Expr>) {
    match (operator, right.as_constant().filter(|_| !matches!(right.note, Note::Constant(_)))) {
        ("+", Some(&Constant::Int(number))) if number < 0 && number > i64::MIN => {
            ("-", Cow::Owned(Expr::int(-number)))
        }
        ("+", Some(&Constant::Float(number))) if number < 0.0 => {
            ("-", Cow::Owned(Expr::float(-number)))
        }
        _ => (operator, Cow::Borrowed(right)),
    }
}
