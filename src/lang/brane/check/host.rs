//! What a Rust program that embeds the script gives to it.

use super::Checker;
use super::scopes::{Declared, Signature};
use crate::host::Kind;
use crate::lang::brane::ast::{Expr, ExprKind, Name};
use crate::lang::brane::tree::{Callee, Script};
use crate::lang::brane::types::Type;
use crate::source::Span;

impl Checker<'_> {
    /// The inputs of inline code are the top level's parameters, and as those have unknown types.
    pub(super) fn declare_inputs(&mut self) {
        let inputs = self.session.options.host.as_ref().and_then(|host| host.inputs.clone());
        for input in inputs.iter().flatten() {
            let name = Name { text: &input.name, span: Span::new(self.file, 0..0) };
            let variable = self.declare_variable(name, Type::Unknown);
            self.script.functions[Script::TOP_LEVEL].parameters.push(variable);
        }
    }

    /// Its arguments are left to the host's own conversions, which refuse to lose data.
    pub(super) fn host_function(&self, name: &str) -> Option<Declared<Signature>> {
        let function = self.session.options.host.as_ref()?.function(name)?;
        let result = match function.signature.result.kind {
            Kind::Nothing => Type::Nothing,
            Kind::Bool => Type::Boolean,
            Kind::Integer => Type::Integer,
            Kind::Float => Type::Real,
            Kind::Text => Type::String,
            _ => Type::Unknown,
        };
        let parameters = vec![Type::Unknown; function.signature.parameters.len()];
        let meaning = Signature { callee: Callee::Host(function.index), parameters, result };
        Some(Declared { meaning, span: None })
    }

    /// The name of the host's function that `a.b.method` is, unless `a` is a variable.
    pub(super) fn host_member(&self, mut receiver: &Expr, method: Name) -> Option<String> {
        let (host, mut path) = (self.session.options.host.as_ref()?, method.text.to_owned());
        while let ExprKind::Property { object, name } = &receiver.kind {
            (receiver, path) = (object, format!("{}.{path}", name.text));
        }
        let ExprKind::Variable(first) = &receiver.kind else { return None };
        let is_namespace = !self.has_variable(first.text) && host.has_namespace(first.text);
        is_namespace.then(|| format!("{}.{path}", first.text))
    }

    pub(super) fn warn_if_hiding_host(&mut self, name: Name, callee: &Callee) {
        if matches!(callee, Callee::Print | Callee::Println | Callee::Len | Callee::CommitResult)
            && let Some(host) = &self.session.options.host
            && let Some(warning) = host.hidden_by_library(name.text, name.span)
        {
            self.report(warning);
        }
    }

    pub(super) fn host_names(&self) -> impl Iterator<Item = &str> {
        let functions = self.session.options.host.iter().flat_map(|host| &host.functions);
        functions.map(|function| function.signature.name.as_str())
    }
}
