//! Checks what passes between a script and a Rust program that embeds it.

use super::variable::Origin;
use super::{Checker, mismatch};
use crate::host::{self, Parameter};
use crate::lang::tutara::ast::{File, Name, StatementKind};
use crate::lang::tutara::typed::{Body, Function, FunctionId, Kind, Node, Type, VariableId};
use crate::source::{Diagnostic, Span};

/// What the top level has returned so far.
#[derive(Default)]
pub(super) struct Returns {
    pub first: Option<Span>,
    /// For inline code, the first value and its place.
    pub value: Option<(Type, Span)>,
    pub has_one_without_value: bool,
}

impl Checker<'_> {
    fn host_inputs(&self) -> Option<&[Parameter]> {
        self.session.options.host.as_ref()?.inputs.as_deref()
    }

    /// Whether the script stands inside Rust code, which takes its value.
    pub(super) fn is_inline(&self) -> bool {
        self.host_inputs().is_some()
    }

    fn is_exporting(&self) -> bool {
        self.session.options.host.is_some() && !self.is_inline()
    }

    pub(super) fn declare_inputs(&mut self) -> Vec<VariableId> {
        let span = Span::new(self.script, 0..0);
        let inputs = self.host_inputs().unwrap_or_default().to_vec();
        let declare = |input: &Parameter| {
            let ty = type_of(&input.kind, Some(&Type::Number))
                .unwrap_or_else(|| self.without_type(&format!("`{}` is", input.name), input, span));
            self.declare(&Name { text: input.name.clone(), span }, ty, Origin::WithValue, true)
        };
        inputs.iter().map(declare).collect()
    }

    pub(super) fn exports(&self, file: &File) -> Vec<FunctionId> {
        let functions = file.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Function(function) => self.headers.get(&function.name.span).copied(),
            _ => None,
        });
        if self.is_exporting() { functions.collect() } else { Vec::new() }
    }

    /// The host's function of this name, declared at its first call.
    pub(super) fn host_function(&mut self, name: &Name) -> Option<FunctionId> {
        let offered = self.session.options.host.as_ref()?.function(&name.text)?.clone();
        if let Some(&known) = self.host_functions.get(&offered.index) {
            return Some(known);
        }
        let id = self.functions.next_idx();
        let mut parameters = Vec::new();
        for parameter in &offered.signature.parameters {
            let ty = type_of(&parameter.kind, None).unwrap_or_else(|| {
                self.without_type(&format!("`{}` takes", name.text), parameter, name.span)
            });
            let name = Name { text: parameter.name.clone(), span: name.span };
            parameters.push(self.new_variable(&name, ty, Some(id)));
        }
        let given = &offered.signature.result;
        let result = match given.kind {
            host::Kind::Nothing => Type::Nothing,
            _ => type_of(&given.kind, None).unwrap_or_else(|| {
                self.without_type(&format!("`{}` gives", name.text), given, name.span)
            }),
        };
        self.host_functions.insert(offered.index, id);
        let (name, body) = (name.text.clone(), Body::Host(offered.into()));
        Some(self.functions.push(Function { name, span: None, parameters, result, body }))
    }

    pub(super) fn warn_if_hiding_host(&mut self, name: &Name) {
        let host = self.session.options.host.as_ref();
        if let Some(warning) = host.and_then(|host| host.hidden_by_library(&name.text, name.span)) {
            self.report(warning);
        }
    }

    fn without_type(&mut self, subject: &str, parameter: &Parameter, span: Span) -> Type {
        let message = format!("{subject} `{}`, for which Tutara has no type", parameter.rust);
        let help = "only numbers, `bool`, strings and `Vec`s of them can cross";
        self.invalid(Diagnostic::error(message, span).help(help)).ty
    }

    /// Ends inline code with `value`.
    pub(super) fn return_to_host(&mut self, value: Node, span: Span) -> Node {
        match &self.returns.value {
            Some((ty, first)) if !value.ty.fits(ty) => {
                let error = mismatch("the value of this code", ty, &value.ty, span);
                self.report(error.related(*first, format!("this is {ty}")));
            }
            None if value.ty != Type::Unknown => {
                self.returns.value = Some((value.ty.clone(), span))
            }
            _ => {}
        }
        self.frame.flow.jump();
        Kind::Return(Some(value.into())).statement()
    }

    /// The host can call a function even if the top level has returned before its variables.
    pub(super) fn check_loaded(&mut self, name: &Name, declared: Span) {
        if let Some(early) = self.returns.first
            && self.is_exporting()
            && early < declared
        {
            let message = format!("`{}` may have no value when the host calls this", name.text);
            self.report(
                Diagnostic::error(message, name.span)
                    .related(early, "loading the script can end here")
                    .help("declare the variable before that `return`"),
            );
        }
    }
}

/// `unstated` stands in for a Rust type that says nothing by its name.
fn type_of(kind: &host::Kind, unstated: Option<&Type>) -> Option<Type> {
    match kind {
        host::Kind::Bool => Some(Type::Boolean),
        host::Kind::Integer | host::Kind::Float => Some(Type::Number),
        host::Kind::Text => Some(Type::String),
        host::Kind::List(item) => Some(Type::List(type_of(item, unstated)?.into())),
        host::Kind::Unknown => unstated.cloned(),
        host::Kind::Nothing | host::Kind::Map(_) | host::Kind::Optional(_) => None,
    }
}
