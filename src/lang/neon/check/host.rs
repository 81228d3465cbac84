//! What a Rust program that embeds the script gives to it and takes from it.

use super::Checker;
use super::flow::Access;
use super::methods::returning;
use super::scope::Symbol;
use crate::host::Kind;
use crate::lang::neon::ast::{self, Category, Mode, Name};
use crate::lang::neon::tree::{Expr, ExprKind, FunctionId, Origin, TOP};
use crate::lang::neon::types::{Parameter, Signature, Type};
use crate::source::Span;

fn type_of(kind: &Kind) -> Type {
    match kind {
        Kind::Nothing => Type::Nothing,
        Kind::Bool => Type::Boolean,
        Kind::Integer | Kind::Float => Type::Number,
        Kind::Text => Type::String,
        Kind::List(item) => Type::array(value_type_of(item)),
        Kind::Map(value) => Type::dictionary(value_type_of(value)),
        Kind::Optional(_) | Kind::Unknown => Type::Object,
    }
}

fn value_type_of(kind: &Kind) -> Type {
    if *kind == Kind::Nothing { Type::Object } else { type_of(kind) }
}

impl Checker<'_> {
    /// Whether this is the top level of code that stands inside Rust, and gives a value to it.
    pub(super) fn is_inline(&self) -> bool {
        let has_inputs = self.session.options.host.as_ref().is_some_and(|it| it.inputs.is_some());
        has_inputs && self.frame.function == TOP && self.is_script(self.unit.file)
    }

    /// Adds the functions of the host. A name stands for one only if nothing else has that name.
    pub(super) fn declare_host(&mut self, span: Span) {
        let Some(host) = self.session.options.host.clone() else { return };
        let name = |text: &str| Name { text: text.into(), span };
        for function in &host.functions {
            let declared = &function.signature;
            let parameters = declared.parameters.iter().map(|it| Parameter {
                name: name(&it.name),
                mode: Mode::In,
                ty: value_type_of(&it.kind),
                default: None,
            });
            let signature = Signature::new(parameters.collect(), type_of(&declared.result.kind));
            let id =
                self.add_function(&declared.name, signature, Origin::Host(function.index), span);
            self.modules.host_functions.extend(declared.names().into_iter().map(|name| (name, id)));
        }
    }

    /// The host's function that `a.b.c` names, unless `a` is a value or a module here.
    pub(super) fn host_member(&self, expr: &ast::Expr) -> Option<FunctionId> {
        let (mut base, mut path) = (expr, String::new());
        while let ast::ExprKind::Member(whole, member) = &base.kind {
            (base, path) = (whole, format!(".{}{path}", member.text));
        }
        let ast::ExprKind::Name(first) = &base.kind else { return None };
        let function = *self.modules.host_functions.get(&format!("{}{path}", first.text))?;
        let is_free = self.find(&first.text).is_none_or(|it| matches!(it.symbol, Symbol::Type(_)));
        is_free.then_some(function)
    }

    pub(super) fn warn_if_hiding_host(&mut self, callee: &ast::Expr, function: FunctionId) {
        if let (ast::ExprKind::Name(name), Some(host)) = (&callee.kind, &self.session.options.host)
            && let Some(global) = self.modules.global.get(&name.text)
            && matches!(global.symbol, Symbol::Function(it) if it == function)
            && self.is_script(name.span.file)
            && let Some(warning) = host.hidden_by_library(&name.text, name.span)
        {
            self.report(warning);
        }
    }

    pub(super) fn declare_inputs(&mut self, span: Span) {
        let Some(host) = self.session.options.host.clone() else { return };
        for input in host.inputs.iter().flatten() {
            let name = Name { text: input.name.as_str().into(), span };
            let ty =
                if input.kind == Kind::Unknown { Type::Number } else { value_type_of(&input.kind) };
            let variable = self.add_variable(&name, ty, Access::Writable);
            self.declare(&name, Symbol::Variable(variable));
            self.program.functions[TOP].parameters.push(variable);
        }
    }

    /// The type in which a value goes to the host or comes from it, if it can.
    fn crossing(&self, ty: &Type) -> Option<Type> {
        let types = &self.program.types;
        let has_names = |id| types[id].category != Category::Record;
        let is_direct = !ty.is_vague() && !types.within(ty).into_iter().any(has_names);
        types.converts(ty, &Type::Object).then(|| if is_direct { ty.clone() } else { Type::Object })
    }

    /// Ends inline code with `value`. The first such value decides the type of all.
    pub(super) fn give_to_host(&mut self, value: Expr) -> Expr {
        if self.program.functions[TOP].signature.result == Type::Nothing {
            let ty = self.crossing(&value.ty).unwrap_or(Type::Object);
            self.program.functions[TOP].signature = Signature::new(Vec::new(), ty);
        }
        let ty = self.program.functions[TOP].signature.result.clone();
        returning(self.convert(value, &ty, "the value for Rust"))
    }

    /// Each function of the script's top level whose values can cross.
    pub(super) fn export_to_host(&mut self) {
        if self.session.options.host.as_ref().is_none_or(|host| host.inputs.is_some()) {
            return;
        }
        let entries = self.unit.scopes.last().into_iter().flatten();
        let functions = entries.filter_map(|(name, entry)| match entry.symbol {
            Symbol::Function(function) if &**name != "MAIN" => Some(function),
            _ => None,
        });
        for function in Vec::from_iter(functions) {
            let declared = &self.program.functions[function];
            if declared.origin == Origin::Script && self.is_script(declared.body.span.file) {
                self.add_export(function);
            }
        }
    }

    /// The host gets the one value that the function gives or changes. If there are several, it
    /// gets a dictionary of `result` and the `OUT` and `INOUT` parameters.
    fn add_export(&mut self, function: FunctionId) -> Option<()> {
        let declared = &self.program.functions[function];
        let (name, signature, span) =
            (declared.name.clone(), declared.signature.clone(), declared.body.span);
        let passed = signature.parameters.iter().filter(|it| it.mode != Mode::Out);
        let passed = passed
            .map(|it| Some(Parameter { mode: Mode::In, ty: self.crossing(&it.ty)?, ..it.clone() }));
        let changed = signature.parameters.iter().filter(|it| it.mode != Mode::In).map(|it| &it.ty);
        let given =
            Some(&signature.result).filter(|ty| **ty != Type::Nothing).into_iter().chain(changed);
        let result = match &given.map(|ty| self.crossing(ty)).collect::<Option<Vec<_>>>()?[..] {
            [] => Type::Nothing,
            [only] => only.clone(),
            _ => Type::dictionary(Type::Object),
        };
        let outer = Signature::new(passed.collect::<Option<_>>()?, result.clone());
        let export = self.add_function(&name, outer, Origin::Export, span);
        self.generate(export, |checker, passed| {
            checker.export_body(function, passed, result, span)
        });
        Some(())
    }

    fn export_body(
        &mut self,
        function: FunctionId,
        passed: Vec<Expr>,
        result: Type,
        span: Span,
    ) -> Expr {
        let signature = self.program.functions[function].signature.clone();
        let (mut statements, mut given, mut passed) = (Vec::new(), Vec::new(), passed.into_iter());
        let mut keep = |checker: &mut Self, name: &str, value: Expr| {
            let local = checker.temporary(name, value.ty.clone(), span);
            let local = checker.variable(local, span);
            checker.note_change(&local);
            statements.push(Expr::assign(local.clone(), value));
            given.push((name.into(), local.clone()));
            local
        };
        let arguments = signature.parameters.iter().map(|Parameter { name, mode, ty, .. }| {
            let value = if *mode == Mode::Out { None } else { passed.next() };
            let value = value.map_or(Expr::new(ExprKind::Default, ty.clone(), span), |it| {
                it.converted(ty.clone())
            });
            if *mode == Mode::In { value } else { keep(self, &name.text, value) }
        });
        let arguments = arguments.collect();
        let call = self.invoke(function, arguments, span);
        if call.ty == Type::Nothing {
            statements.push(call);
        } else {
            keep(self, "result", call);
        }
        let value = if given.len() > 1 {
            let entries =
                given.into_iter().map(|(name, value)| (name, value.converted(Type::Object)));
            Some(Expr::new(ExprKind::Dictionary(entries.collect()), result, span))
        } else {
            given.pop().map(|(_, value)| value.converted(result))
        };
        statements.extend(value.map(returning));
        Expr::block(statements, span)
    }
}
