//! Calls to and from a Rust program that embeds the script.

use super::{Lowerer, exact_type};
use crate::ir::{Export, Expr, ExprKind, Program};
use crate::lang::brane::tree::{self, Script, VariableId};
use crate::lang::brane::types::Type;
use crate::source::Span;

impl Lowerer<'_> {
    pub(super) fn connect_to_host(&mut self) {
        let Some(host) = self.host else { return };
        self.program.dialect.path = "brane::host::DIALECT";
        for function in &host.functions {
            let types = function.signature.parameters.iter().map(|_| None);
            let result = function.signature.result.kind.inferred_type(true);
            self.host_functions.push(function.declare(&mut self.program, types, result));
        }
    }

    /// The statements with which inline code starts.
    pub(super) fn take_inputs(&mut self) -> Vec<Expr> {
        let top_level = &self.script.functions[Script::TOP_LEVEL];
        let take = |&input| {
            let value = self.argument_from_host(input, self.script.variables[input].span);
            Expr::assign(self.variables[input], value)
        };
        top_level.parameters.iter().map(take).collect()
    }

    /// Adds a function that calls `export` as the script would, with values of unknown types.
    pub(super) fn export(&mut self, export: &tree::Export) {
        let function = &self.script.functions[export.function];
        self.function = self.program.add_function(&function.name, Program::ENTRY);
        let argument = |&id| self.argument_from_host(id, self.script.variables[id].span);
        let arguments = function.parameters.iter().map(argument).collect();
        let mut result = Expr::call(self.functions[export.function], arguments, None);
        if let Some(ty) = exact_type(&export.result).filter(|_| !function.may_give_nothing) {
            result = self.unboxed(result, &export.result, export.span);
            self.program.functions[self.function].results = Some(vec![ty]);
        }
        self.program.functions[self.function].body = ExprKind::Return(vec![result]).into();
        self.program.exports.push(Export::new(&function.name, self.function));
    }

    /// Adds a parameter to the current function, and gives its value as one for `variable`.
    fn argument_from_host(&mut self, variable: VariableId, span: Span) -> Expr {
        let tree::Variable { name, ty, .. } = &self.script.variables[variable];
        let declared = exact_type(ty);
        let passed =
            Expr::variable(self.program.add_parameter(self.function, name, declared.clone()));
        if declared.is_some() {
            return passed;
        }
        let value = self.present(passed, &format!("the host gave no value for `{name}`"), span);
        self.convert(value, &Type::Unknown, ty, span)
    }
}
